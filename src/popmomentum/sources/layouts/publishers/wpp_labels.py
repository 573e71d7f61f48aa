"""The labels and measures of the UN's World Population Prospects, in its R packages and its downloads."""

import re
from functools import partial
from pathlib import PurePath

from popmomentum.frames.observations import OPEN, Trait
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.sex_and_age import read_age, read_sex
from popmomentum.sources.layouts.layout import Conventions, Reader, Request

COMMON: Facts = {"traits": Trait.MODELLED, "marks": Mark.AGE_STATED, "times": 1e3, "per": 1}
POPULATION: Facts = {"measure": "population", "traits": Trait.ADJUSTED}
NET_MIGRANTS: Facts = {
    "measure": "migrants",
    "flow": "net migration",
    "direction": "net",
    "scope": "international",
    "sex": "both",
}
# Tables of one revision spell these countries differently. A country's code is the same in every revision.
_COUNTRIES = {
    "68": "Bolivia",
    "180": "Democratic Republic of the Congo",
    "408": "Dem. People's Republic of Korea",
    "418": "Lao People's Democratic Republic",
    "670": "Saint Vincent and the Grenadines",
}
# A group's code is not, so these go by the file's own name too. Most share it with another group.
_GROUPS = {
    ("917", "Europe"): "Europe (917)",
    ("918", "Northern America"): "Northern America (918)",
    ("934", "Other less developed countries"): "Less developed regions, excluding least developed countries",
    ("1830", "Latin America and the Caribbean"): "Latin America and the Caribbean (SDG region)",
    ("1834", "Australia/New Zealand"): "Australia/New Zealand (SDG region)",
    ("1836", "Australia/New Zealand"): "Australia/New Zealand (SDG region)",
}
_OUTSIDE_ISO = {"412": "Kosovo", "830": "Channel Islands", "900": "World"}
_FIRST_GROUP_CODE = 900
_EARLIEST_PROJECTED = 2020  # the revision of 2019 has estimates up to then


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    """Return how the UN's labels are read, in its own downloads and in the R packages."""
    is_download = any("LocID" in row for row in sheet.head[:10])
    readers: dict[str, Reader] = {
        "region": _read_region,
        "year": partial(_read_time, _find_first_projected(sheet) if is_download else None),
        "scenario": partial(_read_variant, request),
        "sex": lambda _, label: read_sex(label),
        "age": _read_age,
    }
    name = f"UN World Population Prospects, {'CSV' if is_download else 'R package'}"
    return Conventions(name, "un", readers=readers, decimal=".", region_needs_code=True)


def name_table(sheet: Sheet) -> str:
    """Return a table's own name, as an R object or an archive's member, or else its file's."""
    return PurePath(sheet.name or sheet.file).name


def read_period(label: str) -> Facts:
    """Return the facts of a year or a period. That a period runs from mid-year is known, not assumed."""
    facts = read_year(label)
    if "note" not in facts:
        return facts
    return {**facts, "traits": 0, "note": facts["note"].partition(" They")[0]}


def _find_first_projected(sheet: Sheet) -> int | None:
    """Return the first projected year of the revision in a name such as WPP2024_Fertility.csv."""
    revision = re.search(r"WPP(\d{4})", name_table(sheet))
    return max(int(revision[1]), _EARLIEST_PROJECTED) if revision else None


def _read_time(first_projected: int | None, _: Reader, label: str) -> Facts:
    facts = read_period(label)
    if first_projected is None or facts.get("year", 0) < first_projected:
        return facts
    note = f"By the revision in its name, the years from {first_projected} are taken as projections."
    return merge_facts(facts, {"traits": Trait.PROJECTED, "note": f"{facts.get('note', '')} {note}".strip()})


def _read_variant(request: Request, _: Reader, label: str) -> Facts:
    """Return a variant's facts. The medium one is read, unless `scenario` names another."""
    if label == "Estimates":
        return {}
    if request.source.scenario:
        return {"scenario": label}
    return {} if label == "Medium" else {"skip": "a variant other than the medium"}


def _read_region(_: Reader, name: str, code: str = "") -> Facts:
    """Return a location's one name, its code, and whether it is a group. A number alone is its code."""
    if not name:
        return {"problem": "the location is blank"}
    facts: Facts = {}
    if name.isdecimal() and code in ("", name):
        code, name = name, _name_code(name)
        facts["note"] = "It has the UN's codes and no names, so countries get those of ISO 3166."
    elif (name.isupper() and " " in name) or re.fullmatch(r"[A-Z]{4,}", name):
        name = name.title().replace(" And The ", " and the ")
    is_group = code.isdecimal() and int(code) >= _FIRST_GROUP_CODE
    name = _COUNTRIES.get(code) or _GROUPS.get((code, name), name)
    return {**facts, "region": name, "code": code, "traits": Trait.AGGREGATE if is_group else 0}


def _name_code(code: str) -> str:
    """Return the name of the country that has a code. A group of countries keeps its code as its name."""
    import pycountry

    country = pycountry.countries.get(numeric=code.zfill(3))
    return str(country.name) if country else _OUTSIDE_ISO.get(code, code)


def _read_age(_: Reader, label: str, span: str | None = None) -> Facts:
    """Return the group that a label names or, if a span is given, that starts at it."""
    if span is None:
        return read_age(label)
    if not re.fullmatch(r"-1|\d\d?", span):
        return {"problem": f'"{span}" is not the width of an age group'}
    return read_age(label, OPEN if span == "-1" else int(span))
