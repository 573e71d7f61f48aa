"""The tables of the R packages of the UN's World Population Prospects, as R objects or as text."""

import re
from collections.abc import Iterable

from popmomentum.frames.observations import COUNTS, Trait
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.labels.headings import key_named
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.layout import Layout, NotASource, Request
from popmomentum.sources.layouts.publishers.fixed import LabelKeys, fix_layout, list_cells
from popmomentum.sources.layouts.publishers.wpp_labels import (
    COMMON,
    NET_MIGRANTS,
    POPULATION,
    build_conventions,
    name_table,
    read_period,
)

# By the name of a wide table, or of a long table's column.
_CONTENTS: dict[str, Facts] = {
    "pop": POPULATION,
    "mx": {"measure": "mx"},
    "percentasfr": {"measure": "share", "per": 100, "sex": "both"},
    "pasfr": {"measure": "share", "per": 100, "sex": "both"},
    "tfr": {"measure": "tfr", "sex": "both"},
    "sexratio": {"measure": "sex_ratio", "sex": "both"},
    "srb": {"measure": "sex_ratio", "sex": "both"},
    "migration": NET_MIGRANTS,
    "mig": NET_MIGRANTS,
    "births": {"measure": "births", "sex": "both"},
    "cbr": {"measure": "crude_birth_rate", "per": 1e3, "sex": "both"},
}
_SEXES = {"f": "female", "m": "male", "b": "both"}


def find_layout(sheet: Sheet, request: Request) -> Layout | None:
    """Return the layout of a package's table, or None if the sheet's first row is not the header of one."""
    headings = list(map(words, sheet.head[0]))
    if "country code" not in headings:
        return None
    if "year" in headings and _find_stem(sheet).endswith("dt"):
        return _lay_out_long(sheet, request, headings)
    return _lay_out_wide(sheet, request, headings)


def _lay_out_long(sheet: Sheet, request: Request, headings: list[str]) -> Layout:
    """Return the layout of a table such as popAge1dt, which has a row for each year."""
    stem = _find_stem(sheet)
    label_keys = _find_labels(headings)
    label_keys[headings.index("period" if "period" in headings else "year"),] = "year"
    contents = {column: _read_name(heading, None) for column, heading in enumerate(headings)}
    values = {column: facts for column, facts in contents.items() if facts}
    years = [read_period(cell).get("year", 0) for cell in list_cells(sheet, headings.index("year"))]
    is_yearly = _has_adjacent(years) or stem.endswith("1dt")
    note = (
        f"By its name, {stem}, it is a table of the UN's R packages, whose counts are in thousands; "
        "`thousands` overrules that."
    )
    common = merge_facts(COMMON, {"traits": Trait.PROJECTED if "proj" in stem else 0, "note": note})
    values = {column: _add_day(facts, is_yearly) for column, facts in values.items()}
    return fix_layout(build_conventions(sheet, request), 0, sheet.head[0], label_keys, values, common)


def _lay_out_wide(sheet: Sheet, request: Request, headings: list[str]) -> Layout | None:
    """Return the layout of a table such as popF, which has a column for each year; or None if it is none."""
    names = sheet.head[0]
    if not {"name", "country"} & set(headings) or {"year", "sex"} & set(map(key_named, names)):
        return None
    values = {column: read_period(name) for column, name in enumerate(names) if re.match(r"\d{4}", name)}
    is_world_bank = "age" not in headings and "Country Code" in names
    if not values or is_world_bank:
        return None
    is_yearly = _has_adjacent(facts.get("year", 0) for facts in values.values())
    common = merge_facts(COMMON, _add_day(_find_content(sheet, request), is_yearly))
    return fix_layout(build_conventions(sheet, request), 0, names, _find_labels(headings), values, common)


def _find_stem(sheet: Sheet) -> str:
    return name_table(sheet).partition(".")[0].lower()


def _find_labels(headings: list[str]) -> LabelKeys:
    """Return the columns of the region, whose name some tables lack, and of the age."""
    code = headings.index("country code")
    names = [headings.index(heading) for heading in ("name", "country") if heading in headings]
    label_keys: LabelKeys = {(*names[:1], code): "region"}
    if "age" in headings:
        label_keys[headings.index("age"),] = "age"
    return label_keys


def _has_adjacent(years: Iterable[int]) -> bool:
    distinct = set(years)
    return any(year + 1 in distinct for year in distinct)


def _add_day(facts: Facts, is_yearly: bool) -> Facts:
    """Return the facts with a population's day. Yearly ones, since 2022, are counted on 31 December."""
    if not is_yearly or facts.get("measure") != "population":
        return {**facts, "day": 1.0 if is_yearly else 0.5}
    note = "The packages' yearly populations are for 31 December; `reference_date` overrules that."
    return {**facts, "day": 1.0, "note": f"{facts.get('note', '')} {note}".strip()}


def _find_content(sheet: Sheet, request: Request) -> Facts:
    """Return what a wide table holds, by `measure` or else by its name, since nothing within it says."""
    if measure := request.source.measure:
        known = (facts for facts in _CONTENTS.values() if facts["measure"] == measure)
        return {name: fact for name, fact in next(known, {"measure": measure}).items() if name != "sex"}
    facts = _read_name(_find_stem(sheet), request.role)
    if not facts:
        raise NotASource(
            f"{sheet.title}: of the UN's R tables, popF, popM, mxF, mxM, percentASFR, tfr, births, sexRatio, "
            "migration and their medium projections are read. A renamed one needs `measure` and `sex`, and "
            "a table of your own in this layout needs `columns`."
        )
    content = facts["measure"] if facts["sex"] == "both" else f"{facts['sex']} {facts['measure']}"
    note = f"Only its name says that it holds {content}; `measure` and `sex` overrule that."
    if facts["measure"] in COUNTS:
        note += " The UN's counts are in thousands, unless `thousands` is false."
    return {**facts, "note": note}


def _read_name(name: str, role: str | None) -> Facts:
    """Return what a name such as popFprojMed says, or nothing if it is of a table that is not read.

    The high and low variants are read only where a role names their file.
    """
    variants = "med|medium" if role is None else "med|medium|high|low"
    parts = re.fullmatch(rf"({'|'.join(_CONTENTS)})([fmb]?)[15]{{0,2}}(proj(?:{variants})[15]?)?", name)
    if parts is None:
        return {}
    content, sex, projection = parts.groups()
    facts = merge_facts(_CONTENTS[content], {"traits": Trait.PROJECTED if projection else 0})
    if sex:
        facts["sex"] = _SEXES[sex]
    return facts if "sex" in facts else {}
