"""The names that people give to columns, measures, units and flows of migrants."""

import re

from popmomentum.sources.labels import Facts, folded, words

KEYS = {
    "region": r"(regions?|geo|geography|geographie|country|pays|area|province|location|territory|territoire"
    r"|state|county|district)( name)?|name|nom",
    "origin": r"origin",
    "destination": r"destination",
    "year": r"years?|annees?|periode?|time|date|yr|(census|reference) year",
    "sex": r"sex|sexe|gender|genre",
    "age": r"ages?( (group|groups|range|band|class|start|years|in years|of mother|de la mere|at death))?"
    r"|age ?grp|agegroup|(groupe|classe|tranche)s? d ages?|mother s age|x",
    "width": r"width|n",
    "flow": r"flow|flux",
    "direction": r"direction|sens",
    "scope": r"scope",
    "measure": r"measure|mesure|indicator|indicateur|variable",
    "unit": r"units?|unite",
    "scenario": r"scenario|variant|variante",
}

_MEASURES = {
    "population": r"(total )?(population|pop)( (count|size|totale))?|persons|effectifs?|enumerated",
    "deaths": r"(number of |nombre de )?(deaths?|deces)",
    "exposure": r"exposures?|person years|exposition",
    "mx": r"(n ?)?m ?x|(age specific )?(death|mortality) rates?|asdr|taux de mortalite",
    "qx": r"(n ?)?q ?x|quotients? de mortalite|probability of dying",
    "ax": r"(n ?)?a ?x",
    "lx": r"survivors|survivants",
    "Lx": r"n ?l ?x",
    "asfr": r"asfr|(n ?)?f ?x|(age specific )?fertility( rates?)?|(taux de )?fecondite",
    "births": r"(number of |total )?(live )?births|(nombre de )?naissances",
    "share": r"share|pasfr",
    "tfr": r"tfr|total fertility( rate)?|isf",
    "mean_age": r"mean age( of fertility)?",
    "modal_age": r"modal age",
    "children_ever_born": r"(mean |average )?(children ever born|parity)|m?ceb",
    "variance": r"variance",
    "third_moment": r"third moment",
    "crude_birth_rate": r"(crude )?birth rate|cbr",
    "rate": r"(net )?undercoverage( rate)?|(taux de )?sous denombrement( net)?",
    "standard_error": r"standard error|se|erreur type",
    "migrants": r"migrants",
    "migration_rate": r"migration rate",
    "relative_fertility": r"relative fertility",
    "sex_ratio": r"sex ratio( at birth)?|srb",
}

# The first pattern that fits a flow's name gives its direction.
_DIRECTIONS = {
    "in": r"\breturn|\bde retour",
    "out": r"\bnet (\w+ )?emigra|emigration (\w+ )?nette",
    "net": r"\bnet\b|\bnette?\b|\bsolde\b",
}
_PLAIN_DIRECTIONS = {
    "in": r"\bimmigra|\bin ?migra|\barriv|\binflow|\bentrants\b|^(in|entrees?)$",
    "out": r"\bemigra|\bout ?migra|\bdepart|\boutflow|\bsortants\b|^(out|sorties?)$",
}
_UNITS = {
    r"\b(per|pour|p\.?) ?100[ ,.]?000\b": 1e-5,
    r"\b(per|pour|p\.?) ?(1[ ,.]?000|thousand|mille)\b|‰|/ ?1[ ,.]?000\b": 1e-3,
    r"\b(in |en )?(per ?cent(age)?|pour ?cent(age)?|pct)\b|\b(per|pour) ?100\b|%": 1e-2,
    r"\b(in |en )?(thousands|milliers)\b|'000s?\b|\(000s?\)|\bx ?1[ ,.]?000\b": 1e3,
    r"\b(in |en )?millions\b": 1e6,
}


def key_named(name: str) -> str | None:
    plain = words(re.sub(r"\(.*?\)", "", name))
    return next((key for key, pattern in KEYS.items() if re.fullmatch(pattern, plain)), None)


def measure_named(name: str) -> str | None:
    if exact := re.fullmatch(r"([lL]) ?\(?[xX]\)?", name.strip()):
        return None if name.strip() == "LX" else f"{exact[1]}x"
    return next((each for each, pattern in _MEASURES.items() if re.fullmatch(pattern, words(name))), None)


def measures_in(text: str) -> set[str]:
    """The measures that a title mentions."""
    found = {each for each, pattern in _MEASURES.items() if re.search(rf"\b({pattern})\b", words(text))}
    return found - {"deaths"} if re.search(r"death rate", words(text)) else found


def without_unit(text: str) -> tuple[str, float | None]:
    """A heading less its unit, and the factor that undoes the unit."""
    plain = folded(text).replace("_", " ")
    for pattern, scale in _UNITS.items():
        if re.search(pattern, plain):
            whom = r"( (women|femmes|population|persons|people|habitants|girls))?"
            return re.sub(f"(?:{pattern}){whom}", " ", plain), scale
    return text, None


def direction_of(name: str) -> Facts:
    for patterns in (_DIRECTIONS, _PLAIN_DIRECTIONS):
        for direction, pattern in patterns.items():
            if re.search(pattern, words(name)):
                return {"direction": direction}
    return {}
