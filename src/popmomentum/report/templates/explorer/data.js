// The packed tables. A region's own rows are unpacked when it is first chosen.

function unpacked(script) {
  const text = atob(script.textContent);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

function rowsOf(columns = {}) {
  const names = Object.keys(columns);
  return (columns[names[0]] ?? []).map((_, at) => Object.fromEntries(names.map((name) => [name, columns[name][at]])));
}

// The words do not wait for the library. It would download a base map of its own, though none of that is drawn.
window.PlotlyGeoAssets = { topojson: { world_110m: { type: "Topology", objects: {}, arcs: [] } } };
const library = unpacked(byId("library")).arrayBuffer().then((code) => new Promise((onload) => {
  document.head.append(element("script", { onload, charset: "utf-8", src: URL.createObjectURL(new Blob([code], { type: "text/javascript" })) }));
}));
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
  }
  return region;
}

const rowsIn = (region, table, wanted = {}) =>
  (region.tables.get(table) ?? []).filter((row) => Object.entries(wanted).every(([key, value]) => row[key] === value));
