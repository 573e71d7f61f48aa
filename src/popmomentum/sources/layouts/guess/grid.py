"""A sheet as titles, a header, and columns with a sample of their cells."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from popmomentum.errors import InputError, suggest
from popmomentum.sources.formats.sheet import Chunk, Sheet, is_filled, is_text
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.dimensions import SheetColumn, is_number
from popmomentum.sources.layouts.guess.header import Line, extent, header_rows
from popmomentum.sources.layouts.layout import Conventions, NotASource, Request
from popmomentum.sources.layouts.titles import read_title

HEADER_WITHIN = 70  # rows


@dataclass(frozen=True)
class Grid:
    titles: list[Line]
    header: list[Line]  # as it is printed
    last: int  # the last row of the sheet's head that is not data
    sample: Chunk
    is_data: np.ndarray  # by row of the sample
    columns: list[SheetColumn]


def find_grid(sheet: Sheet, request: Request, conventions: Conventions) -> Grid:
    if not any(map(any, sheet.head)):
        raise NotASource(f"{sheet.title}: it is empty.")
    rows = [list(map(conventions.clean, row)) for row in sheet.head[:HEADER_WITHIN]]
    # A number of up to three digits is a position; a year is a heading.
    given = request.source.columns
    positions = {int(old) - 1: new for old, new in given.items() if re.fullmatch(r"[1-9]\d{0,2}", old)}
    names = _new_names({k: v for k, v in given.items() if not k.isdecimal() or len(k) > 3}, rows, sheet.title)
    names = {**{words(old): new for old, new in conventions.renamed.items()}, **names}
    renamed = [[names.get(words(cell), cell) for cell in row] for row in rows] if names else rows
    span = header_rows(renamed, bool(positions)) if sheet.after else range(1)
    if not span and not positions:
        raise NotASource(
            f"{sheet.title}: no row names columns such as region, year, sex and age. `columns` gives odd "
            "ones their tidy names, by heading or by position.",
            columns={1: "age"},
        )
    kept = [index for index in span if any(rows[index])]
    while len(kept) > 1 and _is_title(
        renamed[kept[0]], [renamed[n] for n in kept[1:]], rows[span.stop :], conventions.key_of
    ):
        kept = kept[1:]
    # In text, a cell beyond the header is a sign of a stray delimiter.
    width = max(
        extent(rows[n]) if sheet.delimiter and len(kept) < 2 else len(rows[n]) for n in kept or [span.stop]
    )
    if max(positions, default=0) >= max(width, 1):
        raise InputError(f"{sheet.title}: `columns` names column {max(positions) + 1}, but it has {width}.")
    printed, plain = ([(each[n] + [""] * width)[:width] for n in kept] for each in (sheet.head, rows))
    every = list(range(width))
    sample = next(sheet.body(span.stop - 1, width, every, sample=True), None) or Chunk.of([], width, every)
    is_data = _data_rows(sample, printed)
    columns = []
    for index, cells in sample.columns.items():
        own = [row[index] for row in plain] or [""]
        headings = [names.get(words(each), each) for each in own]
        headings = [*[""] * (len(own) - 1), positions[index]] if index in positions else headings
        column = SheetColumn(index, headings, cells if is_data.all() else cells.filter(is_data))
        column.is_forced = index in positions or any(words(each) in names for each in own)
        column.key = _key_of(column, conventions)
        columns.append(column)
    return Grid(rows[: kept[0] if kept else span.stop], printed, span.stop - 1, sample, is_data, columns)


def _new_names(given: dict[str, str], rows: list[Line], title: str) -> dict[str, str]:
    """By the words of the old one. `columns` may be written either way round."""
    cells = {cell for row in rows for cell in row} if given else set()
    present = set(map(words, cells))
    names: dict[str, str] = {}
    for old, new in given.items():
        if not {words(old), words(new)} & present:
            raise NotASource(f'{title}: `columns` names "{old}", which is not there.{suggest(old, cells)}')
        names |= {words(old): new} if words(old) in present else {words(new): old}
    return names


def _is_title(row: Line, below: list[Line], data: list[Line], key_of: Callable[[str], str | None]) -> bool:
    """A row right above the header that says one thing of all the values, as "Unit, Persons" does."""
    filled = [index for index, cell in enumerate(row) if cell]
    if row[0] and len(row) < extent(below[-1]) and not (key_of(row[0]) or key_named(row[0])):
        return True  # a sentence with commas
    first_row = next((each for each in data if any(map(is_number, each))), [])
    is_value = (
        is_number(cell) and not key_named("".join(below[-1][n : n + 1])) for n, cell in enumerate(first_row)
    )
    first = next((index for index, found in enumerate(is_value) if found), 0)
    if len(filled) > 2 or filled[-1] > first or not any(below[0][filled[0] :]):
        return False
    if len(filled) == 1:
        return filled[0] < first and not key_named(row[filled[0]])
    name = row[filled[0]]
    names_row = (
        filled[-1] == first
        and key_named(name) != "ignore"
        and (key_of(name) or key_named(name) or not read_title(name, None))
    )
    return not names_row and any(any(each[filled[0] : filled[0] + 1]) for each in below)


def _key_of(column: SheetColumn, conventions: Conventions) -> str | None:
    if column.is_forced:
        return "ignore" if column.heading == "ignore" else key_named(column.heading)
    if len(column.headings) > 1 and column.is_numeric and column.index:
        # Under "e(x)", "years" is a unit; under "Total", "n" is no width.
        is_unit = any("measure" in read_heading(each, None).facts for each in column.headings[:-1])
        key = key_named(column.heading)
        return None if is_unit or key == "width" else key
    published = conventions.key_of(column.heading) if not column.is_numeric or not column.index else None
    key = published or key_named(column.heading) or key_named(" ".join(column.headings))
    return None if key == "width" and any(len(each) > 4 for each in column.members) else key


def _data_rows(sample: Chunk, header: list[Line]) -> np.ndarray:
    """Not titles, footnotes or repeated headers; roughly, since it only serves to judge the columns."""
    counts = np.zeros(len(sample.lines), dtype=int) + sum(map(is_filled, sample.columns.values()))
    found = counts > (max(1, np.median(counts[counts > 1][:5]) / 2) if (counts > 1).any() else 0)
    for row in header:
        if filled := [index for index, cell in enumerate(row) if cell and is_text(sample.columns[index])]:
            same = [pc.equal(sample.columns[n], row[n]).fill_null(False).to_numpy(False) for n in filled[:3]]
            found &= ~np.all(same, axis=0)
    return np.asarray(found)
