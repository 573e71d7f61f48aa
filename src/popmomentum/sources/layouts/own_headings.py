"""What the heading of a column of values says in a user's own table."""

import re

from popmomentum.frames.observations import COUNTS
from popmomentum.sources.labels import SEXES, Facts, read_age, read_sex, read_year, words
from popmomentum.sources.layout import merged
from popmomentum.sources.vocabulary import direction_of, measure_named, without_unit

_RATES_OF = {
    "mortality": "mx",
    "fertility": "asfr",
    "births": "crude_birth_rate",
    "migration": "migration_rate",
}
_AS_RATE = {"deaths": "mx", "births": "asfr", "migrants": "migration_rate"}
_ANY_VALUE = r"values?|valeurs?|counts?|number|nombre|"
_PERIOD = r"(?<!\d)[12]\d{3}( ?[-/–] ?(\d{4}|\d\d))?(?!\d)"


def read_heading(heading: str, role: str | None, census_transition: bool = False) -> Facts | None:
    """Its measure, unit, year, sex or age, as in "Female deaths 2001"; None for a heading of labels."""
    if not heading:
        return None
    if heading == "LX":
        return {"problem": 'the heading "LX" could be lx or Lx; name the column under `columns`'}
    text, scale = without_unit(heading)
    facts: Facts = {} if scale is None else {"scale": scale}
    if period := re.search(_PERIOD, text):
        facts = merged(facts, read_year(period[0], census_transition))
        text = re.sub(r"^[xy](?= )|\.0$", "", text.replace(period[0], " "), flags=re.IGNORECASE)
    found = _measure(text, role)
    if found is None:
        found = _with_sex(text, role)
    if found is None and "problem" not in (age := read_age(heading)):
        return age
    if found is None:
        return None
    measure = found.get("measure")
    if scale is not None and scale < 1 and measure in COUNTS:
        if measure not in _AS_RATE or scale == 1e-2:
            return None
        found["measure"] = "crude_birth_rate" if role == "births" else _AS_RATE[measure]
    return merged(facts, found)


def _with_sex(text: str, role: str | None) -> Facts | None:
    for pattern in SEXES.values():
        if sex := re.search(rf"\b({pattern})\b", words(text)):
            # The case of the rest tells lx from Lx.
            rest = re.sub(rf"(?<![^\W_])({pattern})(?![^\W_])", " ", text, flags=re.IGNORECASE).strip("_ ()+")
            if (found := _measure(rest, role)) is not None:
                return {**found, "sex": read_sex(sex[0])["sex"]}
    return None


def _measure(text: str, role: str | None) -> Facts | None:
    bare = re.sub(r"\((persons|number|count|personnes|nombre|years|per (person|woman))\)", "", text)
    if measure := measure_named(bare):
        return {"measure": measure}
    plain = words(bare)
    if re.fullmatch(r"rates?|taux", plain):
        return {"measure": _RATES_OF.get(role or "", "rate")}
    if role in (None, "migration") and "migra" in plain and (direction := direction_of(plain)):
        measure = "migration_rate" if plain.endswith(" rate") else "migrants"
        return {"measure": measure, "flow": plain.removesuffix(" rate"), **direction}
    return {} if re.fullmatch(_ANY_VALUE, plain) else None
