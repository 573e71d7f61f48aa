"""The facts that a heading of values states, as in "Females 15-19, 31 Dec (thousands)"."""

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from popmomentum.frames.observations import ALL_AGES
from popmomentum.sources.labels.dates import YEAR, Periods, read_month_of_year, take_date
from popmomentum.sources.labels.facts import UNSTATED, Facts, Mark, merge_facts
from popmomentum.sources.labels.key_names import key_named, space_camel_case
from popmomentum.sources.labels.measures import (
    UNUSED,
    as_rate,
    direction_of,
    qualify_symbol,
    rate_of,
    take_measure,
    take_symbol,
)
from popmomentum.sources.labels.sex_and_age import INITIALS, SEXES, may_be_age, read_age, read_sex
from popmomentum.sources.labels.units import is_per_woman, take_unit, take_yearly
from popmomentum.sources.labels.words import folded, meaning, mentions, take, without_footnote, words

__all__ = [
    "UNUSED",
    "Heading",
    "as_rate",
    "direction_of",
    "key_named",
    "rate_of",
    "read_heading",
    "take_unit",
]

_LONGEST_HEADING = 300  # characters
_LONGEST_AGE = 12  # words
_BETWEEN_WORDS = re.compile(r"[^\w+<>=≤≥-]|(?<=[a-z])-(?=[a-z])|(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])")
_JOINING_DASH = re.compile(r"(?<=\w)-([^\W\d_]+)$")
_LONE_INITIAL = re.compile(r"(?<!\S)(?<!\b[a-z] )[fwmht](?!\S| [a-z]\b)")


@dataclass(frozen=True)
class Heading:
    facts: Facts = field(default_factory=dict)
    rest: str = ""  # the words that were not understood
    is_total: bool = False  # of whatever the headings beside it divide
    is_symbol: bool = False  # a life table's
    is_rate: bool = False  # it says "rate", but not of what


def read_heading(
    text: str, role: str | None, beside: Periods = (), census_transition: bool = False
) -> Heading:
    """Return what a heading says. `beside` are the table's periods."""
    return _read_heading(
        without_footnote(text)[:_LONGEST_HEADING], role, frozenset(beside), census_transition
    )


@lru_cache(2**15)  # `inspect` reads a table again for each entry that it tries
def _read_heading(text: str, role: str | None, beside: Periods, census_transition: bool) -> Heading:
    if text == "LX":
        return Heading({"problem": 'the heading "LX" could be lx or Lx; name the column under `columns`'})
    if "problem" not in (age := read_age(text)) and not _is_bare_total(text):
        return Heading(age)
    symbol, text = take_symbol(re.sub(r"^(10{3,5}) ?[*·]? ?(?=n?[qm] ?x)", r"per \1 ", text))
    plain = folded(_JOINING_DASH.sub(_part_from_sex, space_camel_case(text))).replace("_", " ")
    if role == "births" and is_per_woman(plain):  # such a rate is no crude birth rate
        role = "fertility"
    unit, plain = take_unit(re.sub(rf"^({YEAR}) ?[pre]$", r"\1", plain))  # less a year's flag
    yearly, plain = take_yearly(plain)
    when, undated = take_date(plain, beside, census_transition)
    if "year" in when and mentions("cohorts", undated):
        return Heading({"measure": UNUSED})
    heading = _read_words(_separate_words(undated, bool(when)), role, symbol and qualify_symbol(symbol, text))
    # A month's name counts only if nothing else is unknown, since "Viña del Mar 2020" has none.
    if "year" in when and heading.rest and (month := read_month_of_year(f"{heading.rest} {when['year']}")):
        heading, when = replace(heading, rest=""), merge_facts(when, month)
    if "year" in when and mentions("counts", undated, "census"):
        when = merge_facts(when, {"marks": Mark.CENSUS})
    return replace(heading, facts=as_rate(merge_facts(unit, yearly, when, heading.facts), role))


def _part_from_sex(dash: re.Match[str]) -> str:
    """Return a dash and its word, with a space for the dash if the word is a sex: "39-Male" is no "39-"."""
    return f" {dash[1]}" if "problem" not in read_sex(dash[1]) else dash[0]


def _is_bare_total(text: str) -> bool:
    """Return whether a heading is a total that does not say of what, unlike "All ages"."""
    return (
        bool(mentions("totals", text)) and not mentions("ages", text, "years") and not re.search(r"\d", text)
    )


def _separate_words(plain: str, had_date: bool) -> str:
    """Return words and numbers with single spaces between them, and the signs that ages use."""
    plain = " ".join(_BETWEEN_WORDS.sub(" ", plain).split())
    return "" if had_date and plain in ("x", "y") else plain  # R and Stata write X2020 and y2020


def _read_words(plain: str, role: str | None, symbol: str | None) -> Heading:
    """Return the sex, measure and age of a heading whose symbol, unit and date have been taken out."""
    sexes, plain = take("sexes", plain)
    says_only_rate = bool(mentions("units", plain, "rate")) and not mentions("measures", plain)
    measure, plain = take_measure(plain, role)
    if symbol:
        measure = {"measure": symbol}
    totals, plain = take("totals", plain)
    plain = take("units", plain, "number")[1]
    if not sexes and (initial := _LONE_INITIAL.search(plain)):
        sexes, plain = [INITIALS[initial[0]]], plain[: initial.start()] + plain[initial.end() :]
    if symbol and len(plain.split()) > 3:  # the words only explain the symbol
        plain = ""
    if measure.get("measure") in ("tfr", "crude_birth_rate") and re.fullmatch(r"\d", plain.strip()):
        plain = ""  # a footnote's number, as in TFR2
    age, plain = _take_age(plain)
    return Heading(
        merge_facts(measure, _choose_sex(sexes, measure.get("measure")), age),
        _find_unknown_words(plain),
        is_total=bool(totals),
        is_symbol=bool(symbol),
        is_rate=says_only_rate and not symbol and "flow" not in measure,
    )


def _choose_sex(sexes: list[str], measure: str | None) -> Facts:
    """Return the sex that a heading mentions. Two are both, and the women of a fertility rate are mothers."""
    if not sexes or measure == "sex_ratio":
        return {}
    if measure in ("asfr", "tfr") and set(sexes) == {"female"}:
        return {}
    return SEXES[sexes[0] if len(set(sexes)) == 1 else "both"]


def _find_unknown_words(plain: str) -> str:
    rest = words(take("fillers", plain)[1])
    if " " in rest and not take("keys", words(plain))[1].strip("x "):  # as in "Year x Sex"
        return ""
    return rest


def _take_age(plain: str) -> tuple[Facts, str]:
    """Return the longest run of words that is an age, and the rest. Among others, a bare number is none."""
    parts = re.sub(r"(?<=\d) (?=\d)", "-", plain).split()
    if len(parts) > _LONGEST_AGE or not re.search(r"\d|unk|open", plain):
        return {}, plain
    fits = [may_be_age(part) for part in parts]
    for size in range(len(parts), 0, -1):
        for start in range(len(parts) - size + 1):
            end = start + size
            if not all(fits[start:end]):
                continue
            run, rest = " ".join(parts[start:end]), " ".join(parts[:start] + parts[end:])
            if age := _read_age_beside(run, rest):
                return age, "" if rest == "x" else rest
    return {}, plain


def _read_age_beside(run: str, rest: str) -> Facts:
    """Return the age group that some of a heading's words name, if the `rest` allow it."""
    if run.startswith("- ") or (run.endswith(" -") and rest):  # such a dash only parts the heading
        return {}
    if not re.search(r"\d|unk|open", run) and not meaning("ages", run):
        return {}
    age = read_age(run)
    if "problem" in age or age["age"] == ALL_AGES:
        return {}
    is_called_age = bool(mentions("keys", run.partition(" ")[0], "age")) and not run.startswith("x")
    is_bare = (
        age["width"] == UNSTATED and not is_called_age and take("fillers", words(rest))[1] not in ("", "x")
    )
    return {} if is_bare else age
