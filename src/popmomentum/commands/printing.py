"""Rows and lists as plain text."""

import json
from collections.abc import Mapping, Sequence
from typing import Any


def format_value(value: Any) -> str:
    """Return a value as text: a float to six digits, or whole if it is large, and None as nothing."""
    if value is None:
        return ""
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:.6g}"
    if isinstance(value, list):
        return ", ".join(value)
    return str(value)


def format_table(rows: Sequence[Mapping[str, Any]], indent: str = "  ") -> str:
    """Return rows in aligned columns, under their keys as headings."""
    lines = [list(map(format_value, row.values())) for row in rows]
    return align_columns([list(rows[0]), *lines], indent)


def align_columns(lines: Sequence[Sequence[str]], indent: str = "  ") -> str:
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join((indent + "  ".join(map(str.ljust, line, widths))).rstrip() for line in lines)


def print_json(value: Any) -> None:
    print(json.dumps(value, indent=1, ensure_ascii=False))
