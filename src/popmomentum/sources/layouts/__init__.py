"""One module for each publisher's layouts, and one for a user's own table."""

from popmomentum.sources.layout import Layout, Request
from popmomentum.sources.layouts import eurostat, hmd, own, statcan, wpp
from popmomentum.sources.sheet import Sheet

_PUBLISHED = (
    statcan.full_table,
    statcan.as_displayed,
    statcan.life_table_workbook,
    hmd.table,
    wpp.package_table,
    wpp.download,
    eurostat.tsv,
    eurostat.sdmx_csv,
)


def recognise(sheet: Sheet, request: Request) -> Layout:
    for recogniser in _PUBLISHED if sheet.head and not request.source.columns else ():
        if layout := recogniser(sheet, request):
            return layout
    return own.table(sheet, request)
