// A chart on the page, with its menus, legend, numbers and `explain` commands.

const cards = [];

function addCard(parent, id, describe) {
  const parts = {
    title: element("h3"),
    choices: element("div", { className: "choices" }),
    legend: element("div", { className: "legend" }),
    above: element("div", { className: "axis" }),
    below: element("div", { className: "axis below" }),
    plot: element("div", { className: "plot", role: "img" }),
    caption: element("figcaption"),
    flags: element("div"),
    lacking: element("small", { className: "lacking", tabIndex: 0 }),
    numbers: element("div"),
  };
  const card = { ...parts, id, describe };
  card.details = element("details", { ontoggle: () => showNumbers(card) }, element("summary", {}, "Numbers"), card.numbers);
  const footer = element("footer", {}, card.details, element("button", { className: "chip", onclick: () => download(card) }, "CSV"));
  const header = element("header", {}, card.title, card.choices);
  card.box = element("figure", { id, className: "card chart" }, header, card.legend, card.above, card.plot, card.below, card.lacking, card.flags, card.caption, footer);
  parent.append(card.box);
  cards.push(card);
}

const key = ({ colour, symbol, kind }) =>
  element("i", { className: "key", style: `color: ${colour}`, ariaHidden: "true" }, symbol === "cross" ? "✕" : SYMBOLS[symbol] ?? (kind === "bar" ? "█" : "━"));

function describeCard(card, chosen) {
  const chart = (card.chart = card.describe(chosen));
  if (chart) chart.series = chart.series.filter((series) => series.points.some((point) => point.y != null));
  card.box.hidden = !chart || !(chart.series.length || chart.kept);
  if (card.box.hidden) return;
  const projected = chart.series.some((series) => series.points.some((point) => point.projected));
  const marks = [chart.modelled && "modelled", chart.allProjected && projected && "projected", data.constructed && "constructed"];
  card.title.replaceChildren(chart.title, ...marks.filter(Boolean).flatMap((mark) => [" ", element("span", { className: "tag marked" }, mark)]));
  [card.above.textContent, card.below.textContent] = axisNames(chart);
  card.plot.ariaLabel = `${chart.title}. Its values are under Numbers.`;
  card.plot.classList.toggle("tall", Boolean(chart.tall));
  const sexes = unique(chart.series.flatMap(({ points }) => points.map(({ womenOnly }) => womenOnly)));
  const flags = flagsOfChart(chart);
  card.flags.replaceChildren(flagMark(flags, "shows flagged figures") ?? "");
  const remarks = [
    projected && !chart.allProjected && "Dashed, hollow and pale marks are projected.",
    sexes.includes(true) && sexes.includes(false) && "Some figures are of women only: see Numbers.",
  ];
  card.caption.textContent = [chart.caption, ...remarks].filter(Boolean).join(" ");
  Object.assign(card.lacking, { textContent: `Not on the map: ${chart.lacking?.join("; ")}.`, hidden: !chart.lacking?.length });
  const named = chart.legend ?? [...new Map(chart.series.map((series) => [series.name, series])).values()];
  const needsNames = !(named.length === 1 && chart.y.startsWith(named[0].name));
  const entries = needsNames ? named.map((series) => element("span", {}, key(series), series.name)) : [];
  if (flags.length) entries.push(element("span", {}, key({ colour: FLAG_COLOUR, symbol: "cross" }), "flagged"));
  card.legend.hidden = !entries.length;
  card.legend.replaceChildren(...entries);
  showChoices(card, (chart.choices ?? []).filter((menu) => menu.options.length > 1));
  showNumbers(card);
}

// Menus are changed in place, so that they keep the keyboard's focus.
function showChoices(card, menus) {
  menus.forEach(({ key, label, options, value }, at) => {
    const select = card.choices.children[at] ?? card.choices.appendChild(element("select"));
    select.onchange = () => change({ choices: { ...view.choices, [key]: select.value } });
    if (String(options) !== select.offered) select.replaceChildren(...options.map(([value, text]) => element("option", { value }, text)));
    Object.assign(select, { ariaLabel: label, offered: String(options), value });
  });
  while (card.choices.children.length > menus.length) card.choices.lastChild.remove();
}

function numbersOf(chart) {
  const rows = (chart.numbers ?? chart.series).flatMap((series) =>
    series.points.filter((point) => point.y != null).map((point) => ({
      region: point.region ?? series.region,
      series: series.column ?? series.name,
      year: point.year ?? chart.year,
      ...(!chart.named && { [chart.x.toLowerCase()]: point.start ?? point.x }),
      [chart.y.toLowerCase()]: point.y,
      lower: point.lower,
      upper: point.upper,
      projected: point.projected,
      "women only": point.womenOnly || null,
      modelled: Boolean(chart.modelled) || null,
      constructed: data.constructed || null,
      warnings: point.warnings?.join(" ") || null,
    })),
  );
  const headings = Object.keys(rows[0] ?? {}).filter((name) => rows.some((row) => row[name] != null));
  return [headings, ...rows.map((row) => headings.map((name) => row[name]))];
}

function showNumbers({ chart, details, numbers }) {
  if (!details.open) return;
  const option = ([name, value]) => `--${name}${String(value).startsWith("-") ? "=" : " "}${shellWord(String(value))}`;
  const commands = chart.explain.map(({ table, ...options }) => ["popmomentum explain", data.dataset, table, ...Object.entries(options).map(option)].join(" "));
  const [headings, ...rows] = numbersOf(chart);
  const text = (value, at) => (typeof value === "number" && headings[at] !== "year" ? exact(value) : String(value ?? ""));
  const cell = (value, at) => (headings[at] === "warnings" && value ? flagMark([{ text: value }]) : text(value, at));
  numbers.replaceChildren(element("pre", {}, unique(commands).join("\n")), table(headings.map(capital), rows.map((row) => row.map(cell))));
}

function download({ id, chart }) {
  const href = URL.createObjectURL(new Blob(["\ufeff", csv(numbersOf(chart))], { type: "text/csv" }));
  element("a", { href, download: `${data.dataset}-${id}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function drawCard(card) {
  const { traces, layout } = figureOf(card.chart);
  const size = { width: card.plot.clientWidth, height: card.plot.clientHeight };
  const wanted = JSON.stringify([traces, layout, size], (name, value) => (name === "geojson" ? null : value));
  if (wanted === card.drawn) return;
  const isNew = !card.drawn;
  card.drawn = wanted;
  const drawing = Plotly.react(card.plot, traces, { ...LAYOUT, ...layout, ...size }, { displayModeBar: false, scrollZoom: false });
  if (isNew) card.plot.on("plotly_click", ({ points: [{ customdata }], event }) => regions.has(customdata) && (event.shiftKey ? compareWith : goTo)(customdata));
  return drawing;
}

// Those on the screen come first, and a newer view takes over between any two.
async function drawCards() {
  const mine = (drawCards.latest = {});
  const distance = ({ top, bottom }) => Math.max(0, top - innerHeight, -bottom);
  document.body.ariaBusy = "true";
  await library;
  const shown = cards.filter(({ box }) => !box.hidden).map((card) => [card, distance(card.box.getBoundingClientRect())]);
  for (const [card, away] of shown.sort(([, a], [, b]) => a - b)) {
    await new Promise((resume) => setTimeout(resume));
    if (drawCards.latest !== mine) return;
    await drawCard(card);
    card.chart?.mark?.(card.plot);
    if (!away) performance.mark("on screen");
  }
  if (drawCards.latest === mine) document.body.ariaBusy = "false";
}
