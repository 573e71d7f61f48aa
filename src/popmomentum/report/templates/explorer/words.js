// What is said of the chosen regions: their findings, their notes, and their figures side by side.

const NOTE_KINDS = ["invalid", "warning", "incomplete", "correction", "assumption", "note"];
const COMPARED = ["population", "total", "tfr", "e0_female"];

const ofYear = (rows) => rows.filter(({ year }) => year == null || year === view.year);

// Each text is given once: a later finding only points back to it.
function statements(findings) {
  const given = new Set();
  return findings.map((finding) => {
    const flags = flagsOf(finding.flags);
    const above = flags.filter(({ text }) => given.has(text));
    for (const { text } of flags) given.add(text);
    const mark = Object.assign(tag("flagged as above", "warning"), { title: above.map(({ text }) => text).join(" ") });
    const pointer = above.length ? [" ", mark, " ", element("small", {}, unique(above.map(({ places }) => places)).filter(Boolean).join("; "))] : [];
    return element("div", { className: "statement" }, element("p", {}, finding.text, pointer), flagList(flags.filter((flag) => !above.includes(flag))));
  });
}

function passage(findings, ...heading) {
  const bases = unique(findings.map(({ basis }) => basis)).filter(Boolean).map((basis) => element("small", { className: "basis" }, basis));
  const text = element("div", {}, statements(findings));
  return findings.length ? [element("div", { className: "card passage" }, heading.length > 0 && element("h3", {}, heading), text, bases)] : [];
}

// A column for each region. Of more than two, each has only its leading finding.
function showFindings(chosen) {
  sections.forEach(({ box, words, general, charts }, at) => {
    const within = (findings) => ofYear(findings).filter(({ section }) => section === at);
    words.replaceChildren(...chosen.flatMap((region, place) =>
      passage(within(region.findings).slice(0, chosen.length > 2 ? 1 : undefined), ...(chosen.length > 1 ? [key(look(place)), region.name] : []))));
    general.replaceChildren(...passage(within(data.findings), ...(regions.size > 1 ? ["All regions"] : [])));
    box.hidden = !words.children.length && !general.children.length && [...charts.children].every((child) => child.hidden);
  });
  const headlines = ofYear((chosen[0] ?? data).findings).filter(({ headline }) => headline).sort((a, b) => a.section - b.section);
  byId("headlines").replaceChildren(...headlines.map(({ headline: [number, words, flags] }) => element("li", {}, element("strong", {}, number), words, flagMark(flagsOf(flags)))));
  byId("headlines").hidden = chosen.length > 1;
}

// Returns how many are warnings.
function showNotes(chosen) {
  const general = rowsOf(data.notes).filter(({ stage }) => stage !== "income" || hasIncome(chosen[0]));
  const own = chosen.flatMap((region) => rowsIn(region, "notes").map((note) => ({ ...note, name: region.name })));
  const notes = ofYear([...own, ...general]).sort((a, b) => NOTE_KINDS.indexOf(a.kind) - NOTE_KINDS.indexOf(b.kind));
  const lines = [...new Map(notes.map((note) => [note.text, note])).values()];
  const whose = (text) => unique(notes.filter((note) => note.text === text).map(({ name }) => name)).filter(Boolean).join("; ");
  const line = ({ kind, text }) => element("li", {}, tag(kind, kind), " ", text, chosen.length > 1 && element("small", {}, whose(text)));
  noteList.replaceChildren(...lines.map(line));
  noteList.hidden = !lines.length;
  return lines.filter(({ kind }) => kind === "warning" || kind === "invalid").length;
}

function marksOf(region) {
  const row = rowAt(region, view.year);
  const marks = [row?.projected && "projected", region.aggregate && "sum of regions", row?.women_alone && "women only"];
  return marks.filter(Boolean).map((mark) => tag(mark));
}

function showPlace(chosen, warnings) {
  const [region] = chosen;
  const tags = chosen.length > 1 ? [] : marksOf(region);
  if (warnings) {
    const onclick = () => noteList.scrollIntoView({ block: "center" });
    tags.push(element("button", { className: "tag warning", onclick }, `${warnings} warning${warnings > 1 ? "s" : ""}`));
  }
  const names = chosen.length > 2 ? `${region.name} and ${chosen.length - 1} others` : chosen.map(({ name }) => name).join(" and ");
  byId("place").replaceChildren(names, element("span", {}, ` ${view.year}`), ...tags.flatMap((each) => [" ", each]));
  const at = region.rows.indexOf(rowAt(region, view.year));
  Object.assign(byId("year"), { min: 0, max: region.rows.length - 1, value: at, ariaValueText: view.year });
  byId("year-shown").textContent = view.year;
  byId("year").disabled = byId("play").disabled = region.rows.length < 2;
}

const flaggedCell = (value, warnings) => [value, flagMark(warnings.map((text) => ({ text })))];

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

  const headings = chosen.map((region, at) => compared.length > 0 && element("span", {}, key(look(at)), region.name, marksOf(region).flatMap((mark) => [" ", mark])));
  const cell = (value, { digits }) => (value == null ? "–" : value >= 1e6 ? brief.format(value) : rounded(value, digits));
  const figure = (row, measure) => flaggedCell(cell(valueOf(row, measure), measure), valueOf(row, measure) == null ? [] : warningsOf(row, measure.column));
  const line = (measure) => [measure.label, ...compared.map((region) => figure(rowAt(region, view.year), measure))];
  const columns = [...(measures.has("total") ? COMPARED : measures.keys())].filter((column) => measures.has(column));
  const lines = compared.length ? columns.map((column) => line(measures.get(column))) : [];
  const causes = causeLines(chosen);
  byId("comparison").replaceChildren(table([`In ${view.year}`, ...headings], [...lines, ...causes]));
  byId("comparison").querySelector("thead").hidden = !compared.length;
  byId("comparison").hidden = !lines.length && !causes.length;
  byId("top").classList.toggle("wide", compared.length > 3);
}

// None unless all regions are projected over the same years, and credibly.
function causeLines(chosen) {
  const { run, start, end, share, present } = causesOf(chosen);
  const periods = unique(present.map((region) => `${start(region).year} to ${end(region).year}`));
  if (periods.length !== 1 || emptiedIn(chosen, run)) return [];
  const text = (value) => (value == null ? "–" : `${value > 0 ? "+" : ""}${rounded(value, value && Math.abs(value) < 1 ? 1 : 0)}%`);
  const line = (heading, column) => [heading, ...chosen.map((region) => flaggedCell(text(share(region, column)), warningsOf(end(region))))];
  return [
    line(element("span", {}, element("strong", {}, `Change, ${periods[0]} `), tag("projected"), element("small", {}, ` ${run.label}`)), "change"),
    ...Object.entries(CAUSES).map(([column, [name]]) => line(element("span", { className: "cause" }, `from ${name.toLowerCase()}`), column)),
  ];
}
