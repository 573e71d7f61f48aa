"""The measure that a heading names, in words or by a life table's symbol."""

import re

from popmomentum.sources.labels.facts import Facts
from popmomentum.sources.labels.words import mentions, take, words

UNUSED = "unused"
_SYMBOL = re.compile(r"(?<![^\W_])(?:[n15] ?)?([a-zA-Z]) ?(?:[xX]|\([xX](?:, ?n)?\))(?![^\W_])")
_SYMBOLS = {"l": "lx", "L": "Lx", "D": "deaths", "K": "population", "N": "population"}
_SYMBOLS_IN_EITHER_CASE = {"m": "mx", "q": "qx", "a": "ax", "f": "asfr", "b": "births"}
_SYMBOLS_IN_EITHER_CASE |= dict.fromkeys("dptes", UNUSED)
_RATE_OF_ROLE = {
    "mortality": "mx",
    "fertility": "asfr",
    "births": "crude_birth_rate",
    "migration": "migration_rate",
}
_RATE_OF_COUNT = {"deaths": "mx", "births": "asfr", "migrants": "migration_rate"}
# The first that a name mentions gives its direction.
_DIRECTIONS = {"returning": "in", "net_out": "out", "net": "net", "in": "in", "out": "out"}
_BARE_DIRECTIONS = {"in": "in", "entree": "in", "out": "out", "sortie": "out"}
_AGES_WITHIN = r"(?<!\w)(\d+ ?(-|to|a) ?\d+|\d+ ?\+|< ?\d+)(?!\w)"


def direction_of(name: str) -> Facts:
    """Return the direction of a flow by its name, or nothing."""
    if direction := _BARE_DIRECTIONS.get(words(name).removesuffix("s")):
        return {"direction": direction}
    for kind, direction in _DIRECTIONS.items():
        if mentions("directions", name, kind):
            return {"direction": direction}
    return {}


def as_rate(facts: Facts, role: str | None) -> Facts:
    """Return facts in which deaths per 1,000 are a death rate. In per cent, they are shares of all deaths."""
    if "measure" in facts and facts.get("per", 1) > 100:
        return {**facts, "measure": rate_of(facts["measure"], role)}
    return facts


def rate_of(measure: str, role: str | None) -> str:
    """Return the rate of a count, or any other measure as it is."""
    if role == measure == "births":
        return "crude_birth_rate"
    return _RATE_OF_COUNT.get(measure, measure)


def take_symbol(text: str) -> tuple[str | None, str]:
    """Return the measure of the first symbol such as qx or L(x,n), and the text without it."""
    for match in _SYMBOL.finditer(text):
        measure = _SYMBOLS.get(match[1]) or _SYMBOLS_IN_EITHER_CASE.get(match[1].lower())
        if not measure:
            continue
        if words(text) in ("n lx", "nlx"):  # survivors have no width
            measure = "Lx"
        return measure, text.replace(match[0], " ")
    return None, text


def qualify_symbol(measure: str, text: str) -> str:
    """Return a symbol's measure, or UNUSED if the words beside it make it another, as "margin of error"."""
    if measure == "ax" and not mentions("printed", text, "derived"):  # ax is itself an average
        return measure
    return UNUSED if mentions("measures", text, UNUSED) else measure


def take_measure(plain: str, role: str | None) -> tuple[Facts, str]:
    """Return the measure that plain words name, and the rest. Two measures name one that is not used."""
    named, rest = take("measures", plain)
    is_rate, rest = take("units", rest, "rate")
    if UNUSED in named:
        return {"measure": UNUSED}, ""
    if role in (None, "migration") and _is_flow(plain, named) and (direction := direction_of(plain)):
        flow, ages = _split_off_ages(plain)
        measure = "migration_rate" if is_rate or "migration_rate" in named else "migrants"
        return {"measure": measure, "flow": words(take("units", flow, "rate")[1]), **direction}, ages
    if len(set(named)) > 1:
        return {"measure": "standard_error" if {"standard_error", "rate"} <= set(named) else UNUSED}, ""
    if not named:
        return ({"measure": _RATE_OF_ROLE.get(role or "", "rate")} if is_rate else {}), rest
    return {"measure": rate_of(named[0], role) if is_rate else named[0]}, rest


def _is_flow(plain: str, measures: list[str]) -> bool:
    says_moves = "migra" in plain or "wander" in plain or mentions("directions", plain, "in", "out")
    return bool(says_moves) and set(measures) <= {"migrants", "migration_rate"}


def _split_off_ages(plain: str) -> tuple[str, str]:
    if ages := re.search(_AGES_WITHIN, plain):
        return plain.replace(ages[0], ""), ages[0]
    return plain, ""
