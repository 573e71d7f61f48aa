"""Rows and lists as plain text."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any


def shown(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:.6g}"
    return "" if value is None else ", ".join(value) if isinstance(value, list) else str(value)


def as_table(rows: Sequence[Mapping[str, Any]], indent: str = "  ") -> str:
    return aligned([list(rows[0]), *(list(map(shown, row.values())) for row in rows)], indent)


def aligned(cells: Sequence[Sequence[str]], indent: str = "  ") -> str:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join((indent + "  ".join(map(str.ljust, line, widths))).rstrip() for line in cells)


def as_ranges(numbers: Iterable[int], most: int = 12) -> str:
    """Such as "2-43, 50"."""
    runs = [
        [n for _, n in run]
        for _, run in groupby(enumerate(sorted(set(numbers))), lambda each: each[1] - each[0])
    ]
    return as_list([f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs], most)


def as_list(names: Sequence[str], most: int = 12) -> str:
    if len(names) <= most:
        return ", ".join(names)
    return f"{', '.join(names[: most - 2])}, ... {names[-1]}"


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=1, ensure_ascii=False))
