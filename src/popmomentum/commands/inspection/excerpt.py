"""The top of a block as text, with the letters and numbers by which `blocks` names its cells."""

from popmomentum.config.blocks import Rectangle, name_column
from popmomentum.sources.formats.sheet import Sheet

_ROWS_ABOVE, _ROWS_WITHIN = 4, 4
_MOST_COLUMNS, _LAST_COLUMNS = 16, 2
_LONGEST_CELL = 18


def format_excerpt(sheet: Sheet, rectangle: Rectangle) -> list[str]:
    """Return the lines of a grid of a block's first rows, with the headings above and the labels beside."""
    above = [row for row in range(1, rectangle.first_row) if any(_get_row(sheet, row))][-_ROWS_ABOVE:]
    rows = [*above, *range(rectangle.first_row, rectangle.first_row + _ROWS_WITHIN)]
    cells = {row: _get_row(sheet, row) for row in rows if any(_get_row(sheet, row))}
    columns = sorted({column for texts in cells.values() for column, text in enumerate(texts) if text})
    if len(columns) > _MOST_COLUMNS:
        columns = columns[: _MOST_COLUMNS - _LAST_COLUMNS] + columns[-_LAST_COLUMNS:]
    grid = [["", *map(name_column, columns)]]
    for row, texts in cells.items():
        grid.append(
            [str(row), *(_shorten(texts[column]) if column < len(texts) else "" for column in columns)]
        )
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    return [" | ".join(map(str.ljust, line, widths)).rstrip() for line in grid]


def _get_row(sheet: Sheet, row: int) -> list[str]:
    return sheet.head[row - 1] if row <= len(sheet.head) else []


def _shorten(text: str) -> str:
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…"
