// The page: its sections, its controls, and the start.

const SECONDS_A_YEAR = 0.8;

// By section of the findings. Each is given the chosen regions, of which the first is the one in the heading.
const CHARTS = [
  { projection: projectionChart, "fertility-projection": fertilityChart, momentum: momentumChart },
  { causes: causesChart, pyramid: pyramidChart, series: measureChart, rates: ratesChart, plane: planeChart },
  { accounts: accountsChart, "year-accounts": yearAccountsChart, income: incomeChart },
  {},
];

const sections = data.sections.map((question, at) => {
  const [words, charts, general] = ["passages", "grid", "general"].map((className) => element("div", { className }));
  const box = element("section", {}, element("h2", {}, question), words, regions.size ? [charts, general] : [general, charts]);
  for (const [id, describe] of Object.entries(CHARTS[at])) if (regions.size || id === "income") addCard(charts, id, describe);
  byId("sections").append(box);
  return { box, words, charts, general };
});
const noteList = element("ul", { id: "notes", className: "notes card" });
sections.at(-1).charts.append(noteList);

async function show() {
  const wanted = view;
  document.body.ariaBusy = "true";
  const chosen = await Promise.all(regions.size ? [view.region, ...view.compare].map(opened) : []);
  if (view !== wanted) return;
  for (const card of cards) describeCard(card, chosen);
  const warnings = showNotes(chosen);
  showFindings(chosen);
  if (chosen.length) {
    showPlace(chosen, warnings);
    showComparison(chosen);
  }
  await drawCards();
}

function pickWith(input, act) {
  const pick = () => {
    const found = findRegion(input.value);
    if (found.length !== 1) return tell(found.length ? `Which one: ${found.slice(0, 8).join(", ")}?` : `No region is called “${input.value}”.`);
    input.value = "";
    act(found[0]);
  };
  // A name taken from the list is whole, but one being typed may go on: Niger, Nigeria.
  const longer = () => [...regions.keys()].some((name) => name !== input.value && name.startsWith(input.value));
  input.oninput = ({ inputType }) => regions.has(input.value) && (!inputType || inputType === "insertReplacementText" || !longer()) && pick();
  input.addEventListener("keydown", (event) => event.key === "Enter" && input.value.trim() && pick());
}

function play(playing) {
  clearInterval(play.timer);
  byId("play").textContent = playing ? "Pause" : "Play";
  byId("play").onclick = () => play(!playing);
  if (!playing) return;
  const years = () => regions.get(view.region).rows.map((row) => row.year);
  const step = () => {
    const year = years().find((each) => each > view.year) ?? years()[0];
    change({ year });
    if (year === years().at(-1)) play(false);
  };
  play.timer = setInterval(step, 1000 * SECONDS_A_YEAR * (years().length > 40 ? 0.4 : 1));
  step();
}

if (regions.size) addCard(byId("top"), "atlas", atlasChart);
byId("names").append(...[...regions.keys()].map((value) => element("option", { value })));
Object.assign(byId("left-out"), { textContent: data.leftOut.join(" "), hidden: !data.leftOut.length });
byId("region").hidden = byId("compare").hidden = regions.size < 2;
byId("controls").hidden = everyRow.length < 2;
byId("top").hidden = false;
byId("loading").remove();
pickWith(byId("region"), goTo);
pickWith(byId("compare"), compareWith);
play(false);
byId("year").oninput = ({ target }) => {
  play(false);
  change({ year: regions.get(view.region).rows[target.value].year });
};
addEventListener("hashchange", readAddress);
addEventListener("resize", drawCards);
readAddress();
