"""The numbers that a guessed layout passes over for no reason that it can state."""

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from popmomentum.config.blocks import name_column
from popmomentum.lists import format_list, format_ranges
from popmomentum.sources.formats.rows import count_columns
from popmomentum.sources.formats.sheet import Chunk, Sheet
from popmomentum.sources.labels.dates import YEAR, read_year
from popmomentum.sources.labels.headings import key_named
from popmomentum.sources.layouts.dimensions import is_number
from popmomentum.sources.layouts.layout import Layout

ADVICE = "`inspect --html` shows them, and `columns` or `blocks` would read them."
_ROWS_JUDGED = 2000


def count_judged_columns(sheet: Sheet, layout: Layout) -> int:
    """Return how many columns must be accounted for. In text, one beyond the header is a stray delimiter."""
    return len(layout.column_names) if sheet.delimiter else count_columns(sheet)


def list_unexplained_columns(sheet: Sheet, layout: Layout) -> list[int]:
    """Return the columns that a layout neither reads nor has a reason to set aside."""
    explained = {*layout.values, *layout.set_aside, *(each for columns in layout.labels for each in columns)}
    explained.update(layout.read_elsewhere)
    return [column for column in range(count_judged_columns(sheet, layout)) if column not in explained]


def describe_unused_columns(
    sheet: Sheet, layout: Layout, chunk: Chunk, columns: list[int], last_line: int
) -> str | None:
    """Return which of some columns hold numbers in a table's rows, which end at `last_line`."""
    rows = np.flatnonzero(chunk.lines <= last_line)
    rows = rows[:: len(rows) // _ROWS_JUDGED + 1].tolist()
    places = []
    for column in columns:
        if any(is_number(chunk.text(row, column)) for row in rows):
            heading = read_column_headings(sheet, layout, column)[-1:]
            places.append(f'{name_column(column)} ("{heading[0][:40]}")' if heading else name_column(column))
    if not places:
        return None
    return f"The numbers in {'column' if len(places) == 1 else 'columns'} {format_list(places)} are not used."


def describe_set_aside(sheet: Sheet, layout: Layout) -> list[str]:
    """Return, for each reason for not reading columns, a sentence that names them."""
    by_reason: dict[str, dict[str, None]] = {}
    for column, reason in layout.set_aside.items():
        if headings := read_column_headings(sheet, layout, column):
            by_reason.setdefault(reason, {})[headings[-1][:40]] = None
    return [
        f"columns not read: {format_list(list(names))} ({reason})." for reason, names in by_reason.items()
    ]


def read_column_headings(sheet: Sheet, layout: Layout, column: int) -> list[str]:
    """Return the texts above a column's data, from the top."""
    rows = sheet.head[: layout.header + 1]
    return [row[column] for row in rows if column < len(row) and row[column]]


def describe_numbers_above(sheet: Sheet, layout: Layout, first_line: int) -> str | None:
    """Return which rows above a table have numbers over its values that are no headings of theirs."""
    lines = []
    for position, row in enumerate(sheet.head[: layout.header + 1]):
        numbers = {column: row[column] for column in layout.values if column < len(row)}
        numbers = {column: text for column, text in numbers.items() if is_number(text)}
        filled = [text for text in row if text]
        is_prose = sum(1 for text in filled if not is_number(text)) > len(layout.labels) + len(numbers) + 1
        if is_prose or _are_column_numbers(list(numbers.values())) or key_named(filled[0] if filled else ""):
            continue
        if not all(_is_heading(text, layout.values[column].values()) for column, text in numbers.items()):
            lines.append(first_line - (layout.header + 1 - position))
    if not lines:
        return None
    return f"The numbers above the table, in {name_rows(lines)}, are not used."


def find_rows_with_numbers(sheet: Sheet, layout: Layout, chunk: Chunk, rows: np.ndarray) -> list[int]:
    """Return the lines of those of some rows that have numbers among the values, unless a header's.

    If they have nothing but zeros, nothing is lost, and none is returned.
    """
    rows = rows[:_ROWS_JUDGED]
    texts = (chunk.text(row, column) for row in rows.tolist() for column in layout.values)
    if not any(is_number(text) and text.strip("0.,") for text in texts):
        return []
    above = sheet.head[: layout.header + 1]
    lines = []
    for row in rows.tolist():
        for column in layout.values:
            text = chunk.text(row, column)
            is_repeat = any(header[column : column + 1] == [text] for header in above)
            if is_number(text) and not is_repeat and "problem" in read_year(text):
                lines.append(int(chunk.lines[row]))
                break
    return lines


def count_rows_of_figures(sheet: Sheet) -> int:
    """Return how many of a sheet's first rows have figures. Years, and the numbers of notes, are none."""
    count = 0
    for row in sheet.head:
        cells = [cell for cell in row if cell][1:20]
        count += any(is_number(cell) and not re.match(rf"{YEAR}$", cell) for cell in cells)
    return count


def name_rows(lines: list[int]) -> str:
    """Return rows as words, such as "rows 4-9, 12"."""
    return f"{'row' if len(set(lines)) == 1 else 'rows'} {format_ranges(lines)}"


def _is_heading(number: str, facts: Iterable[object]) -> bool:
    """Return whether a number is a year, or is what its column was taken to be for, such as an age."""
    digits = "".join(filter(str.isdecimal, number)).lstrip("0") or "0"
    said = {str(fact).lstrip("0").removesuffix(".0") or "0" for fact in facts}
    return digits in said or number[:4] in said or number in said or "problem" not in read_year(number)


def _are_column_numbers(numbers: list[str]) -> bool:
    """Return whether a row only numbers the columns, as (1), (2), (3) does."""
    digits = [text.strip("()-. ") for text in numbers]
    if len(digits) < 2 or not all(text.isdecimal() and len(text) < 4 for text in digits):
        return False
    return int(digits[0]) < 20 and all(0 < int(later) - int(each) < 9 for each, later in pairwise(digits))
