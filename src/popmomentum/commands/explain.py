"""`popmomentum explain`: a result, traced to its sources."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from popmomentum.audit.explain import explain
from popmomentum.audit.stored import Rows
from popmomentum.commands.printing import align_columns, format_table, format_value, print_json
from popmomentum.lists import format_ranges

# Without --all, a table of more rows than this is cut to its first few.
_MOST_ROWS = 50
_MOST_VALUE_ROWS = 300  # for the values that were asked for
_FIRST_ROWS = 5
_CELL_FIELDS = (
    "region",
    "year",
    "flow",
    "partner",
    "sex",
    "age",
    "width",
    "measure",
    "value",
    "traits",
    "place",
)


def main(arguments: Namespace) -> None:
    explanation = explain(
        arguments.project,
        arguments.dataset,
        arguments.table,
        arguments.region,
        arguments.year,
        arguments.scenario,
    )
    if arguments.json:
        print_json(explanation)
    else:
        most_rows = sys.maxsize if arguments.all else _MOST_ROWS
        print("\n".join(_format_explanation(explanation, most_rows)))


def _format_explanation(explanation: dict[str, Any], most_rows: int) -> Iterator[str]:
    subject = ", ".join(str(explanation[key]) for key in ("dataset", "region", "year") if explanation[key])
    yield f"{explanation['table']} ({subject})\n{explanation['meaning']}."
    for text in explanation["warnings"]:
        yield f"WARNING: {text}"
    yield "\nValues"
    yield _format_rows(explanation["values"], max(most_rows, _MOST_VALUE_ROWS))
    yield "\nColumns"
    for name, column in explanation["columns"].items():
        yield _format_column(name, column)
    if explanation["notes"]:
        yield "\nCorrections, assumptions and warnings"
        yield from _format_notes(explanation)
    for table, rows in explanation["intermediate"].items():
        if rows:
            yield f"\nMade from the table {table}"
            yield _format_rows(rows, most_rows)
    for role, cells in explanation["sources"].items():
        yield f"\nRead for {role}, in persons and per person"
        yield from _format_cells(cells, explanation["files"], most_rows)


def _format_column(name: str, column: dict[str, str]) -> str:
    text = f"  {name}: {column['meaning']}"
    if column["unit"]:
        text += f" ({column['unit']})"
    if column["formula"]:
        text += f": {column['formula']}"
    return text


def _format_notes(explanation: dict[str, Any]) -> Iterator[str]:
    """Yield each note once. One that holds only for other region-years names the first of them."""
    labels_by_note: dict[tuple[str, str], list[str]] = {}
    for note in explanation["notes"]:
        # The label is empty for the region-year that is being explained.
        others = (
            str(note[key]) for key in ("region", "year") if note.get(key) not in (None, explanation[key])
        )
        labels_by_note.setdefault((note["kind"], note["text"]), []).append(", ".join(others))
    for (kind, text), labels in labels_by_note.items():
        if "" in labels:
            yield f"  {kind}: {text}"
        elif len(labels) == 1:
            yield f"  {kind} ({labels[0]}): {text}"
        else:
            yield f"  {kind} ({labels[0]} and {len(labels) - 1} more): {text}"


def _format_cells(cells: Rows, checksums: dict[str, str], most_rows: int) -> Iterator[str]:
    """Yield the lines that were read from each file or sheet of a source, and then the cells as a table."""
    if not cells:
        yield "  No rows."
        return
    for file, sheet in dict.fromkeys((cell["file"], cell["sheet"]) for cell in cells):
        lines = format_ranges(
            cell["line"] for cell in cells if (cell["file"], cell["sheet"]) == (file, sheet)
        )
        name = f"{file} ({sheet})" if sheet else file
        yield f"  {name}, lines {lines}; SHA-256 {checksums.get(file)}"
    yield _format_rows([{key: cell.get(key) for key in _CELL_FIELDS} for cell in cells], most_rows)


def _format_rows(rows: Rows, most_rows: int) -> str:
    """Return rows as a table. A few wide rows are turned on their side."""
    columns = _choose_columns(rows)
    if len(rows) <= 3 and len(columns) > 9:
        return align_columns([[column, *(format_value(row[column]) for row in rows)] for column in columns])
    rows = [{column: row[column] for column in columns} for row in rows]
    if len(rows) > most_rows:
        table = format_table(rows[:_FIRST_ROWS])
        return f"{table}\n  ... {len(rows) - _FIRST_ROWS} more rows; --all shows them."
    return format_table(rows)


def _choose_columns(rows: Rows) -> list[str]:
    """Return the columns but those that are blank throughout, or that only repeat one region or year."""
    constant = [key for key in ("region", "year") if len({row.get(key) for row in rows}) == 1]
    return [key for key in rows[0] if key not in constant and any(format_value(row[key]) for row in rows)]
