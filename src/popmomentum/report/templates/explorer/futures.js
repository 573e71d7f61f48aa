// Charts of the projections and their causes.

const CAUSES = { momentum: ["Momentum", BLUE], fertility: ["Fertility", ORANGE], mortality: ["Mortality", GREEN], migration: ["Migration", PINK] };
const PROJECTED = {
  population: ["Population", 1],
  median_age: ["Median age", 1],
  share_65_and_over: ["Per cent aged 65 and over", 100],
  dependency_ratio: ["Dependency ratio", 1],
};

// It opens at the run of which the findings speak.
function runMenu(chosen, table) {
  const has = (region, { scenario, migration }) => rowsIn(region, table, { scenario, [table === "projection" ? "migration" : "run"]: migration }).length;
  const leads = (run) => run.key === data.leading[chosen[0].name];
  const runs = data.runs.filter((run) => chosen.some((region) => has(region, run))).sort((a, b) => leads(b) - leads(a));
  const menu = choice("scenario", "Scenario", runs.map((run) => [run.key, run.label]));
  return [menu, runs.find((run) => run.key === menu.value)];
}

const emptiedIn = (chosen, { scenario, migration }) => {
  const names = chosen.filter((region) => rowsIn(region, "projection", { scenario, migration }).some((row) => row.emptied)).map((region) => region.name);
  return names.length ? ` Warning: departures empty an age group in ${names.join(", ")}, so this path is not credible.` : "";
};

function projectionChart(chosen) {
  const [menu, run] = runMenu(chosen, "projection");
  if (!run) return null;
  const shown = choice("projected", "Measure", Object.entries(PROJECTED).map(([column, [label]]) => [column, label]));
  const [label, scale] = PROJECTED[shown.value];
  const indexed = chosen.length > 1 && shown.value === "population";
  const end = Math.max(...chosen.map((region) => rowsIn(region, "projection", { scenario: run.scenario }).at(-1)?.year ?? 0));
  const path = (region, { scenario, migration, label }, style) => {
    const rows = rowsIn(region, "projection", { scenario, migration }).filter(({ year }) => year <= end);
    const points = pointsOf(rows, shown.value, indexed ? 100 / rows[0]?.population : scale, { projected: true, baseYear: rows[0]?.year });
    return { region: region.name, name: label, column: label, points, ...style };
  };
  const [region] = chosen;
  const yardstick = data.runs.find((other) => other.scenario === "replacement" && other.migration === "none" && other !== run);
  const series = chosen.length > 1 ? chosen.map((each, at) => path(each, run, { name: each.name, ...look(at) })) : [
    { region: region.name, name: "Past", colour: INK, points: pointsOf(region.series.filter((row) => !row.projected && row[shown.value] != null), shown.value) },
    path(region, run, { colour: BLUE, width: 3 }),
    ...(yardstick ? [path(region, yardstick, { colour: ORANGE })] : []),
  ];
  return {
    title: "Projection", choices: [menu, shown], modelled: true, allProjected: true, series, kept: true,
    caption: `What the scenario's assumptions imply, from each region's base year: no forecast.${emptiedIn(chosen, run)}`,
    x: "Year", y: indexed ? "Population, 100 at the start" : label, neutral: indexed ? 100 : null, axis: shown.value === "population" ? { rangemode: "tozero" } : {},
    explain: chosen.flatMap((each) => path(each, run).points.slice(-1).map(({ x }) => ({ table: "projection", region: each.name, year: x, scenario: run.scenario }))),
  };
}

// The chosen run's causes in each region that has them: by year, and at the end as per cent of the starting size.
function causesOf(chosen) {
  const [menu, run] = runMenu(chosen, "growth_causes");
  const { scenario, migration } = run ?? {};
  const rowsFor = (region) => rowsIn(region, "growth_causes", { scenario, run: migration });
  const end = (region) => rowsFor(region).at(-1);
  const start = (region) => rowsIn(region, "projection", { scenario })[0];
  const share = (region, column) => end(region) && times(end(region)[column], 100 / start(region).population);
  return { menu, run, rowsFor, start, end, share, present: chosen.filter(end) };
}

function causesChart(chosen) {
  const { menu, run, rowsFor, start, end, share, present } = causesOf(chosen);
  if (!run) return null;
  const [region] = chosen;
  const points = (column) => chosen.length > 1
    ? present.map((each) => ({ x: each.name, region: each.name, year: end(each).year, label: `${each.name}, ${end(each).year}, per cent`, y: share(each, column), projected: true, baseYear: start(each).year, warnings: warningsOf(end(each)) }))
    : pointsOf(rowsFor(region), column, 1, { projected: true, baseYear: start(region)?.year });
  const own = chosen.length > 1 ? {} : { region: region.name };
  const series = [
    ...Object.entries(CAUSES).map(([column, [name, colour]]) => ({ name, colour, kind: "bar", points: points(column), ...own })),
    { name: "Whole change", colour: INK, points: points("change"), ...own, ...(chosen.length > 1 && { kind: "dots", symbol: "diamond" }) },
  ];
  return {
    title: `Causes of change to ${unique(present.map((each) => end(each).year)).join(" or ")}`, choices: [menu], modelled: true, allProjected: true, neutral: 0, series,
    caption: `Momentum is the change at replacement fertility, constant mortality and no migration. The others are added in turn, in an order that is a convention.${emptiedIn(chosen, run)}`,
    ...(chosen.length > 1 ? { x: "Region", y: "Per cent of the starting population", named: true, sideways: true } : { x: "Year", y: "Persons gained or lost" }),
    explain: present.map((each) => ({ table: "growth_causes", region: each.name, year: end(each).year, scenario: run.scenario })),
  };
}

function fertilityChart(chosen) {
  const scenarios = unique(chosen.flatMap((region) => rowsIn(region, "fertility_projection").map((row) => row.scenario)));
  if (!scenarios.length) return null;
  const menu = choice("fertility", "Scenario", scenarios.map((scenario) => [scenario, `Scenario “${scenario}”`]));
  const path = (region, scenario) => pointsOf(rowsIn(region, "fertility_projection", { scenario }), "tfr", 1, { projected: true });
  const past = (region) => pointsOf(region.series.filter((row) => row.tfr != null && !row.projected), "tfr");
  const [region] = chosen;
  const series = chosen.length > 1
    ? chosen.map((each, at) => ({ region: each.name, name: each.name, points: [...past(each), ...path(each, menu.value).slice(1)], ...look(at) }))
    : [{ name: "Past", colour: INK, points: past(region) }, ...menu.options.map(([scenario, name], at) => ({ name, points: path(region, scenario), ...look(at) }))].map((each) => ({ region: region.name, ...each }));
  const explain = chosen.flatMap((each) => path(each, menu.value).slice(-1).map(({ x }) => ({ table: "fertility_projection", region: each.name, year: x })));
  return { title: "Projected fertility", x: "Year", y: "Children per woman", modelled: true, choices: chosen.length > 1 ? [menu] : [], series, explain };
}
