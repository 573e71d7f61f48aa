"""The UN's World Population Prospects: the R packages' tables, and the UN's own CSV downloads."""

import re
from functools import partial
from pathlib import PurePath

from popmomentum.frames.observations import OPEN, Trait
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.headings import key_named
from popmomentum.sources.labels.sex_and_age import read_age, read_sex
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.layout import Conventions, Layout, NotASource, Reader, Request
from popmomentum.sources.layouts.publishers.fixed import fix_layout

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
_FIRST_GROUP_CODE = 900
_COMMON = {"traits": Trait.MODELLED, "marks": Mark.AGE_STATED, "times": 1e3, "per": 1}
_POPULATION = {"measure": "population", "traits": Trait.ADJUSTED}
_MIGRANTS = {"measure": "migrants", "flow": "net migration", "direction": "net", "scope": "international"}
_BOTH = {"sex": "both"}
_TABLES: dict[str, Facts] = {
    "pop": _POPULATION,
    "mx": {"measure": "mx"},
    "percentasfr": {"measure": "share", "per": 100, **_BOTH},
    "pasfr": {"measure": "share", "per": 100, **_BOTH},
    "tfr": {"measure": "tfr", **_BOTH},
    "sexratio": {"measure": "sex_ratio", **_BOTH},
    "srb": {"measure": "sex_ratio", **_BOTH},
    "migration": {**_MIGRANTS, **_BOTH},
    "mig": {**_MIGRANTS, **_BOTH},
    "births": {"measure": "births", **_BOTH},
    "cbr": {"measure": "crude_birth_rate", "per": 1e3, **_BOTH},
}
_DOWNLOADED: dict[str, Facts] = {
    "PopFemale": {**_POPULATION, "sex": "female"},
    "PopMale": {**_POPULATION, "sex": "male"},
    "DeathFemale": {"measure": "deaths", "sex": "female"},
    "DeathMale": {"measure": "deaths", "sex": "male"},
    "ASFR": {"measure": "asfr", "per": 1e3, **_BOTH},
    "NetMigrations": _TABLES["migration"],
    **{name: {"measure": name} for name in ("mx", "lx", "Lx")},
}
_DOWNLOADED_KEYS = {
    ("Location", "LocID"): "region",
    ("Time",): "year",
    ("Variant",): "scenario",
    ("Sex",): "sex",
    ("AgeGrpStart", "AgeGrpSpan"): "age",
}


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    """Return how the UN's labels are read, in its own downloads and in the R packages."""
    is_download = any("LocID" in row for row in sheet.head[:10])
    revision = re.search(r"WPP(\d{4})", PurePath(sheet.name or sheet.file).name) if is_download else None
    readers: dict[str, Reader] = {
        "region": lambda _, name, code="": _region(code, name),
        "year": partial(_read_year, max(int(revision[1]), 2020) if revision else None),
        "scenario": partial(_read_variant, request),
        "sex": lambda _, label: read_sex(label),
        "age": lambda _, label, span=None: read_age(label) if span is None else _age(label, span),
    }
    name = f"UN World Population Prospects, {'CSV' if is_download else 'R package'}"
    return Conventions(name, "un", readers=readers, decimal=".", region_needs_code=True)


def _read_year(first_projected: int | None, _: Reader, label: str) -> Facts:
    facts = _year(label)
    if first_projected and facts.get("year", 0) >= first_projected:
        return merge_facts(facts, {"traits": Trait.PROJECTED})
    return facts


def _read_variant(request: Request, _: Reader, label: str) -> Facts:
    """Return a variant's facts. The medium one is read, unless `scenario` names another."""
    if label == "Estimates":
        return {}
    if request.source.scenario:
        return {"scenario": label}
    return {} if label == "Medium" else {"skip": "a variant other than the medium"}


def package_table(sheet: Sheet, request: Request) -> Layout | None:
    names = sheet.head[0]
    plain = list(map(words, names))
    named = next((plain.index(each) for each in ("name", "country") if each in plain), None)
    stem = (PurePath(sheet.name or sheet.file).name.split(".")[0]).lower()
    is_long = "year" in plain and stem.endswith("dt")
    if (
        "country code" not in plain
        or named is None
        or (not is_long and {"year", "sex"} & set(map(key_named, names)))
    ):
        return None
    label_keys: dict[tuple[int, ...], str] = {(named, plain.index("country code")): "region"}
    if "age" in plain:
        label_keys[plain.index("age"),] = "age"
    if is_long:
        label_keys[plain.index("period" if "period" in plain else "year"),] = "year"
        values = {index: facts for index, name in enumerate(plain) if (facts := _named(name, None))}
        common, is_annual = {"traits": Trait.PROJECTED if "proj" in stem else 0}, stem.endswith("1dt")
    else:
        values = {index: _year(name) for index, name in enumerate(names) if re.match(r"\d{4}", name)}
        if not values or ("age" not in plain and "Country Code" in names):  # the World Bank's
            return None
        years = {facts.get("year", 0) for facts in values.values()}
        common, is_annual = _by_name(sheet, stem, request), any(year + 1 in years for year in years)
    # Since 2022, the packages count their yearly populations on 31 December.
    common = merge_facts(_COMMON, common, {"day": 1.0 if is_annual else 0.5})
    return fix_layout(build_conventions(sheet, request), 0, names, label_keys, values, common)


def _named(name: str, role: str | None) -> Facts:
    variant = "med|medium" if role is None else "med|medium|high|low"
    parts = re.fullmatch(rf"({'|'.join(_TABLES)})([fmb]?)[15]{{0,2}}(proj(?:{variant})[15]?)?", name)
    if not parts or (parts[1] in ("pop", "mx") and not parts[2]):
        return {}
    sex = {"sex": {"f": "female", "m": "male", "b": "both"}[parts[2]]} if parts[2] else {}
    return merge_facts(_TABLES[parts[1]], sex, {"traits": Trait.PROJECTED if parts[3] else 0})


def _by_name(sheet: Sheet, stem: str, request: Request) -> Facts:
    """Nothing within these tables says what they hold, or for which sex."""
    if measure := request.source.measure:
        facts = next((each for each in _TABLES.values() if each["measure"] == measure), {"measure": measure})
        return {name: each for name, each in facts.items() if name != "sex"}
    if facts := _named(stem, request.role):
        return facts
    raise NotASource(
        f"{sheet.title}: of the UN's R tables, popF, popM, mxF, mxM, percentASFR, tfr, births, sexRatio, "
        "migration and their medium projections are read. A renamed one needs `measure` and `sex`, and "
        "a table of your own in this layout needs `columns`."
    )


def download(sheet: Sheet, request: Request) -> Layout | None:
    names = sheet.head[0]
    if not {"LocID", "Location", "Variant", "Time"} <= set(names):
        return None
    file = PurePath(sheet.name or sheet.file).name
    label_keys = {
        tuple(map(names.index, columns)): key
        for columns, key in _DOWNLOADED_KEYS.items()
        if set(columns) <= set(names)
    }
    known = dict(_DOWNLOADED)
    if "AgeGrpStart" not in names:
        # Boys per girl until 2019, and per 100 girls since.
        per = 100 if max(_column(sheet, "SRB"), default=100) > 2 else 1
        known |= {"TFR": _TABLES["tfr"], "SRB": {**_TABLES["srb"], "per": per}}
        known |= {"Births": _TABLES["births"]} if request.role in (None, "births") else {}
    if "Percentage" in file or _adds_up_to_100(sheet):
        raise NotASource(f"{sheet.title}: these are per cents of the population. Download the counts.")
    values = {index: known[name] for index, name in enumerate(names) if name in known}
    common = merge_facts(_COMMON, {"day": 0.0 if "1January" in file else 0.5})
    return fix_layout(build_conventions(sheet, request), 0, names, label_keys, values, common)


def _column(sheet: Sheet, name: str) -> list[float]:
    index = sheet.head[0].index(name) if name in sheet.head[0] else len(sheet.head[0])
    return [
        float(row[index])
        for row in sheet.head[1:]
        if index < len(row) and re.fullmatch(r"-?\d+(\.\d+)?", row[index])
    ]


def _adds_up_to_100(sheet: Sheet) -> bool:
    """For each sex, in the first population."""
    spans = _column(sheet, "AgeGrpSpan")
    count = spans.index(-1) + 1 if -1 in spans else 0
    return all(abs(sum(_column(sheet, name)[:count]) - 100) < 0.1 for name in ("PopMale", "PopFemale"))


def _year(label: str) -> Facts:
    """A period runs from mid-year to mid-year."""
    facts = read_year(label)
    return {**facts, "traits": 0, "note": facts["note"].partition(" They")[0]} if "note" in facts else facts


def _region(code: str, name: str) -> Facts:
    if (name.isupper() and " " in name) or re.fullmatch(r"[A-Z]{4,}", name):
        name = name.title().replace(" And The ", " and the ")
    if not name:
        return {"problem": "the location is blank"}
    is_group = code.isdecimal() and int(code) >= _FIRST_GROUP_CODE
    name = _COUNTRIES.get(code) or _GROUPS.get((code, name), name)
    return {"region": name, "code": code, "traits": Trait.AGGREGATE if is_group else 0}


def _age(start: str, span: str) -> Facts:
    if not re.fullmatch(r"-1|\d\d?", span):
        return {"problem": f'"{span}" is not the width of an age group'}
    return read_age(start, OPEN if span == "-1" else int(span))
