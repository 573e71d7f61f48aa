// Charts of rates, momentum and ages, described from the rows of the chosen regions.

const explained = (chosen, table) => chosen.filter((region) => rowAt(region, view.year)).map((region) => ({ table, region: region.name, year: view.year }));
const pointsOf = (rows, column, scale = 1, more = {}) =>
  rows.map((row) => ({ x: row.year, y: times(row[column], scale), projected: row.projected, womenOnly: row.women_alone, warnings: warningsOf(row, column), ...more }));
const measureMenu = (key, columns) => choice(key, "Measure", unique(columns).filter((column) => measures.has(column)).map((column) => [column, measures.get(column).label]));

const hasYears = (chosen) => unique(chosen.flatMap((region) => region.series.map((row) => row.year))).length > 1;

function course(region, column, style, rows = region.series) {
  const { scale, label } = measures.get(column);
  const ends = new Map(rowsIn(region, "intervals", { measure: column }).map((row) => [row.year, { lower: times(row.lower, scale), upper: times(row.upper, scale), warnings: warningsOf(row) }]));
  const withInterval = (point, interval) => ({ ...point, ...interval, warnings: unique([...point.warnings, ...(interval?.warnings ?? [])]) });
  const points = pointsOf(rows.filter((row) => row[column] != null), column, scale).map((point) => withInterval(point, ends.get(point.x)));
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
  const shown = { neutral: measure.neutral, modelled: measure.modelled, explain: explained(chosen, measure.table), ...chart };
  const name = chart.y ?? (y.length > 40 ? capital(measure.unit) : y);
  if (hasYears(chosen)) return { x: "Year", y: name, marked: view.year, series, ...shown };
  // Of a single year, each series is a bar.
  const bar = (each) => ({ ...each, kind: "bar", base: measure.neutral, points: each.points.map((point) => ({ ...point, x: each.name, year: point.x, label: point.x })) });
  return { x: "Series", y: name, named: true, sideways: true, legend: [], series: series.map(bar), ...shown, title: chart.title.replace(/over time/i, `in ${view.year}`) };
}

// The menu, and how the columns that it chooses begin.
function sexMenu() {
  const menu = choice("sex", "Whose momentum", [["both", "Both sexes"], ...(measures.has("women_total") ? [["women", "Women"]] : [])]);
  return [menu, menu.value === "women" ? "women_" : ""];
}

function momentumChart(chosen) {
  const [menu, whose] = sexMenu();
  const parts = " Stable momentum comes from the year's rates, and nonstable momentum from the ages that the past has left.";
  const caption = `Above 1, the population would end larger at replacement fertility and with no migration.${chosen.length > 1 ? "" : parts}`;
  const columns = ["total", "nonstable", "stable"].map((part) => whose + part);
  const y = chosen.length > 1 ? measures.get(columns[0])?.label : "Momentum";
  return overTime(chosen, columns, { title: "Momentum over time", caption, choices: [menu], y });
}

function measureChart(chosen) {
  if (chosen.length < 2 && !hasYears(chosen) && measures.has("total")) return null;
  const menu = measureMenu("series", ["tfr", ...measures.keys()]);
  return overTime(chosen, [menu.value], { title: "Any measure over time", choices: [menu], kept: true });
}

function ratesChart(chosen) {
  const columns = ["crude_birth_rate", "crude_death_rate", "intrinsic_birth_rate", "intrinsic_death_rate"];
  const menu = measureMenu("rate", columns);
  const caption = "The intrinsic rates are those that the year's fertility and mortality would lead to if they lasted.";
  return overTime(chosen, chosen.length > 1 ? [menu.value] : columns, { title: "Births and deaths", caption, choices: chosen.length > 1 ? [menu] : [] });
}

function planeChart(chosen) {
  if (chosen.length < 2 && !hasYears(chosen)) return null;
  const [menu, whose] = sexMenu();
  const series = chosen.map((region, at) => {
    const rows = region.series.filter((row) => row[`${whose}stable`] != null);
    const labelled = [view.year, ...(chosen.length < 3 ? [rows[0]?.year] : [])];
    const point = ({ year, projected, [`${whose}stable`]: x, [`${whose}nonstable`]: y }) =>
      ({ x, y, year, label: year, projected, chosen: year === view.year, text: labelled.includes(year) ? `${year}` : "" });
    return { region: region.name, name: region.name, points: rows.map((row) => ({ ...point(row), warnings: warningsOf(row, "stable") })), width: 1.5, ...look(at) };
  });
  const caption = "As fertility falls, a population tends to swirl anticlockwise. The product of the two is close to total momentum.";
  const [x, y] = ["stable", "nonstable"].map((part) => measures.get(whose + part)?.label);
  return { title: "The two parts of momentum", caption, choices: [menu], x, y, plane: true, neutral: 1, series, explain: explained(chosen, "momentum") };
}

const AGES = { observed: { name: "Actual", kind: "bar", colour: PALE }, stable: { name: "Stable", colour: BLUE }, stationary: { name: "Stationary", colour: RED } };
const SEXES = [{ sex: "male", word: "men", sign: -1 }, { sex: "female", word: "women", sign: 1 }];
const yearsOfAge = (row) => row.width ?? Math.max(100 - row.age, 5);

function agesOf(region, column, { sex, word, sign }, style) {
  const { projected } = rowAt(region, view.year) ?? {};
  const point = (row) => ({
    x: row.age + yearsOfAge(row) / 2,
    start: row.age,
    y: times(row[column], 100),
    drawn: (100 * row[column]) / yearsOfAge(row),
    width: 0.92 * yearsOfAge(row),
    label: `${word} aged ${row.age}${row.width == null ? " and over" : row.width > 1 ? `–${row.age + row.width - 1}` : ""}, per cent`,
    projected,
    warnings: warningsOf(row),
  });
  const points = rowsIn(region, "age_structure", { year: view.year, sex }).map(point);
  return { region: region.name, column: `${AGES[column].name}, ${word}`, sign, points, ...AGES[column], ...style };
}

// One region's three sets of ages, or one set of several regions.
function pyramidChart(chosen) {
  const menu = choice("ages", "Ages", Object.entries(AGES).map(([column, { name }]) => [column, name]));
  const every = chosen.flatMap((region) => rowsIn(region, "age_structure"));
  const sexes = SEXES.filter(({ sex }) => every.some((row) => row.sex === sex));
  const series = sexes.flatMap((sex) => chosen.length > 1
    ? chosen.map((region, at) => agesOf(region, menu.value, sex, { name: region.name, kind: "line", ...look(at) }))
    : Object.keys(AGES).map((column) => agesOf(chosen[0], column, sex)));
  // One scale for the actual ages of all years, so that playing them shows the change.
  const shares = [...every.map((row) => (100 * row.observed) / yearsOfAge(row)), ...series.flatMap(({ points }) => points.map(({ drawn }) => drawn))];
  const widest = 1.03 * shares.reduce((most, share) => Math.max(most, share), 0);
  const ticks = Array.from({ length: 13 }, (_, at) => (at - 6) / (widest < 2 ? 2 : 1));
  const corner = ({ word, sign }) => ({ text: capital(word), xref: "paper", yref: "paper", x: (1 + sign) / 2, y: 1, showarrow: false });
  return {
    title: `Ages in ${chosen.length > 1 ? "" : `${chosen[0].name}, `}${view.year}`,
    caption: "The stable ages are where the year's rates lead. The stationary ages are those of replacement fertility.",
    choices: chosen.length > 1 ? [menu] : [],
    x: "Age", y: "Per cent of the sex", year: view.year, sideways: true, allProjected: true, series,
    drawn: "Per cent of the sex, per year of age",
    axis: { range: [sexes.length > 1 ? -widest : 0, widest], tickvals: ticks, ticktext: ticks.map(Math.abs) },
    annotations: sexes.map(corner),
    explain: explained(chosen, "age_structure"),
  };
}
