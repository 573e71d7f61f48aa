"""What an xlsx file's XML says beyond its cells' values: their number formats, and their errors."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from popmomentum.config.blocks import parse_column
from popmomentum.errors import InputError
from popmomentum.sources.formats.sheet import check_extent

MOST_CELLS = 20_000_000  # between a sheet's corners, since all are held in memory
PER_CENT = 0.01
_BUILT_IN_PER_CENTS = {"9", "10"}
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>/]*>')
_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)

Position = tuple[int, int]  # a cell's row and column, from 0


@dataclass
class Survey:
    """A sheet's cells that are not shown as the numbers that they hold."""

    # What a cell holds for each 1 that it shows: PER_CENT, or 1,000 for one that is shown in thousands.
    scales: dict[Position, float] = field(default_factory=dict)
    errors: dict[Position, str] = field(default_factory=dict)  # such as #REF!


def check_corners(place: str, rows: int, columns: int) -> None:
    check_extent(place, columns)
    if rows * columns > MOST_CELLS:
        raise InputError(f"{place}: it spans {rows:,} by {columns:,} cells, and the limit is {MOST_CELLS:,}.")


def survey_workbook(path: Path, file: str) -> dict[str, Survey] | None:
    """Return each sheet's survey, or None if the file is no xlsx. A sheet too large is refused unread."""
    if not zipfile.is_zipfile(path):
        return None
    with zipfile.ZipFile(path) as archive:
        if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
            return None
        scales = _read_scales(archive)
        return {
            name: _survey_sheet(_read_pieces(archive, member), scales, f"{file} ({name})")
            for name, member in _list_sheets(archive).items()
        }


def _list_sheets(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the archive's member for each sheet's name."""
    links = _find_elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    members = {}
    for sheet in _find_elements(archive, "xl/workbook.xml", "sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
        member = "xl/" + targets.get(link, "").removeprefix("/").removeprefix("xl/")
        if member in archive.namelist():
            members[sheet.get("name", "")] = member
    return members


def _survey_sheet(pieces: Iterator[bytes], scales: dict[bytes, float], place: str) -> Survey:
    survey, rows, columns = Survey(), 0, 0
    is_odd = re.compile(b"|".join([rb'\bt="e"', *(rb'\bs="%s"' % style for style in scales)])).search
    for piece in pieces:
        if filled := _FILLED_CELL.findall(piece):
            rows = max(rows, int(filled[-1][1]))
            columns = max(columns, *(parse_column(letters.decode()) + 1 for letters in dict(filled)))
            check_corners(place, rows, columns)
        if not is_odd(piece):
            continue
        for attributes, content in _CELL.findall(piece):
            at = re.search(rb'\br="([A-Z]+)(\d+)"', attributes) if is_odd(attributes) else None
            if at is None:
                continue
            position = int(at[2]) - 1, parse_column(at[1].decode())
            if b't="e"' in attributes:
                error = re.search(rb"v>(#[^<]*)<", content)
                survey.errors[position] = error[1].decode() if error else "#ERROR!"
            elif style := re.search(rb'\bs="(\d+)"', attributes):
                survey.scales[position] = scales[style[1]]
    return survey


def _read_scales(archive: zipfile.ZipFile) -> dict[bytes, float]:
    """Return the scale of each style that shows a number at another size, by the style's number."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    by_format: dict[str | None, float] = dict.fromkeys(_BUILT_IN_PER_CENTS, PER_CENT)
    for number_format in _find_elements(archive, "xl/styles.xml", "numFmt"):
        code = re.sub(r'".*?"|\\.|\[.*?\]', "", number_format.get("formatCode", ""))
        # Each comma after the last digit hides three more.
        commas = re.search(r"[0#?](,+)[^0#?]*$", code.partition(";")[0])
        if "%" in code:
            by_format[number_format.get("numFmtId")] = PER_CENT
        elif commas:
            by_format[number_format.get("numFmtId")] = 1000.0 ** len(commas[1])
    styles = [style for group in _find_elements(archive, "xl/styles.xml", "cellXfs") for style in group]
    return {
        b"%d" % number: by_format[style.get("numFmtId")]
        for number, style in enumerate(styles)
        if style.get("numFmtId") in by_format
    }


def _find_elements(archive: zipfile.ZipFile, member: str, tag: str) -> list[ElementTree.Element]:
    return ElementTree.fromstring(archive.read(member)).findall(f".//{{*}}{tag}")


def _read_pieces(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """Yield a sheet's XML in pieces that are cut after a cell or, where no cell ends, between tags."""
    held = b""
    with archive.open(member) as stream:
        while piece := stream.read(2**22):
            held += piece
            last_cell = max(held.rfind(b"</c>"), held.rfind(b":c>") - 1)
            cut = last_cell + len(b"</c>") if last_cell >= 0 else max(held.rfind(b"<"), len(held) - 1000, 0)
            yield held[:cut]
            held = held[cut:]
