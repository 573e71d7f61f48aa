"""The row that only numbers a printed table's columns, as (1), (2), (3) or A, B, 1, 2 does."""

import re
from itertools import dropwhile, pairwise

from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.layouts.dimensions import is_number
from popmomentum.sources.layouts.guess.header import Line

_FEWEST_COLUMNS = 3
_DEEPEST_HEADER = 8  # rows
_NUMBER = re.compile(r"[(\[-]?(\d{1,3})[)\].]?")  # Excel takes (1) for -1
_LETTER = re.compile(r"\(?[^\W\d_]\)?")


def find_row_of_column_numbers(rows: list[Line]) -> int | None:
    """Return the row that counts 1, 2, 3 under columns that each have a heading already.

    Under one heading that spans them, such numbers are ages, months or birth orders.
    """
    for index, row in enumerate(rows):
        numbered = _list_numbered_columns(row)
        if not numbered:
            continue
        above = [line for line in rows[max(index - _DEEPEST_HEADER, 0) : index] if _count_filled(line) > 1]
        below = next((line for line in rows[index + 1 :] if _count_filled(line) > 1), [])
        is_headed = _head_each_column(above, numbered)
        return index if is_headed and not _may_be_data(row, below, numbered) else None
    return None


def _count_filled(row: Line) -> int:
    return len(row) - row.count("")


def _get_cell(row: Line, column: int) -> str:
    return row[column] if column < len(row) else ""


def _list_numbered_columns(row: Line) -> list[int]:
    """Return the columns of 1, 2, 3 and so on, if a row has only single letters before them."""
    if _count_filled(row) < _FEWEST_COLUMNS:
        return []
    filled = (column for column, cell in enumerate(row) if cell)
    numbered = []
    for expected, column in enumerate(dropwhile(lambda column: _LETTER.fullmatch(row[column]), filled), 1):
        number = _NUMBER.fullmatch(row[column])
        if not number or int(number[1]) != expected:
            return []
        numbered.append(column)
    return numbered if len(numbered) > 1 else []


def _head_each_column(above: list[Line], columns: list[int]) -> bool:
    """Return whether some rows are no data, and give each column other headings than its neighbour's."""
    headings = [[_get_cell(row, column) for row in above] for column in columns]
    if not all(map(any, headings)) or any(left == right for left, right in pairwise(headings)):
        return False
    for row in above:
        numbers = [cell for cell in row if is_number(cell) and "problem" in read_year(cell)]
        if numbers and not _are_rising_ages(numbers):
            return False
    return True


def _are_rising_ages(numbers: list[str]) -> bool:
    if len(numbers) < _FEWEST_COLUMNS or not all(map(str.isdecimal, numbers)):
        return False
    return all(int(later) - int(age) in (1, 4, 5) for age, later in pairwise(numbers))


def _may_be_data(row: Line, below: Line, numbered: list[int]) -> bool:
    """Return whether the next row is like it, as "2, 7, 9" is like "1, 2, 3", or "B, 7, 9" like "A, 1, 2"."""
    first = next(column for column, cell in enumerate(row) if cell)
    if row[first].startswith(("(", "[")) or any(below[:first]):
        return False
    if not all(is_number(_get_cell(below, column)) for column in numbered):
        return False
    label = _get_cell(below, first)
    if first not in numbered:
        return bool(_LETTER.fullmatch(label))
    return label != "0" and "problem" in read_year(label)
