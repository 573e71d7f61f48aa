"""Naming a cell, and what it is about, in messages."""

from math import inf
from typing import Any

from popmomentum.config.blocks import name_column
from popmomentum.demography.ages import age_label
from popmomentum.frames.observations import ALL_AGES, UNKNOWN_AGE

FRAME = "DataFrame"
_WITHOUT_LINES = (".parquet", ".px", ".json", ".dta", ".rda", ".rds", ".rdata")


def place(file: str, sheet: str, line: int, column: int | None = None) -> str:
    """Return a cell's place or, with no column, its row's."""
    if file.lower().endswith((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")) and sheet:
        return f"{file}, sheet {sheet}, {f'cell {name_column(column - 1)}' if column else 'row '}{line}"
    unit = "row" if file.lower().endswith((*_WITHOUT_LINES, FRAME.lower())) else "line"
    return f"{file} ({sheet}), {unit} {line}" if sheet else f"{file}, {unit} {line}"


def place_of(cell: Any) -> str:
    return place(cell.file, cell.sheet, cell.line, cell.column)


def subject(cell: Any) -> str:
    """Return whom a cell is about, such as "Quebec, 1992, ages 20-24"."""
    parts = [cell.region, cell.year > 0 and cell.year, cell.flow, cell.sex != "both" and cell.sex]
    if partner := getattr(cell, "partner", ""):
        parts[2] = f"{'from' if cell.direction == 'in' else 'to'} {partner}"
    return ", ".join(str(part) for part in (*parts, name_ages(cell.age, cell.width)) if part)


def name_ages(age: int, width: int) -> str:
    if age < -1:
        return {ALL_AGES: "", UNKNOWN_AGE: "unknown age"}.get(age, "the open age group")
    return f"age {age}" if abs(width) == 1 else f"ages {age_label(age, width or inf)}"
