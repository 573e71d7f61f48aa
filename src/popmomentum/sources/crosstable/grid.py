"""Where a table's titles end, where its data begin, and what kind of cells each column has."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.errors import InputError, suggest
from popmomentum.sources.dates import read_year
from popmomentum.sources.headings import key_named, read_heading
from popmomentum.sources.labels import read_age, read_sex
from popmomentum.sources.layout import Conventions, NotASource, Reader, Request
from popmomentum.sources.sheet import Chunk, Sheet, as_text, is_filled, is_text
from popmomentum.sources.words import meaning, words

_DIGITS = "[.,]?\\d([\\d.,'’ \u00a0\u202f\u2009]*\\d)?\\.?([eE][-+]?\\d+)?"
NUMBER = rf"""^\s*(=")?['(]?[-+−–]?{_DIGITS}[")]?\s*([%‰*]|[a-zA-Z]|\([a-z]\))?\s*$"""
NO_NUMBER = r"^\s*(\.{1,4}t?|…|:[ @a-zA-Z]*|[-–—]|NA|#?N/A|[nN]a[nN])\s*$"
STRICT: dict[str, Reader] = {"year": read_year, "sex": read_sex, "age": read_age}
_IS_NUMBER = re.compile(NUMBER).match
_CELLS_JUDGED, _HEADER_WITHIN = 60, 70


@dataclass(eq=False)
class Column:
    index: int
    headings: list[str]  # one for each row of the header
    cells: pa.Array  # in the sample's rows of data
    forced: str | None = None  # the config's name for it
    published_key: str | None = None

    @cached_property
    def name(self) -> str:
        return next((each for each in reversed(self.headings) if each), "")

    @cached_property
    def key(self) -> str | None:
        if self.forced:
            return key_named(self.forced) if self.forced != "ignore" else "ignore"
        # Under "e(x)", "years" is a unit.
        if (
            len(self.headings) > 1
            and self.is_numeric
            and any("measure" in read_heading(each, None).facts for each in self.headings[:-1])
        ):
            return None
        return self.published_key or key_named(self.name) or key_named(" ".join(self.headings))

    @cached_property
    def members(self) -> list[str]:
        return list(filter(None, dict.fromkeys(map(as_text, pc.unique(self.cells).to_pylist()))))

    @cached_property
    def kinds(self) -> tuple[int, int]:
        """How many of some cells are numbers, and how many are other text."""
        if not is_text(self.cells):
            count = len(self.cells) - self.cells.null_count
            return (0, count) if pa.types.is_temporal(self.cells.type) else (count, 0)
        cells = pc.unique(self.cells)
        texts = [
            each for each in cells[:: len(cells) // _CELLS_JUDGED + 1].to_pylist() if each and each.strip()
        ]
        others = [each for each in texts if not _IS_NUMBER(each)]
        return len(texts) - len(others), sum(
            not re.match(NO_NUMBER, each) and not meaning("missing", each) for each in others
        )

    @property
    def is_numeric(self) -> bool:
        return self.kinds[0] > self.kinds[1]


@dataclass
class Grid:
    titles: list[list[str]]
    header: list[list[str]]
    as_printed: list[list[str]]  # the header, to know it when it is repeated
    last: int  # the last row of the head that is not data
    sample: Chunk
    is_data: np.ndarray  # by row of the sample
    columns: list[Column] = field(default_factory=list)


def matches(cells: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(cells, pattern).fill_null(False).to_numpy(zero_copy_only=False)


def find_grid(sheet: Sheet, request: Request, conventions: Conventions) -> Grid:
    if not any(map(any, sheet.head)):
        raise NotASource(f"{sheet.title}: it is empty.")
    names = _new_names(sheet, request, conventions)
    rows = [list(map(conventions.clean, row)) for row in sheet.head[:_HEADER_WITHIN]]
    renamed = (
        [[names.get(words(cell), cell) if cell else "" for cell in row] for row in rows] if names else rows
    )
    top, end = (0, 1) if sheet.after is None else _header_rows(renamed, request)
    positions = _positions(request)
    if top == end and not positions:
        raise NotASource(
            f"{sheet.title}: no row names columns such as region, year, sex and age. `columns` gives odd "
            "ones their tidy names, by heading or by position.",
            columns={1: "age"},
        )
    kept = [index for index in range(top, end) if any(rows[index])]
    # In text, a cell beyond the header is a sign of a stray delimiter.
    width = max((_extent(rows[n]) if sheet.delimiter else len(rows[n]) for n in kept or [end]), default=0)
    header, printed = ([(each[n] + [""] * width)[:width] for n in kept] for each in (renamed, sheet.head))
    if any(position > width for position in positions):
        raise InputError(f"{sheet.title}: `columns` names column {max(positions)}, but there are {width}.")
    every = list(range(width))
    sample = next(sheet.body(end - 1, width, every, sample=True), None) or Chunk.of([], width, every)
    is_data = _data_rows(sample, printed)
    grid = Grid(rows[:top], header, printed, end - 1, sample, is_data)
    for index, cells in sample.columns.items():
        given = (names.get(words(rows[n][index])) for n in reversed(kept) if index < len(rows[n]))
        forced = positions.get(index + 1) or next(filter(None, given), None)
        headings = [row[index] for row in header]
        if index + 1 in positions:
            headings = [*[""] * (len(header) - 1), positions[index + 1]]
        column = Column(index, headings, cells if is_data.all() else cells.filter(is_data), forced)
        column.published_key = (
            conventions.key_of(column.name) if not column.is_numeric or index == 0 else None
        )
        grid.columns.append(column)
    return grid


def _positions(request: Request) -> dict[int, str]:
    """A number of up to three digits is a position; a year is a heading."""
    given = request.source.columns
    return {int(old): new for old, new in given.items() if re.fullmatch(r"[1-9]\d{0,2}", old)}


def _new_names(sheet: Sheet, request: Request, conventions: Conventions) -> dict[str, str]:
    """By the words of the old one. `columns` may be written either way round."""
    names = {words(old): new for old, new in conventions.renamed.items()}
    positions = set(map(str, _positions(request)))
    given = {old: new for old, new in request.source.columns.items() if old not in positions}
    cells = {conventions.clean(cell) for row in sheet.head[:60] for cell in row} if given else set()
    present = set(map(words, cells))
    for old, new in given.items():
        if words(old) not in present and words(new) not in present:
            raise NotASource(
                f'{sheet.title}: `columns` names "{old}", which is not there.{suggest(old, cells)}'
            )
        names |= {words(old): new} if words(old) in present else {words(new): old}
    return names


def _extent(row: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)


def _header_rows(rows: list[list[str]], request: Request) -> tuple[int, int]:
    """The first row of the header, and the one after its last."""
    sizes = [sum(map(bool, row)) for row in rows]
    narrow = 2 if any(size > 3 and _numbers(row[:50]) for size, row in zip(sizes, rows, strict=True)) else 1
    above: list[list[str]] = []
    for start, row in enumerate(rows):
        if sizes[start] > 1 and _is_data(row, above, sizes[start] <= narrow):
            break
        above = [*above, row] if sizes[start] > 1 else above
    else:
        named = [sum(key_named(cell) is not None for cell in row) for row in rows]
        return (named.index(max(named)), named.index(max(named)) + 1) if max(named) else (0, 0)
    widest = [index for index in range(start) if sizes[index] > 1]
    if not widest:
        return start, start
    top, end = widest[-1], widest[-1] + 1
    for index in range(end, start):
        if sizes[index]:
            if not _belongs_to_header(rows[index], rows[start], request):
                break
            end = index + 1
    left = next(index for index, cell in enumerate(rows[start]) if cell)
    for index in reversed(range(top)):
        if sizes[index] == 1 and _extent(rows[index]) <= left + 1 and not _continues(rows, index):
            break
        if sizes[index]:
            if top > index + 1 and not _spans(rows[index], request):
                break
            top = index
    return top, end


def _numbers(row: list[str]) -> list[str]:
    return [cell for cell in row if _IS_NUMBER(cell)]


def _is_data(row: list[str], above: list[list[str]], is_narrow: bool) -> bool:
    numbers = _numbers(row)
    has_label = any(
        _is_label(cell, heading) for names in above[-3:] for cell, heading in zip(row, names, strict=False)
    )
    if has_label and (row[0] or (numbers and not _run_of(numbers))):
        return key_named(row[0]) in (None, "ignore", "remark", "code")
    if not numbers:
        return bool(above) and not is_narrow and any(re.match(NO_NUMBER, cell) for cell in row[1:])
    kind = _run_of(numbers)
    if len({key_named(cell) for cell in row[:12]} - {None}) > (1 if above else 0) and kind is None:
        kind = "age" if all(re.fullmatch(r"1?\d?\d", each) for each in numbers) and len(row) > 2 else None
    if kind is None or any(
        _run_of(_numbers(each)) == kind and len(_numbers(each)) > 1 for each in above[-2:]
    ):
        return not is_narrow or any(len(each) == len(row) and _extent(each) > 2 for each in above[-1:])
    is_named = not row[0] or any(key_named(cell) for cell in row[:12])
    # A pivot may name a dimension that is no key, over a run of years or ages.
    return not (
        is_named
        or is_narrow
        or (len(numbers) > 1 and row[0] not in numbers)
        or (row[0] in numbers and not above and kind == "year")
    )


def _is_label(cell: str, heading: str) -> bool:
    read = STRICT.get(key_named(heading) or "") if cell else None
    return read is not None and not key_named(cell) and "problem" not in read(cell)


def _run_of(numbers: list[str]) -> str | None:
    """Whether some numbers could be a header's years or ages."""
    if numbers and all(
        re.fullmatch(r"(1[5-9]|2[0-2])\d\d(\.0| ?[pre*]| ?\([a-z]\))?", each) for each in numbers
    ):
        return "year"
    if len(numbers) > 1 and all(re.fullmatch(r"1?\d?\d", each) for each in numbers):
        steps = [int(later) - int(age) for age, later in pairwise(numbers)]
        if steps[0] in (1, 4, 5, 10) and all(step in (1, 4, 5, 10) or step < -9 for step in steps):
            return "age"
    return None


def _belongs_to_header(row: list[str], data: list[str], request: Request) -> bool:
    """A lone cell below the headings names a key or a unit, or else it heads a section."""
    index = _extent(row) - 1
    if key_named(row[index]):
        return True
    is_over_values = index > 0 and index < len(data) and re.match(f"{NUMBER}|{NO_NUMBER}", data[index])
    heading = read_heading(row[index], request.role)
    return (bool(is_over_values) and not {"sex", "year", "age"} & heading.facts.keys()) or (
        not heading.facts and not heading.rest and not heading.is_total
    )


def _continues(rows: list[list[str]], index: int) -> bool:
    """A key's heading may stand alone, a row above the other headings."""
    column = _extent(rows[index]) - 1
    return (
        bool(key_named(rows[index][column]))
        and any(rows[index + 1][column + 1 :])
        and not rows[index + 1][column]
    )


def _spans(row: list[str], request: Request) -> bool:
    """Across a blank row, only a row of several sexes or years is still a header."""
    facts = [read_heading(cell, request.role).facts for cell in row[1:] if cell]
    return len(facts) > 1 and all({"sex", "year"} & each.keys() for each in facts) and not row[0]


def _data_rows(sample: Chunk, header: list[list[str]]) -> np.ndarray:
    """Not titles, footnotes or repeated headers; roughly, since it only serves to judge the columns."""
    counts = sum(
        (is_filled(cells) for cells in sample.columns.values()), np.zeros(len(sample.lines), dtype=int)
    )
    found = counts > (max(1, np.median(counts[counts > 1][:5]) / 2) if (counts > 1).any() else 0)
    for row in header:
        if filled := [index for index, cell in enumerate(row) if cell and is_text(sample.columns[index])]:
            same = [pc.equal(sample.columns[n], row[n]).fill_null(False).to_numpy(False) for n in filled[:3]]
            found &= ~np.all(same, axis=0)
    return np.asarray(found)
