"""Statistics Canada's conventions, in English and French."""

import re
from functools import partial

from popmomentum.frames.observations import Trait
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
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
    r"^(uom|unite de mesure)$": "unit",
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
    headings = _list_headings(sheet)
    is_full_table = bool(headings & {"ref date", "periode de reference"}) and "geo" in headings
    return is_full_table or "dguid" in headings or _is_life_table(headings) or bool(_find_table_number(sheet))


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    """Return the conventions of the kind of table that a sheet is."""
    headings = _list_headings(sheet)
    if _is_life_table(headings):
        return _build_for_life_table(sheet)
    if number := _find_table_number(sheet):
        return _build_for_displayed(sheet, is_french=number[1] == "Tableau", is_census=number[2] == "98")
    return _build_for_full_table(sheet, headings)


def _list_headings(sheet: Sheet) -> set[str]:
    return {words(cell) for row in sheet.head[:12] for cell in row[:40]}


def _is_life_table(headings: set[str]) -> bool:
    """Return whether these are a life table's columns with their margins of error, such as m.e.(qx)."""
    return {"age", "lx"} <= headings and bool(headings & {"m e qx", "m e ex"})


def _find_table_number(sheet: Sheet) -> re.Match[str] | None:
    """Return a title such as "Table: 17-10-0005", with its first word and its subject as groups."""
    return re.search(r"(Table|Tableau) ?: (\d\d)-\d\d-\d{4}", sheet.text_above(12))


def _build_for_life_table(sheet: Sheet) -> Conventions:
    region: Facts = {}
    for row in range(1, 6):
        if title := re.search(_LIFE_TABLE, sheet.text_above(row)):
            region["region"] = _FRENCH_REGIONS.get(title[1], title[1])
            break
    return Conventions("Statistics Canada, life tables", "statcan", implied=lambda *_: region, bare_width=1)


def _build_for_displayed(sheet: Sheet, is_french: bool, is_census: bool) -> Conventions:
    return Conventions(
        "Statistics Canada, as displayed",
        "statcan",
        clean=_remove_footnotes,
        key_of=_find_key,
        readers=_list_readers(is_french),
        implied=partial(_find_implied, _has_split_years(sheet), is_census),
        bare_width=1,
        decimal="," if is_french else ".",
        flags=_SYMBOLS,
    )


def _build_for_full_table(sheet: Sheet, headings: set[str]) -> Conventions:
    is_french = "periode de reference" in headings
    is_census = not headings & {"value", "valeur"}  # its values are spread over several columns
    has_commas = is_french and any(re.fullmatch(r"-?\d+,\d+", cell) for row in sheet.head for cell in row)
    return Conventions(
        "Statistics Canada, full table",
        "statcan",
        clean=_take_member,
        key_of=_find_key,
        readers={**_list_readers(is_french), "unit": _read_unit},
        implied=partial(_find_implied, _has_split_years(sheet), is_census),
        bare_width=1,
        decimal="," if has_commas else ".",
    )


def _list_readers(is_french: bool) -> dict[str, Reader]:
    return {
        "region": partial(_read_region, is_french),
        "code": lambda _, label: {"code": re.sub(r"^\d{4}(?=[A-Z])", "", label)},  # less the census year
        "year": _read_year,
        "age": lambda usual, label: usual(label.rpartition(", ")[2]),
        "measure": _read_measure,
        "scenario": lambda _, label: {"scenario": label, "traits": Trait.PROJECTED},
        "status": _read_status,
        "multiplier": _read_scalar,
    }


def _find_key(heading: str) -> str | None:
    return next((key for pattern, key in _KEYS.items() if re.search(pattern, words(heading))), None)


def _has_split_years(sheet: Sheet) -> bool:
    return any(re.fullmatch(r"\d{4} ?/ ?\d{4}", cell) for row in sheet.head[:40] for cell in row[:6])


def _remove_footnotes(label: str) -> str:
    """Return a displayed label such as "Nunavut 8" or "Quebec i5425" without its numbers. "1" is an age."""
    if " " not in label:
        return label
    label = re.sub(r"(?<=\S)( i?\d{1,2}| i\d+)+$", "", label)
    return re.sub(r" \((Terminated|Terminé)\)$", "", label)


def _take_member(label: str) -> str:
    """Return the "Men+" of a census table's heading such as "Gender (3):Men+[2]"."""
    return re.sub(r"^.*:(.*)\[\d+\]$", r"\1", label) if label.endswith("]") else label


def _find_implied(has_split_years: bool, is_census: bool, dimensions: list[str], titled: Facts) -> Facts:
    """Return how ages are counted and, if no label names it, the measure.

    The events of a year such as 2001/2002 are given by age at its start.
    """
    traits = Trait.AGE_AT_START if has_split_years and "age" in dimensions else 0
    if not titled["is_unnamed"]:
        return {"traits": traits}
    measure = _guess_measure(dimensions, has_split_years)
    if measure is None:
        return {}
    if measure == "population":
        return {
            "measure": measure,
            "measures": (),
            "day": titled.get("day", 0.5),
            "traits": Trait.DATE_ASSUMED if is_census else Trait.ADJUSTED,
        }
    facts: Facts = {"measure": measure, "traits": traits}
    if not titled["measures"]:
        facts["note"] = f"By its dimensions, it is taken to hold {measure}."
    return facts


def _guess_measure(dimensions: list[str], has_split_years: bool) -> str | None:
    """Return the measure that a table's dimensions suggest.

    Destinations, ages at death and mothers speak for themselves. Otherwise split years have events, which are
    deaths if they are by age and births if not; and single years by age have the population.
    """
    names, is_by_age = words(" ".join(dimensions)), "age" in dimensions
    if "destination" in names:
        return "migrants"
    if re.search(r"time of death|moment du deces", names):
        return "deaths"
    if not is_by_age:
        return "births" if has_split_years else None
    if re.search(r"mother|mere", names):
        return "births"
    return "deaths" if has_split_years else "population"


def _read_region(is_french: bool, usual: Reader, label: str) -> Facts:
    name = re.sub(r", (place of residence|lieu de résidence).*", "", label)
    return usual(_FRENCH_REGIONS.get(name, name) if is_french else name)


def _read_year(usual: Reader, label: str) -> Facts:
    """Return a year's facts. That one such as 2001/2002 runs from 1 July is known, not assumed."""
    return {**usual(label), "traits": 0}


def _read_scalar(_: Reader, label: str) -> Facts:
    times = _SCALARS.get(words(label))
    return {"times": times} if times else {"problem": f'"{label}" is not a known scalar factor'}


def _read_unit(_: Reader, label: str) -> Facts:
    """Return whether a full table's unit is per cent or a rate, so that it is not taken for a count."""
    if re.match(r"percent|pourcent|pour cent", words(label)):
        return {"per": 100}
    return {"marks": Mark.RATE} if re.match(r"rate|taux", words(label)) else {}


def _read_status(_: Reader, label: str) -> Facts:
    if label == "E":
        return {"note": "Values that Statistics Canada marks E, use with caution, are used."}
    return {"unavailable": int(label in ("..", "...", "x", "F"))}


def _read_measure(_: Reader, label: str) -> Facts:
    plain = words(label)
    for pattern, flow in _FLOWS.items():
        if re.search(pattern, plain):
            return _describe_flow(flow) if flow else _UNUSED
    if "migra" in plain:
        return {"problem": f'"{label}" is not a known kind of migrant'}
    if symbol := re.search(r"(?<!\.)\((lx|Lx|qx)\)$", label):
        return {"measure": symbol[1], "per": 1}
    measure = next((name for pattern, name in _MEASURES.items() if re.search(pattern, plain)), None)
    if measure == "asfr":
        # These rates are per 1,000 women, which only a footnote says.
        ages = re.search(r"\d+ (to|à) \d+", label)
        return merge_facts({"measure": measure, "per": 1e3}, read_age(ages[0] if ages else label))
    if measure == "mx":
        return {"measure": measure, "per": take_unit(folded(label))[0].get("per", 1e3)}
    return {"measure": measure} if measure else _UNUSED


def _describe_flow(flow: str) -> Facts:
    scope = "internal" if "provincial" in flow else "international"
    return {"measure": "migrants", "flow": flow, "scope": scope, **direction_of(flow)}
