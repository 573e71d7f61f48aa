"""What a heading says: the key that it names, or several facts, as in "Females 15-19, 31 Dec (thousands)"."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from popmomentum.frames.observations import ALL_AGES
from popmomentum.sources.labels.dates import Periods, take_date
from popmomentum.sources.labels.facts import UNSTATED, Facts, merge_facts
from popmomentum.sources.labels.sex_and_age import INITIALS, SEXES, read_age
from popmomentum.sources.labels.words import folded, meaning, mentions, phrases, take, without_footnote, words

UNUSED = "unused"
_SYMBOL = re.compile(r"(?<![^\W_])(?:[n15] ?)?([a-zA-Z]) ?(?:[xX]|\([xX](?:, ?n)?\))(?![^\W_])")
_SYMBOLS = {"l": "lx", "L": "Lx", "D": "deaths", "K": "population", "N": "population"}
_SYMBOLS_IN_EITHER_CASE = {"m": "mx", "q": "qx", "a": "ax", "f": "asfr", "b": "births"}
_SYMBOLS_IN_EITHER_CASE |= dict.fromkeys("dptes", UNUSED)
_RATES_OF = {
    "mortality": "mx",
    "fertility": "asfr",
    "births": "crude_birth_rate",
    "migration": "migration_rate",
}
_AS_RATE = {"deaths": "mx", "births": "asfr", "migrants": "migration_rate"}
_DIRECTIONS = {"returning": "in", "net_out": "out", "net": "net", "in": "in", "out": "out"}
_LONGEST_AGE = 12  # words
_AGES_WITHIN = r"(?<!\w)(\d+ ?(-|to|a) ?\d+|\d+ ?\+|< ?\d+)(?!\w)"


@dataclass(frozen=True)
class Heading:
    facts: Facts = field(default_factory=dict)
    rest: str = ""  # the words that were not understood
    is_total: bool = False  # of whatever the headings beside it divide
    is_symbol: bool = False  # a life table's
    is_rate: bool = False  # it says "rate", but not of what


@lru_cache(2**14)
def key_named(name: str) -> str | None:
    """In "GEO/AGE", the first names the labels below."""
    name = re.sub(r"\(.*?\)|\[.*?\]", "", without_footnote(name))
    for text in (name, _spaced(name), re.split(r"[/\\]", name)[0]):
        qualifiers, rest = take("qualifiers", words(text))
        if key := meaning("keys", text) or meaning("keys", rest):
            return "code" if key == "region" and "code" in qualifiers else key
    return None


def direction_of(name: str) -> Facts:
    plain = {"in": "in", "entree": "in", "out": "out", "sortie": "out"}.get(words(name).removesuffix("s"))
    found = (way for each, way in _DIRECTIONS.items() if mentions("directions", name, each))
    return {"direction": way} if (way := plain or next(found, None)) else {}


def take_unit(text: str) -> tuple[Facts, str]:
    """The unit that folded text states, and the rest."""
    hundred, thousand, million = (phrases("units", each) for each in ("hundred", "thousand", "million"))
    power = r"(?:10{0,2}(?:[ ,.]?000){1,2}|100)(?!\d)"
    whom = "|".join(
        (phrases("sexes"), phrases("totals", "persons"), phrases("measures", "population", "births"))
    )
    per = rf"(?:{phrases('units', 'per')}\.?|/(?= ?1[ ,.]?000)) ?"
    per += rf"(?:({power})|({hundred})|{thousand})(?: (?:{whom}))?"
    if found := re.search(per, text):
        facts = {"per": float(re.sub(r"\D", "", found[1])) if found[1] else 100 if found[2] else 1000}
    elif found := re.search(rf"‰|(?<!\d)(?<!\d )%|{phrases('units', 'per_cent')}", text):
        facts = {"per": 1000 if found[0] == "‰" else 100}
    elif found := re.search(rf"(?:\b(?:x|in|en) ?|^|\()({power})s?(?=\)|$| (?:{whom}))|\bx ?({power})", text):
        facts = {"times": float(re.sub(r"\D", "", found[1] or found[2]))}
    elif found := re.search(rf"{thousand}|['’]000s?\b|\(000s?\)", text):
        facts = {"times": 1e3}
    elif found := re.search(phrases("units", "hundreds"), text):
        facts = {"times": 100}
    elif found := re.search(million, text):
        facts = {"times": 1e6}
    else:
        return {}, text
    return facts, text.replace(found[0], " ")


def as_rate(facts: Facts, role: str | None) -> Facts:
    """Deaths per 1,000 are a death rate; but in per cent they are shares of all deaths."""
    is_rate = "measure" in facts and facts.get("per", 1) > 100
    return {**facts, "measure": rate_of(facts["measure"], role)} if is_rate else facts


def rate_of(measure: str, role: str | None) -> str:
    return "crude_birth_rate" if role == measure == "births" else _AS_RATE.get(measure, measure)


def read_heading(
    text: str, role: str | None, beside: Periods = (), census_transition: bool = False
) -> Heading:
    text = without_footnote(text)[:300]
    if text == "LX":
        return Heading({"problem": 'the heading "LX" could be lx or Lx; name the column under `columns`'})
    is_bare_total = (
        mentions("totals", text) and not mentions("ages", text, "years") and not re.search(r"\d", text)
    )
    if "problem" not in (age := read_age(text)) and not is_bare_total:
        return Heading(age)
    symbol, text = _take_symbol(re.sub(r"^(10{3,5}) ?[*·]? ?(?=n?[qm] ?x)", r"per \1 ", text))
    unit, plain = take_unit(folded(_spaced(text)).replace("_", " "))
    when, plain = take_date(plain, beside, census_transition)
    plain = re.sub(r"[^\w+<>=≤≥-]|(?<=[a-z])-(?=[a-z])|(?<=[a-z])(?=\d)|(?<=\d)(?=[a-z])", " ", plain)
    plain = re.sub(r"^[xy]$" if when else "$^", "", " ".join(plain.split()))
    sexes, plain = take("sexes", plain)
    is_rate = bool(mentions("units", plain, "rate")) and not mentions("measures", plain) and not symbol
    what, plain = _take_measure(plain, role)
    if symbol:
        what = {"measure": UNUSED if mentions("measures", text, UNUSED) else symbol}
    totals, plain = take("totals", plain)
    plain = take("units", plain, "number")[1]
    if not sexes and (initial := re.search(r"(?<!\S)(?<!\b[a-z] )[fwmht](?!\S| [a-z]\b)", plain)):
        sexes, plain = [INITIALS[initial[0]]], plain[: initial.start()] + plain[initial.end() :]
    sex = SEXES[sexes[0] if len(set(sexes)) == 1 else "both"] if sexes else {}
    if what.get("measure") == "sex_ratio" or (what.get("measure") in ("asfr", "tfr") and sexes == ["female"]):
        sex = {}
    age, plain = ({}, "") if symbol and len(plain.split()) > 3 else _take_age(plain)
    facts = as_rate(merge_facts(unit, when, what, sex, age), role)
    rest = words(take("fillers", plain)[1])
    if " " in rest and not take("keys", words(plain))[1].strip("x "):  # as in "Year x Sex"
        rest = ""
    return Heading(facts, rest, bool(totals), bool(symbol), is_rate and "flow" not in what)


def _spaced(text: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)


def _take_symbol(text: str) -> tuple[str | None, str]:
    for found in _SYMBOL.finditer(text):
        if measure := _SYMBOLS.get(found[1]) or _SYMBOLS_IN_EITHER_CASE.get(found[1].lower()):
            if words(text) == "n lx" or words(text) == "nlx":
                measure = "Lx"
            return measure, text.replace(found[0], " ")
    return None, text


def _take_measure(plain: str, role: str | None) -> tuple[Facts, str]:
    found, rest = take("measures", plain)
    is_rate, rest = take("units", rest, "rate")
    if UNUSED in found:
        return {"measure": UNUSED}, ""
    if role in (None, "migration") and (direction := direction_of(plain)) and _is_flow(plain, found):
        age = re.search(_AGES_WITHIN, plain)
        flow = words(take("units", plain.replace(age[0], "") if age else plain, "rate")[1])
        measure = "migration_rate" if is_rate or "migration_rate" in found else "migrants"
        return {"measure": measure, "flow": flow, **direction}, age[0] if age else ""
    if len(set(found)) > 1:
        return {"measure": "standard_error" if "standard_error" in found and "rate" in found else UNUSED}, ""
    if is_rate and (not found or found[0] in _AS_RATE):
        return {"measure": rate_of(found[0], role) if found else _RATES_OF.get(role or "", "rate")}, rest
    return ({"measure": found[0]} if found else {}), rest


def _is_flow(plain: str, measures: list[str]) -> bool:
    says_moves = "migra" in plain or "wander" in plain or mentions("directions", plain, "in", "out")
    return bool(says_moves) and set(measures) <= {"migrants", "migration_rate"}


def _take_age(plain: str) -> tuple[Facts, str]:
    """The longest run of words that is an age. Among other words, a bare number is none."""
    parts = re.sub(r"(?<=\d) (?=\d)", "-", plain).split()
    if len(parts) > _LONGEST_AGE or not re.search(r"\d|unk|open", plain):
        return {}, plain
    runs = (
        (start, start + size) for size in range(len(parts), 0, -1) for start in range(len(parts) - size + 1)
    )
    for start, end in runs:
        text, rest = " ".join(parts[start:end]), " ".join(parts[:start] + parts[end:])
        if text.startswith("- ") or (text.endswith(" -") and rest):
            continue
        age = read_age(text)
        is_bare = age.get("width") == UNSTATED and take("fillers", words(rest))[1] not in ("", "x")
        if "problem" not in age and not is_bare and age["age"] != ALL_AGES:
            return age, rest * (rest != "x")
    return {}, plain
