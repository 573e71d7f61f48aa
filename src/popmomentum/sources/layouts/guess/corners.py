"""Stacked tables that repeat the header, each with its own year, sex or name in a corner."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.sources.formats.sheet import Chunk, is_text
from popmomentum.sources.labels.headings import key_named
from popmomentum.sources.labels.sex_and_age import is_total
from popmomentum.sources.layouts.guess.header import STRICT, Line

_REPEATS_JUDGED = 20
_STUBS = 3  # columns in which a year or a sex is looked for


class Corner(NamedTuple):
    """The cell of the header that names a section each time that the header is printed."""

    row: int
    column: int
    key: str | None = None  # "year" or "sex", if every table must have one there


def find_corner(sample: Chunk, header: list[Line]) -> Corner | None:
    """Return the one cell in which the repeats of a header differ, if there is one."""
    return _find_corner_of_names(sample, header) or _find_corner_of_key(sample, header)


def _find_corner_of_names(sample: Chunk, header: list[Line]) -> Corner | None:
    """Return the first cell of a header of several rows, which may say "Persons", "Males" and "Females"."""
    filled = [index for index, cell in enumerate(header[0]) if cell] if len(header) > 1 else []
    if len(filled) < 2 or not is_text(sample.columns[filled[1]]) or key_named(header[0][filled[0]]):
        return None
    column = filled[0]
    if not any(row[column] for row in header[1:]):
        return None
    for row in _list_renamed_repeats(sample, header[0], column):
        if row + 1 < len(sample.lines) and repeats(sample, row + 1, header[1]):
            return Corner(0, column)
    return None


def _find_corner_of_key(sample: Chunk, header: list[Line]) -> Corner | None:
    """Return a cell at the left of any row of the header, in which a repeat has another year or sex.

    The first table may have that cell blank, and its own year or sex in a title or a row below.
    """
    for level, printed in enumerate(header):
        for column, first in enumerate(printed[:_STUBS]):
            own_key = _identify_key(first)
            if first and not own_key and not is_total(first):
                continue
            for row in _list_renamed_repeats(sample, printed, column):
                if key := own_key or _identify_key(sample.text(row, column)):
                    return Corner(level, column, key)
    return None


def _identify_key(label: str) -> str | None:
    """Return "year" or "sex" if a label is one. A total may be of anything."""
    if len(label) < 2 or is_total(label):
        return None
    return next((key for key in ("year", "sex") if "problem" not in STRICT[key](label)), None)


def _list_renamed_repeats(sample: Chunk, printed: Line, column: int) -> list[int]:
    """Return the first rows that repeat one of the header's with other text in a column."""
    rows = np.flatnonzero(start_alike(sample, printed, column))[:_REPEATS_JUDGED].tolist()
    return [
        row
        for row in rows
        if sample.text(row, column) not in ("", printed[column])
        and repeats_beside_corner(sample, row, printed, column)
    ]


def start_alike(chunk: Chunk, printed: Line, corner: int) -> np.ndarray:
    """Return which rows have the first heading that stands to the right of a corner."""
    column = next((index for index in range(corner + 1, len(printed)) if printed[index]), None)
    if column not in chunk.columns:
        return np.zeros(len(chunk.lines), dtype=bool)
    cells = chunk.columns[column]
    texts = cells if is_text(cells) else cells.cast(pa.string())
    return np.asarray(pc.equal(texts, printed[column]).fill_null(False).to_numpy(False))


def repeats_beside_corner(chunk: Chunk, row: int, printed: Line, corner: int) -> bool:
    """Return whether a row has the texts of the header's first, wherever its pages break, and any corner."""
    others = [index for index in chunk.columns if index < len(printed) and index != corner]
    texts = {chunk.text(row, index) for index in others} - {""}
    return bool(texts) and texts == {printed[index] for index in others} - {""}


def repeats(chunk: Chunk, row: int, printed: Line) -> bool:
    """Return whether a row is the same as one of the header's."""
    used = [index for index in chunk.columns if index < len(printed)]
    is_same = all(chunk.text(row, index) == printed[index] for index in used)
    return is_same and any(printed[index] for index in used)
