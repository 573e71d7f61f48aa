"""What SDMX's cross-domain concepts and codes mean, in SDMX-CSV with codes, names or both."""

import re
from itertools import pairwise

from popmomentum.frames.observations import Trait
from popmomentum.sources.formats.sdmx_csv import list_components
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.layouts.layout import Conventions, Reader, Request

_KEYS = {
    "REF_AREA": "region",
    "SEX": "sex",
    "AGE": "age",
    "TIME_PERIOD": "year",
    "UNIT_MEASURE": "unit",
    "UNIT_MULT": "multiplier",
    "OBS_STATUS": "status",
    **dict.fromkeys(("DATAFLOW", "STRUCTURE", "STRUCTURE_ID", "ACTION", "SERIES_KEY", "OBS_KEY"), "ignore"),
    **dict.fromkeys(
        ("FREQ", "DECIMALS", "CONF_STATUS", "TIME_FORMAT", "COMMENT_OBS", "OBS_COMMENT"), "ignore"
    ),
}
# Columns of numbers, whose names may be in any language.
_NAMED_BY_ID = ("TIME_PERIOD", "OBS_VALUE", "UNIT_MULT")
_SEXES = {"F": "female", "M": "male", "_T": "total", "_Z": "total"}
_AGES = {"_T": "total", "_Z": "total", "_U": "unknown", "_X": "unknown"}
_UNITS = {"PS": "persons", "PT": "per cent", "PCT": "per cent"}
# Included elsewhere, or missing: on a holiday, not collected, impossible, for no stated reason, suppressed.
_MISSING = ("K", "H", "L", "M", "O", "Q")


def is_recognised(sheet: Sheet) -> bool:
    return bool(list_components(sheet))


def build_conventions(sheet: Sheet, request: Request) -> Conventions:
    """Return how the labels are read. Each may be a code, or a code with its name, as in "F: Female"."""
    components = dict(zip(sheet.head[0] if sheet.head else [], list_components(sheet), strict=False))
    ids = {heading: component for heading, component in components.items() if component in _NAMED_BY_ID}
    readers: dict[str, Reader] = {
        "region": _read_region,
        "sex": _read_sex,
        "age": _read_age,
        "unit": _read_unit,
        "multiplier": _read_multiplier,
        "status": _read_status,
    }
    return Conventions(
        "SDMX-CSV",
        "sdmx",
        clean=lambda label: ids.get(label, label),
        key_of=_list_keys(components, sheet.head[1:]).get,
        readers=readers,
        coded_keys=tuple(readers),
        decimal="." if sheet.delimiter == "," else None,
    )


def _list_keys(components: dict[str, str], rows: list[list[str]]) -> dict[str, str]:
    """Return the key of each heading that has one, given the headings' IDs.

    With `labels=name`, each column of codes is followed by one of names. Regions and units are read by their
    names, and the multiplier, the status and sexes that have the usual codes by those.
    """
    keys = {heading: _KEYS[component] for heading, component in components.items() if component in _KEYS}
    if "STRUCTURE_NAME" not in components:
        return keys
    for column, (heading, following) in enumerate(pairwise(components)):
        key = keys.get(heading)
        if heading in ("STRUCTURE", "ACTION") or heading.endswith("_KEY") or following in _KEYS:
            continue
        if key in ("region", "unit"):
            keys |= {heading: "code" if key == "region" else "ignore", following: key}
        elif key in ("multiplier", "status", "ignore") or (key == "sex" and _has_usual_sexes(rows, column)):
            keys[following] = "ignore"
    return keys


def _has_usual_sexes(rows: list[list[str]], column: int) -> bool:
    return all(row[column] in ("", *_SEXES) for row in rows if len(row) > column)


def _split(label: str) -> tuple[str, str]:
    """Return a label's code and its name. A label with only one of them gives it for both."""
    coded = re.fullmatch(r"([\w@$.+-]+): (.+)", label)
    return (coded[1], coded[2]) if coded else (label, label)


def _read_region(usual: Reader, label: str) -> Facts:
    code, name = _split(label)
    return usual(name) if code == name else merge_facts(usual(name), {"code": code})


def _read_sex(usual: Reader, label: str) -> Facts:
    """Return the sex by its name, since some offices' M is for mujeres, or else by its code."""
    code, name = _split(label)
    if code in ("_U", "_N", "_O"):
        return {"skip": "a sex that is unknown, or neither female nor male"}
    facts = usual(name)
    return usual(_SEXES[code]) if "problem" in facts and code in _SEXES else facts


def _read_age(usual: Reader, label: str) -> Facts:
    """Return the age group by a code such as Y15T19, Y_LT5 or Y_GE85, or else by its name."""
    code, name = _split(label)
    if limit := re.fullmatch(r"Y_(LT|LE|GE|GT)(\d+)", code):
        age = int(limit[2]) + (limit[1] in ("LE", "GT"))
        return usual(f"<{age}" if limit[1] in ("LT", "LE") else f"{age}+")
    return usual(code if re.fullmatch(r"Y\d+(T\d+)?", code) else _AGES.get(code, name))


def _read_unit(usual: Reader, label: str) -> Facts:
    code, name = _split(label)
    return usual(_UNITS.get(code, name) if code == name else name)


def _read_multiplier(_: Reader, label: str) -> Facts:
    """Return the unit of counts, whose code is a power of ten."""
    code, _name = _split(label)
    if not re.fullmatch(r"\d(\.0)?", code):
        return {"problem": f'"{label}" is not a unit multiplier from 0 to 9'}
    return {"times": 10 ** int(code[0])}


def _read_status(_: Reader, label: str) -> Facts:
    code, _name = _split(label)
    if code in _MISSING:
        advice = "To read them, name that column `ignore` in `columns`."
        return {"unavailable": 1, "note": f'Values whose OBS_STATUS is "{label}" are missing. {advice}'}
    if code == "U":
        return {"note": "Values whose OBS_STATUS is U, of low reliability, are used."}
    return {"traits": Trait.PROJECTED if code == "F" else 0}
