"""Web pages with tables, and Excel 2003's XML, as sheets. Offices often call both .xls."""

import re
from contextlib import suppress
from dataclasses import replace
from html.parser import HTMLParser
from typing import Any
from xml.etree import ElementTree

from popmomentum.errors import InputError
from popmomentum.sources.formats.encodings import guess_encoding
from popmomentum.sources.formats.sheet import MOST_COLUMNS, Sheet, sheet_of_rows
from popmomentum.sources.formats.text import describe_guess, find_marked_encoding
from popmomentum.sources.formats.xlsx import check_corners

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_UNSEEN = ("script", "style", "title", "xml")
_PARAGRAPHS = ("br", "p", "div", "caption", "table", "li", "h1", "h2", "h3", "h4", "h5", "h6")

Cells = dict[tuple[int, int], Any]  # by row and column, from 0


def is_markup(start: bytes) -> bool:
    text = start.decode(find_marked_encoding(start) or "utf-8-sig", errors="ignore").lstrip().lower()
    return text.startswith("<") and bool(re.search(r"<(html|table|\?xml|!doctype|meta|workbook)", text))


def read_markup(content: bytes, file: str, encoding: str | None) -> list[Sheet]:
    """Return a workbook's sheets or, of a web page, one with all its tables and the text between them."""
    text, assumptions = _decode(content, file, encoding)
    if re.search(r"<(\w+:)?Workbook\s", text[:4096]):
        sheets = _read_excel_xml(text, file)
    elif re.search(r"<t[dh][\s>]", text, re.IGNORECASE):
        page = _Page(file)
        page.feed(text)
        page.close()
        sheets = [_build_sheet(file, "", page.cells)]
    else:
        raise InputError(f"{file}: this is a web page or XML, not a table. Save it as CSV or xlsx.")
    return [replace(sheet, assumptions=assumptions) for sheet in sheets]


def _decode(content: bytes, file: str, encoding: str | None) -> tuple[str, list[str]]:
    """Return a file's text, and what was assumed of its encoding."""
    encoding = encoding or find_marked_encoding(content)
    if encoding is None:
        with suppress(UnicodeDecodeError):
            return content.decode("utf-8-sig"), []
        declared = re.search(rb"""(?:charset|encoding)=["']?([\w-]+)""", content[:4096], re.IGNORECASE)
        if declared:
            # Browsers, too, read the one as the other.
            encoding = declared[1].decode().lower().replace("iso-8859-1", "cp1252")
    guessed = None if encoding else guess_encoding(content)
    try:
        return content.decode(encoding or guessed or "utf-8"), [describe_guess(guessed)] if guessed else []
    except (UnicodeError, LookupError) as error:
        raise InputError(f"{file}: cannot decode the text ({error}). Check `encoding`.") from None


def _build_sheet(file: str, name: str, cells: Cells) -> Sheet:
    height = 1 + max((row for row, _ in cells), default=-1)
    width = 1 + max((column for _, column in cells), default=-1)
    check_corners(file, height, width)
    rows = [[cells.get((row, column), "") for column in range(width)] for row in range(height)]
    return sheet_of_rows(file, name, rows, {})


def _read_excel_xml(text: str, file: str) -> list[Sheet]:
    try:
        worksheets = ElementTree.fromstring(text.lstrip()).findall(f"{_EXCEL}Worksheet")
        cells = [_read_worksheet(worksheet) for worksheet in worksheets]
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(f"{file}: this XML workbook cannot be read ({error}). Save it as xlsx.") from None
    if not worksheets:
        raise InputError(f"{file}: this XML workbook has no sheet. Save it as xlsx.")
    return [
        replace(
            _build_sheet(file, worksheet.get(f"{_EXCEL}Name", ""), own),
            hides_per_cents=True,
            is_hidden="Hidden" in worksheet.findtext("{*}WorksheetOptions/{*}Visible", ""),
        )
        for worksheet, own in zip(worksheets, cells, strict=True)
    ]


def _read_worksheet(worksheet: ElementTree.Element) -> Cells:
    """Return a worksheet's cells. A row or a cell follows the last, unless its Index says where it is."""
    cells: Cells = {}
    row = 0
    for element in worksheet.iter(f"{_EXCEL}Row"):
        row, column = int(element.get(f"{_EXCEL}Index", row + 1)), 0
        for cell in element.findall(f"{_EXCEL}Cell"):
            column = int(cell.get(f"{_EXCEL}Index", column + 1))
            if (data := cell.find(f"{_EXCEL}Data")) is not None:
                text = "".join(data.itertext())
                is_number = data.get(f"{_EXCEL}Type") == "Number" and text.strip()
                cells[row - 1, column - 1] = float(text) if is_number else text
            column += int(cell.get(f"{_EXCEL}MergeAcross", 0))
        row += int(element.get(f"{_EXCEL}Span", 0))
    return cells


class _Page(HTMLParser):
    """Lays a page out as a spreadsheet would. A merged cell's text is in its top left corner."""

    def __init__(self, file: str) -> None:
        super().__init__()
        self.cells: Cells = {}
        self._file = file
        self._row, self._next_column = -1, 0
        self._open: tuple[int, int] | None = None  # the cell, or the paragraph, that text is added to
        self._is_in_cell = self._is_unseen = False
        self._taken_until: dict[int, int] = {}  # by column, the row after a cell that spans several

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _UNSEEN:
            self._is_unseen = True
        elif tag == "tr":
            self._row, self._next_column = self._row + 1, 0
            self._open, self._is_in_cell = None, False
        elif tag in ("td", "th"):
            self._open_cell(dict(attrs))
        elif tag == "sup":  # a footnote's number must not join a value's digits
            self._add_text(" (")
        else:
            self._end_paragraph(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag in _UNSEEN:
            self._is_unseen = False
        elif tag in ("td", "th", "tr", "table"):
            self._open, self._is_in_cell = None, False
            if tag == "table":
                self._taken_until.clear()
        elif tag == "sup":
            self._add_text(")")
        else:
            self._end_paragraph(tag)

    def handle_data(self, data: str) -> None:
        if self._is_unseen:
            return
        if self._open is None and data.strip():
            self._row += 1
            self._open = self._row, 0
        self._add_text(data)

    def _open_cell(self, attributes: dict[str, str | None]) -> None:
        self._row = max(self._row, 0)
        while self._taken_until.get(self._next_column, 0) > self._row:
            self._next_column += 1
        spans = (str(attributes.get(name)) for name in ("rowspan", "colspan"))
        height, width = (max(int(span), 1) if re.fullmatch(r"\d{1,4}", span) else 1 for span in spans)
        self._open, self._is_in_cell = (self._row, self._next_column), True
        self._next_column += width
        if self._next_column > MOST_COLUMNS:
            check_corners(self._file, self._row + 1, self._next_column)
        if height > 1:
            self._taken_until |= dict.fromkeys(range(self._open[1], self._next_column), self._row + height)

    def _end_paragraph(self, tag: str) -> None:
        if tag not in _PARAGRAPHS:
            return
        self._add_text(" ")
        if not self._is_in_cell:
            self._open = None

    def _add_text(self, text: str) -> None:
        if self._open is not None:
            self.cells[self._open] = self.cells.get(self._open, "") + text
