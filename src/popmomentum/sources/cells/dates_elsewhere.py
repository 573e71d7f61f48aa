"""A day on a workbook's other sheets, or under a long table, which may date counts that have no date."""

from collections.abc import Collection

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.dates import take_every_date
from popmomentum.sources.labels.title_lines import fold_title, is_imprint

_SHORTEST_PROSE, _CELLS_JUDGED, _QUOTED = 12, 300, 150


def list_prose(sheet: Sheet) -> list[str]:
    return [cell for row in sheet.head for cell in row if len(cell) >= _SHORTEST_PROSE][:_CELLS_JUDGED]


def warn_of_date(title: str, prose: list[str], years: Collection[int]) -> str | None:
    """Return a warning if a text names a day in one of some years, or the first or last day of any."""
    for text in prose:
        plain = fold_title(text)
        dates = take_every_date(plain)[0]
        days = {date["day"] for date in dates if "day" in date and "note" not in date} - {0.5}
        named = {date["year"] for date in dates if "year" in date}
        fits = not named.isdisjoint(years) if named else days <= {0, 1}
        if days and fits and not is_imprint(plain):
            return (
                f'{title}: "{text[:_QUOTED]}" names a day that is not taken as the date of the counts. '
                "`reference_date` states it."
            )
    return None
