"""Refusing a table that lacks a key, with the option that is most likely to supply it."""

import re
from typing import Any

from popmomentum.frames.observations import MEASURES
from popmomentum.sources.labels.facts import Facts
from popmomentum.sources.labels.sex_and_age import OLDEST
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.places import are_no_places
from popmomentum.sources.layouts.guess.readers import Stated, name_facts
from popmomentum.sources.layouts.guess.structure import Structure
from popmomentum.sources.layouts.keys import OPTIONAL, Keys
from popmomentum.sources.layouts.layout import NotASource

_YEAR_WITHIN = re.compile(r"(?<!\d)(1[7-9]|2[01])\d\d(?!\d)")
_LABELS_JUDGED = 60
_SHORTEST_CODE = 3  # digits
_FEWEST_AGES = 12
_SHOWN = 20  # headings

Advice = tuple[str, dict[str, Any]]  # a sentence, and the options that it proposes


def require_keys(structure: Structure, stated: Stated, common: Facts, keys: Keys) -> None:
    """Refuse a table that has the role's measures, but not a key that the role needs."""
    lacking = _list_lacking(structure, stated, common, keys)
    if not lacking:
        return
    grid = structure.grid
    if lacking[0] == "region":
        advice, options = _advise_on_region(structure, keys)
    elif lacking[0] == "year":
        advice, options = _advise_on_year(structure)
    elif lacking[0] == "direction":
        advice, options = (
            "Name one with `columns`, or set `direction` to in, out or net.",
            {"direction": "in"},
        )
    else:
        advice, options = _advise_on_age(structure)
    headings = list(dict.fromkeys(column.heading for column in grid.columns if column.heading))
    if lacking == ["region"] and "region" in options:
        raise NotASource(f"{grid.sheet.title}: it names no region. {advice}", **options)
    raise NotASource(
        f"{grid.sheet.title}: it has no column for the {' or the '.join(lacking)} "
        f"(it has {', '.join(headings[:_SHOWN])}). {advice}",
        **options,
    )


def _list_lacking(structure: Structure, stated: Stated, common: Facts, keys: Keys) -> list[str]:
    role = keys.role
    measures = {facts.get("measure", common.get("measure")) for facts in stated.by_column.values()}
    if role is None or not measures & {None, *MEASURES[role]}:
        return []
    given = stated.names | common.keys() | name_facts(structure.levels, keys)
    given |= keys.source.model_dump(include={"region", "year", "sex", "direction"}, exclude_none=True).keys()
    lacking = [key for key in ("age", "region", "year") if key not in {*given, *OPTIONAL.get(role, ())}]
    if role == "migration" and not {"direction", "flow"} & given:
        lacking.append("direction")
    return lacking


def _advise_on_region(structure: Structure, keys: Keys) -> Advice:
    named = [column for column in _list_unused_text(structure) if _may_be_regions(column, keys)]
    for column in named or _list_codes_of_places(structure):
        advice = f'If "{column.name}" ({_show(column.members)}) has the regions, say so with `columns`.'
        return f"{advice} If not, set `region` for the source.", _name_column(column, "region")
    return "Set `region` to the name of the place that it is for.", {"region": "NAME"}


def _may_be_regions(column: SheetColumn, keys: Keys) -> bool:
    """Return whether most labels are names: they have letters, and are no ages, dates, sexes or measures."""
    if mentions("other_things", column.heading) or keys.named(column.heading) not in (None, "region", "code"):
        return False
    if are_no_places(column):
        return False
    labels = column.members[:_LABELS_JUDGED]
    names = [
        label
        for label in labels
        if re.search(r"[^\W\d]{2}", label) and not keys.heading(label).facts and not mentions("months", label)
    ]
    return 2 * len(names) > len(labels)


def _list_codes_of_places(structure: Structure) -> list[SheetColumn]:
    """Return the unread columns, left of the values, whose numbers all have as many digits, and several."""
    found = []
    for column in structure.grid.columns[: structure.values.first]:
        lengths = {len(label) if label.isdecimal() else 0 for label in column.members}
        is_coded = len(lengths) == 1 and min(lengths) >= _SHORTEST_CODE and len(column.members) > 3
        if is_coded and column.key in (None, "code") and not _look_like_years(column.members):
            found.append(column)
    return found


def _advise_on_year(structure: Structure) -> Advice:
    """Propose one year for the whole table only if nothing in it looks like several."""
    for column in structure.grid.columns:
        is_free = column.key is None and column.index not in structure.values.facts
        if is_free and _look_like_years(column.members):
            advice = f'"{column.name}" seems to have years ({_show(column.members)}).'
            return f"{advice} If so, name it `year` in `columns`.", _name_column(column, "year")
    for level in range(len(structure.grid.columns[0].headings)):
        labels = [structure.grid.columns[index].headings[level] for index in structure.values.facts]
        if _look_like_years(labels := list(filter(None, dict.fromkeys(labels)))):
            advice = f"Its headings seem to be years, in a form that is not known ({_show(labels)})."
            return f"{advice} Give each its year in `columns`.", {}
    return "Name one with `columns`, or set `year` for the source.", {"year": 2000}


def _look_like_years(labels: list[str]) -> bool:
    """Return whether most of several labels have a year in them, or all are numbered alike, as "FY11" is."""
    labels = labels[:_LABELS_JUDGED]
    if len(labels) < 2:
        return False
    if any(re.fullmatch(r"\d+[.,]\d+", label) for label in labels):
        return False
    if 2 * sum(bool(_YEAR_WITHIN.search(label)) for label in labels) > len(labels):
        return True
    patterns = {re.sub(r"\d+", "0", label) for label in labels}
    return len(patterns) == 1 and "0" in min(patterns) and not labels[0].isdecimal()


def _advise_on_age(structure: Structure) -> Advice:
    """Propose a column of text with digits in most labels, or else one of numbers that count up."""
    for column in _list_unused_text(structure):
        labels = column.members[:_LABELS_JUDGED]
        if 2 * sum(bool(re.search(r"\d", label)) for label in labels) > len(labels):
            return "Name one with `columns`.", _name_column(column, "age")
    for column in structure.grid.columns[:_SHOWN]:
        numbers = sorted(int(label) for label in column.members[:200] if label.isdecimal())
        counts_up = len(numbers) > _FEWEST_AGES and numbers[:_FEWEST_AGES] == list(range(_FEWEST_AGES))
        if column.key is None and counts_up and numbers[-1] <= OLDEST:
            return "Name one with `columns`.", _name_column(column, "age")
    return "Name one with `columns`.", {}


def _list_unused_text(structure: Structure) -> list[SheetColumn]:
    columns = structure.grid.columns
    return [
        column for column in columns if not column.key and not column.is_numeric and len(column.members) > 3
    ]


def _name_column(column: SheetColumn, key: str) -> dict[str, Any]:
    return {"columns": {column.heading or column.index + 1: key}}


def _show(labels: list[str]) -> str:
    return ", ".join(label[:40] for label in labels[:3])
