const table = document.getElementById("region-table");
const rows = [...table.tBodies[0].rows];
const headings = [...table.tHead.rows[0].cells];
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

document.getElementById("search").addEventListener("input", (event) => {
  const wanted = plain(event.target.value.trim());
  for (const row of [...rows, ...table.tFoot.rows]) row.hidden = !plain(row.cells[0].textContent).includes(wanted);
  document.getElementById("shown").textContent = `${rows.filter((row) => !row.hidden).length} of ${rows.length}`;
});

headings.forEach((heading, column) => heading.addEventListener("click", () => {
  const sign = heading.ariaSort === "ascending" ? -1 : 1;
  const text = (row) => row.cells[column].textContent;
  const number = (row) => Number(text(row).replaceAll(",", ""));
  const order = (a, b) => heading.classList.contains("number") ? number(a) - number(b) : text(a).localeCompare(text(b));
  // Blank cells go last in either direction.
  rows.sort((a, b) => (text(a) === "") - (text(b) === "") || sign * order(a, b));
  table.tBodies[0].append(...rows);
  for (const other of headings) other.ariaSort = null;
  heading.ariaSort = sign > 0 ? "ascending" : "descending";
}));
