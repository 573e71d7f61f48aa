// All regions in one year: a map, or a ranking. Sums of regions are in neither.

const DIVERGING = ["#a8480a", "#e8964a", "#fadcb6", "#cfe3f1", "#6fabd4", "#17629e"];
const SEQUENTIAL = ["#eef3dc", "#c3e0c4", "#84c3bf", "#489dbb", "#256ba3", "#16386e"];
const NO_VALUE = "#e4e6e9";
const ABOUT = { total: "Above 1, a region would end larger at replacement fertility and with no migration; below 1, smaller. " };
const MOST_RANKED = 20;
const outlines = new Map((data.map?.features ?? []).filter(({ properties }) => properties).map((feature) => [feature.id, feature.properties]));
const members = [...regions.values()].filter((region) => !region.aggregate);
const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

// The same classes in every year, each with about as many values, and a border at the neutral value.
function classesOf(measure) {
  const values = members.flatMap((region) => region.rows.map((row) => valueOf(row, measure))).filter((value) => value != null).sort((a, b) => a - b);
  const span = values[Math.floor(0.75 * values.length)] - values[Math.floor(0.25 * values.length)] || 1;
  const round = (value) => Number(value.toPrecision(Math.max(2, Math.ceil(Math.log10(Math.abs(value) / span)) + 1)));
  const cuts = (own, count, empty) => Array.from({ length: count - 1 }, (_, at) => (own.length ? round(own[Math.floor((own.length * (at + 1)) / count)]) : empty));
  const { neutral } = measure;
  const borders = neutral == null
    ? cuts(values, 6)
    : [...cuts(values.filter((value) => value < neutral), 3, -Infinity), neutral, ...cuts(values.filter((value) => value >= neutral), 3, Infinity)];
  const ends = [-Infinity, ...borders, Infinity];
  const text = (value) => brief.format(value).replace("-", "−");
  const name = (low, high) => (low === -Infinity ? `under ${text(high)}` : high === Infinity ? `${text(low)} or more` : `${text(low)} to ${text(high)}`);
  return (neutral == null ? SEQUENTIAL : DIVERGING)
    .map((colour, at) => ({ colour, kind: "bar", low: ends[at], high: ends[at + 1], name: name(ends[at], ends[at + 1]) }))
    .filter(({ low, high }) => low < high);
}

function mapOf(measure, points, chosen) {
  const classes = (measure.classes ??= classesOf(measure));
  const palette = [NO_VALUE, ...classes.map(({ colour }) => colour)];
  const values = new Map(points.map((point) => [point.region, point]));
  const shade = (name) => (values.has(name) ? 1 + classes.findIndex(({ high }) => values.get(name).y < high) : 0);
  const figure = (point) => (point ? [`${measure.label} ${exact(point.y)}`, ...hoverWarnings(point.warnings)] : [`Nothing for ${view.year}`]);
  const hover = (name) => [`<b>${escaped(name)}</b>`, ...figure(values.get(name)).map(escaped)].join("<br>");
  const named = (names) => ({ hovertext: names.map(hover), hoverinfo: names.map((name) => (regions.has(name) ? "text" : "none")), customdata: names });
  const ids = data.map.features.map(({ id }) => id);
  const dots = (names, more) => ({ type: "scattergeo", lon: names.map((name) => outlines.get(name).centre[0]), lat: names.map((name) => outlines.get(name).centre[1]), ...named(names), ...more });
  const specks = ids.filter((name) => outlines.get(name)?.speck);
  const colorscale = palette.flatMap((colour, at) => [[at / palette.length, colour], [(at + 1) / palette.length, colour]]);
  const traces = [
    { type: "choropleth", geojson: data.map, locations: ids, z: ids.map(shade), zmin: -0.5, zmax: palette.length - 0.5, colorscale, showscale: false, marker: { line: { color: "#fff", width: 0.4 } }, ...named(ids) },
    dots(specks, { marker: { size: 5, opacity: 1, color: specks.map((name) => palette[shade(name)]), line: { color: GREY, width: 0.5 } } }),
  ];
  const flagged = ids.filter((name) => outlines.has(name) && values.get(name)?.warnings.length);
  if (flagged.length) traces.push(dots(flagged, { marker: { symbol: "x", size: 8, opacity: 1, color: FLAG_COLOUR, line: { color: "#fff", width: 1 } } }));
  // Marking the drawn shapes is much quicker than drawing the map again.
  const mark = (plot) => Object.entries({ ".choroplethlocation": ids, ".scattergeo .point": specks }).forEach(([shapes, names]) =>
    plot.querySelectorAll(shapes).forEach((shape, at) => shape.classList.toggle("chosen", chosen.some(({ name }) => name === names[at]))));
  return {
    mark,
    lacking: members.map((region) => region.name).filter((name) => !outlines.has(name)),
    figure: { traces, layout: { geo: { visible: false, ...data.map.frame }, margin: { l: 0, r: 0, t: 4, b: 0 } } },
    legend: [...classes, ...(ids.some((name) => !shade(name)) ? [{ name: "no figure", colour: NO_VALUE, kind: "bar" }] : [])],
    caption: `${ABOUT[measure.column] ?? ""}Choose a region on the map; with Shift, it is compared. ${data.map.credit}`,
  };
}

function rankingOf(measure, points, chosen) {
  const place = (name) => chosen.findIndex((region) => region.name === name);
  const each = (MOST_RANKED - 6) / 2;
  const kept = points.filter((point, at) => points.length <= MOST_RANKED || at < each || at >= points.length - each || place(point.region) >= 0);
  const bars = kept.map((point) => ({ ...point, x: `${points.indexOf(point) + 1}. ${point.region}`, colour: place(point.region) < 0 ? "#b4c0cb" : look(place(point.region)).colour }));
  const part = kept.length < points.length ? `The highest, the lowest and the chosen of ${points.length} regions; all are under Numbers. ` : "";
  const sums = regions.size > members.length ? "Sums of regions are not ranked. " : "";
  return { series: [{ name: measure.label, kind: "bar", base: measure.neutral, points: bars }], legend: [], tall: kept.length > 12, caption: `${ABOUT[measure.column] ?? ""}${part}${sums}Choose a bar to see its region.` };
}

function atlasChart(chosen) {
  if (members.length < 2 && !data.map) return null;
  const menu = measureMenu("measure", [...measures.keys()]);
  const kind = choice("as", "Shown as", [...(data.map ? [["map", "Map"]] : []), ["ranking", "Ranking"]]);
  const measure = measures.get(menu.value);
  const points = members
    .map((region) => ({ ...pointsOf([rowAt(region, view.year) ?? {}], measure.column, measure.scale)[0], region: region.name, label: region.name }))
    .filter((point) => point.y != null)
    .sort((a, b) => b.y - a.y);
  const series = [{ name: measure.label, points }];
  return {
    title: `All regions, ${view.year}`, choices: [menu, kind], kept: true, allProjected: true, modelled: measure.modelled, series, numbers: series,
    x: "Region", y: titled(measure), year: view.year, named: true, sideways: true, neutral: measure.neutral, explain: explained(chosen, measure.table),
    ...(kind.value === "map" ? mapOf : rankingOf)(measure, points, chosen),
  };
}

// The nearest on the map, or else the most populous.
function neighboursOf(region) {
  const here = outlines.get(region.name)?.centre;
  const distance = (other) => {
    if (!here) return -(rowAt(other, other.latest).population ?? rowAt(other, other.latest).counted ?? 0);
    const [east, north] = outlines.get(other.name)?.centre ?? [Infinity, 0];
    return Math.hypot((east - here[0]) * Math.cos((here[1] * Math.PI) / 180), north - here[1]);
  };
  return members.filter((other) => other !== region && !view.compare.includes(other.name)).sort((a, b) => distance(a) - distance(b)).slice(0, 3);
}
