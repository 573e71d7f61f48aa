"""Periods such as 2010-2015, and whether their last year belongs to them."""

import re
from collections.abc import Collection, Iterable

from popmomentum.frames.observations import Trait
from popmomentum.sources.labels.facts import Facts
from popmomentum.sources.labels.words import folded

PERIOD = r"([1-9]\d{3}) ?([-/]|to|a|bis|till?) ?(\d{4}|\d\d)"
_LONGEST_PERIOD = 50

Periods = Collection[tuple[int, int]]  # the first and last year of each


def periods_in(labels: Iterable[str]) -> set[tuple[int, int]]:
    """Return the periods that some labels name."""
    return {read_ends(period) for label in labels if (period := re.search(PERIOD, folded(label)))}


def read_ends(period: re.Match[str]) -> tuple[int, int]:
    """Return the first and the last year of a match of PERIOD. Those of 1999-01 are 1999 and 2001."""
    first, last = int(period[1]), int(period[3])
    if len(period[3]) == 2:
        last = first + (last - first) % 100
    return first, last


def whole_years(first: int, last: int) -> Facts:
    """Return the period from 1 January of the first year to 31 December of the last."""
    years = last - first + 1
    counted, offset = ("middle", 1) if years == 3 else ("first", 0)
    note = f"Periods of {years} years count as their {counted} year, and their counts are divided by {years}."
    return {"year": first + offset, "start": -offset, "years": years, "note": note}


def read_period(period: re.Match[str], beside: Periods, census_transition: bool) -> Facts:
    """Return what a match of PERIOD says, or nothing if it is too long. `beside` are the table's periods."""
    first, last = read_ends(period)
    span = last - first
    if not 0 <= span <= _LONGEST_PERIOD:
        return {}
    if span == 0:
        return {"year": first}
    if span == 5 and census_transition:
        return {"year": last}
    is_split_year = span == 1 and period[2] == "/"
    if not is_split_year and includes_both_ends(first, last, beside):
        return whole_years(first, last)
    facts = _from_mid_year(first, span)
    if span == 1 and not is_split_year and not _shares_an_end(first, last, beside):
        facts["warning"] = (
            f'"{period[0]}" is taken as twelve months. If it is two whole years, its counts are twice too '
            f"high: in `labels`, say that it means {first}-{last} inclusive."
        )
    return facts


def includes_both_ends(first: int, last: int, beside: Periods) -> bool:
    """Return whether a period is made of whole years, rather than running from mid-year to mid-year.

    2010-2014 is, beside 2015-2019; 2010-2015 is not, beside 2015-2020. Where its neighbours do not show
    it, a period is whole years unless its ends are one year apart, or a multiple of five.
    """
    span = last - first
    if span == 2:  # the three years of a life table
        return True
    adjoins = any(start == last + 1 or end == first - 1 for start, end in beside)
    overlaps = any(first < start < last or first < end < last for start, end in beside)
    if adjoins != _shares_an_end(first, last, beside) and not overlaps:
        return adjoins
    return span != 1 and span % 5 != 0


def is_month(period: re.Match[str], beside: Periods) -> bool:
    """Return whether a label such as 2011-12 is a month.

    It is if it cannot be a period, as 2020-03 cannot, or if a label beside it is such a month, or if
    three labels would be periods with the same first or last year.
    """
    if len(period[3]) != 2 or period[2] not in "-/" or not 1 <= int(period[3]) <= 12:
        return False
    first, last = read_ends(period)
    likely = [(start, end) for start, end in {*beside, (first, last)} if 1 <= end % 100 <= 12]
    if first == last or any(_LONGEST_PERIOD < end - start < 100 for start, end in likely):
        return True
    return sum(start == first for start, _ in likely) > 2 or sum(end == last for _, end in likely) > 2


def _shares_an_end(first: int, last: int, beside: Periods) -> bool:
    return any(start == last or end == first for start, end in beside)


def _from_mid_year(first: int, years: int) -> Facts:
    if years == 1:
        note = "A year that spans two calendar years counts as the first."
    else:
        note = (
            f"Periods of {years} years count as their first year, and their counts are divided by {years}. "
            "They are taken to run from mid-year to mid-year."
        )
    return {"year": first, "start": 0.5, "years": years, "traits": Trait.DATE_ASSUMED, "note": note}
