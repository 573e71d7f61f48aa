"""Choosing how a table's layout is found. One that is not stated, the HMD's or the UN's is guessed."""

from dataclasses import replace

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.guess.table import guess_layout
from popmomentum.sources.layouts.layout import Conventions, Layout, NotASource, Request
from popmomentum.sources.layouts.publishers import eurostat, hmd, sdmx, statcan, wpp_downloads, wpp_packages
from popmomentum.sources.layouts.stated import state_layout

_ADDED_TITLES = 10  # rows that a user may have typed above a publisher's header
_WONDER = Conventions("CDC WONDER", renamed={"Population": "exposure"})


def recognise(sheet: Sheet, request: Request) -> Layout:
    """Return a table's layout: as the user states it, as its publisher's is known, or else as guessed."""
    source = request.source
    if request.block is not None:
        return state_layout(sheet, request, request.block)
    if sheet.head and not source.columns:
        if layout := _find_fixed_layout(sheet, request):
            if source.where or source.sum_over or source.labels:
                raise NotASource(
                    f"{sheet.title}: `where`, `sum_over` and `labels` do not apply to this layout "
                    f"({layout.name}). Use `regions`, `years`, `scenario` or `rename_regions`."
                )
            return layout
        _refuse_if_rearranged(sheet)
    return guess_layout(sheet, request, _choose_conventions(sheet, request))


def _find_fixed_layout(sheet: Sheet, request: Request) -> Layout | None:
    """Return the layout of a table of the HMD or the UN, or None if it is neither's."""
    if layout := hmd.find_layout(sheet, request):
        return layout
    for row in range(min(_ADDED_TITLES, len(sheet.head))):
        below = replace(sheet, head=sheet.head[row:])
        if layout := wpp_packages.find_layout(below, request) or wpp_downloads.find_layout(below, request):
            return replace(layout, header=row)
    return None


def _refuse_if_rearranged(sheet: Sheet) -> None:
    """Refuse a table with the UN's headings in another layout, as its unit is not printed."""
    for row in sheet.head[:_ADDED_TITLES]:
        for cell in row[:40]:
            if words(cell) in ("locid", "agegrpspan"):
                raise NotASource(
                    f"{sheet.title}: the heading {cell} is from the UN, but the layout is not. Use the file "
                    "as it was downloaded, or give its `columns` and its unit to read it as your own."
                )


def _choose_conventions(sheet: Sheet, request: Request) -> Conventions:
    """Return the conventions of the first publisher that knows the sheet for its own, or else none."""
    if request.role == "mortality" and _is_wonder_s_deaths(sheet):
        return _WONDER
    for publisher in (statcan, eurostat, sdmx):
        if publisher.is_recognised(sheet):
            conventions: Conventions = publisher.build_conventions(sheet, request)
            return conventions
    return Conventions()


def _is_wonder_s_deaths(sheet: Sheet) -> bool:
    return bool(sheet.head) and sheet.head[0][:1] == ["Notes"] and "Deaths" in sheet.head[0]
