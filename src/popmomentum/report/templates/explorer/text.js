// Numbers as text, and elements. A user's text only ever becomes a text node.

const byId = (id) => document.getElementById(id);
const unique = (values) => [...new Set(values)];
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter((child) => child || child === 0));
  return made;
}

const formats = new Map();
function rounded(value, digits) {
  if (!formats.has(digits)) {
    formats.set(digits, new Intl.NumberFormat("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }));
  }
  return value == null ? "" : formats.get(digits).format(value).replace("-", "−");
}

const everyDigit = new Intl.NumberFormat("en", { maximumFractionDigits: 12 });
const exact = (value) => (value == null ? "" : everyDigit.format(value).replace("-", "−"));
// Without the last bits that multiplying leaves.
const times = (value, scale) => (value == null ? null : scale === 1 ? value : Number((value * scale).toPrecision(6)));

function table(headings, rows) {
  const kind = (column) => ({ className: column ? "number" : "" });
  const line = ([first, ...rest]) =>
    element("tr", {}, element("th", { scope: "row" }, first), rest.map((cell) => element("td", kind(1), cell)));
  const head = element("tr", {}, headings.map((heading, column) => element("th", kind(column), heading)));
  const whole = element("table", {}, element("thead", {}, head), element("tbody", {}, rows.map(line)));
  return element("div", { className: "scroll", tabIndex: 0 }, whole);
}

// As in the tables' own CSV files, a spreadsheet must not take a name for a formula.
function csv(rows) {
  const cell = (value) =>
    typeof value === "string" ? `"${value.replace(/^[=+\-@\t\r]/, "'$&").replaceAll('"', '""')}"` : (value ?? "");
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

function shellWord(word) {
  if (/^[\w-]+$/.test(word)) return word;
  return /["$`\\!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}
