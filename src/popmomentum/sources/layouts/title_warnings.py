"""Warnings that name a unit or a date which a title states, but which the reading does not use."""

import re

from popmomentum.config.sources import Source
from popmomentum.sources.labels.dates import take_date, take_every_date
from popmomentum.sources.labels.facts import Facts, Mark
from popmomentum.sources.labels.title_lines import (
    COUNTED_ON_A_DAY,
    compile_figure_in_per_cent,
    find_last_month,
    find_month_of_year,
    fold_title,
    is_imprint,
    read_title,
    take_units,
)
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.layout import Request
from popmomentum.sources.layouts.titles import Titles

_LONGEST_QUOTATION = 120
_NEAR = 0.05  # of a year: the middle of June is as good as 30 June


def warn_of_unused_titles(titles: Titles, used: Facts, stated: set[str], request: Request) -> Facts:
    """Return a warning for each line whose unit or date is not among the facts that are `used`.

    `stated` names the facts that the labels give. These, and the config, overrule a title without one.
    """
    warnings = []
    for line in titles.list_lines_in_use(request.role):
        plain = fold_title(line)
        doubts = (
            _doubt_unit(plain, used, stated, request.source),
            _doubt_day(plain, used, stated, request),
            _doubt_years(plain, stated, request),
        )
        warnings += [f'Its title "{_shorten(line)}" {doubt}' for doubt in doubts if doubt]
    for line in (*titles.remarks, *(f"{name}: {label}" for name, label in titles.captions)):
        plain = fold_title(line)
        if is_imprint(plain):
            continue
        doubt = _doubt_unit(plain, used, stated, request.source)
        # Any other day in a remark is more likely that of printing.
        if not doubt and take_date(plain)[0].get("day") in (0, 1):
            doubt = _doubt_day(plain, used, stated, request)
        if doubt:
            warnings.append(f'Its line "{_shorten(line)}" {doubt}')
    return {"warning": " ".join(dict.fromkeys(warnings))} if warnings else {}


def _shorten(line: str) -> str:
    return line if len(line) <= _LONGEST_QUOTATION else f"{line[:_LONGEST_QUOTATION]}…"


def _doubt_unit(plain: str, used: Facts, stated: set[str], source: Source) -> str | None:
    units = take_units(plain)[0]
    if source.thousands is None and "times" not in stated:
        for unit in units:
            if "times" in unit and unit["times"] != used.get("times"):
                return f"gives a unit of {unit['times']:,.0f}, which is not applied. See `thousands`."
    if source.per is not None or "per" in stated:
        return None
    for unit in units:
        if "per" in unit and unit["per"] != used.get("per"):
            return (
                f"gives a base of {unit['per']:,.0f}, which is not applied. `per` states the base of rates."
            )
    if "per" not in used and compile_figure_in_per_cent().search(plain):
        return "has a figure in per cent, which is not taken as the unit. `per` states the base of rates."
    return None


def _doubt_day(plain: str, used: Facts, stated: set[str], request: Request) -> str | None:
    """Return a doubt if a line dates a population otherwise than it is read."""
    source = request.source
    if request.role != "population" or "day" in stated or source.january or source.reference_date:
        return None
    if is_imprint(plain):
        return None
    said = read_title(plain, request.role)
    is_lone_day = said.get("marks", 0) & Mark.PART_OF_YEAR and not {"measures", "note"} & said.keys()
    if is_lone_day and "year" in used and said.get("year") == used["year"] and not mentions("counts", plain):
        return "may be the day of printing, yet dates its counts. `year` and `reference_date` overrule it."
    days = [date["day"] for date in take_every_date(plain)[0] if "day" in date]
    if month := find_month_of_year(plain):
        days.append((month - 0.5) / 12)
    taken = used.get("day", 0.5)
    if all(abs(day - taken) < _NEAR for day in days):
        return None
    return "names a day or a month that is not taken as the date of its counts. `reference_date` states it."


def _doubt_years(plain: str, stated: set[str], request: Request) -> str | None:
    """Return a doubt if a line says that events are not by calendar year, and their labels do not."""
    if request.role in COUNTED_ON_A_DAY or "start" in stated or is_imprint(plain):
        return None
    if request.role in ("mortality", "fertility") and _is_of_cohorts(plain):
        return "speaks of cohorts, but its years are taken as calendar years, not as years of birth."
    days = [date["day"] for date in take_every_date(plain)[0] if "day" in date and "year" in date]
    if len(days) == 2 and days != [0, 1] and "year" not in stated:
        return (
            "gives a period that is taken as a calendar year. A block can have `year: Nov 2003 - Oct 2004`."
        )
    last_month = find_last_month(plain)
    if last_month not in (None, 12):
        return "says that its years do not end in December, but they are taken as calendar years."
    if not last_month and "year" not in stated and mentions("measures", plain) and find_month_of_year(plain):
        return "names a month, but its values are taken as those of the whole year."
    return None


def _is_of_cohorts(plain: str) -> bool:
    """Return whether a title mentions cohorts, and does not set periods beside them."""
    return bool(mentions("cohorts", plain)) and not re.search(r"period|component", plain)
