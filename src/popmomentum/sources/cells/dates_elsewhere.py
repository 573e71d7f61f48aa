"""A day in a workbook's notes or on its cover, which may be the date of counts that have none."""

from collections.abc import Collection, Iterable

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.dates import take_every_date
from popmomentum.sources.labels.title_lines import fold_title, is_imprint

_SHORTEST_PROSE, _CELLS_JUDGED, _QUOTED = 20, 300, 150


def warn_of_date_in_prose(sheets: Iterable[Sheet], years: Collection[int]) -> str | None:
    """Return a warning if some sheets' prose names a day, other than mid-year, in one of some years."""
    for sheet in sheets:
        prose = [cell for row in sheet.head for cell in row if len(cell) >= _SHORTEST_PROSE]
        for text in prose[:_CELLS_JUDGED]:
            plain = fold_title(text)
            dates = take_every_date(plain)[0]
            has_day = any(date.get("day", 0.5) != 0.5 and "note" not in date for date in dates)
            if has_day and any(date.get("year") in years for date in dates) and not is_imprint(plain):
                return (
                    f'{sheet.title}: "{text[:_QUOTED]}" names a day that is not taken as the date of the '
                    "counts. `reference_date` states it."
                )
    return None
