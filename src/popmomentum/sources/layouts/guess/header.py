"""Where a table's titles end and its data begin."""

import re
from itertools import pairwise

from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.sex_and_age import read_age, read_sex
from popmomentum.sources.layouts.dimensions import is_no_number, is_number
from popmomentum.sources.layouts.layout import Reader

Line = list[str]
STRICT: dict[str, Reader] = {
    "year": read_year,
    "sex": read_sex,
    "age": read_age,
}  # keys known by their labels
_STUBS = 12  # columns in which names of keys are looked for


def header_rows(rows: list[Line], may_lack: bool) -> range:
    """Empty, at the first row of data, if there is no header."""
    wide = [index for index, row in enumerate(rows) if _size(row) > 1]
    has_wide_data = any(_size(rows[index]) > 3 and _numbers(rows[index][:50]) for index in wide)
    for count, start in enumerate(wide):
        is_caption = has_wide_data and _size(rows[start]) == 2
        if (count or may_lack) and _is_data(rows[start], [rows[index] for index in wide[:count]], is_caption):
            break
    else:
        named = [sum(map(_is_heading, row[:_STUBS])) for row in rows]
        return range(named.index(max(named)), named.index(max(named)) + 1) if max(named) else range(0)
    if not count:
        return range(start, start)
    top, end = wide[count - 1], wide[count - 1] + 1
    for index in (index for index in range(end, start) if any(rows[index])):
        if not _belongs_below(rows[index], rows[start]):
            break
        end = index + 1
    left = next(index for index, cell in enumerate(rows[start]) if cell)
    for index in (index for index in reversed(range(top)) if any(rows[index])):
        if not _belongs_above(rows[index], rows[top], left, is_adjacent=top == index + 1):
            break
        top = index
    return range(top, end)


def _is_heading(cell: str) -> bool:
    heading = read_heading(cell, None)
    return bool(key_named(cell)) or ("measure" in heading.facts and not heading.rest)


def extent(row: Line) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell), default=0)


def _size(row: Line) -> int:
    return len(row) - row.count("")


def _numbers(row: Line) -> Line:
    return list(filter(is_number, row))


def _is_data(row: Line, above: list[Line], is_caption: bool) -> bool:
    """Numbers are data, unless they are a header's years or ages."""
    numbers, keys = _numbers(row), {key_named(cell) for cell in row[:_STUBS]} - {None, "ignore"}
    run = _run_of(numbers, is_named=len(keys) > bool(above))
    has_label = any(_is_label(*pair) for names in above[-3:] for pair in zip(row[:50], names, strict=False))
    if has_label and (row[0] or (numbers and not run)):
        return bool(numbers and not run) or key_named(row[0]) in (None, "ignore", "remark", "code")
    if not numbers:
        return bool(above) and not is_caption and any(map(is_no_number, row[1:]))
    if run is None or any(len(each) > 1 and _run_of(each) == run for each in map(_numbers, above[-2:])):
        return not is_caption or any(len(each) == len(row) and extent(each) > 2 for each in above[-1:])
    # Under other headings, a row that a pivot names by something that is no key must be very regular.
    steps = {int(later[:4]) - int(each[:4]) for each, later in pairwise(numbers)}
    is_regular = (
        len(numbers) > (1 if run == "year" else 2)
        and len({abs(step) for step in steps} & {0, 1, 5, 10}) > 0
        and len(steps) <= 3
        and row[0] not in numbers
    )
    return not (keys or not row[0] or is_caption or not above or is_regular)


def _is_label(cell: str, heading: str) -> bool:
    read = STRICT.get(key_named(heading) or "") if cell else None
    return read is not None and not key_named(cell) and "problem" not in read(cell)


def _run_of(numbers: Line, is_named: bool = False) -> str | None:
    """Whether some numbers could be years or ages. Beside the names of keys, ages may be in any order."""
    if numbers and all(re.fullmatch(r"(1[5-9]|2[0-2])\d\d(\.0| ?[pre*]| ?\([a-z]\))?", x) for x in numbers):
        return "year"
    if not numbers or not all(re.fullmatch(r"1?\d?\d", each) for each in numbers):
        return None
    steps = [int(later) - int(age) for age, later in pairwise(numbers)]
    is_regular = steps and steps[0] > 0 and all(step in (1, 4, 5, 10) or step < -9 for step in steps)
    return "age" if is_named or is_regular else None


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


def _belongs_above(row: Line, below: Line, left: int, is_adjacent: bool) -> bool:
    if not is_adjacent:  # only a row of several sexes or years
        facts = [read_heading(cell, None).facts for cell in row if cell]
        return len(facts) > 1 and not row[0] and all({"sex", "year"} & each.keys() for each in facts)
    if extent(row) > left + 1:
        return True
    # At the left edge a lone cell is a title, unless it names the key of a column that has no other heading.
    return bool(key_named(row[extent(row) - 1])) and not any(below[: extent(row)])
