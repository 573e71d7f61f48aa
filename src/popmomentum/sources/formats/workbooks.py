"""Excel and OpenDocument workbooks as sheets."""

import re
import zipfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from popmomentum.errors import InputError
from popmomentum.sources.sheet import Sheet, check_extent, sheet_of_rows

MOST_CELLS = 20_000_000  # between a sheet's corners, since all are held in memory
_BUILT_IN_PER_CENTS = {"9", "10"}
_PLACE = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>/]*>')
_TAG = re.compile(rb"<(?:\w+:)?c ([^>]*)>")


def workbook_sheets(path: Path, file: str, choose: Callable[[list[str]], list[str]]) -> list[Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        per_cents = _survey(path, file)
        with path.open("rb") as stream:
            book = CalamineWorkbook.from_filelike(stream)
        grids = {name: book.get_sheet_by_name(name) for name in choose(book.sheet_names)}
    except (CalamineError, ElementTree.ParseError) as error:
        raise InputError(f"{file}: the workbook is damaged or locked ({error}). Save it again.") from None
    sheets = []
    for name, grid in grids.items():
        last_row, last_column = grid.end or (0, 0)
        _check_corners(f"{file} ({name})", last_row + 1, last_column + 1)
        rows: list[list[Any]] = grid.to_python(skip_empty_area=False)
        # A cell shown as 3.4% holds 0.034, and must not be divided again under a heading in per cent.
        for row, column in (per_cents or {}).get(name, ()):
            with suppress(IndexError, TypeError, ValueError):
                rows[row][column] = f"{rows[row][column] * 100:.12e}%"
        sheets.append(replace(sheet_of_rows(file, name, rows), hides_per_cents=per_cents is None))
    headings = [next((tuple(row) for row in each.head if sum(map(bool, row)) > 1), ()) for each in sheets]
    counts = Counter(headings)
    return [replace(each, has_twins=counts[row] > 1) for each, row in zip(sheets, headings, strict=True)]


def _check_corners(place: str, rows: int, columns: int) -> None:
    check_extent(place, columns)
    if rows * columns > MOST_CELLS:
        raise InputError(f"{place}: it spans {rows:,} by {columns:,} cells, and the limit is {MOST_CELLS:,}.")


def _survey(path: Path, file: str) -> dict[str, list[tuple[int, int]]] | None:
    """The cells of each sheet of an xlsx that are shown as per cents. A sheet too large is refused unread."""
    if not zipfile.is_zipfile(path):
        return None
    with zipfile.ZipFile(path) as archive:
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
            return None
        styles = _per_cent_styles(archive)
        links = {
            each.get("Id"): each.get("Target", "")
            for each in _parts(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        }
        found: dict[str, list[tuple[int, int]]] = {}
        for sheet in _parts(archive, "xl/workbook.xml", "sheet"):
            name, link = (
                sheet.get("name", ""),
                next((v for k, v in sheet.items() if k.endswith("id") and "}" in k), ""),
            )
            member = "xl/" + links.get(link, "").removeprefix("/").removeprefix("xl/")
            found[name], rows, columns = [], 0, 0
            for piece in _pieces(archive, member) if member in archive.namelist() else ():
                if places := _PLACE.findall(piece):
                    rows = max(rows, int(places[-1][1]))
                    columns = max(columns, *map(_column_number, {letters for letters, _ in places}))
                    _check_corners(f"{file} ({name})", rows, columns)
                for tag in _TAG.findall(piece) if styles and styles.search(piece) else ():
                    if styles and styles.search(tag) and (at := re.search(rb'r="([A-Z]+)(\d+)"', tag)):
                        found[name].append((int(at[2]) - 1, _column_number(at[1]) - 1))
    return found


def _per_cent_styles(archive: zipfile.ZipFile) -> re.Pattern[bytes] | None:
    if "xl/styles.xml" not in archive.namelist():
        return None
    formats = _parts(archive, "xl/styles.xml", "numFmt")
    ids = {
        each.get("numFmtId")
        for each in formats
        if "%" in re.sub(r'".*?"|\\.', "", each.get("formatCode", ""))
    }
    styles = [each for group in _parts(archive, "xl/styles.xml", "cellXfs") for each in group]
    numbers = [str(n) for n, each in enumerate(styles) if each.get("numFmtId") in ids | _BUILT_IN_PER_CENTS]
    return re.compile(rf'\bs="(?:{"|".join(numbers)})"'.encode()) if numbers else None


def _parts(archive: zipfile.ZipFile, member: str, tag: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(archive.read(member)).findall(f".//{{*}}{tag}")


def _pieces(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """Cut between tags."""
    held = b""
    with archive.open(member) as stream:
        while piece := stream.read(2**22):
            whole, mark, rest = (held + piece).rpartition(b"<")
            held = mark + rest[:1000]
            yield whole


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
