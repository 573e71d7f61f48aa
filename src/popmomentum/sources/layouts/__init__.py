"""One module for each publisher's layouts, and one for a user's own table."""

from dataclasses import replace

from popmomentum.sources.labels import words
from popmomentum.sources.layout import Layout, NotASource, Request
from popmomentum.sources.layouts import eurostat, hmd, own, statcan, wpp
from popmomentum.sources.sheet import Sheet

_WITH_TITLES = (statcan.as_displayed, statcan.life_table_workbook, hmd.table)
_HEADER_FIRST = (statcan.full_table, wpp.package_table, wpp.download, eurostat.tsv, eurostat.sdmx_csv)
_ADDED_TITLES = 10  # rows that a user may have typed above a publisher's header
# Read as a table of one's own, a publisher's file would lose its units and symbols.
_SIGNATURES = {
    "Statistics Canada": ("dguid", "scalar factor", "facteur scalaire"),
    "the UN": ("locid", "agegrpspan"),
    "Eurostat": ("obs value", "obs flag"),
}


def recognise(sheet: Sheet, request: Request) -> Layout:
    if sheet.head and not request.source.columns:
        if layout := _published(sheet, request):
            return layout
        _refuse_if_rearranged(sheet)
    return own.table(sheet, request)


def _published(sheet: Sheet, request: Request) -> Layout | None:
    for recogniser in _WITH_TITLES:
        if layout := recogniser(sheet, request):
            return layout
    for row in range(min(_ADDED_TITLES, len(sheet.head))):
        for recogniser in _HEADER_FIRST:
            if layout := recogniser(replace(sheet, head=sheet.head[row:]), request):
                return replace(layout, header=row)
    return None


def _refuse_if_rearranged(sheet: Sheet) -> None:
    for cell in (cell for row in sheet.head[: own.TITLE_ROWS] for cell in row):
        for publisher, headings in _SIGNATURES.items():
            if words(cell) in headings:
                raise NotASource(
                    f"{sheet.title}: the heading {cell} is from {publisher}, but the layout is not. Use the "
                    "file as it was downloaded, or give its `columns` and its unit to read it as your own."
                )
