"""What each cell of a sheet was taken as, for `inspect --html`."""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from popmomentum.config.blocks import LabelsAt, StatedBlock, parse_rectangle
from popmomentum.sources.cells.extraction import NOT_DATA
from popmomentum.sources.formats.rows import count_columns, read_numbered_rows
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.sex_and_age import read_age
from popmomentum.sources.layouts.dimensions import is_number
from popmomentum.sources.layouts.layout import Layout, Request
from popmomentum.sources.layouts.publishers.eurostat import with_keys_apart

# What a cell can be taken as. Where readings differ, as for two roles, the first of these stands.
USES = {
    "bad": "Cannot be read",
    "value": "A value",
    "checked": "Read but not kept: a total, a repeat, a part of a sum, or a year that is left out",
    "label": "A label, a heading or a title",
    "aside": "Set aside; point at it for the reason",
    "unused": "A number that is not used",
    "text": "Other text",
}
_FIRST_ROWS, _LAST_ROWS, _FIRST_COLUMNS, _LAST_COLUMNS = 150, 50, 40, 10


class Cell(NamedTuple):
    text: str
    use: str  # a key of USES, or nothing if it is empty
    reason: str = ""


class ShownRow(NamedTuple):
    number: int  # as a spreadsheet counts
    line: int  # as messages do
    cells: dict[int, Cell]  # by column


@dataclass
class ReadTable:
    """One table of a sheet, as it was read for one role."""

    sheet: Sheet  # from the top of the table down
    layout: Layout
    request: Request
    counts_women: bool = False
    # For each chunk, the `line` and `column` of its cells of values, with their `skip`, `problem` and `bad`.
    chunks: list[pd.DataFrame] = field(default_factory=list)

    @property
    def header(self) -> list[list[str]]:
        """The rows above its data."""
        return self.sheet.head[: self.layout.header + 1]


@dataclass(frozen=True)
class SheetAccount:
    """A sheet's cells with their uses: all of them or, for a large sheet, those at its edges."""

    name: str
    row_count: int
    column_count: int
    columns: list[int]
    rows: list[ShownRow]

    @property
    def has_values(self) -> bool:
        return any(
            cell.use in ("value", "checked", "bad") for row in self.rows for cell in row.cells.values()
        )

    @property
    def is_cut(self) -> bool:
        return len(self.rows) < self.row_count or len(self.columns) < self.column_count


def account_for_sheet(sheet: Sheet, tables: list[ReadTable], kept: pd.DataFrame) -> SheetAccount:
    """Return what became of a sheet's cells, given its file's tables and the observations that were kept."""
    sheet = with_keys_apart(sheet)
    width = count_columns(sheet)
    columns = [
        column for column in range(width) if column < _FIRST_COLUMNS or column >= width - _LAST_COLUMNS
    ]
    rows = _read_edges(sheet, columns)
    by_line = {row.line: row for row in rows}
    kept = kept[(kept["sheet"] == sheet.name) & kept["line"].isin(by_line)]
    kept_cells = set(zip(kept["line"], kept["column"] - 1, strict=True))
    end_of_last_table = -1
    for table in tables:
        if table.sheet.name != sheet.name or not table.chunks:
            continue
        cells = pd.concat(table.chunks)
        _mark_values(cells[cells["line"].isin(by_line)], table.layout, kept_cells, by_line)
        if table.request.block is not None:
            _mark_stated_labels(table.request.block, rows)
            continue
        first_line, read_lines = cells["line"].min(), cells.loc[cells["skip"] == "", "line"]
        if end_of_last_table >= first_line:  # the same table, read for another role
            end_of_last_table = -1
        _mark_headings([row for row in rows if end_of_last_table < row.line < first_line])
        end_of_last_table = read_lines.max() if len(read_lines) else first_line
    return SheetAccount(sheet.name, rows[-1].number if rows else 0, width, columns, rows)


def _read_edges(sheet: Sheet, columns: list[int]) -> list[ShownRow]:
    """Return a sheet's first and last rows, with no cell used yet."""
    first: list[ShownRow] = []
    last: deque[ShownRow] = deque(maxlen=_LAST_ROWS)
    if not columns:
        return first
    for numbers, chunk in read_numbered_rows(sheet, columns):
        is_near_edge = (numbers <= _FIRST_ROWS) | (numbers > numbers[-1] - _LAST_ROWS)
        for position in np.flatnonzero(is_near_edge).tolist():
            cells = {column: _make_unused(chunk.text(position, column)) for column in columns}
            row = ShownRow(int(numbers[position]), int(chunk.lines[position]), cells)
            if row.number <= _FIRST_ROWS:
                first.append(row)
            else:
                last.append(row)
    return [*first, *last]


def _make_unused(text: str) -> Cell:
    if not text:
        return Cell("", "")
    return Cell(text, "unused" if is_number(text) else "text")


def _mark(row: ShownRow, column: int, use: str, reason: str = "") -> None:
    """Give a cell a use, unless it is empty, is not shown, or has one that comes first."""
    cell, order = row.cells.get(column), list(USES)
    if cell is not None and cell.text and order.index(use) < order.index(cell.use):
        row.cells[column] = Cell(cell.text, use, reason)


def _mark_values(
    cells: pd.DataFrame, layout: Layout, kept: set[tuple[int, int]], by_line: dict[int, ShownRow]
) -> None:
    """Mark a table's cells of values, and the labels beside them."""
    for cell in cells.itertuples():
        row, column = by_line[cell.line], cell.column - 1
        if cell.skip == NOT_DATA:
            continue
        if cell.skip:
            _mark(row, column, "aside", cell.skip)
        elif cell.problem or cell.bad:
            _mark(row, column, "bad", cell.problem or "it is not a number")
        else:
            _mark(row, column, "value" if (cell.line, column) in kept else "checked")
    label_columns = {column for columns in layout.labels for column in columns}
    for line in cells.loc[cells["skip"] != NOT_DATA, "line"].unique():
        for column in label_columns:
            _mark(by_line[line], column, "label")
        for column, reason in layout.set_aside.items():
            _mark(by_line[line], column, "aside", reason)


def _mark_stated_labels(block: StatedBlock, rows: list[ShownRow]) -> None:
    """Mark the rows and the single cells from which a block takes its keys."""
    by_number, rectangle = {row.number: row for row in rows}, block.rectangle
    for _, at in (*block.list_places(), *block.others.items()):
        if not isinstance(at, LabelsAt):
            continue
        if at.row in by_number:
            for column in rectangle.columns:
                _mark(by_number[at.row], column, "label")
        elif at.cell:
            cell = parse_rectangle(at.cell)
            if cell.first_row in by_number:
                _mark(by_number[cell.first_row], cell.first_column, "label")


def _mark_headings(rows: list[ShownRow]) -> None:
    """Mark the rows above a guessed table. A number there stays unused unless it may be a year or an age."""
    for row in rows:
        for column, cell in row.cells.items():
            is_key = "problem" not in read_year(cell.text) or "problem" not in read_age(cell.text)
            if cell.use == "text" or is_key:
                _mark(row, column, "label")
