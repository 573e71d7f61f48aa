"""A sheet as titles, a header, and columns with a sample of their cells."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.errors import InputError
from popmomentum.sources.formats.sheet import Chunk, Sheet, is_filled, is_text
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.sex_and_age import OLDEST
from popmomentum.sources.labels.words import meaning, mentions, take, words
from popmomentum.sources.layouts.dimensions import SheetColumn, is_number
from popmomentum.sources.layouts.guess.broken_headings import join_broken_heading
from popmomentum.sources.layouts.guess.column_numbers import find_row_of_column_numbers
from popmomentum.sources.layouts.guess.corners import Corner, find_corner, repeats_beside_corner, start_alike
from popmomentum.sources.layouts.guess.header import Line, drop_titles, extent, find_header_rows
from popmomentum.sources.layouts.guess.renaming import Renaming, read_renaming
from popmomentum.sources.layouts.layout import Conventions, NotASource, Request

HEADER_WITHIN = 70  # rows
_STUBS = 30  # columns that may hold labels
_FOOTNOTE_DIGIT = re.compile(r"(?<=[a-z]{3})\d$")


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    titles: list[Line]
    header: list[Line]  # as it is printed
    last: int  # the last row of the sheet's head that is not data
    sample: Chunk
    is_data: np.ndarray  # by row of the sample
    columns: list[SheetColumn]
    corner: Corner | None
    first_section: str  # one that shares the header's last row with a unit


def find_grid(sheet: Sheet, request: Request, conventions: Conventions) -> Grid:
    """Return a sheet's parts. A column has a key only if its heading names one."""
    if not any(map(any, sheet.head)):
        raise NotASource(f"{sheet.title}: it is empty.")
    rows, numbering = _clean_head(sheet, conventions)
    if numbering is not None and _has_nothing_below(sheet, numbering):
        raise NotASource(f"{sheet.title}: it has a header, but no rows of data.")
    renaming = read_renaming(request.source.columns, conventions, rows, sheet.title)
    header, first_data = _find_header(sheet, rows, renaming, conventions)
    if numbering is not None and not any(map(any, rows[first_data:numbering])):
        first_data = max(first_data, numbering + 1)
    width = _measure_width(sheet, [rows[index] for index in header or [first_data]], renaming)
    printed = [_pad(sheet.head[index], width) for index in header]
    cleaned = [_pad(rows[index], width) for index in header]
    every = list(range(width))
    sample = next(sheet.body(first_data - 1, width, every, sample=True), None) or Chunk.of([], width, every)
    corner = find_corner(sample, printed)
    if corner is not None:
        cleaned[corner.row][corner.column] = ""
    if numbering is not None and numbering < first_data:  # it is printed again on each page
        printed.append(_pad(sheet.head[numbering], width))
    is_data = _find_data_rows(sample, printed, corner)
    first_section = _take_first_section(cleaned)
    columns = []
    for index, cells in sample.columns.items():
        headings = [row[index] for row in cleaned] or [""]
        if not renaming.covers(index, headings):
            headings = join_broken_heading(headings)
        data = cells if is_data.all() else cells.filter(is_data)
        columns.append(_make_column(index, headings, data, renaming, conventions))
    _take_lone_age_as_codes(columns)
    titles = rows[: header[0] if header else first_data]
    return Grid(sheet, titles, printed, first_data - 1, sample, is_data, columns, corner, first_section)


def _clean_head(sheet: Sheet, conventions: Conventions) -> tuple[list[Line], int | None]:
    """Return the rows in which the header is sought, and the one that numbers the columns, now blank."""
    rows = [list(map(conventions.clean, row)) for row in sheet.head[:HEADER_WITHIN]]
    rows = [_drop_echoes(row, below) for row, below in pairwise([*rows, []])]
    numbering = None if sheet.has_names else find_row_of_column_numbers(rows)
    if numbering is not None:
        rows[numbering] = [""] * len(rows[numbering])
    return rows, numbering


def _has_nothing_below(sheet: Sheet, row: int) -> bool:
    """Return whether a row near the top is followed only by stray cells, one to a row."""
    below = sheet.head[row + 1 :]
    return row < HEADER_WITHIN // 2 and all(len(line) - line.count("") < 2 for line in below)


def _drop_echoes(row: Line, below: Line) -> Line:
    """Return a row with only its first cell, if it just repeats that over the labels of each panel."""
    if len(set(row)) != 2 or not row[0] or row[1] or row.count(row[0]) < 2 or len(below) < extent(row):
        return row
    labels = {below[index] for index, cell in enumerate(row) if cell}
    if len(labels) > 1 or not below[0] or not is_number(below[1]) or key_named(row[0]):
        return row
    return _pad(row[:1], len(row))


def _find_header(
    sheet: Sheet, rows: list[Line], renaming: Renaming, conventions: Conventions
) -> tuple[list[int], int]:
    """Return the header's rows, and the first row after it. Positions in `columns` may replace it."""
    renamed = list(map(renaming.rename, rows))
    span = range(1) if sheet.has_names else find_header_rows(renamed, may_lack=bool(renaming.by_position))
    if not span and not renaming.by_position:
        raise NotASource(
            f"{sheet.title}: no row names columns such as region, year, sex and age. `columns` gives odd "
            "ones their tidy names, by heading or by position.",
            columns={1: "age"},
        )
    filled = [index for index in span if any(rows[index])]
    return drop_titles(filled, renamed, rows[span.stop :], conventions.key_of), span.stop


def _measure_width(sheet: Sheet, header: list[Line], renaming: Renaming) -> int:
    """Return how many columns the table has. In text, a cell beyond the header shows a stray delimiter."""
    width = extent(header[0]) if sheet.delimiter and len(header) == 1 else max(map(len, header))
    last_named = max(renaming.by_position, default=0) + 1
    if last_named > max(width, 1):
        raise InputError(f"{sheet.title}: `columns` names column {last_named}, but it has {width}.")
    return width


def _pad(row: Line, width: int) -> Line:
    return (row + [""] * width)[:width]


def _make_column(
    index: int, headings: Line, cells: pa.Array, renaming: Renaming, conventions: Conventions
) -> SheetColumn:
    if index in renaming.by_position:
        renamed = [*_pad([], len(headings) - 1), renaming.by_position[index]]
    else:
        renamed = renaming.rename(headings)
    column = SheetColumn(index, renamed, cells)
    column.is_forced = renaming.covers(index, headings)
    if column.is_forced and column.heading == "ignore":
        column.ignore("`columns` says to ignore it")
    elif (key := _find_named_key(column, conventions)) == "ignore":
        column.ignore("by its heading, it is only about the file or its codes")
    else:
        column.key = key
    return column


def _find_named_key(column: SheetColumn, conventions: Conventions) -> str | None:
    """Return the key that a column's heading names."""
    if column.is_forced:
        return key_named(column.heading)
    may_hold_values = column.is_numeric and column.index > 0
    if may_hold_values and len(column.headings) > 1:
        # Under "e(x)", "years" is a unit; under "Total", "n" is no width.
        is_unit = any("measure" in read_heading(heading, None).facts for heading in column.headings[:-1])
        key = key_named(column.heading)
        return None if is_unit or key == "width" else key
    published = None if may_hold_values else conventions.key_of(column.heading)
    key = published or key_named(column.heading) or key_named(" ".join(column.headings))
    if key == "width":
        return key if _holds_widths(column) else None
    return key or _find_obscured_key(column)


def _holds_widths(column: SheetColumn) -> bool:
    """Return whether a column headed n can be the widths of age groups. N(x) is no n."""
    return not read_heading(column.heading, None).is_symbol and all(
        len(label) <= 4 for label in column.members
    )


def _find_obscured_key(column: SheetColumn) -> str | None:
    """Return the key of a heading such as "Area code1", or "Sex and age" over a first column of numbers."""
    if not column.is_numeric:
        return "code" if key_named(_FOOTNOTE_DIGIT.sub("", column.heading)) == "code" else None
    # Single ages would otherwise pass for values.
    return "age" if column.index == 0 and _names_sex_and_age(column.heading) else None


def _take_lone_age_as_codes(columns: list[SheetColumn]) -> None:
    """Take a column such as AGE5 as the ages, if no other names an age and a few numbers recur in it."""
    aged = [column for column in columns[:_STUBS] if re.fullmatch(r"[^\W\d_]+[ _]?[15]", column.heading)]
    aged = [column for column in aged if key_named(column.heading.rstrip("15 _")) == "age"]
    if len(aged) != 1 or aged[0].key or aged[0].is_forced or any(column.key == "age" for column in columns):
        return
    (column,) = aged
    has_siblings = sum("age" in read_heading(other.heading, None).facts for other in columns[:_STUBS]) > 1
    if not has_siblings and len(column.members) <= min(len(column.cells) // 2, OLDEST):
        column.key = "age"


def _names_sex_and_age(heading: str) -> bool:
    """Return whether a heading is such as "Sex and age", and names nothing else."""
    named, rest = take("keys", words(heading))
    return set(named) == {"sex", "age"} and (not rest or bool(meaning("conjunctions", rest)))


def _take_first_section(header: list[Line]) -> str:
    """Take a total such as "All races" out of the header's last row, if only a unit stands beside it."""
    if len(header) < 2 or not any(row[0] for row in header[:-1]):
        return ""
    name, *others = header[-1]
    units = list(filter(None, others))
    if len(units) != 1 or not mentions("totals", name) or "per" not in read_heading(units[0], None).facts:
        return ""
    header[-1][0] = ""
    return name


def _count_filled(sample: Chunk) -> np.ndarray:
    """Return how many cells each row has. Text is tested all at once, since a table may be very wide."""
    texts = [cells for cells in sample.columns.values() if pa.types.is_string(cells.type)]
    others = [is_filled(cells) for cells in sample.columns.values() if not pa.types.is_string(cells.type)]
    counts = np.zeros(len(sample.lines), dtype=int) + sum(others)
    if texts:
        counts += is_filled(pa.concat_arrays(texts)).reshape(len(texts), len(counts)).sum(axis=0)
    return counts


def _find_data_rows(sample: Chunk, header: list[Line], corner: Corner | None) -> np.ndarray:
    """Return which rows are not titles, footnotes or repeats of the header.

    A rough answer will do, since it only serves to judge the columns.
    """
    sizes = _count_filled(sample)
    first_sizes = sizes[sizes > 1][:5]
    is_data = sizes > (max(1, np.median(first_sizes) / 2) if len(first_sizes) else 0)
    if corner is not None and corner.key:
        for repeat in np.flatnonzero(start_alike(sample, header[corner.row], corner.column)).tolist():
            is_data[repeat] &= not repeats_beside_corner(sample, repeat, header[corner.row], corner.column)
    for row in header:
        filled = [index for index, cell in enumerate(row) if cell and is_text(sample.columns[index])][:3]
        same = [
            pc.equal(sample.columns[index], row[index]).fill_null(False).to_numpy(False) for index in filled
        ]
        if same:
            is_data &= ~np.all(same, axis=0)
    return np.asarray(is_data)
