"""A long table that is wrapped into panels, side by side. Each panel is read as a table of its own."""

from collections.abc import Iterator
from dataclasses import replace

import pyarrow as pa

from popmomentum.sources.formats.sheet import Chunk, Sheet
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.grid import Grid


def split_off_panels(grid: Grid) -> tuple[Grid, Sheet | None]:
    """Return the grid of the first panel, and a sheet with the others if there are any."""
    start = _find_second_panel(grid.columns)
    if start is None:
        return grid, None
    for column in grid.columns[start:]:
        column.hand_over()
    own = {index: cells for index, cells in grid.sample.columns.items() if index < start}
    return replace(grid, sample=replace(grid.sample, columns=own)), _blank_out(grid, start)


def _find_second_panel(columns: list[SheetColumn]) -> int | None:
    """Return the column at which the header starts again, if the ages, years or regions under it are new.

    With the same labels, the tables are not panels but the sexes, say, and they are read together.
    """
    left = next((column for column in columns if column.heading), None)
    if left is None or left.key is None:
        return None
    start = next(
        (column.index for column in columns[left.index + 1 :] if column.headings == left.headings), None
    )
    if start is None:
        return None
    first = [column for column in columns[left.index : start] if column.heading]
    second = [column for column in columns[start:] if column.heading][: len(first)]
    if len(first) < 2 or [column.headings for column in first] != [column.headings for column in second]:
        return None
    for own, other in zip(first, second, strict=True):
        if (
            own.key in ("age", "year", "region")
            and other.members
            and not set(own.members) & set(other.members)
        ):
            return start
    return None


def _blank_out(grid: Grid, start: int) -> Sheet:
    """Return the sheet with its titles, but otherwise blank to the left of a column. No cell moves."""
    sheet, top = grid.sheet, len(grid.titles)

    def body(header: int, width: int, used: list[int], sample: bool = False) -> Iterator[Chunk]:
        for chunk in sheet.body(header, width, used, sample):
            blank = pa.repeat("", len(chunk.lines))
            columns = {index: cells if index >= start else blank for index, cells in chunk.columns.items()}
            yield replace(chunk, columns=columns)

    rows = [[cell if index >= start else "" for index, cell in enumerate(row)] for row in sheet.head[top:]]
    return replace(sheet, head=[*sheet.head[:top], *rows], body=body)
