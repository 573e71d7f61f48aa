"""The UN's World Population Prospects: the R packages' tables, and the UN's own CSV downloads."""

import re
from collections.abc import Callable
from pathlib import PurePath

from popmomentum.frames.observations import OPEN, Trait
from popmomentum.sources.labels import Facts, read_age, read_sex, read_year, words
from popmomentum.sources.layout import Layout, NotASource, Request, merged
from popmomentum.sources.sheet import Sheet
from popmomentum.sources.vocabulary import key_named

# Tables of one revision spell these differently, and a few aggregates share their name with another.
_NAMES = {
    "68": "Bolivia",
    "180": "Democratic Republic of the Congo",
    "408": "Dem. People's Republic of Korea",
    "418": "Lao People's Democratic Republic",
    "670": "Saint Vincent and the Grenadines",
    "917": "Europe (917)",
    "918": "Northern America (918)",
    "934": "Less developed regions, excluding least developed countries",
    "1830": "Latin America and the Caribbean (SDG region)",
    "1834": "Australia/New Zealand (SDG region)",
}
_POPULATION = {"measure": "population", "scale": 1e3, "traits": Trait.ADJUSTED}
_MIGRANTS = {"measure": "migrants", "scale": 1e3, "flow": "net migration", "direction": "net"}
_MIGRANTS |= {"scope": "international"}
_TABLES: dict[str, Facts] = {
    "pop": _POPULATION,
    "mx": {"measure": "mx"},
    "percentasfr": {"measure": "share", "scale": 1e-2},
    "tfr": {"measure": "tfr"},
    "sexratio": {"measure": "sex_ratio"},
    "migration": _MIGRANTS,
}
_DOWNLOADED: dict[str, Facts] = {
    "PopFemale": {**_POPULATION, "sex": "female"},
    "PopMale": {**_POPULATION, "sex": "male"},
    "DeathFemale": {"measure": "deaths", "scale": 1e3, "sex": "female"},
    "DeathMale": {"measure": "deaths", "scale": 1e3, "sex": "male"},
    "ASFR": {"measure": "asfr", "scale": 1e-3},
    "SRB": {"measure": "sex_ratio", "scale": 1e-2},
    "NetMigrations": _MIGRANTS,
    **{name: {"measure": name} for name in ("mx", "lx", "Lx")},
}


def package_table(sheet: Sheet, request: Request) -> Layout | None:
    names = sheet.head[0]
    plain = list(map(words, names))
    named = next((plain.index(each) for each in ("name", "country") if each in plain), None)
    if "country code" not in plain or named is None or {"year", "sex"} & set(map(key_named, names)):
        return None
    labels: dict[tuple[int, ...], Callable[..., Facts]] = {(plain.index("country code"), named): _region}
    if "age" in plain:
        labels[plain.index("age"),] = read_age
    values = {index: read_year(name) for index, name in enumerate(names) if re.match(r"\d{4}", name)}
    if not values:
        return None
    return Layout(
        "UN World Population Prospects, R package", 0, names, labels, values, _by_name(sheet, request)
    )


def _by_name(sheet: Sheet, request: Request) -> Facts:
    """Nothing within these tables says what they hold, or for which sex."""
    if request.source.measure:
        return next((each for each in _TABLES.values() if each["measure"] == request.source.measure), {})
    stem = PurePath(sheet.name or sheet.file).name.split(".")[0].lower()
    variant = "med" if request.role is None else "med|high|low"
    parts = re.fullmatch(rf"({'|'.join(_TABLES)})([fm]?)(proj(?:{variant}))?", stem)
    if not parts or (parts[1] in ("pop", "mx") and not parts[2]):
        raise NotASource(
            f"{sheet.title}: of the UN's R tables, popF, popM, mxF, mxM, percentASFR, tfr, sexRatio, "
            "migration and their medium projections are read. A renamed one needs `measure` and `sex`, and "
            "a table of your own in this layout needs `columns`."
        )
    sex = {"sex": read_sex(parts[2])["sex"]} if parts[2] else {}
    return merged(_TABLES[parts[1]], sex, {"traits": Trait.PROJECTED if parts[3] else 0})


def download(sheet: Sheet, request: Request) -> Layout | None:
    names = sheet.head[0]
    if not {"LocID", "Location", "Variant", "Time"} <= set(names):
        return None
    file = PurePath(sheet.name or sheet.file).name
    revision = re.search(r"WPP(\d{4})", file)

    def year(label: str) -> Facts:
        facts = read_year(label)
        is_projected = revision and facts.get("year", 0) >= max(int(revision[1]), 2020)
        return merged(facts, {"traits": Trait.PROJECTED if is_projected else 0})

    def variant(label: str) -> Facts:
        if label == "Estimates" or request.source.scenario:
            return {} if label == "Estimates" else {"scenario": label}
        return {} if label == "Medium" else {"skip": "a variant other than the medium"}

    readers: dict[tuple[str, ...], Callable[..., Facts]] = {
        ("LocID", "Location"): _region,
        ("Time",): year,
        ("Variant",): variant,
        ("Sex",): read_sex,
        ("AgeGrpStart", "AgeGrpSpan"): _age,
    }
    labels = {
        tuple(map(names.index, each)): read for each, read in readers.items() if set(each) <= set(names)
    }
    values = {index: _DOWNLOADED[name] for index, name in enumerate(names) if name in _DOWNLOADED}
    common = {"traits": Trait.JANUARY if "1January" in file else 0}
    return Layout("UN World Population Prospects, CSV", 0, names, labels, values, common)


def _region(code: str, name: str) -> Facts:
    if (name.isupper() and " " in name) or re.fullmatch(r"[A-Z]{4,}", name):
        name = name.title().replace(" And The ", " and the ")
    return {"region": _NAMES.get(code, name)} if name else {"problem": "the location is blank"}


def _age(start: str, span: str) -> Facts:
    if not re.fullmatch(r"-1|\d\d?", span):
        return {"problem": f'"{span}" is not the width of an age group'}
    return read_age(start, OPEN if span == "-1" else int(span))
