"""A sheet's rows, numbered as a spreadsheet shows them."""

from collections.abc import Iterator

import numpy as np

from popmomentum.sources.formats.sheet import Chunk, Sheet


def count_columns(sheet: Sheet) -> int:
    return max(map(len, sheet.head), default=0)


def number_rows(sheet: Sheet, chunks: Iterator[Chunk]) -> Iterator[tuple[np.ndarray, Chunk]]:
    """Yield the chunks of a whole sheet, each with its rows' numbers.

    These differ from its lines where a quoted cell holds a line break, or the format keeps names apart.
    """
    last_row, last_line = int(sheet.has_names), 0
    for chunk in chunks:
        if len(chunk.lines):
            blank_lines = int(chunk.lines[0]) - last_line - 1  # those between two chunks are in neither
            rows = last_row + blank_lines + np.arange(1, len(chunk.lines) + 1)
            last_row, last_line = int(rows[-1]), int(chunk.lines[-1])
            yield rows, chunk


def read_numbered_rows(sheet: Sheet, columns: list[int]) -> Iterator[tuple[np.ndarray, Chunk]]:
    """Yield some columns of a whole sheet in chunks, each with its rows' numbers."""
    width = count_columns(sheet)
    if sheet.has_names:
        yield np.array([1]), Chunk.of([(0, sheet.head[0])], width, columns)
    yield from number_rows(sheet, sheet.body(-1, width, columns))
