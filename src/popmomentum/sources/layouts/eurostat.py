"""Eurostat's TSV and SDMX-CSV downloads."""

import re
from collections.abc import Callable
from functools import partial

from popmomentum.frames.observations import OPEN, Trait
from popmomentum.sources.labels import AFTER_LAST, Facts, read_age, read_sex, read_year
from popmomentum.sources.layout import Layout, NotASource, Request, merged
from popmomentum.sources.sheet import Sheet

_FLAGS = r"^(:|-?[\d.]+) *[a-z@ ]*$"
_INDICATORS = {"DEATHRATE": "mx", "PROBDEATH": "qx", "SURVIVORS": "lx", "PYLIVED": "Lx"}
_DATASETS = {
    r"demo_(r_)?(pjan|d2jan)|proj_\d+np\b": "population",
    r"demo_(r_)?magec": "deaths",
    r"demo_(r_)?frate": "asfr",
    r"demo_(r_)?(fasec|fagec|fordagec)": "births",
}
_OF_ROLE = {"population": "population", "mortality": "deaths", "fertility": "births", "births": "births"}


def tsv(sheet: Sheet, request: Request) -> Layout | None:
    names = sheet.head[0]
    if not names or not re.search(r"\\(TIME_PERIOD|time)$", names[0]):
        return None
    dimensions = names[0].rpartition("\\")[0].split(",")

    def read(label: str) -> Facts:
        if len(codes := label.split(",")) != len(dimensions):
            return {"problem": f'"{label}" does not have a code for each of {", ".join(dimensions)}'}
        return merged(*(_member(name, code) for name, code in zip(dimensions, codes, strict=True)))

    values = {index: read_year(name) for index, name in enumerate(names) if index and name}
    common = _dataset(sheet, request, dimensions, sheet.title)
    return Layout("Eurostat, TSV", 0, names, {(0,): read}, values, common, flags=_FLAGS)


def sdmx_csv(sheet: Sheet, request: Request) -> Layout | None:
    names = sheet.head[0]
    if not {"geo", "TIME_PERIOD", "OBS_VALUE"} <= set(names):
        return None
    # With labels, each code's column is followed by one of its names, whose heading has capitals.
    dimensions = [name for name in names[: names.index("TIME_PERIOD")] if name.islower() and " " not in name]
    labels: dict[tuple[int, ...], Callable[..., Facts]] = {(names.index("TIME_PERIOD"),): read_year}
    labels |= {(names.index(name),): partial(_member, name) for name in dimensions}
    common = _dataset(sheet, request, dimensions, f"{sheet.text_above(2)} {sheet.title}")
    return Layout(
        "Eurostat, SDMX-CSV", 0, names, labels, {names.index("OBS_VALUE"): {}}, common, flags=_FLAGS
    )


def _dataset(sheet: Sheet, request: Request, dimensions: list[str], named_in: str) -> Facts:
    """Population and deaths have the same dimensions, so the dataset's code or else the role must tell."""
    if "indic_de" in dimensions:
        return {}
    by_code = (each for code, each in _DATASETS.items() if re.search(code, named_in.lower()))
    by_content = "asfr" if "agedef" in dimensions and "sex" not in dimensions else None
    measure = request.source.measure or next(by_code, by_content) or _OF_ROLE.get(request.role or "")
    if measure is None:
        raise NotASource(f"{sheet.title}: this Eurostat table does not say what it holds. Set `measure`.")
    return {"measure": measure, "traits": Trait.JANUARY | Trait.ADJUSTED if measure == "population" else 0}


def _member(dimension: str, label: str) -> Facts:
    code = label.partition(":")[0].strip()
    if dimension == "geo":
        return {"region": code} if code else {"problem": "the region is blank"}
    if dimension == "sex":
        return read_sex(code)
    if dimension == "age":
        if code == "Y_OPEN":
            return {"age": AFTER_LAST, "width": OPEN}
        return read_age(re.sub(r"^Y", "", code.replace("_LT", "<").replace("_GE", ">=")), bare_width=1)
    if dimension == "indic_de":
        return {"measure": _INDICATORS[code]} if code in _INDICATORS else {"skip": "an unused indicator"}
    if dimension == "projection":
        return {"scenario": code, "traits": Trait.PROJECTED}
    if dimension == "unit" and code in ("THS", "THS_PER"):
        return {"scale": 1e3}
    usual = {"freq": ("A", "Annual"), "unit": ("NR", "PER", "Number"), "agedef": ("COMPLET",)}
    kept = usual.get(dimension, ("TOTAL",))
    return {} if code in kept else {"skip": f"{dimension} other than {kept[0]}"}
