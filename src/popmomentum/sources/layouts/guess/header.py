"""Where a table's titles end and its data begin."""

import re
from collections.abc import Callable
from itertools import pairwise

from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.headings import UNUSED, key_named, read_heading
from popmomentum.sources.labels.sex_and_age import read_age, read_sex
from popmomentum.sources.labels.words import meaning, mentions
from popmomentum.sources.layouts.dimensions import is_no_number, is_number
from popmomentum.sources.layouts.layout import Reader
from popmomentum.sources.layouts.titles import read_title

Line = list[str]
KeyOf = Callable[[str], str | None]  # a publisher's key for a heading
# The keys that are known by their labels, and what reads those.
STRICT: dict[str, Reader] = {"year": read_year, "sex": read_sex, "age": read_age}
_STUBS = 12  # columns in which names of keys are looked for
_CELLS_OF_TITLE = 3
_FEWEST_SPANNED = 3  # columns
_WORDS_OF_SENTENCE = 5  # that are not known
_YEAR = re.compile(r"(1[5-9]|2[0-2])\d\d(\.0| ?[pre*]| ?\([a-z]\)| \d)?")


def find_header_rows(rows: list[Line], may_lack: bool) -> range:
    """Return the rows of the header: the last of several cells above the data, and those that go with it.

    If there is none, the range is empty. With `may_lack`, it then starts at the first row of data.
    """
    wide = [index for index, row in enumerate(rows) if _count_cells(row) > 1]
    start = _find_first_data(rows, wide, may_lack)
    if start is None:
        return _find_row_of_most_names(rows)
    main = wide[wide.index(start) - 1] if start > wide[0] else _find_lone_heading(rows, start)
    if main is None:
        return range(start, start)
    top = _extend_over_prose(rows, main, _extend_up(rows, main, rows[start]))
    return range(top, _extend_down(rows, main, start) + 1)


def _find_first_data(rows: list[Line], wide: list[int], may_lack: bool) -> int | None:
    has_wide_data = any(_count_cells(rows[index]) > 3 and _list_numbers(rows[index][:50]) for index in wide)
    if wide and _is_data_under_lone_heading(rows, wide[0]):
        return wide[0]
    above: list[Line] = []
    for index in wide:
        may_be_caption = has_wide_data and _count_cells(rows[index]) == 2
        is_spanned = bool(above) and _is_spanned_by_key(rows[index], above[-1])
        if (above or may_lack) and not is_spanned and _is_data(rows[index], above, may_be_caption):
            return index
        above.append(rows[index])
    return None


def _is_data_under_lone_heading(rows: list[Line], index: int) -> bool:
    """Return whether the first row of several cells is no header: it has a label and plain numbers."""
    label, *others = filter(None, rows[index])
    if key_named(label) or not all(map(is_number, others)) or _find_lone_heading(rows, index) is None:
        return False
    # One number may look like a year by chance, but a heading is not beside another year.
    return not _identify_run(others, in_any_order=len(others) > 1) or bool(
        _YEAR.fullmatch(label) and len(others) == 1
    )


def _find_lone_heading(rows: list[Line], first_data: int) -> int | None:
    """Return the row just above the data, if its one cell stands over their last column."""
    is_over_values = first_data > 0 and extent(rows[first_data - 1]) == extent(rows[first_data]) > 1
    return first_data - 1 if is_over_values else None


def _find_row_of_most_names(rows: list[Line]) -> range:
    """Return the row that names most keys and measures, as the header of a table with no data in sight."""
    counts = [sum(map(_names_key_or_measure, row[:_STUBS])) for row in rows]
    best = counts.index(max(counts))
    return range(best, best + 1) if counts[best] else range(0)


def _names_key_or_measure(cell: str) -> bool:
    heading = read_heading(cell, None)
    return bool(key_named(cell)) or ("measure" in heading.facts and not heading.rest)


def extent(row: Line) -> int:
    """Return the length of a row without the blank cells at its end."""
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)


def _count_cells(row: Line) -> int:
    return len(row) - row.count("")


def _list_numbers(row: Line) -> Line:
    return list(filter(is_number, row))


def _is_data(row: Line, above: list[Line], may_be_caption: bool) -> bool:
    """Return whether a row is data: it has a key's label, or numbers that are no header's years or ages."""
    numbers = _list_numbers(row)
    named = {key_named(cell) for cell in row[:_STUBS]} - {None, "ignore"}
    run = _identify_run(numbers, in_any_order=len(named) > (1 if above else 0))
    if _has_label(row, above):
        if numbers and (not run or _stands_under_ages(row, above[-1])):
            return True
        if row[0]:
            return key_named(row[0]) in (None, "ignore", "remark", "code")
    if not numbers:
        return bool(above) and not may_be_caption and any(map(is_no_number, row[1:]))
    if run is None or _follows_run(run, above) or (run == "age" and _starts_with_age_group(row)):
        return not may_be_caption or _fits_under(row, above)
    return not (named or not row[0] or may_be_caption or not above or _is_very_regular(numbers, run, row[0]))


def _is_spanned_by_key(row: Line, headings: Line) -> bool:
    """Return whether a heading such as "Age" spans a row's ages or years, so that they head the values."""
    for start, heading in enumerate(headings[:_STUBS]):
        key = key_named(heading) if start else None
        end = start + _FEWEST_SPANNED
        if key not in ("age", "year") or any(headings[start + 1 : end]):
            continue
        is_broken = start < len(row) and meaning("ages", row[start]) == "below"  # "Under", above "1"
        labels = list(filter(None, row[start + is_broken : end + is_broken]))
        if len(labels) < _FEWEST_SPANNED or any("problem" in STRICT[key](label) for label in labels):
            continue
        if not all(map(is_number, labels[1:])) or _identify_run(_list_numbers(labels)) == key:
            return True
    return False


def _stands_under_ages(row: Line, headings: Line) -> bool:
    """Return whether all a row's numbers have age groups above them, and so are no ages themselves."""
    above = [heading for cell, heading in zip(row, headings, strict=False) if is_number(cell)]
    return len(above) > 1 and all(read_age(heading).get("age", -1) >= 0 for heading in above)


def _has_label(row: Line, above: list[Line]) -> bool:
    """Return whether a row has a year, a sex or an age under a heading that names that key."""
    for headings in above[-3:]:
        for cell, heading in zip(row[:50], headings, strict=False):
            read = STRICT.get(key_named(heading) or "") if cell else None
            if read is not None and not key_named(cell) and "problem" not in read(cell):
                return True
    return False


def _identify_run(numbers: Line, in_any_order: bool = False) -> str | None:
    """Return "year" or "age" if some numbers could be those, or else None."""
    if numbers and all(map(_YEAR.fullmatch, numbers)):
        return "year"
    if not numbers or not all(re.fullmatch(r"1?\d?\d", number) for number in numbers):
        return None
    steps = [int(later) - int(age) for age, later in pairwise(numbers)]
    is_regular = steps and steps[0] > 0 and all(step in (1, 4, 5, 10) or step < -9 for step in steps)
    return "age" if in_any_order or is_regular else None


def _follows_run(run: str, above: list[Line]) -> bool:
    """A header has only one row of years, or of ages."""
    return any(
        len(numbers) > 1 and _identify_run(numbers) == run for numbers in map(_list_numbers, above[-2:])
    )


def _starts_with_age_group(row: Line) -> bool:
    """Small counts beside "0-4 years" may look like ages by chance."""
    label = next(filter(None, row))
    return not is_number(label) and any(map(str.isdigit, label)) and "problem" not in read_age(label)


def _fits_under(row: Line, above: list[Line]) -> bool:
    """Return whether a row of two cells is as long as a wider row just above it, and so no caption."""
    return bool(above) and len(above[-1]) == len(row) and extent(above[-1]) > 2


def _is_very_regular(numbers: Line, run: str, name: str) -> bool:
    """Under other headings, a row that a pivot names by something that is no key must be so."""
    steps = {int(later[:4]) - int(number[:4]) for number, later in pairwise(numbers)}
    has_usual_step = any(abs(step) in (0, 1, 5, 10) for step in steps)
    is_long = len(numbers) > (1 if run == "year" else 2)
    return is_long and has_usual_step and len(steps) <= 3 and name not in numbers


def _extend_down(rows: list[Line], last: int, first_data: int) -> int:
    """Return the header's last row, given the last that has several cells."""
    for index in range(last + 1, first_data):
        if any(rows[index]):
            if _has_label(rows[index], rows[: last + 1]):  # a year or an age that has no values
                break
            if not _belongs_below(rows[index], rows[first_data]) or _heads_first_sex(rows, index):
                break
            last = index
    return last


def _heads_first_sex(rows: list[Line], index: int) -> bool:
    """Return whether a lone "Persons" or "Total" heads a section, as a sex does further down its column."""
    width = extent(rows[index])
    if not mentions("totals", rows[index][width - 1]):
        return False
    lone = [row[width - 1] for row in rows[index + 1 :] if extent(row) == width and _count_cells(row) == 1]
    return any(mentions("sexes", cell) for cell in lone)


def _belongs_below(row: Line, data: Line) -> bool:
    """A lone cell under the headings names a key or a unit, or else it heads a section."""
    index = extent(row) - 1
    if is_number(row[index]):
        return False
    heading = read_heading(row[index], None)
    if key_named(row[index]) or not (heading.facts or heading.rest or heading.is_total):
        return True
    is_over_values = 0 < index < len(data) and (is_number(data[index]) or is_no_number(data[index]))
    return bool(is_over_values) and not STRICT.keys() & heading.facts.keys()


def _extend_up(rows: list[Line], top: int, data: Line) -> int:
    """Return the header's first row, given one of its rows."""
    left = next(index for index, cell in enumerate(data) if cell)
    for index in reversed(range(top)):
        if any(rows[index]):
            if not _belongs_above(rows[index], rows[top], left, is_adjacent=top == index + 1):
                break
            top = index
    return top


def _extend_over_prose(rows: list[Line], main: int, top: int) -> int:
    """Return the row of sexes above a life table's repeated symbols, whatever gaps the prose between has.

    If there is none, return the header's `top` as it is.
    """
    symbols = [cell for cell in rows[main][:50] if cell and read_heading(cell, None).is_symbol]
    if len(set(symbols)) == len(symbols):
        return top
    for index in reversed(range(main)):
        if extent(rows[index]) == 1:
            break
        if len({read_heading(cell, None).facts.get("sex") for cell in rows[index]} - {None}) > 1:
            return min(index, top)
    return top


def _belongs_above(row: Line, below: Line, left: int, is_adjacent: bool) -> bool:
    """A row above the headings is one of them if it reaches beyond the table's `left` column."""
    if not is_adjacent:  # only a row of several sexes or years
        if row[0] and not below[0] and key_named(row[0]) in STRICT and _count_cells(row) > 2:
            return True  # it names the column that the lower row leaves blank
        said = [read_heading(cell, None).facts for cell in row if cell]
        return len(said) > 1 and not row[0] and all({"sex", "year"} & facts.keys() for facts in said)
    if extent(row) > left + 1:
        return True
    # At the left edge a lone cell is a title, unless it names the key of a column that has no other heading.
    return bool(key_named(row[extent(row) - 1])) and not any(below[: extent(row)])


def drop_titles(header: list[int], rows: list[Line], data: list[Line], key_of: KeyOf) -> list[int]:
    """Return the header's rows, without those at its top that are titles after all."""
    while len(header) > 1 and _is_title(rows[header[0]], [rows[index] for index in header[1:]], data, key_of):
        header = header[1:]
    return header


def _is_title(row: Line, below: list[Line], data: list[Line], key_of: KeyOf) -> bool:
    """Return whether a row says one thing of all the values, as "Unit, Persons" does."""
    if _is_spanned_by_key(below[0], row):
        return False
    if row[0] and len(row) < extent(below[-1]) and not (key_of(row[0]) or key_named(row[0])):
        return True  # a sentence with commas
    filled = [index for index, cell in enumerate(row) if cell]
    if _starts_with_unit(row, below):
        return True
    first_value = _find_first_value(below[-1], data)
    if filled == [first_value] and _is_sentence(row[first_value]):
        return True
    if len(filled) > 2 or filled[-1] > first_value or not any(below[0][filled[0] :]):
        return False
    if len(filled) == 1:
        return filled[0] < first_value and not key_named(row[filled[0]])
    if filled[-1] == first_value and _may_name_row(row[filled[0]], key_of):
        return False
    return any(any(headings[filled[0] : filled[0] + 1]) for headings in below)


def _starts_with_unit(row: Line, below: list[Line]) -> bool:
    """A yearbook prints the unit at the left, and the period in the middle, of a line above the header."""
    heading = read_heading(row[0], None)
    is_unit = heading.facts.keys() == {"times"} and not heading.rest
    return is_unit and _count_cells(row) <= _CELLS_OF_TITLE and len(below) > 1


def _is_sentence(text: str) -> bool:
    """Return whether a cell over all the values says too much for a heading, but makes sense as a title."""
    heading, title = read_heading(text, None), read_title(text, None)
    if heading.facts.get("measure") == UNUSED:  # also that of a heading with two measures
        return UNUSED not in title.get("measures", (UNUSED,))
    return bool(title) and len(heading.rest.split()) >= _WORDS_OF_SENTENCE


def _find_first_value(headings: Line, data: list[Line]) -> int:
    """Return the first column that has a number and is not named as a key."""
    row = next((row for row in data if any(map(is_number, row))), [])
    for index, cell in enumerate(row):
        if is_number(cell) and not (index < len(headings) and key_named(headings[index])):
            return index
    return 0


def _may_name_row(name: str, key_of: KeyOf) -> bool:
    """A pivot names a row of its header by a key, or by words that a title would not have."""
    if key_named(name) == "ignore":
        return False
    return bool(key_of(name) or key_named(name) or not read_title(name, None))
