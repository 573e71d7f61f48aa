"""What a sheet says that its stated blocks do not. A run does not look at it, but `inspect` does."""

from collections.abc import Iterator
from itertools import takewhile

import pandas as pd

from popmomentum.config.blocks import LabelsAt, Rectangle, StatedBlock, name_column, parse_column
from popmomentum.config.sources import Source
from popmomentum.lists import format_list
from popmomentum.sources.cells.unused import count_rows_of_figures, name_rows
from popmomentum.sources.formats.sheet import HEAD_ROWS, Sheet
from popmomentum.sources.labels.sex_and_age import read_sex
from popmomentum.sources.layouts.dimensions import is_number
from popmomentum.sources.layouts.layout import Request
from popmomentum.sources.layouts.stated import pair_blocks
from popmomentum.sources.layouts.title_warnings import warn_of_unused_titles
from popmomentum.sources.layouts.titles import Titles

_TITLE_ROWS, _CELLS_OF_TITLE = 15, 4
_COLUMNS_JUDGED = 400


def list_cautions(sheets: list[Sheet], source: Source, role: str, rows: pd.DataFrame) -> list[str]:
    """Return warnings of the titles, sexes and numbers that a source's blocks pass over.

    `rows` are the observations that they gave. Only the first rows of each sheet are looked at.
    """
    by_sheet: dict[str, list[StatedBlock]] = {}
    for sheet, block in pair_blocks(sheets, source):
        by_sheet.setdefault(sheet.name, []).extend([block] if block else [])
    is_dated = bool((rows["begins"] % 1 != 0.5).any())  # otherwise than at mid-year
    cautions = []
    for sheet in sheets:
        blocks = by_sheet.get(sheet.name, [])
        for block in blocks:
            cautions += [
                _doubt_titles(sheet, block, Request(source, role), is_dated),
                _doubt_sex(sheet, block, source),
            ]
        cautions += _list_numbers_beside(sheet, blocks)
    if unread := [
        sheet.name for sheet in sheets if sheet.name not in by_sheet and count_rows_of_figures(sheet) > 1
    ]:
        cautions.append(f"No block is in these sheets, which have figures: {format_list(unread)}.")
    return list(dict.fromkeys(filter(None, cautions)))


def find_titles(sheet: Sheet, first_row: int) -> Titles:
    """Return the rows of few cells that stand at the top of a sheet, above a row of values."""
    top = sheet.head[: min(first_row - 1, _TITLE_ROWS)]
    return Titles.of(sheet, list(takewhile(lambda row: len(row) - row.count("") <= _CELLS_OF_TITLE, top)))


def _doubt_titles(sheet: Sheet, block: StatedBlock, request: Request, is_dated: bool) -> str:
    stated = {"times", "per"} if block.unit else set()
    if block.date or is_dated:
        stated |= {"day", "start"}
    titles = find_titles(sheet, block.rectangle.first_row)
    return str(warn_of_unused_titles(titles, {}, stated, request).get("warning", ""))


def _doubt_sex(sheet: Sheet, block: StatedBlock, source: Source) -> str:
    """Return a warning if a block has no sex, and a cell above it or to its left names one."""
    if block.sex or source.sex or isinstance(block.measure, LabelsAt):
        return ""
    area = block.rectangle
    for number, row in reversed(list(enumerate(sheet.head[: area.last_row], 1))):
        cells = row[: area.last_column + 1 if number < area.first_row else area.first_column]
        for column, text in reversed(list(enumerate(cells))):
            if len(text) > 1 and not is_number(text) and read_sex(text).get("sex") in ("female", "male"):
                cell = f"{name_column(column)}{number}"
                return f'Block {block.values} has no `sex`, but cell {cell} says "{text}".'
    return ""


def _list_numbers(sheet: Sheet, blocks: list[StatedBlock]) -> Iterator[tuple[int, int]]:
    """Yield the row and the column of each number that is in no row or column of labels."""
    places = [at for block in blocks for at in _list_places(block)]
    label_columns = {parse_column(at.column) for at in places if at.column}
    label_rows = {at.row for at in places}
    for number, row in enumerate(sheet.head if blocks else [], 1):
        for column, text in enumerate(row[:_COLUMNS_JUDGED]):
            if column not in label_columns and number not in label_rows and is_number(text):
                yield number, column


def _list_numbers_beside(sheet: Sheet, blocks: list[StatedBlock]) -> Iterator[str]:
    """Yield warnings of the numbers that are in a block's rows or below it, and are no values or labels."""
    areas = [block.rectangle for block in blocks]
    columns, rows = set(), set()
    for row, column in _list_numbers(sheet, blocks):
        crossing = [area for area in areas if _spans(area, row)]
        if crossing:
            if not any(column in area.columns for area in crossing):
                columns.add(column)
        elif any(column in area.columns and area.first_row - 1 <= row for area in areas):
            rows.add(row)
    if columns:
        names = format_list([name_column(column) for column in sorted(columns)])
        yield f"{sheet.title}: no block has the numbers in these columns: {names}."
    if rows:
        more = ", and perhaps further down" if len(sheet.head) == HEAD_ROWS else ""
        yield f"{sheet.title}: no block has the numbers in {name_rows(sorted(rows))}{more}."


def _list_places(block: StatedBlock) -> list[LabelsAt]:
    places = [*(at for _, at in block.list_places()), *block.others.values()]
    return [at for at in places if isinstance(at, LabelsAt)]


def _spans(area: Rectangle, row: int) -> bool:
    return area.first_row <= row and (area.last_row is None or row <= area.last_row)
