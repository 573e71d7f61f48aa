// What is shown, kept in the address: #region=Japan&year=2020&compare=Italy&measure=tfr

const MOST_COMPARED = 6;
let view = { region: data.first, year: null, compare: [], choices: {} };

function tell(text) {
  Object.assign(byId("notice"), { textContent: text, hidden: !text });
}

// Where only one name holds the text, or only one begins with it, that is the one meant.
function findRegion(text) {
  if (regions.has(text)) return [text];
  const tests = [(name) => name === plain(text), (name) => name.startsWith(plain(text)), (name) => name.includes(plain(text))];
  return tests.map((test) => [...regions.keys()].filter((name) => test(plain(name)))).find((found) => found.length) ?? [];
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const known = (name) => [...regions.keys()].find((each) => each === name) ?? findRegion(name).find((each) => plain(each) === plain(name));
  const { region, year, compare, ...choices } = Object.fromEntries(given);
  const unknown = [region, ...given.getAll("compare")].filter((name) => name && !known(name));
  const wanted = {
    region: (region && known(region)) || data.first,
    year: Number.parseInt(year) || null,
    compare: given.getAll("compare").map(known).filter(Boolean),
    choices,
  };
  return change(wanted, false, unknown.length ? `This page has no region “${unknown[0]}”.` : "");
}

function change(wanted, remembered = false, notice = "") {
  view = { ...view, ...wanted };
  const region = regions.get(view.region);
  if (region) {
    const asked = view.year ?? region.latest;
    view.year = region.rows.map((row) => row.year).sort((a, b) => Math.abs(a - asked) - Math.abs(b - asked))[0];
    if (view.year !== asked) notice ||= `${region.name} has nothing for ${asked} here, so ${view.year} is shown.`;
    const others = unique(view.compare).filter((name) => name !== region.name);
    if (others.length >= MOST_COMPARED) notice ||= `Up to ${MOST_COMPARED} regions can be compared. Take one away first.`;
    view.compare = others.slice(0, MOST_COMPARED - 1);
  }
  const place = region ? [["region", view.region], ["year", view.year], ...view.compare.map((name) => ["compare", name])] : [];
  const address = `#${new URLSearchParams([...place, ...Object.entries(view.choices)])}`;
  // Browsers limit how often the address may change, and a slider can be dragged faster.
  clearTimeout(change.timer);
  if (remembered) history.pushState(null, "", address);
  else change.timer = setTimeout(() => history.replaceState(null, "", address), 150);
  tell(notice);
  return show();
}

const goTo = (name) => change({ region: name }, true);
const compareWith = (name) => change({ compare: [...view.compare, name] }, true);

// A chart's menu. `options` are pairs of a value and its label, of which the first is the default.
function choice(key, label, options) {
  const value = (options.find(([each]) => each === view.choices[key]) ?? options[0])?.[0];
  return { key, label, options, value };
}
