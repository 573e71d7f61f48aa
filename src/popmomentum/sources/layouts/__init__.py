"""What is known of publishers. Any table that is not the HMD's or the UN's goes to the general reader."""

from dataclasses import replace

from popmomentum.sources.crosstable.table import read_table
from popmomentum.sources.layout import Conventions, Layout, NotASource, Request
from popmomentum.sources.layouts import eurostat, hmd, statcan, wpp
from popmomentum.sources.sheet import Sheet
from popmomentum.sources.words import words

_ADDED_TITLES = 10  # rows that a user may have typed above a publisher's header
_WONDER = Conventions("CDC WONDER", renamed={"Population": "exposure"})


def recognise(sheet: Sheet, request: Request) -> Layout:
    source = request.source
    if sheet.head and not source.columns:
        if layout := _fixed(sheet, request):
            if source.where or source.sum_over or source.labels:
                raise NotASource(
                    f"{sheet.title}: `where`, `sum_over` and `labels` do not apply to this layout "
                    f"({layout.name}). Use `regions`, `years`, `scenario` or `rename_regions`."
                )
            return layout
        _refuse_if_rearranged(sheet)
    conventions = statcan.conventions(sheet) or eurostat.conventions(sheet, request)
    if (
        request.role == "mortality"
        and sheet.head
        and sheet.head[0][:1] == ["Notes"]
        and "Deaths" in sheet.head[0]
    ):
        conventions = _WONDER
    return read_table(sheet, request, conventions or Conventions())


def _fixed(sheet: Sheet, request: Request) -> Layout | None:
    if layout := hmd.table(sheet):
        return layout
    for row in range(min(_ADDED_TITLES, len(sheet.head))):
        for recogniser in (wpp.package_table, wpp.download):
            if layout := recogniser(replace(sheet, head=sheet.head[row:]), request):
                return replace(layout, header=row)
    return None


def _refuse_if_rearranged(sheet: Sheet) -> None:
    """The UN's files do not print their units."""
    for cell in (cell for row in sheet.head[:_ADDED_TITLES] for cell in row[:40]):
        if words(cell) in ("locid", "agegrpspan"):
            raise NotASource(
                f"{sheet.title}: the heading {cell} is from the UN, but the layout is not. Use the file as "
                "it was downloaded, or give its `columns` and its unit to read it as your own."
            )
