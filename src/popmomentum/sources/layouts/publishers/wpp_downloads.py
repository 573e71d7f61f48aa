"""The CSV files that the UN itself offers of its World Population Prospects."""

import re

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.layouts.layout import Layout, NotASource, Request
from popmomentum.sources.layouts.publishers.fixed import fix_layout, list_cells
from popmomentum.sources.layouts.publishers.wpp_labels import (
    COMMON,
    NET_MIGRANTS,
    POPULATION,
    build_conventions,
    name_table,
)

_KEYS = {
    ("Location", "LocID"): "region",
    ("Time",): "year",
    ("Variant",): "scenario",
    ("Sex",): "sex",
    ("AgeGrpStart", "AgeGrpSpan"): "age",
}
_VALUES: dict[str, Facts] = {
    "PopFemale": {**POPULATION, "sex": "female"},
    "PopMale": {**POPULATION, "sex": "male"},
    "DeathFemale": {"measure": "deaths", "sex": "female"},
    "DeathMale": {"measure": "deaths", "sex": "male"},
    "ASFR": {"measure": "asfr", "per": 1e3, "sex": "both"},
    "NetMigrations": NET_MIGRANTS,
    "mx": {"measure": "mx"},
    "lx": {"measure": "lx"},
    "Lx": {"measure": "Lx"},
}
_COUNTS = ("PopFemale", "PopMale", "DeathFemale", "DeathMale", "Births", "Deaths")


def find_layout(sheet: Sheet, request: Request) -> Layout | None:
    """Return the layout of a download, or None if the sheet's first row is not the header of one."""
    names = sheet.head[0]
    if not {"LocID", "Location", "Variant", "Time"} <= set(names):
        return None
    _refuse_per_cents(sheet)
    label_keys = {
        tuple(map(names.index, columns)): key for columns, key in _KEYS.items() if set(columns) <= set(names)
    }
    known = _VALUES if "AgeGrpStart" in names else _VALUES | _list_indicators(sheet, request)
    values = {column: known[name] for column, name in enumerate(names) if name in known}
    common = dict(COMMON)
    if {"PopFemale", "PopMale"} & set(names):
        common = merge_facts(common, _find_day(sheet, request))
    if request.source.thousands is None and _may_be_in_persons(sheet):
        common["warning"] = (
            "Its counts are taken as thousands, like all the UN's, but they are whole numbers, which the "
            "UN's are not. Set `thousands` to false if they are persons, or to true."
        )
    return fix_layout(build_conventions(sheet, request), 0, names, label_keys, values, common)


def _list_indicators(sheet: Sheet, request: Request) -> dict[str, Facts]:
    """Return the columns that are read only from a table without ages."""
    # Boys per girl until 2019, and per 100 girls since.
    per = 100 if max(_list_numbers(sheet, "SRB"), default=100) > 2 else 1
    indicators: dict[str, Facts] = {
        "TFR": {"measure": "tfr", "sex": "both"},
        "SRB": {"measure": "sex_ratio", "sex": "both", "per": per},
    }
    if request.role in (None, "births"):
        indicators["Births"] = {"measure": "births", "sex": "both"}
    return indicators


def _find_day(sheet: Sheet, request: Request) -> Facts:
    """Return the day of the counts: the fraction in `MidPeriod`, or else by the name, with a note."""
    if request.source.reference_date or request.source.january:
        return {}
    days = {round(moment % 1, 3) for moment in _list_numbers(sheet, "MidPeriod")}
    if len(days) > 1:
        raise NotASource(
            f"{sheet.title}: by MidPeriod, its counts are for several days of the year. Use the UN's files "
            "as they were downloaded, or set `reference_date`."
        )
    if days:
        return {"day": days.pop()}
    if "1January" in name_table(sheet):
        return {"day": 0.0, "note": "Only its name dates it to 1 January; `reference_date` overrules that."}
    return {"day": 0.5, "note": "With no MidPeriod, its counts are taken as mid-year; see `reference_date`."}


def _may_be_in_persons(sheet: Sheet) -> bool:
    """Return whether the first counts are all whole and some are large. The UN's have three decimals."""
    counts = [count for name in _COUNTS for count in _list_numbers(sheet, name)]
    return max(counts, default=0) >= 1000 and all(count.is_integer() for count in counts)


def _refuse_per_cents(sheet: Sheet) -> None:
    """Refuse a table whose first population adds up to 100 for each sex.

    Where that has no open group, and so cannot be added up, the word Percentage in the name decides.
    """
    spans = _list_numbers(sheet, "AgeGrpSpan")
    if -1 in spans:
        groups = spans.index(-1) + 1
        sums = [sum(_list_numbers(sheet, name)[:groups]) for name in ("PopMale", "PopFemale")]
        if all(abs(total - 100) < 0.1 for total in sums):
            raise NotASource(f"{sheet.title}: these are per cents of the population. Download the counts.")
        if any(total > 101 for total in sums):
            return
    if "Percentage" in name_table(sheet):
        raise NotASource(f"{sheet.title}: by its name, these are per cents. Download the counts.")


def _list_numbers(sheet: Sheet, name: str) -> list[float]:
    """Return the first numbers of a column, or none if there is no such column."""
    if name not in sheet.head[0]:
        return []
    cells = list_cells(sheet, sheet.head[0].index(name))
    return [float(cell) for cell in cells if re.fullmatch(r"-?\d+(\.\d+)?", cell)]
