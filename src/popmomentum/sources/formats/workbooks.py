"""Excel and OpenDocument workbooks as sheets."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from popmomentum.errors import InputError
from popmomentum.sources.formats.sheet import Sheet, sheet_of_rows
from popmomentum.sources.formats.xlsx import PER_CENT, Survey, check_corners, survey_workbook


def workbook_sheets(path: Path, file: str, choose: Callable[[list[str]], list[str]]) -> list[Sheet]:
    """Return the sheets that `choose` picks from a workbook's names."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    try:
        surveys = survey_workbook(path, file)
        with path.open("rb") as stream:
            book = CalamineWorkbook.from_filelike(stream)
        grids = {name: book.get_sheet_by_name(name) for name in choose(book.sheet_names)}
    except (CalamineError, ElementTree.ParseError) as error:
        raise InputError(f"{file}: the workbook is damaged or locked ({error}). Save it again.") from None
    hidden = {sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible}
    sheets = []
    for name, grid in grids.items():
        last_row, last_column = grid.end or (0, 0)
        check_corners(f"{file} ({name})", last_row + 1, last_column + 1)
        survey = (surveys or {}).get(name, Survey())
        rows = grid.to_python(skip_empty_area=False)
        _show_as_seen(rows, survey)
        scales = {(row + 1, column + 1): scale for (row, column), scale in survey.scales.items() if scale > 1}
        sheet = sheet_of_rows(file, name, rows, scales)
        sheets.append(replace(sheet, hides_per_cents=surveys is None, is_hidden=name in hidden))
    headings = [_find_first_wide_row(sheet) for sheet in sheets]
    names = defaultdict(list)
    for sheet, row in zip(sheets, headings, strict=True):
        names[row].append(sheet.name)
    return [
        replace(sheet, has_twins=len(names[row]) > 1, twins=tuple(names[row]))
        for sheet, row in zip(sheets, headings, strict=True)
    ]


def _show_as_seen(rows: list[list[Any]], survey: Survey) -> None:
    """Put errors, which would pass for blanks, and per cents into a sheet's rows as text."""
    for (row, column), error in survey.errors.items():
        with suppress(IndexError):
            rows[row][column] = error
    # A cell shown as 3.4% holds 0.034, and must not be divided again under a heading in per cent.
    for (row, column), scale in survey.scales.items():
        if scale == PER_CENT:
            with suppress(IndexError, TypeError, ValueError):
                rows[row][column] = f"{rows[row][column] * 100:.12e}%"


def _find_first_wide_row(sheet: Sheet) -> tuple[str, ...]:
    return next((tuple(row) for row in sheet.head if sum(map(bool, row)) > 1), ())
