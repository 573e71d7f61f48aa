// The warnings on figures. A flag has a `text` and perhaps `places`. The elements are those of the report's flags.html.

const MOST_OPEN_FLAGS = 2;
const MOST_PLACES = 3;
const tag = (text, kind = "marked") => element("span", { className: `tag ${kind}` }, text);

// A row of a table has the number of its set of warnings. A row of measures has one for each table that it draws on.
function warningsOf(row, column) {
  const set = row?.flags ?? row?.[`flags_${measures.get(column)?.table}`];
  return set == null ? [] : data.warnings.sets[set].map((text) => data.warnings.texts[text]);
}

const flagsOf = (numbered = []) => numbered.map(([text, places]) => ({ text: data.warnings.texts[text], places }));

// Each text once, with the regions and years whose points it flags.
function flagsOfChart(chart) {
  const places = new Map();
  for (const series of chart.numbers ?? chart.series) {
    for (const point of series.points.filter(({ y }) => y != null)) {
      const place = [point.region ?? series.region, point.baseYear ?? point.year ?? chart.year ?? (chart.x === "Year" && point.x)].filter(Boolean).join(" ");
      for (const text of point.warnings ?? []) places.set(text, (places.get(text) ?? new Set()).add(place));
    }
  }
  const listed = (names) => names.slice(0, MOST_PLACES).join("; ") + (names.length > MOST_PLACES ? ` and ${exact(names.length - MOST_PLACES)} more` : "");
  return [...places].map(([text, names]) => ({ text, places: listed([...names]) }));
}

const flagWords = ({ text, places }) => [text, places && " ", places && element("small", {}, places)];

// Beside a sentence. The first are open, and the rest fold.
function flagList(flags) {
  if (!flags.length) return null;
  const lines = flags.map((flag) => element("li", {}, tag("flagged", "warning"), " ", flagWords(flag)));
  const rest = lines.slice(MOST_OPEN_FLAGS);
  const fold = rest.length > 0 && element("li", {}, element("details", {}, element("summary", {}, `${rest.length} more`), element("ul", {}, rest)));
  return element("ul", { className: "flags" }, lines.slice(0, MOST_OPEN_FLAGS), fold);
}

// A mark that opens to the texts, where there is no room for them.
function flagMark(flags, words = "flagged") {
  if (!flags.length) return null;
  const lines = flags.map((flag) => element("li", {}, flagWords(flag)));
  return element("details", { className: "flags" }, element("summary", {}, tag(words, "warning")), element("ul", {}, lines));
}
