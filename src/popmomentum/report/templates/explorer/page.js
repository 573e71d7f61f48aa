// The page: its words, its controls, and the start.

const SECONDS_A_YEAR = 0.8;
const NOTE_KINDS = ["invalid", "warning", "incomplete", "correction", "assumption", "note"];
const COMPARED = ["population", "total", "nonstable", "stable", "tfr", "mean_age", "e0_female", "relative_births_effect", "relative_migration_effect"];

const sections = data.sections.map((question, at) => {
  const [words, charts] = [element("div", { className: "sentences" }), element("div", { className: "grid" })];
  const box = element("section", {}, element("h2", {}, question), words, charts);
  for (const [id, describe] of Object.entries(CHARTS[at])) if (regions.size || id === "income") addCard(charts, id, describe);
  byId("sections").append(box);
  return { box, words, charts };
});
const noteList = element("ul", { id: "notes", className: "notes card" });
sections.at(-1).charts.append(noteList);

const findingsOf = (region) => (region?.findings ?? []).filter(({ year }) => year == null || year === view.year);

function showWords(chosen) {
  const [region] = chosen;
  const own = region ? findingsOf(region) : data.findings;
  const notes = [...(region ? rowsIn(region, "notes") : []), ...rowsOf(data.notes)].filter(({ year }) => year == null || year === view.year);
  const lines = new Map(notes.sort((a, b) => NOTE_KINDS.indexOf(a.kind) - NOTE_KINDS.indexOf(b.kind)).map(({ kind, text }) => [text, kind]));
  noteList.replaceChildren(...[...lines].map(([text, kind]) => element("li", {}, element("span", { className: `tag ${kind}` }, kind), " ", text)));
  noteList.hidden = !lines.size;
  const sentence = ({ text, basis }, name) =>
    element("p", {}, name && element("strong", {}, `${name}. `), text, basis && element("small", { className: "basis" }, basis));
  sections.forEach(({ box, words, charts }, at) => {
    const within = (findings) => findings.filter(({ section }) => section === at);
    // In a comparison, each region has its leading finding, and the first has the rest of its own.
    const leading = chosen.length > 1 ? chosen.flatMap((each) => within(findingsOf(each)).slice(0, 1).map((finding) => sentence(finding, each.name))) : [];
    const rest = chosen.length > 1 ? within(own).slice(1).map((finding) => sentence(finding, region.name)) : within(own).map((finding) => sentence(finding));
    words.replaceChildren(...leading, ...rest);
    box.hidden = !words.children.length && [...charts.children].every((child) => child.hidden);
  });
  const headlines = own.filter(({ headline }) => headline).sort((a, b) => a.section - b.section);
  byId("headlines").replaceChildren(...headlines.map(({ headline: [number, words] }) => element("li", {}, element("strong", {}, number), words)));
  return notes.filter(({ kind }) => kind === "warning" || kind === "invalid").length;
}

function showPlace(chosen, warnings) {
  const [region] = chosen;
  const marks = [rowAt(region, view.year).projected && "projected", region.aggregate && "sum of regions", region.womenOnly && "women only"];
  const tags = marks.filter(Boolean).map((mark) => element("span", { className: "tag marked" }, mark));
  if (warnings) {
    const onclick = () => noteList.scrollIntoView({ block: "center" });
    tags.push(element("button", { className: "tag warning", onclick }, `${warnings} warning${warnings > 1 ? "s" : ""}`));
  }
  byId("place").replaceChildren(region.name, element("span", {}, ` ${view.year}`), ...tags.flatMap((tag) => [" ", tag]));
  const at = region.rows.indexOf(rowAt(region, view.year));
  Object.assign(byId("year"), { min: 0, max: region.rows.length - 1, value: at, ariaValueText: view.year });
  byId("year-shown").textContent = view.year;
  byId("year").disabled = byId("play").disabled = region.rows.length < 2;
}

function showComparison(chosen) {
  const hadFocus = document.activeElement.closest(".chips");
  const without = (gone) => {
    const [region, ...compare] = chosen.filter((each) => each !== gone).map((each) => each.name);
    change({ region, compare }, true);
  };
  const chip = (ariaLabel, onclick, ...children) => element("button", { className: "chip", ariaLabel, onclick }, children);
  const compared = chosen.length > 1 ? chosen : [];
  byId("chosen").replaceChildren(...compared.map((region, at) => chip(`Remove ${region.name}`, () => without(region), key(look(at)), `${region.name} ×`)));
  const offered = chosen.length < MOST_COMPARED ? neighboursOf(chosen[0]) : [];
  const offers = offered.map(({ name }) => chip(`Compare with ${name}`, () => compareWith(name), `+ ${name}`));
  byId("suggested").replaceChildren(...(offers.length ? [element("small", {}, "Compare with"), ...offers] : []));
  if (hadFocus) (hadFocus.querySelector("button") ?? byId("compare")).focus({ preventScroll: true });

  const headings = compared.map((region, at) => element("span", {}, key(look(at)), region.name, rowAt(region, view.year)?.projected && " (projected)"));
  const line = (measure) => [titled(measure), ...compared.map((region) => rounded(valueOf(rowAt(region, view.year), measure), measure.digits) || "–")];
  const lines = COMPARED.filter((column) => measures.has(column)).map((column) => line(measures.get(column)));
  byId("comparison").replaceChildren(table([`In ${view.year}`, ...headings], lines));
  byId("comparison").hidden = !compared.length;
}

async function show() {
  const wanted = view;
  document.body.ariaBusy = "true";
  const chosen = await Promise.all(regions.size ? [view.region, ...view.compare].map(opened) : []);
  if (view !== wanted) return;
  for (const card of cards) describeCard(card, chosen);
  const warnings = showWords(chosen);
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
  input.onkeydown = (event) => event.key === "Enter" && input.value.trim() && pick();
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
byId("left-out").textContent = data.leftOut.join(" ");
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
