"""The top of a block as text, with the letters and numbers by which `blocks` names its cells."""

from popmomentum.config.blocks import Rectangle, name_column
from popmomentum.sources.formats.sheet import Sheet

_ROWS_ABOVE, _ROWS_WITHIN = 4, 4
_MOST_COLUMNS, _NEAR = 16, 4
_LONGEST_CELL = 18


def format_excerpt(sheet: Sheet, rectangle: Rectangle) -> list[str]:
    """Return the lines of a grid of a block's first rows, with the headings above and the labels beside."""
    above = [row for row in range(1, rectangle.first_row) if any(_get_row(sheet, row))][-_ROWS_ABOVE:]
    rows = [*above, *range(rectangle.first_row, rectangle.first_row + _ROWS_WITHIN)]
    cells = {row: _get_row(sheet, row) for row in rows if any(_get_row(sheet, row))}
    columns = sorted({column for texts in cells.values() for column, text in enumerate(texts) if text})
    grid = [["", *map(str, cells)]]
    shown = _choose_columns(columns, rectangle)
    for position, column in enumerate(columns):
        if column in shown:
            texts = (_shorten(row[column]) if column < len(row) else "" for row in cells.values())
            grid.append([name_column(column), *texts])
        elif columns[position - 1] in shown:
            grid.append(["…"] * len(grid[0]))
    widths = [max(map(len, column)) for column in grid]
    return [" | ".join(map(str.ljust, line, widths)).rstrip() for line in zip(*grid, strict=True)]


def _choose_columns(columns: list[int], rectangle: Rectangle) -> set[int]:
    """Return all of a few columns. Of many, return the first, and those near either edge of the block."""
    if len(columns) <= _MOST_COLUMNS:
        return set(columns)
    first, last = rectangle.first_column, rectangle.last_column
    return {*columns[:_NEAR], *range(first - _NEAR, first + _NEAR), *range(last - 1, last + _NEAR)}


def _get_row(sheet: Sheet, row: int) -> list[str]:
    return sheet.head[row - 1] if row <= len(sheet.head) else []


def _shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…"
