"""Years, periods and days, as labels or within other text."""

import re
from collections.abc import Callable, Collection, Iterable
from datetime import date

from popmomentum.frames.observations import Trait
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.words import folded, meaning, phrases, take, without_footnote

_YEAR = r"(?<![\d.,])(?:1[5-9]|2[0-3])\d\d(?!\d)"
_PERIOD = r"([1-9]\d{3}) ?([-/]|to|a|bis|till?) ?(\d{4}|\d\d)"
_DAYS = {"start": 0.0, "middle": 0.5, "end": 1.0}
_LONGEST_PERIOD = 50

Periods = Collection[tuple[int, int]]


def day_of(month: int, day: int) -> float:
    """As a fraction of the year. 31 December is its end, and both 30 June and 1 July are its middle."""
    usual = {(12, 31): 1.0, (6, 30): 0.5, (7, 1): 0.5}
    return usual.get((month, day), (date(2000, month, day) - date(2000, 1, 1)).days / 366)


def periods_in(labels: Iterable[str]) -> set[tuple[int, int]]:
    return {_ends(found) for label in labels if (found := re.search(_PERIOD, folded(label)))}


def read_year(label: str, beside: Periods = (), census_transition: bool = False) -> Facts:
    """`beside` are the table's periods, which show whether a period's last year belongs to it."""
    text = folded(without_footnote(label)).lstrip("'")
    if whole := re.fullmatch(f"{_PERIOD} inclusive", text):
        return whole_years(*_ends(whole))
    text = re.sub(r"([.,]0+|\s*\(?[pre]\)?|jj00|[ t]00:00:00.*)$", "", text)
    if single := re.fullmatch(r"([1-9]\d{3})([-+]?)", text):
        return {"year": int(single[1]), "traits": Trait.OLD_TERRITORY if single[2] == "-" else 0}
    if period := re.fullmatch(_PERIOD, text):
        facts = _period(period, beside, census_transition)
    else:
        facts, rest = take_date(text, beside, census_transition)
        facts = {} if take("fillers", " ".join(re.findall(r"\w+", rest)))[1] else facts
    return facts if "year" in facts else {"problem": f'"{label[:80]}" is not a year, a period or a date'}


def whole_years(first: int, last: int) -> Facts:
    """From 1 January of the first to 31 December of the last."""
    years = last - first + 1
    counted = "middle" if years == 3 else "first"
    note = f"Periods of {years} years count as their {counted} year, and their counts are divided by {years}."
    return {"year": first + (years == 3), "start": -(years == 3), "years": years, "note": note}


def take_date(text: str, beside: Periods = (), census_transition: bool = False) -> tuple[Facts, str]:
    """What folded text says of time, and the rest. Several years say nothing, and so do several days."""
    found: list[Facts] = []

    def cut(pattern: str, read: Callable[[re.Match[str]], Facts]) -> None:
        nonlocal text

        def replace(match: re.Match[str]) -> str:
            try:
                found.append(read(match))
            except ValueError:
                return match[0]
            return " "

        text = re.sub(pattern, replace, text)

    if re.search(r"\d", text):
        month, nth = f"({phrases('months')})", r"(?<!\d)(\d\d?)(?:st|nd|th|er|o|°|\.)?(?!\d)"
        cut(rf"({_YEAR})-(\d\d)-(\d\d)\b", lambda at: _dated(at[1], int(at[2]), int(at[3])))
        cut(r"(?<![\d.])(\d\d?)([./-])(\d\d?)\2(\d{4})\b", _day_first)
        cut(r"(?<![\d.])(31\.12|0?1\.0?1)\.(?!\d)", lambda at: {"day": float(at[1] == "31.12")})
        if re.search(month, text):
            cut(rf"{nth}[ -]?(?:de |of )?{month}", lambda at: _dated(None, _month(at[2]), int(at[1])))
            cut(rf"{month}\.? ?{nth}", lambda at: _dated(None, _month(at[1]), int(at[2])))
        cut(rf"({_YEAR})[ -]?[qkt]([1-4])\b", lambda at: _part(at[1], int(at[2]) / 4))
        cut(rf"({_YEAR})m(0[1-9]|1[0-2])\b", lambda at: _part(at[1], (int(at[2]) - 0.5) / 12))
        cut(rf"(?={_YEAR}){_PERIOD}(?![\d-])", lambda at: _period(at, beside, census_transition))
        cut(rf"({_YEAR})(\.0\b)?", lambda at: {"year": int(at[1])})
    days, text = take("days", text.replace("mid-", "mid ").replace("year-end", "year end"))
    found += [{"day": _DAYS[each]} for each in days]
    facts = merge_facts(*found)
    if len({each["year"] for each in found if "year" in each}) > 1:
        facts = {name: facts[name] for name in ("day",) if name in facts}
    if len({each["day"] for each in found if "day" in each}) > 1:
        del facts["day"]
    return facts, text


def _ends(period: re.Match[str]) -> tuple[int, int]:
    first, last = int(period[1]), int(period[3])
    return first, last if len(period[3]) == 4 else first + (last - first) % 100


def _period(period: re.Match[str], beside: Periods, census_transition: bool) -> Facts:
    first, last = _ends(period)
    span = last - first
    if not 0 <= span <= _LONGEST_PERIOD:
        return {}
    if span == 5 and census_transition:
        return {"year": last}
    shares_ends = any(start == last or end == first for start, end in beside)
    adjoins = any(start == last + 1 or end == first - 1 for start, end in beside)
    overlaps = any(first < start < last or first < end < last for start, end in beside)
    is_split_year = span == 1 and period[2] == "/"
    is_shown = shares_ends != adjoins and not overlaps
    if span in (0, 2) or not (is_split_year or (shares_ends if is_shown else span == 1 or span % 5 == 0)):
        return whole_years(first, last) if span else {"year": first}
    facts: Facts = {"year": first, "start": 0.5, "years": span, "traits": Trait.DATE_ASSUMED}
    if span > 1:
        note = f"Periods of {span} years count as their first year, and their counts are divided by {span}."
        return {**facts, "note": f"{note} They are taken to run from mid-year to mid-year."}
    facts["note"] = "A year that spans two calendar years counts as the first."
    if not (shares_ends or is_split_year):
        facts["warning"] = (
            f'"{period[0]}" is taken as twelve months. If it is two whole years, its counts are twice too '
            f"high: in `labels`, say that it means {first}-{last} inclusive."
        )
    return facts


def _month(name: str) -> int:
    return int(meaning("months", name) or 0)


def _dated(year: str | None, month: int, day: int) -> Facts:
    facts: Facts = {"day": day_of(month, day)}
    if year:
        facts |= {"year": int(year), "marks": 0 if facts["day"] in _DAYS.values() else Mark.PART_OF_YEAR}
    return facts


def _day_first(match: re.Match[str]) -> Facts:
    day, month = int(match[1]), int(match[3])
    if match[2] == "/" and day != month and max(day, month) <= 12:
        raise ValueError("either could be the month")
    return _dated(match[4], *((day, month) if month > 12 else (month, day)))


def _part(year: str, day: float) -> Facts:
    note = "A count is taken to be for the end of its quarter, or the middle of its month."
    return {
        "year": int(year),
        "day": day,
        "marks": Mark.PART_OF_YEAR,
        "traits": Trait.DATE_ASSUMED,
        "note": note,
    }
