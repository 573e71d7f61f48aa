// Charts of what births and migrants add, to the SPE and to income.

const FLOW_COLOURS = [RED, GREEN, ORANGE, PINK, SKY, GREY, "#F0E442"];
const flowName = (row, flows) => capital(row.flow) + (flows.some((other) => other.flow === row.flow && other.direction !== row.direction) ? ` (${row.direction})` : "");
const restsOn = (flows) => Object.entries(data.agesRestOn).filter(([flag]) => flows.some((row) => row[flag])).map(([, words]) => ` ${words}`).join("");

function accountsChart(chosen) {
  const [region] = chosen;
  const flows = rowsIn(region, "spe_flows");
  const modelled = restsOn(chosen.flatMap((each) => rowsIn(each, "spe_flows")));
  const chart = {
    title: "What each year adds to the SPE", modelled,
    caption: `The stationary population equivalent (SPE) is the size at which the population would settle at replacement fertility, with no more migration.${modelled}`,
  };
  if (chosen.length > 1) {
    const menu = measureMenu("effect", ["relative_migration_effect", "relative_births_effect", "relative_total_effect"]);
    return overTime(chosen, [menu.value], { ...chart, choices: [menu] });
  }
  const bars = overTime(chosen, ["relative_births_effect"], { ...chart, y: "Per 1,000 of the SPE" });
  if (!bars || !hasYears(chosen)) return null;
  const dated = flows.map((row) => ({ ...row, name: flowName(row, flows), projected: rowAt(region, row.year)?.projected }));
  bars.series = [
    course(region, "relative_births_effect", { name: "Births", kind: "bar", colour: BLUE }, region.rows),
    ...unique(dated.map((row) => row.name)).map((name, at) =>
      ({ region: region.name, name, kind: "bar", colour: FLOW_COLOURS[at % FLOW_COLOURS.length], points: pointsOf(dated.filter((row) => row.name === name), "relative_effect", 1000) })),
    ...(flows.length ? [course(region, "relative_total_effect", { name: "Total", colour: INK }, region.rows)] : []),
  ];
  const counts = region.rows.map(({ year }) => flows.filter((row) => row.year === year).length);
  if (unique(counts).length > 1) bars.caption += " Some years lack some flows, so the totals are not comparable.";
  return { ...bars, explain: [...bars.explain, ...(flows.length ? explained(chosen, "spe_flows") : [])] };
}

function yearAccountsChart([region]) {
  const [totals] = rowsIn(region, "spe", { year: view.year });
  const flows = rowsIn(region, "spe_flows", { year: view.year });
  if (!totals || (!flows.length && hasYears([region]))) return null;
  const { projected } = rowAt(region, view.year);
  const parts = [["Births", totals.births_effect, BLUE, totals], ...flows.map((row) => [flowName(row, flows), row.effect, RED, row]), ["Total", flows.length ? totals.total_effect : null, INK, totals]];
  const modelled = restsOn(flows);
  return {
    title: `The accounts of ${region.name}, ${view.year}`, modelled, allProjected: true, legend: [],
    caption: `Births add as far as they pass replacement. A woman who moves brings or takes all her descendants.${modelled}`,
    x: "Part", y: "Persons added to the SPE", year: view.year, named: true, sideways: true, neutral: 0,
    series: parts.map(([name, y, colour, row]) => ({ region: region.name, name, colour, kind: "bar", points: [{ x: name, label: view.year, y, projected, warnings: warningsOf(row) }] })),
    explain: ["spe", ...(flows.length ? ["spe_flows"] : [])].flatMap((table) => explained([region], table)),
  };
}

const hasIncome = (region) => !data.income.region || data.income.region === region?.name;

function incomeChart([region]) {
  if (!hasIncome(region)) return null;
  const rows = rowsOf(data.income.rows);
  const size = (group) => rows.filter((row) => row.group === group).length;
  const groups = unique(rows.map((row) => row.group)).sort((a, b) => size(b) - size(a));
  const menu = choice("income", "Scenarios", groups.map((group) => [group, capital(group)]));
  const own = rows.filter((row) => row.group === menu.value);
  const series = unique(own.map((row) => row.label)).map((label, at) =>
    ({ name: capital(label), points: own.filter((row) => row.label === label).map((row) => ({ x: 20 * row.generation, y: row.per_capita_index, warnings: warningsOf(row) })), ...look(at) }));
  const many = series.length > COLOURS.length;
  if (many) for (const each of series) Object.assign(each, look(0), { width: 1 });
  return {
    title: data.income.title, choices: [menu], modelled: true, series, legend: many ? [] : null, caption: many ? "Each line is a scenario. Point at one for its assumptions." : "",
    x: "Years from the start", y: "Income per head, 100 at the start", neutral: 100, explain: [{ table: "income" }],
  };
}
