"""Choosing how a table's layout is found. One that is not stated, the HMD's or the UN's is guessed."""

from dataclasses import replace

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.guess.table import guess_layout
from popmomentum.sources.layouts.layout import Conventions, Layout, NotASource, Request
from popmomentum.sources.layouts.publishers import eurostat, hmd, statcan, wpp
from popmomentum.sources.layouts.stated import state_layout

_ADDED_TITLES = 10  # rows that a user may have typed above a publisher's header
_WONDER = Conventions("CDC WONDER", renamed={"Population": "exposure"})


def recognise(sheet: Sheet, request: Request) -> Layout:
    """Return a table's layout: as the user states it, as its publisher's is known, or else as guessed."""
    source = request.source
    if request.block is not None:
        return state_layout(sheet, request, request.block)
    if sheet.head and not source.columns:
        if layout := _fixed(sheet, request):
            if source.where or source.sum_over or source.labels:
                raise NotASource(
                    f"{sheet.title}: `where`, `sum_over` and `labels` do not apply to this layout "
                    f"({layout.name}). Use `regions`, `years`, `scenario` or `rename_regions`."
                )
            return layout
        _refuse_if_rearranged(sheet)
    if statcan.is_recognised(sheet):
        conventions = statcan.build_conventions(sheet, request)
    else:
        conventions = eurostat.conventions(sheet, request) or Conventions()
    if (
        request.role == "mortality"
        and sheet.head
        and sheet.head[0][:1] == ["Notes"]
        and "Deaths" in sheet.head[0]
    ):
        conventions = _WONDER
    return guess_layout(sheet, request, conventions)


def _fixed(sheet: Sheet, request: Request) -> Layout | None:
    if layout := hmd.table(sheet, request):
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
