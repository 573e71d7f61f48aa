"""Years and days, as labels or within other text."""

import re
from collections.abc import Callable
from datetime import date
from functools import partial

from popmomentum.frames.observations import Trait
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.months import (
    describe_month,
    describe_part_of_year,
    describe_quarter,
    read_month,
)
from popmomentum.sources.labels.periods import (
    PERIOD,
    Periods,
    is_month,
    periods_in,
    read_ends,
    read_period,
    whole_years,
)
from popmomentum.sources.labels.words import folded, meaning, take, without_footnote, words

__all__ = ["YEAR", "Periods", "day_of", "periods_in", "read_year", "take_date", "whole_years"]

YEAR = r"(?<![\d.,])(?:1[5-9]|2[0-3])\d\d(?!\d)"
_WORD = r"(?<![^\W\d_])([^\W\d_]+)"
_NTH = r"(?<!\d)(\d\d?)(?:st|nd|th|er|o|°|\.)?(?!\d)"
_AFTER_YEAR = r"([.,]0+|\s*\(?[pre]\)?|jj00|[ t]00:00:00.*)$"  # decimals, a flag, a code or a time
_DAYS = {"start": 0.0, "middle": 0.5, "end": 1.0}
# The year before the first of each of Japan's eras, and of Taiwan's calendar.
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018, "民國": 1911, "民国": 1911}
_YEAR_OF_ERA = re.compile(rf"({'|'.join(_ERAS)}) ?(\d{{1,3}}|元)(?= ?年)")

_HALVES = "A half-year's count is taken as that of its last day. If it is not, set `reference_date`."

_Reader = Callable[[re.Match[str]], Facts]  # raises ValueError if the match is no date


def day_of(month: int, day: int) -> float:
    """Return a day as a fraction of the year. 31 December is its end; 30 June and 1 July are its middle."""
    usual = {(12, 31): 1.0, (6, 30): 0.5, (7, 1): 0.5}
    return usual.get((month, day), (date(2000, month, day) - date(2000, 1, 1)).days / 366)


def read_year(label: str, beside: Periods = (), census_transition: bool = False) -> Facts:
    """Return the year, period, month or day that a whole label names, or else a problem.

    `beside` are the table's periods, which show whether a period's last year belongs to it.
    """
    text = folded(without_footnote(label)).lstrip("'")
    if whole := re.fullmatch(f"{PERIOD} inclusive", text):
        return whole_years(*read_ends(whole))
    unflagged = re.sub(_AFTER_YEAR, "", text)
    unflagged = re.sub(r"(?<=^\d{4})\d\)$", "", unflagged)  # a footnote's mark that is no longer raised
    if single := re.fullmatch(r"([1-9]\d{3})([-+]?)", unflagged):
        return {"year": int(single[1]), "traits": Trait.OLD_TERRITORY if single[2] == "-" else 0}
    if run_together := re.fullmatch(r"((?:19|20)\d\d)(0[1-9]|1[0-2])(\d\d)?", unflagged):
        facts = _read_digits_run_together(*run_together.groups())
    elif period := re.fullmatch(PERIOD, unflagged):
        facts = _read_period_or_month(period, beside, census_transition)
    else:
        facts, rest = take_date(unflagged, beside, census_transition)
        if take("fillers", words(rest))[1]:
            facts = read_month_of_year(text) or read_month_of_year(unflagged)
    if "year" in facts:
        return facts
    return {"problem": f'"{label[:80]}" is not a year, a period or a date'}


def _read_digits_run_together(year: str, month: str, day: str | None) -> Facts:
    """Return the day of 20020101 or the month of 201812. 201112 may be the years 2011-12, and gives none."""
    if day is None:
        is_period = int(month) == (int(year) + 1) % 100
        return {} if is_period else {"year": int(year), **describe_month(int(month))}
    try:
        return _describe_day(year, int(month), int(day))
    except ValueError:
        return {}


def read_month_of_year(plain: str) -> Facts:
    """Return the year and its month or quarter if folded text says no more, as "mar-2020" or "q1 2020"."""
    years = re.findall(YEAR, plain)
    if len(years) != 1:
        return {}
    part = re.sub(rf"(?:\b(?:de|of) )?{YEAR}(?: [年년])?", " ", plain)
    facts = read_month(part, "month" if re.fullmatch(r"\d\d?[/-]\d{4}", plain) else None)
    return {} if "problem" in facts else {"year": int(years[0]), **facts}


def take_date(text: str, beside: Periods = (), census_transition: bool = False) -> tuple[Facts, str]:
    """Return what folded text says of time, and the rest. Several years say nothing, nor do several days."""
    dates, rest = take_every_date(text, beside, census_transition)
    facts = merge_facts(*dates)
    if len({found["year"] for found in dates if "year" in found}) > 1:
        facts = {"day": facts["day"]} if "day" in facts else {}
    if len({found["day"] for found in dates if "day" in found}) > 1:
        for name in ("day", "month", "quarter"):
            facts.pop(name, None)
    return facts, rest


def take_every_date(
    text: str, beside: Periods = (), census_transition: bool = False
) -> tuple[list[Facts], str]:
    """Return each day, part of a year, period and year in folded text, and the rest."""
    dates: list[Facts] = []
    if not text.isascii():
        text = _YEAR_OF_ERA.sub(_write_western_year, text)
    if re.search(r"\d", text):
        read_span = partial(_read_period_or_month, beside=beside, census_transition=census_transition)
        for pattern, read in _DAY_AND_PART_READERS:
            text = _cut(pattern, read, text, dates)
        text = _cut(rf"(?={YEAR}){PERIOD}(?![\d-])", read_span, text, dates)
        text = _cut(rf"({YEAR})(\.0\b)?", lambda match: {"year": int(match[1])}, text, dates)
    days, text = take("days", re.sub(r"(?<=mid)-|(?<=year)-(?=end)|(?<=[dl])['’]", " ", text))
    return dates + [{"day": _DAYS[day]} for day in days], text


def _cut(pattern: str, read: _Reader, text: str, dates: list[Facts]) -> str:
    """Return text without the matches of a pattern that can be read, whose facts are added to `dates`."""

    def remove(match: re.Match[str]) -> str:
        try:
            dates.append(read(match))
        except ValueError:
            return match[0]
        return " "

    return re.sub(pattern, remove, text)


def _write_western_year(match: re.Match[str]) -> str:
    return f" {_ERAS[match[1]] + (1 if match[2] == '元' else int(match[2]))}"


def _read_period_or_month(period: re.Match[str], beside: Periods, census_transition: bool) -> Facts:
    if is_month(period, beside):
        return {"year": int(period[1]), **describe_month(int(period[3]))}
    return read_period(period, beside, census_transition)


def _describe_day(year: str, month: int, day: int) -> Facts:
    fraction = day_of(month, day)
    return {
        "day": fraction,
        "year": int(year),
        "marks": 0 if fraction in _DAYS.values() else Mark.PART_OF_YEAR,
    }


def _read_year_last(match: re.Match[str]) -> Facts:
    """Return a date such as 31.12.2020. The day comes first, unless the second number is above 12."""
    first, second = int(match[1]), int(match[3])
    if match[2] == "/" and first != second and max(first, second) <= 12:
        raise ValueError("either could be the month")
    month, day = (first, second) if second > 12 else (second, first)
    return _describe_day(match[4], month, day)


def _read_named_day(month: str, day: str) -> Facts:
    number = meaning("months", month)
    if number is None:
        raise ValueError("the word is no month")
    return {"day": day_of(int(number), int(day))}


def _read_months_between(match: re.Match[str]) -> Facts:
    """Return the whole years from the start of one month to the end of another."""
    first, last = meaning("months", match[1]), meaning("months", match[3])
    if first is None or last is None:
        raise ValueError("a word is no month")
    year = int(match[2])
    years, odd_months = divmod(12 * (int(match[4]) - year) + int(last) + 1 - int(first), 12)
    if odd_months or years < 1:
        raise ValueError("they make no whole years")
    if int(first) == 1:
        return whole_years(year, year + years - 1) if years > 1 else {"year": year}
    note = "A period that starts within a year counts as that year. Counts over several years become yearly."
    return {"year": year, "start": (int(first) - 1) / 12, "years": years, "note": note}


# In order: each takes its matches out of the text before the next looks at it.
_DAY_AND_PART_READERS: list[tuple[str, _Reader]] = [
    # July 2020 - June 2021, 1 April 2020 to 31 March 2021
    (rf"(?:\b1 )?{_WORD}\.? ({YEAR}) ?(?:-|to|a|bis) ?(?:3[01] )?{_WORD}\.? ({YEAR})", _read_months_between),
    # 2020-12-31, 2020.12.31
    (
        rf"({YEAR})([-./]) ?(\d\d?)\2 ?(\d\d?)\b",
        lambda match: _describe_day(match[1], int(match[3]), int(match[4])),
    ),
    (r"(?<![\d.])(\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4})\b", _read_year_last),
    (r"(?<![\d.])(31\. ?12|0?1\. ?0?1)\.(?!\d)", lambda match: {"day": float(match[1].startswith("31"))}),
    # 10月1日
    (r"(?<!\d)(\d\d?) [月월] (\d\d?) [日일]", lambda match: {"day": day_of(int(match[1]), int(match[2]))}),
    # 2020年12月
    (
        rf"({YEAR}) [年년] (0?[1-9]|1[0-2]) [月월]",
        lambda match: {"year": int(match[1]), **describe_month(int(match[2]))},
    ),
    # 1st of July, July 1
    (rf"{_NTH}[ -]?(?:de |of )?{_WORD}", lambda match: _read_named_day(match[2], match[1])),
    (rf"{_WORD}\.? ?{_NTH}", lambda match: _read_named_day(match[1], match[2])),
    # 2020Q1, 2020TIV, 2020M03, and half a year: 2020H1
    (
        rf"({YEAR})[ -]?[qkt]([1-4])\b",
        lambda match: {"year": int(match[1]), **describe_quarter(int(match[2]))},
    ),
    (
        rf"({YEAR})[ -]?[qkt](iv|i{{1,3}})\b",
        lambda match: {"year": int(match[1]), **describe_quarter(4 if match[2] == "iv" else len(match[2]))},
    ),
    (
        rf"({YEAR})[ -]?m(0[1-9]|1[0-2])\b",
        lambda match: {"year": int(match[1]), **describe_month(int(match[2]))},
    ),
    (
        rf"({YEAR})[ -]?[hsp]([12])$",
        lambda match: {"year": int(match[1]), **describe_part_of_year(int(match[2]) / 2), "warning": _HALVES},
    ),
]
