// A chart's description as Plotly's traces and layout.
//
// A chart has `x` and `y`, its axes' names, and `series`. A series has a `name`, a `colour`, a `kind` (line, bar or
// dots) and `points`, each with `x`, `y` and perhaps `projected`, `lower`, `upper`, a `label` and the texts of its `warnings`.
// In a chart that is `sideways`, x runs up the page.

// Okabe and Ito's colours, which those with any common colour blindness can tell apart.
const [BLUE, RED, GREEN, ORANGE, PINK, SKY] = ["#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"];
const [INK, GREY, PALE] = ["#1c2733", "#7d8791", "#d3d8dd"];
const COLOURS = [BLUE, RED, GREEN, ORANGE, PINK, SKY, INK, GREY];
const SYMBOLS = { circle: "●", square: "■", diamond: "◆", "triangle-up": "▲", "triangle-down": "▼", star: "★" };
const look = (at) => ({ colour: COLOURS[at % COLOURS.length], symbol: Object.keys(SYMBOLS)[at % 6] });
const LAYOUT = {
  font: { family: "system-ui, sans-serif", size: 11, color: INK },
  showlegend: false,
  dragmode: false,
  hoverlabel: { bgcolor: "#fff", bordercolor: GREY, align: "left", font: { color: INK, size: 12 } },
};
// Plotly would spend a third of its time measuring tick labels, to hide or turn them or to place titles beside them.
// So the axes' names are the page's own text.
const AXIS = { fixedrange: true, zeroline: false, gridcolor: "#eceff1", ticklabeloverflow: "allow", tickangle: 0 };
const MOST_MARKED = 20;
const FLAG_COLOUR = "#6e3a00";
const FLAG_MARKER = { symbol: "x-thin", size: 10, line: { color: FLAG_COLOUR, width: 1.3 } };

// Plotly reads some HTML and TeX in every text.
const escaped = (text) => String(text).replace(/[&<>$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

// Plotly does not wrap a hover label, so it has only the first warning, in short lines.
function hoverWarnings(warnings = []) {
  if (!warnings.length) return [];
  const more = warnings.length > 1 ? ` (and ${warnings.length - 1} more)` : "";
  return `Flagged: ${warnings[0]}${more}`.match(/\S.{0,40}(?=\s|$)|\S+/g);
}

function hoverText(chart, series, point) {
  const place = [series.region !== series.name && series.region, point.label ?? point.x].filter((part) => part || part === 0);
  const value = chart.plane ? [`${chart.x} ${exact(point.x)}`, `${chart.y} ${exact(point.y)}`] : [exact(point.y)];
  const interval = point.lower != null && `${exact(100 * data.level)}% interval ${exact(point.lower)} to ${exact(point.upper)}`;
  const rest = [place.join(", "), ...value, interval, point.projected && "projected", point.womenOnly && "women only", ...hoverWarnings(point.warnings)].filter(Boolean);
  return [`<b>${escaped(series.name)}</b>`, ...rest.map(escaped)].join("<br>");
}

function tracesOf(chart, series) {
  const { points, colour, symbol = "circle", kind = "line", sign = 1 } = series;
  const base = series.base ?? 0;
  const trace = (own, style) => {
    const [x, y] = [own.map((point) => (chart.named ? escaped(point.x) : point.x)), own.map((point) => (point.y == null ? null : sign * (point.drawn ?? point.y) - base))];
    const hovertext = own.map((point) => hoverText(chart, series, point));
    return { ...(chart.sideways ? { x: y, y: x } : { x, y }), hovertext, hoverinfo: "text", customdata: own.map((point) => point.region), ...style };
  };
  if (kind === "bar") {
    const marker = { color: points.map((point) => point.colour ?? colour), opacity: points.map((point) => (point.projected && !chart.allProjected ? 0.5 : 1)) };
    const width = points[0]?.width && points.map((point) => point.width);
    return [trace(points, { type: "bar", orientation: chart.sideways ? "h" : "v", marker, width, base: series.base })];
  }
  // One trace for the observed points and one for the projected, which starts from the last observed.
  const every = Math.ceil(points.length / MOST_MARKED);
  const size = (point, at) => (point.chosen ? 11 : kind === "dots" || points.length < 2 ? 9 : series.symbol && at % every === 0 ? 6 : 0);
  return unique(points.map((point) => Boolean(point.projected))).map((projected) => {
    const isOwn = (point) => Boolean(point.projected) === projected;
    const own = points.map((point, at) => (isOwn(point) || (projected && points[at + 1]?.projected) ? point : { ...point, y: null }));
    const sizes = points.map((point, at) => (isOwn(point) ? size(point, at) : 0));
    const ends = (end) => own.map((point) => (point[end] == null ? null : Math.abs(point[end] - point.y)));
    return trace(own, {
      mode: [kind === "line" && "lines", sizes.some(Boolean) && "markers", chart.plane && "text"].filter(Boolean).join("+"),
      line: { color: colour, width: series.width ?? 2, dash: projected ? "5px,3px" : "solid" },
      marker: { symbol, size: sizes, opacity: 1, color: projected && kind === "line" ? "#fff" : colour, line: { color: colour, width: 1.2 } },
      ...(own.some((point) => point.lower != null) && { error_y: { array: ends("upper"), arrayminus: ends("lower"), color: colour, thickness: 1 } }),
      ...(chart.plane && { text: own.map((point) => (isOwn(point) && point.text) || ""), textposition: "top right", textfont: { color: INK }, cliponaxis: false }),
    });
  });
}

// A cross on each flagged point; on a bar's foot, since bars may be stacked. A long path has them at intervals.
function flagTraces(chart) {
  const crosses = chart.series.flatMap(({ points, kind, sign = 1, base = 0 }) => {
    const flagged = points.filter((point) => point.y != null && point.warnings?.length);
    const every = flagged.length === points.length && !chart.named ? Math.ceil(points.length / MOST_MARKED) : 1;
    return flagged.filter((_, at) => at % every === 0).map((point) => [chart.named ? escaped(point.x) : point.x, kind === "bar" ? base : sign * (point.drawn ?? point.y)]);
  });
  if (!crosses.length) return [];
  const [x, y] = [0, 1].map((axis) => crosses.map((cross) => cross[axis]));
  return [{ ...(chart.sideways ? { x: y, y: x } : { x, y }), mode: "markers", marker: FLAG_MARKER, hoverinfo: "skip", cliponaxis: false }];
}

// Those that stand above the plot and below it.
function axisNames(chart) {
  const [along, across] = [chart.named || chart.x === "Year" ? "" : chart.x, chart.drawn ?? chart.y];
  return chart.figure ? ["", ""] : chart.sideways ? [along, across] : [across, along];
}

function figureOf(chart) {
  if (chart.figure) return chart.figure;
  const axis = (more) => ({ ...AXIS, ...more });
  const xs = unique(chart.series.flatMap((series) => series.points.map((point) => point.x)));
  const cut = (name) => escaped(name.length > 21 ? `${name.slice(0, 20)}…` : name);
  const short = (name) => (xs.length > 8 ? [name] : /^(.{1,21})\s(.+)$/.exec(name.length > 21 ? name : "")?.slice(1) ?? [name]).map(cut).join("<br>");
  const along = chart.named
    ? axis({ type: "category", autorange: "reversed", showgrid: false, tickvals: xs.map(escaped), ticktext: xs.map(short) })
    : axis({ showgrid: Boolean(chart.plane), ...(!chart.plane && { tickformat: "d" }), ...(!chart.plane && xs.length < 7 && { tickvals: xs }) });
  const across = axis(chart.axis);
  const [first, second] = chart.sideways ? ["y", "x"] : ["x", "y"];
  const rule = (on, at, line) => {
    const other = on === "x" ? "y" : "x";
    return { type: "line", layer: "below", [`${on}0`]: at, [`${on}1`]: at, [`${other}ref`]: "paper", [`${other}0`]: 0, [`${other}1`]: 1, line };
  };
  const shapes = [
    chart.neutral != null && rule(second, chart.neutral, { color: GREY, width: 1 }),
    chart.plane && rule(first, chart.neutral, { color: GREY, width: 1 }),
    chart.marked && xs.length > 1 && rule(first, chart.marked, { color: "#f5dca6", width: 5 }),
  ].filter(Boolean);
  const left = chart.named ? 16 + 6.3 * Math.max(...xs.map((name) => Math.min(name.length, 21))) : 42;
  const margin = { l: left, r: 18, t: 10, b: 22 };
  return {
    traces: [...chart.series.flatMap((series) => tracesOf(chart, series)), ...flagTraces(chart)],
    layout: { [`${first}axis`]: along, [`${second}axis`]: across, shapes, margin, annotations: chart.annotations, barmode: "relative", hovermode: "closest", bargap: chart.named && xs.length < 5 ? 0.5 : 0.2 },
  };
}
