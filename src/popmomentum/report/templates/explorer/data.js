// The packed tables. A region's own rows are unpacked when it is first chosen.

function rowsOf(columns = {}) {
  const names = Object.keys(columns);
  return (columns[names[0]] ?? []).map((_, at) => Object.fromEntries(names.map((name) => [name, columns[name][at]])));
}

const data = await unpacked(byId("overview")).json();

const packedRegions = document.querySelectorAll("script.detail");
const everyRow = rowsOf(data.rows);
const regions = new Map(data.regions.map((region, at) => [region.name, { ...region, rows: [], packed: packedRegions[at] }]));
for (const row of everyRow) regions.get(row.region).rows.push(row);
const measures = new Map(data.measures.map((measure) => [measure.column, measure]));
const rowAt = (region, year) => region.rows.find((row) => row.year === year);
const valueOf = (row, measure) => times(row?.[measure.column], measure.scale);
const titled = (measure) => (measure.unit ? `${measure.label}, ${measure.unit}` : measure.label);

async function opened(name) {
  const region = regions.get(name);
  if (!region.tables) {
    const { findings = [], ...tables } = await unpacked(region.packed).json();
    region.findings = findings;
    region.tables = new Map(Object.entries(tables).map(([table, columns]) => [table, rowsOf(columns)]));
    region.series = region.tables.get("series") ?? region.rows;
  }
  return region;
}

const rowsIn = (region, table, wanted = {}) =>
  (region.tables.get(table) ?? []).filter((row) => Object.entries(wanted).every(([key, value]) => row[key] === value));
