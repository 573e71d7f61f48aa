"""What Statistics Canada's dimensions and their members mean, in English and French."""

import re
from collections.abc import Callable

from popmomentum.frames.observations import Trait
from popmomentum.sources.labels import Facts, read_age, read_sex, read_year, words
from popmomentum.sources.layout import merged
from popmomentum.sources.vocabulary import direction_of, without_unit

_FRENCH_REGIONS = {
    "Terre-Neuve-et-Labrador": "Newfoundland and Labrador",
    "Île-du-Prince-Édouard": "Prince Edward Island",
    "Nouvelle-Écosse": "Nova Scotia",
    "Nouveau-Brunswick": "New Brunswick",
    "Québec": "Quebec",
    "Colombie-Britannique": "British Columbia",
    "Territoires du Nord-Ouest": "Northwest Territories",
    "Territoires du Nord-Ouest incluant Nunavut": "Northwest Territories including Nunavut",
    "Territoires du Nord-Ouest incluant le Nunavut": "Northwest Territories including Nunavut",
}
# The first pattern that fits names the flow. Inflows and outflows are the parts of a net flow beside them.
_FLOWS = {
    r"inflows|outflows|entrees|sorties|residu": None,
    r"non permanent": "net non-permanent residents",
    r"temporary|temporaire": "net temporary emigration",
    r"returning|de retour": "returning emigrants",
    r"net emigration|emigration nette|solde de l emigration": "net emigration",
    r"immigrants": "immigrants",
    r"emigrants": "emigrants",
    r"in migrants|entrants": "interprovincial in-migrants",
    r"out migrants|sortants": "interprovincial out-migrants",
    r"interprovincial|net migration|solde migratoire|migration nette": "net interprovincial migration",
}
_MEASURES = {
    r"margin of error|marge d erreur|percent|pourcentage|standardi|normalise": None,
    r"age specific fertility|taux de fecondite (par|selon)": "asfr",
    r"^(mortality rate|taux de mortalite)": "mx",
    r"^(number of |nombre de )?(deaths|deces)$": "deaths",
    r"^(number of |nombre de )?(live )?(births|naissances)( vivantes)?$": "births",
}
_SCALARS = {"thousands": 1e3, "milliers": 1e3, "millions": 1e6, "hundreds": 100, "centaines": 100}
_SCALARS |= {"tens": 10, "dizaines": 10, "units": 1, "unites": 1}
_UNUSED = {"skip": "a measure that is not used"}


def without_footnotes(label: str) -> str:
    """A displayed label such as "Nunavut 8" or "Quebec i5425"; but "1" is an age."""
    label = re.sub(r"(?<=\S)( i?\d{1,2}| i\d+)+$", "", label)
    return re.sub(r" \((Terminated|Terminé)\)$", "", label)


def reader_for(dimension: str) -> Callable[[str], Facts]:
    name = words(dimension)
    for pattern, read in (
        (r"^geo", read_region),
        (r"^(ref date|reference period|periode de reference)", read_year),
        (r"^(sex|gender|genre)", read_sex),
        (r"^(age|groupe d age)", _age),
        (r"migrant|^components|^composantes", _flow),
        (r"^(characteristics|caracteristiques|element)", _measure),
        (r"scenario", lambda label: {"scenario": label, "traits": Trait.PROJECTED}),
    ):
        if re.search(pattern, name):
            return read
    return lambda label: {"scenario": label}


def implied_by(dimensions: list[str], split_year: bool, is_census: bool) -> Facts:
    """The measure of a table that has no dimension for it, and how its ages are counted."""
    readers, names = set(map(reader_for, dimensions)), words(" ".join(dimensions))
    at_start = {"traits": Trait.AGE_AT_START if split_year and _age in readers else 0}
    if readers & {_flow, _measure}:
        return at_start if _flow in readers else {}
    if re.search(r"time of death|moment du deces", names):
        return {"measure": "deaths"}
    if split_year:
        return {"measure": "deaths" if _age in readers else "births", **at_start}
    if _age in readers and not re.search(r"mother|mere", names):
        return {"measure": "population", "traits": 0 if is_census else Trait.ADJUSTED}
    return {"measure": "births"} if _age in readers else _UNUSED


def read_region(label: str) -> Facts:
    name = re.sub(r", (place of residence|lieu de résidence).*", "", label)
    return {"region": _FRENCH_REGIONS.get(name, name)} if name else {"problem": "the region is blank"}


def read_scalar(label: str) -> Facts:
    scale = _SCALARS.get(words(label))
    return {"scale": scale} if scale else {"problem": f'"{label}" is not a known scalar factor'}


def read_status(label: str) -> Facts:
    if label == "E":
        return {"note": "Values that Statistics Canada marks E, use with caution, are used."}
    return {"unavailable": int(label in ("..", "...", "x", "F"))}


def _age(label: str) -> Facts:
    if re.search(r"median|average|moyen", words(label)):
        return _UNUSED
    return read_age(label.rpartition(", ")[2], bare_width=1)


def _flow(label: str) -> Facts:
    for pattern, flow in _FLOWS.items():
        if re.search(pattern, words(label)):
            if flow is None:
                return _UNUSED
            scope = "internal" if "interprovincial" in flow else "international"
            return {"measure": "migrants", "flow": flow, "scope": scope, **direction_of(flow)}
    facts = _measure(label)
    return facts if "skip" not in facts else {"problem": f'"{label}" is not a known kind of migrant'}


def _measure(label: str) -> Facts:
    if symbol := re.search(r"(?<!\.)\((lx|Lx|qx)\)$", label):
        return {"measure": symbol[1]}
    measure = next((each for pattern, each in _MEASURES.items() if re.search(pattern, words(label))), None)
    if measure == "asfr":
        # These rates are per 1,000 women, which only a footnote says.
        ages = re.search(r"\d+ (to|à) \d+", label)
        return merged({"measure": measure, "scale": 1e-3}, read_age(ages[0] if ages else label))
    if measure == "mx":
        return {"measure": measure, "scale": without_unit(label)[1] or 1e-3}
    return {"measure": measure} if measure else _UNUSED
