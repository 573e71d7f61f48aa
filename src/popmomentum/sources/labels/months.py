"""Months and quarters."""

import re

from popmomentum.frames.observations import Trait
from popmomentum.sources.labels.facts import Facts, Mark
from popmomentum.sources.labels.words import meaning, take, without_footnote, words

PART_OF_YEAR_NOTE = "A count is taken to be for the end of its quarter, or the middle of its month."
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}


def describe_month(month: int) -> Facts:
    return {"month": month, **describe_part_of_year((month - 0.5) / 12)}


def describe_quarter(quarter: int) -> Facts:
    return {"quarter": quarter, **describe_part_of_year(quarter / 4)}


def describe_part_of_year(day: float) -> Facts:
    """Return the facts of a part of a year whose population is taken to be counted on `day`."""
    return {"day": day, "marks": Mark.PART_OF_YEAR, "traits": Trait.DATE_ASSUMED, "note": PART_OF_YEAR_NOTE}


def read_month(label: str, numbered: str | None = None) -> Facts:
    """Return the month or quarter of a label with no year, such as "Januar", "M03", "3月" or "Q1".

    `numbered` is "month" or "quarter" if a heading says what a bare number is.
    """
    plain = words(without_footnote(label))
    names, rest = take("months", plain)
    if len(set(names)) == 1 and rest.lstrip("0") in ("", names[0]):
        return describe_month(int(names[0]))
    if coded := re.fullmatch(r"m(0[1-9]|1[0-2])|(0?[1-9]|1[0-2]) [月월]", plain):
        return describe_month(int(coded[1] or coded[2]))
    if coded := re.fullmatch(r"[qkt] ?([1-4])|([1-4]) ?[qt]", plain):
        return describe_quarter(int(coded[1] or coded[2]))
    is_quarter, rest = take("parts_of_year", plain, "quarter")
    number = _read_ordinal(rest)
    if (is_quarter or numbered == "quarter") and 1 <= number <= 4:
        return describe_quarter(number)
    if not is_quarter and numbered == "month" and rest.isdecimal() and 1 <= number <= 12:
        return describe_month(number)
    return {"problem": f'"{label[:80]}" is not a month or a quarter; say what it means in `labels`'}


def _read_ordinal(plain: str) -> int:
    """Return the number of "3", "3rd", "III" or "third", or else 0."""
    if digits := re.fullmatch(r"(?:第 )?(\d\d?)(?:st|nd|rd|th|er|e|o)?", plain):
        return int(digits[1])
    return _ROMAN.get(plain) or int(meaning("ordinals", plain) or 0)
