"""The cells that a stated block's keys are read from: the rows above it, and a sample of its own."""

import numpy as np
import pyarrow.compute as pc

from popmomentum.config.blocks import Rectangle, name_column
from popmomentum.errors import InputError
from popmomentum.sources.formats.rows import count_columns, read_numbered_rows
from popmomentum.sources.formats.sheet import HEAD_ROWS, SAMPLE_ROWS, Chunk, Sheet, as_text

_HEADER_WITHIN = 70  # rows from the top of a sheet, or above a block


class Surroundings:
    def __init__(self, sheet: Sheet, rectangle: Rectangle, title: str, named_rows: set[int]) -> None:
        self.rectangle, self.width, self.title = rectangle, count_columns(sheet), title
        self.rows: dict[int, list[str]] = dict(enumerate(sheet.head, 1))
        self.require_column(rectangle.last_column)
        self._first_rows = self._read(sheet, named_rows)

    def require_column(self, column: int) -> int:
        if column >= self.width:
            last = name_column(max(self.width - 1, 0))
            raise InputError(
                f"{self.title}: the sheet has no column {name_column(column)}. Its last is {last}."
            )
        return column

    def require_row(self, row: int) -> list[str]:
        if row not in self.rows:
            raise InputError(f"{self.title}: the sheet has no row {row}.")
        return self.rows[row] + [""] * (self.width - len(self.rows[row]))

    def list_rows_above(self) -> list[int]:
        """Return the rows that may be the block's header, the nearest first."""
        first = self.rectangle.first_row
        above = (row for row in self.rows if row < first)
        return sorted((row for row in above if min(row, first - row) <= _HEADER_WITHIN), reverse=True)

    def list_labels(self, column: int) -> list[str]:
        """Return the different labels in a column of the block's first rows."""
        texts = map(as_text, pc.unique(self._first_rows.columns[column]).to_pylist())
        return list(dict.fromkeys(filter(None, texts)))

    def list_row_labels(self, row: int, fill: bool = True) -> dict[int, str]:
        """Return a row's labels by column of values. If `fill`, a blank one is the nearest to its left."""
        labels, text = {}, ""
        for column, cell in enumerate(self.require_row(row)[: self.rectangle.last_column + 1]):
            if cell or not fill:
                text = cell
            if column >= self.rectangle.first_column:
                labels[column] = text
        return labels

    def _read(self, sheet: Sheet, named_rows: set[int]) -> Chunk:
        """Read the rows that the sheet's head lacks, and return the block's first rows."""
        first, last = self.rectangle.first_row, self.rectangle.last_row
        near = range(first - _HEADER_WITHIN, first) if first > HEAD_ROWS else ()
        wanted = sorted({*named_rows, *near} - self.rows.keys())
        sample_end = min(last or first + SAMPLE_ROWS, first + SAMPLE_ROWS)
        first_rows = None
        for rows, chunk in read_numbered_rows(sheet, list(range(self.width))):
            positions = np.flatnonzero(np.isin(rows, wanted))
            columns = (chunk.columns[column].take(positions).to_pylist() for column in range(self.width))
            for row, *cells in zip(rows[positions].tolist(), *columns, strict=True):
                self.rows[row] = list(map(as_text, cells))
            inside = (rows >= first) & (rows <= sample_end)
            if first_rows is None and inside.any():
                first_rows = keep_rows(chunk, inside)
            if rows[-1] >= max([first, *wanted]):
                break
        if first_rows is None:
            raise InputError(f"{self.title}: the sheet has no row {first}.")
        return first_rows


def keep_rows(chunk: Chunk, is_kept: np.ndarray) -> Chunk:
    return Chunk(
        lines=chunk.lines[is_kept],
        columns={column: cells.filter(is_kept) for column, cells in chunk.columns.items()},
        numbers={column: numbers[is_kept] for column, numbers in chunk.numbers.items()},
        overlong=None if chunk.overlong is None else chunk.overlong[is_kept],
        aside=None if chunk.aside is None else chunk.aside[is_kept],
    )
