"""`popmomentum explain`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from popmomentum.audit.explain import Rows, explain
from popmomentum.commands.printing import aligned, as_ranges, as_table, print_json, shown

_MOST_ROWS = 50
_CELL = ("year", "flow", "sex", "age", "width", "measure", "value", "traits", "place")


def main(arguments: Namespace) -> None:
    found = explain(
        arguments.project,
        arguments.dataset,
        arguments.table,
        arguments.region,
        arguments.year,
        arguments.scenario,
    )
    if arguments.json:
        print_json(found)
    else:
        print("\n".join(_lines(found, 10**9 if arguments.all else _MOST_ROWS)))


def _lines(found: dict[str, Any], most: int) -> Iterator[str]:
    about = ", ".join(str(found[key]) for key in ("dataset", "region", "year") if found[key])
    yield f"{found['table']} ({about})\n{found['meaning']}."
    yield from (f"WARNING: {text}" for text in found["warnings"])
    yield f"\nValues\n{_rows(found['values'], max(most, 300))}\n\nColumns"
    for name, column in found["columns"].items():
        unit = column["unit"] and f" ({column['unit']})"
        formula = column["formula"] and f": {column['formula']}"
        yield f"  {name}: {column['meaning']}{unit}{formula}"
    if found["notes"]:
        yield "\nCorrections, assumptions and warnings"
        yield from dict.fromkeys(f"  {note['kind']}: {note['text']}" for note in found["notes"])
    for table, rows in found["intermediate"].items():
        if rows:
            yield f"\nMade from the table {table}\n{_rows(rows, most)}"
    for role, cells in found["sources"].items():
        yield f"\nRead for {role}, in persons and per person"
        for file, sheet in dict.fromkeys((cell["file"], cell["sheet"]) for cell in cells):
            lines = as_ranges(
                cell["line"] for cell in cells if (cell["file"], cell["sheet"]) == (file, sheet)
            )
            yield (
                f"  {file}{f' ({sheet})' if sheet else ''}, lines {lines}; SHA-256 {found['files'].get(file)}"
            )
        yield _rows([{key: cell[key] for key in _CELL} for cell in cells], most) if cells else "  No rows."


def _rows(rows: Rows, most: int) -> str:
    """Without the columns that are blank throughout, or that only repeat the region and year."""
    alike = [key for key in ("region", "year") if len({row.get(key) for row in rows}) == 1]
    kept = [key for key in rows[0] if key not in alike and any(shown(row[key]) for row in rows)]
    if len(rows) <= 3 and len(kept) > 9:
        return aligned([[key, *(shown(row[key]) for row in rows)] for key in kept])
    rows = [{key: row[key] for key in kept} for row in rows]
    if len(rows) > most:
        return f"{as_table(rows[:5])}\n  ... {len(rows) - 5} more rows; --all shows them."
    return as_table(rows)
