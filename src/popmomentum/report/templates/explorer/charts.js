// Each chart, described from the rows of the chosen regions. The first of those is the one in the heading.

const CAUSES = { momentum: ["Momentum", BLUE], fertility: ["Fertility", ORANGE], mortality: ["Mortality", GREEN], migration: ["Migration", PINK] };
const PROJECTED = {
  population: ["Population", 1],
  median_age: ["Median age", 1],
  share_65_and_over: ["Per cent aged 65 and over", 100],
  dependency_ratio: ["Dependants per person of working age", 1],
};

const explained = (chosen, table) => chosen.filter((region) => rowAt(region, view.year)).map((region) => ({ table, region: region.name, year: view.year }));
const pointsOf = (rows, column, scale = 1, more = {}) => rows.map((row) => ({ x: row.year, y: times(row[column], scale), projected: row.projected, ...more }));
const measureMenu = (key, columns) => choice(key, "Measure", unique(columns).filter((column) => measures.has(column)).map((column) => [column, measures.get(column).label]));

function course(region, column, style) {
  const { scale, label } = measures.get(column);
  const ends = new Map(rowsIn(region, "intervals", { measure: column }).map((row) => [row.year, { lower: times(row.lower, scale), upper: times(row.upper, scale) }]));
  const points = pointsOf(region.rows.filter((row) => row[column] != null), column, scale).map((point) => ({ ...point, ...ends.get(point.x) }));
  return { region: region.name, name: label, column: label, points, ...style };
}

// One region's several measures, or one measure of several regions.
function overTime(chosen, columns, chart) {
  const known = columns.filter((column) => measures.has(column));
  if (!known.length) return null;
  const measure = measures.get(known[0]);
  const series = chosen.length > 1
    ? chosen.map((region, at) => course(region, known[0], { name: region.name, ...look(at) }))
    : known.map((column, at) => course(chosen[0], column, look(at)));
  const y = chosen.length > 1 || known.length < 2 ? titled(measure) : capital(measure.unit);
  return { x: "Year", y: y.length > 40 ? measure.label : y, neutral: measure.neutral, marked: view.year, series, explain: explained(chosen, measure.table), ...chart };
}

const momentumChart = (chosen) => overTime(chosen, ["total", "nonstable", "stable"], {
  title: "Momentum over time",
  caption: "Above 1, the ages alone would make the population grow." +
    (chosen.length > 1 ? "" : " Stable momentum comes from the year's rates, and nonstable momentum from the ages that the past has left."),
});

function measureChart(chosen) {
  const menu = measureMenu("series", ["tfr", ...measures.keys()]);
  return overTime(chosen, [menu.value], { title: "Over time", choices: [menu], kept: true });
}

function ratesChart(chosen) {
  const columns = ["crude_birth_rate", "crude_death_rate", "intrinsic_birth_rate", "intrinsic_death_rate"];
  const menu = measureMenu("rate", columns);
  const caption = "The intrinsic rates are those that the year's fertility and mortality would lead to if they lasted.";
  return overTime(chosen, chosen.length > 1 ? [menu.value] : columns, { title: "Births and deaths", caption, choices: chosen.length > 1 ? [menu] : [] });
}

function planeChart(chosen) {
  const series = chosen.map((region, at) => {
    const rows = region.rows.filter((row) => row.stable != null);
    const labelled = [view.year, ...(chosen.length < 3 ? [rows[0]?.year, rows.at(-1)?.year] : [])];
    const point = ({ year, stable, nonstable, projected }) => ({ x: stable, y: nonstable, year, label: year, projected, chosen: year === view.year, text: labelled.includes(year) ? `${year}` : "" });
    return { region: region.name, name: region.name, points: rows.map(point), width: 1.5, ...look(at) };
  });
  const caption = "As fertility falls, a population swirls anticlockwise. The product of the two is close to total momentum.";
  return { title: "The two parts of momentum", caption, x: "Stable momentum", y: "Nonstable momentum", plane: true, neutral: 1, series, explain: explained(chosen, "momentum") };
}

function pyramidChart([region]) {
  const kinds = { observed: { name: "Actual", kind: "bar", colour: PALE }, stable: { name: "Stable", colour: BLUE }, stationary: { name: "Stationary", colour: RED } };
  const { projected } = rowAt(region, view.year);
  const years = (row) => row.width ?? Math.max(100 - row.age, 5);
  const sexes = [["male", "men", -1], ["female", "women", 1]].filter(([sex]) => rowsIn(region, "age_structure", { sex }).length);
  const series = sexes.flatMap(([sex, word, sign]) => Object.entries(kinds).map(([column, style]) => {
    const point = (row) => ({
      x: row.age + years(row) / 2,
      start: row.age,
      y: times(row[column], 100),
      drawn: (100 * row[column]) / years(row),
      width: 0.92 * years(row),
      label: `${word} aged ${row.age}${row.width == null ? " and over" : row.width > 1 ? `–${row.age + row.width - 1}` : ""}, per cent`,
    });
    return { region: region.name, column: `${style.name}, ${word}`, sign, ...style, points: rowsIn(region, "age_structure", { year: view.year, sex }).map(point) };
  }));
  // One scale for all years, so that playing them shows the change.
  const widest = rowsIn(region, "age_structure").reduce((most, row) => Math.max(most, 100 * Math.max(row.observed, row.stable) / years(row)), 0);
  const ticks = [-6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6].map((tick) => (widest < 2 ? tick / 2 : tick));
  return {
    title: `Ages in ${region.name}, ${view.year}`,
    caption: "The stable ages are where the year's rates lead. The stationary ages are those of replacement fertility.",
    x: "Age", y: "Per cent of the sex", year: view.year, sideways: true, projected, allProjected: true, series,
    axis: { title: { text: "Per cent of the sex, per year of age", standoff: 6 }, range: [sexes.length > 1 ? -1.03 * widest : 0, 1.03 * widest], tickvals: ticks, ticktext: ticks.map(Math.abs) },
    annotations: sexes.map(([, word, sign]) => ({ text: capital(word), xref: "paper", yref: "paper", x: (1 + sign) / 2, y: 1, showarrow: false, font: { color: GREY, size: 12 } })),
    explain: explained([region], "age_structure"),
  };
}

function runMenu(chosen, table) {
  const runs = data.runs.filter(({ scenario, migration, withCauses }) =>
    (table === "projection" || withCauses) && chosen.some((region) => rowsIn(region, "projection", { scenario, migration }).length));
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
  const path = (region, { scenario, migration, label }, style) => {
    const rows = rowsIn(region, "projection", { scenario, migration });
    const points = pointsOf(rows, shown.value, indexed ? 100 / rows[0]?.population : scale, { projected: true });
    return { region: region.name, name: label, column: label, points, ...style };
  };
  const [region] = chosen;
  const yardstick = data.runs.find((other) => other.scenario === "replacement" && other.migration === "none" && other !== run);
  const series = chosen.length > 1 ? chosen.map((each, at) => path(each, run, { name: each.name, ...look(at) })) : [
    { region: region.name, name: "Past", colour: INK, points: pointsOf(region.rows.filter((row) => !row.projected && row[shown.value] != null), shown.value) },
    path(region, run, { colour: BLUE, width: 3 }),
    ...(yardstick ? [path(region, yardstick, { colour: ORANGE })] : []),
  ];
  return {
    title: "Projection", choices: [menu, shown], modelled: true, allProjected: true, series, kept: true,
    caption: `What the scenario's assumptions imply, from the latest observed year: no forecast.${emptiedIn(chosen, run)}`,
    x: "Year", y: indexed ? "Population, 100 at the start" : label, neutral: indexed ? 100 : null, axis: shown.value === "population" ? { rangemode: "tozero" } : {},
    explain: chosen.map(({ name, latest }) => ({ table: "projection", region: name, year: latest, scenario: run.scenario })),
  };
}

function causesChart(chosen) {
  const [menu, run] = runMenu(chosen, "growth_causes");
  if (!run) return null;
  const { scenario } = run;
  const rowsFor = (region) => rowsIn(region, "growth_causes", { scenario }).filter((row) => row.year <= run.horizon);
  const [region] = chosen;
  const end = (each) => rowsFor(each).at(-1);
  const present = chosen.filter(end);
  const share = (each, column) => times(end(each)[column], 100 / rowsIn(each, "projection")[0].population);
  const points = (column) => chosen.length > 1
    ? present.map((each) => ({ x: each.name, region: each.name, year: end(each).year, label: `${each.name}, ${end(each).year}, per cent`, y: share(each, column), projected: true }))
    : pointsOf(rowsFor(region), column, 1, { projected: true });
  const own = chosen.length > 1 ? {} : { region: region.name };
  const series = [
    ...Object.entries(CAUSES).map(([column, [name, colour]]) => ({ name, colour, kind: "bar", points: points(column), ...own })),
    { name: "Whole change", colour: INK, points: points("change"), ...own, ...(chosen.length > 1 && { kind: "dots", symbol: "diamond" }) },
  ];
  return {
    title: `Causes of change to ${end(present[0])?.year}`, choices: [menu], modelled: true, allProjected: true, neutral: 0, series,
    caption: `Momentum is the change at replacement fertility, constant mortality and no migration. The others are added in turn, in an order that is a convention.${emptiedIn(chosen, run)}`,
    ...(chosen.length > 1 ? { x: "Region", y: "Per cent of the starting population", named: true, sideways: true } : { x: "Year", y: "Persons gained or lost" }),
    explain: present.map((each) => ({ table: "growth_causes", region: each.name, year: end(each).year, scenario })),
  };
}

function fertilityChart(chosen) {
  const scenarios = unique(chosen.flatMap((region) => rowsIn(region, "fertility_projection").map((row) => row.scenario)));
  if (!scenarios.length) return null;
  const menu = choice("fertility", "Scenario", scenarios.map((scenario) => [scenario, `Scenario “${scenario}”`]));
  const path = (region, scenario) => pointsOf(rowsIn(region, "fertility_projection", { scenario }), "tfr", 1, { projected: true });
  const past = (region) => pointsOf(region.rows.filter((row) => row.tfr != null && !row.projected), "tfr");
  const [region] = chosen;
  const series = chosen.length > 1
    ? chosen.map((each, at) => ({ region: each.name, name: each.name, points: [...past(each), ...path(each, menu.value).slice(1)], ...look(at) }))
    : [{ name: "Past", colour: INK, points: past(region) }, ...menu.options.map(([scenario, name], at) => ({ name, points: path(region, scenario), ...look(at) }))].map((each) => ({ region: region.name, ...each }));
  const explain = chosen.flatMap((each) => path(each, menu.value).slice(-1).map(({ x }) => ({ table: "fertility_projection", region: each.name, year: x })));
  return { title: "Projected fertility", x: "Year", y: "Children per woman", modelled: true, choices: chosen.length > 1 ? [menu] : [], series, explain };
}

const flowName = (row, flows) => capital(row.flow) + (flows.some((other) => other.flow === row.flow && other.direction !== row.direction) ? ` (${row.direction})` : "");
const AGES_MODELLED = " Some migrants' ages come from a pattern or are derived, not counted.";

function accountsChart(chosen) {
  const [region] = chosen;
  const flows = rowsIn(region, "spe_flows");
  const modelled = chosen.some((each) => rowsIn(each, "spe_flows").some((row) => row.modelled));
  const chart = {
    title: "What each year adds to the SPE", modelled,
    caption: `The stationary population equivalent (SPE) is the size at which the population would settle at replacement fertility.${modelled ? AGES_MODELLED : ""}`,
  };
  if (chosen.length > 1) {
    const menu = measureMenu("effect", ["relative_migration_effect", "relative_births_effect", "relative_total_effect"]);
    return overTime(chosen, [menu.value], { ...chart, choices: [menu] });
  }
  const bars = overTime(chosen, ["relative_births_effect"], { ...chart, y: "Per 1,000 of the SPE" });
  if (!bars) return null;
  const dated = flows.map((row) => ({ ...row, name: flowName(row, flows), projected: rowAt(region, row.year)?.projected }));
  bars.series = [
    { ...bars.series[0], name: "Births", kind: "bar", symbol: null },
    ...unique(dated.map((row) => row.name)).map((name, at) =>
      ({ region: region.name, name, kind: "bar", colour: COLOURS[1 + (at % 5)], points: pointsOf(dated.filter((row) => row.name === name), "relative_effect", 1000) })),
    ...(flows.length ? [course(region, "relative_total_effect", { name: "Total", colour: INK })] : []),
  ];
  return { ...bars, explain: [...bars.explain, ...(flows.length ? explained(chosen, "spe_flows") : [])] };
}

function yearAccountsChart([region]) {
  const [totals] = rowsIn(region, "spe", { year: view.year });
  const flows = rowsIn(region, "spe_flows", { year: view.year });
  if (!flows.length) return null;
  const { projected } = rowAt(region, view.year);
  const parts = [["Births", totals.births_effect, BLUE], ...flows.map((row) => [flowName(row, flows), row.effect, RED]), ["Total", totals.total_effect, INK]];
  const modelled = flows.some((row) => row.modelled);
  return {
    title: `The accounts of ${region.name}, ${view.year}`, modelled, allProjected: true, legend: [],
    caption: `Births add as far as they pass replacement. A woman who moves brings or takes all her descendants.${modelled ? AGES_MODELLED : ""}`,
    x: "Part", y: "Persons added to the SPE", year: view.year, named: true, sideways: true, neutral: 0,
    series: parts.map(([name, y, colour]) => ({ region: region.name, name, colour, kind: "bar", points: [{ x: name, label: view.year, y, projected }] })),
    explain: ["spe", "spe_flows"].flatMap((table) => explained([region], table)),
  };
}

function incomeChart([region]) {
  if (data.income.region && data.income.region !== region?.name) return null;
  const rows = rowsOf(data.income.rows);
  const menu = choice("income", "Scenarios", unique(rows.map((row) => row.group)).map((group) => [group, capital(group)]));
  const own = rows.filter((row) => row.group === menu.value);
  const series = unique(own.map((row) => row.label)).map((label, at) =>
    ({ name: capital(label), points: own.filter((row) => row.label === label).map((row) => ({ x: 20 * row.generation, y: row.per_capita_index })), ...look(at) }));
  const many = series.length > COLOURS.length;
  if (many) for (const each of series) Object.assign(each, look(0), { width: 1 });
  return {
    title: data.income.title, choices: [menu], modelled: true, series, legend: many ? [] : null, caption: many ? "Each line is a scenario. Point at one for its assumptions." : "",
    x: "Years from the start", y: "Income per head, 100 at the start", neutral: 100, explain: [{ table: "income" }],
  };
}

// By section of the findings.
const CHARTS = [
  { projection: projectionChart, "fertility-projection": fertilityChart, momentum: momentumChart },
  { causes: causesChart, pyramid: pyramidChart, series: measureChart, rates: ratesChart, plane: planeChart },
  { accounts: accountsChart, "year-accounts": yearAccountsChart, income: incomeChart },
  {},
];
