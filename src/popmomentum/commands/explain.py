"""`popmomentum explain`."""

from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from popmomentum.audit.explain import explain
from popmomentum.audit.stored import Rows
from popmomentum.commands.printing import aligned, as_ranges, as_table, print_json, shown

_MOST_ROWS = 50
_CELL = ("region", "year", "flow", "partner", "sex", "age", "width", "measure", "value", "traits", "place")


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
        yield from _notes(found)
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
        yield (
            _rows([{key: cell.get(key) for key in _CELL} for cell in cells], most) if cells else "  No rows."
        )


def _notes(found: dict[str, Any]) -> Iterator[str]:
    """One that holds only for other region-years behind the values names the first of them."""
    places: dict[tuple[str, str], list[str]] = {}
    for note in found["notes"]:
        others = (str(note[key]) for key in ("region", "year") if note.get(key) not in (None, found[key]))
        places.setdefault((note["kind"], note["text"]), []).append(", ".join(others))
    for (kind, text), where in places.items():
        more = f" and {len(where) - 1} more" * (len(where) > 1)
        yield f"  {kind}{f' ({where[0]}{more})' * all(where)}: {text}"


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
