"""Statistics Canada's conventions, in English and French."""

import re
from functools import partial

from popmomentum.frames.observations import Trait
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.labels.headings import direction_of, take_unit
from popmomentum.sources.labels.sex_and_age import read_age
from popmomentum.sources.labels.words import folded, words
from popmomentum.sources.layouts.layout import Conventions, Reader, Request

_SYMBOLS = r"^(\.\.\.?|[xF]|-?[\d ,.]*\d) ?[A-Eprst]*$"
_LIFE_TABLE = r"(?:life tables?|mortalité[^,]*), [^,]+, (.+?) \d{4}( ?(/|to|à) ?\d{4})?$"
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
_KEYS = {
    r"^geo": "region",
    r"^(sex|gender|genre)": "sex",
    r"^(age|groupe d age)": "age",
    r"migrant|^components|^composantes|^characteristics|^caracteristiques|^element": "measure",
    r"scenario": "scenario",
    r"^(status|statut)$": "status",
    r"^(scalar factor|facteur scalaire)$": "multiplier",
    r"^(uom|unite de mesure)$": "ignore",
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
    r"in[tf]raprovincial": "net intraprovincial migration",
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


def is_recognised(sheet: Sheet) -> bool:
    """Return whether a sheet is a life table, a table as displayed, or a full table of Statistics Canada."""
    names = _list_headings(sheet)
    is_full_table = bool(names & {"ref date", "periode de reference"}) and "geo" in names
    return _is_life_table(names) or bool(_find_table_number(sheet)) or is_full_table or "dguid" in names


def _list_headings(sheet: Sheet) -> set[str]:
    return {words(cell) for row in sheet.head[:12] for cell in row[:40]}


def _is_life_table(names: set[str]) -> bool:
    return {"age", "lx"} <= names and bool(names & {"m e qx", "m e ex"})


def _find_table_number(sheet: Sheet) -> re.Match[str] | None:
    return re.search(r"(Table|Tableau) ?: (\d\d)-\d\d-\d{4}", sheet.text_above(12))


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    names = _list_headings(sheet)
    if _is_life_table(names):
        titles = (re.search(_LIFE_TABLE, sheet.text_above(row)) for row in range(1, 6))
        named = next(({"region": _FRENCH_REGIONS.get(each[1], each[1])} for each in titles if each), {})
        return Conventions(
            "Statistics Canada, life tables", "statcan", implied=lambda *_: named, bare_width=1
        )
    displayed = _find_table_number(sheet)
    is_french = displayed[1] == "Tableau" if displayed else "periode de reference" in names
    is_census = displayed[2] == "98" if displayed else not names & {"value", "valeur"}
    split_year = any(re.fullmatch(r"\d{4} ?/ ?\d{4}", cell) for row in sheet.head[:40] for cell in row[:6])
    has_commas = any(re.fullmatch(r"-?\d+,\d+", cell) for row in sheet.head for cell in row)
    readers: dict[str, Reader] = {
        "region": partial(_region, is_french),
        "code": lambda _, label: {"code": re.sub(r"^\d{4}(?=[A-Z])", "", label)},  # less the census year
        "year": _year,
        "age": lambda usual, label: usual(label.rpartition(", ")[2]),
        "measure": _measure,
        "scenario": lambda _, label: {"scenario": label, "traits": Trait.PROJECTED},
        "status": _status,
        "multiplier": _scalar,
    }
    return Conventions(
        f"Statistics Canada, {'as displayed' if displayed else 'full table'}",
        "statcan",
        _without_footnotes
        if displayed
        else lambda label: re.sub(r"^.*:(.*)\[\d+\]$", r"\1", label) if label.endswith("]") else label,
        lambda name: next((key for pattern, key in _KEYS.items() if re.search(pattern, words(name))), None),
        readers,
        partial(_implied, split_year, is_census),
        bare_width=1,
        decimal="," if is_french and (displayed or has_commas) else ".",
        flags=_SYMBOLS if displayed else "",
    )


def _without_footnotes(label: str) -> str:
    """A displayed label such as "Nunavut 8" or "Quebec i5425"; but "1" is an age."""
    if " " not in label:
        return label
    label = re.sub(r"(?<=\S)( i?\d{1,2}| i\d+)+$", "", label)
    return re.sub(r" \((Terminated|Terminé)\)$", "", label)


def _implied(split_year: bool, is_census: bool, dimensions: list[str], titled: Facts) -> Facts:
    """How ages are counted, and the measure of a table that has neither a title nor a dimension for it."""
    names = words(" ".join(dimensions))
    by_age = "age" in dimensions
    traits = Trait.AGE_AT_START if split_year and by_age else 0
    if not titled["is_unnamed"]:
        return {"traits": traits}
    measure: str | None
    if "destination" in names:
        measure = "migrants"
    elif re.search(r"time of death|moment du deces", names):
        measure = "deaths"
    elif re.search(r"mother|mere", names) or not by_age:
        measure = "births" if by_age or split_year else None
    else:
        measure = "deaths" if split_year else "population"
    if measure == "population":
        return {
            "measure": measure,
            "measures": (),
            "day": titled.get("day", 0.5),
            "traits": Trait.DATE_ASSUMED if is_census else Trait.ADJUSTED,
        }
    note = {} if titled["measures"] else {"note": f"By its dimensions, it is taken to hold {measure}."}
    return {"measure": measure, "traits": traits, **note} if measure else {}


def _region(is_french: bool, usual: Reader, label: str) -> Facts:
    name = re.sub(r", (place of residence|lieu de résidence).*", "", label)
    return usual(_FRENCH_REGIONS.get(name, name) if is_french else name)


def _year(usual: Reader, label: str) -> Facts:
    """A year such as 2001/2002 runs from 1 July."""
    return {**usual(label), "traits": 0}


def _scalar(_: Reader, label: str) -> Facts:
    times = _SCALARS.get(words(label))
    return {"times": times} if times else {"problem": f'"{label}" is not a known scalar factor'}


def _status(_: Reader, label: str) -> Facts:
    if label == "E":
        return {"note": "Values that Statistics Canada marks E, use with caution, are used."}
    return {"unavailable": int(label in ("..", "...", "x", "F"))}


def _measure(_: Reader, label: str) -> Facts:
    plain = words(label)
    for pattern, flow in _FLOWS.items():
        if re.search(pattern, plain):
            scope = "internal" if "provincial" in str(flow) else "international"
            return (
                {"measure": "migrants", "flow": flow, "scope": scope, **direction_of(flow)}
                if flow
                else _UNUSED
            )
    if "migra" in plain:
        return {"problem": f'"{label}" is not a known kind of migrant'}
    if symbol := re.search(r"(?<!\.)\((lx|Lx|qx)\)$", label):
        return {"measure": symbol[1], "per": 1}
    measure = next((each for pattern, each in _MEASURES.items() if re.search(pattern, plain)), None)
    if measure == "asfr":
        # These rates are per 1,000 women, which only a footnote says.
        ages = re.search(r"\d+ (to|à) \d+", label)
        return merge_facts({"measure": measure, "per": 1e3}, read_age(ages[0] if ages else label))
    if measure == "mx":
        return {"measure": measure, "per": take_unit(folded(label))[0].get("per", 1e3)}
    return {"measure": measure} if measure else _UNUSED
