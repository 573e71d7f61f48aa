"""A few whole series from each table of a file. A layout that is misread shows in any of them."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, is_among, select_distinct
from popmomentum.frames.observations import ALL_AGES, Trait
from popmomentum.sources.cells.places import place
from popmomentum.sources.cells.printed import Printed, Subject
from popmomentum.sources.series.age_groups import (
    Group,
    fill_in_widths,
    find_finest_cover,
    share_their_ends,
    stop_short_of_upper_ages,
)

_MOST_REGION_YEARS, _CELLS_WANTED = 12, 2000  # of each table

Labelled = tuple[Group, Group]  # a group as its label gives it, and with its width known


class SeriesKey(NamedTuple):
    subject: Subject
    measure: str
    variant: tuple[object, ...]  # what else tells series apart: the date, the flow and the territory


@dataclass
class Series:
    place: str  # of its first cell
    values: dict[Group, float] = field(default_factory=dict)

    @property
    def total(self) -> float | None:
        return next((value for (age, _), value in self.values.items() if age == ALL_AGES), None)

    def by_age(self, role: str) -> dict[Group, float]:
        """Return the values of the finest age groups that count nobody twice, the youngest first."""
        return {known: self.values[given] for given, known in _sort_groups(tuple(self.values), role)[0]}

    def list_dropped(self, role: str) -> dict[Group, float]:
        """Return the values of the age groups that overlap those."""
        return {known: self.values[given] for given, known in _sort_groups(tuple(self.values), role)[1]}


class Comparison(NamedTuple):
    """A figure that was worked out from the values, beside the one that the file prints."""

    check: str  # what was compared, as `inspect` lists it
    agrees: bool
    is_gross: bool  # rounding, smoothing or a missing group could not explain it
    text: str  # for a message, if they disagree


class Sample:
    def __init__(self, role: str) -> None:
        self.role = role
        self.series: dict[SeriesKey, Series] = {}
        self.printed: list[Printed] = []
        self._region_years: pd.DataFrame | None = None

    def start_table(self) -> None:
        self._region_years = None

    def add(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Take in, and return, the rows of a chunk that are of the table's chosen region-years."""
        if rows.empty:
            return rows
        if self._region_years is None:
            self._region_years = _choose_region_years(rows)
        rows = rows[is_among(rows[REGION_YEAR], self._region_years)]
        names = [*Subject._fields, "measure", "begins", "ends", "flow", "direction", "partner", "traits"]
        names += ["age", "width", "value", "file", "sheet", "line", "column"]
        columns = (
            rows[name].fillna(0).tolist() if name in names[4:6] else rows[name].tolist() for name in names
        )
        known: dict[tuple[object, ...], Series] = {}
        for cell in zip(*columns, strict=True):
            keys, (age, width, value), where = cell[:10], cell[10:13], cell[13:]
            if keys not in known:
                variant = (*keys[4:9], keys[9] & Trait.OLD_TERRITORY.value)
                key = SeriesKey(Subject(*keys[:3]), keys[3], variant)
                known[keys] = self.series.setdefault(key, Series(place(*where)))
            if value == value:
                known[keys].values[age, width] = value
        return rows

    def find(self, key: SeriesKey, **changes: str) -> Series | None:
        """Return the series that differs from another only in its `sex` or its `measure`."""
        subject = key.subject._replace(sex=changes.get("sex", key.subject.sex))
        return self.series.get(SeriesKey(subject, changes.get("measure", key.measure), key.variant))


def describe_subject(subject: Subject) -> str:
    parts = [subject.region, subject.year, subject.sex != "both" and subject.sex]
    return ", ".join(str(part) for part in parts if part) or "everyone"


def _choose_region_years(rows: pd.DataFrame) -> pd.DataFrame:
    """Return some of a chunk's region-years, evenly spread from the first to the last."""
    distinct = select_distinct(rows, REGION_YEAR)
    count = np.clip(_CELLS_WANTED * len(distinct) // len(rows), 2, _MOST_REGION_YEARS)
    return distinct.iloc[np.unique(np.linspace(0, len(distinct) - 1, count).astype(int))]


@lru_cache(256)
def _sort_groups(groups: tuple[Group, ...], role: str) -> tuple[list[Labelled], list[Labelled]]:
    """Return the finest groups and the others, the youngest first."""
    valued = [True] * len(groups)
    known = fill_in_widths(groups, valued, role)
    if share_their_ends(known):
        known = stop_short_of_upper_ages(known)
    kept = find_finest_cover(known, valued)[0]
    by_age = [
        each for each in sorted(range(len(groups)), key=known.__getitem__) if groups[each][0] != ALL_AGES
    ]
    return (
        [(groups[each], known[each]) for each in by_age if each in kept],
        [(groups[each], known[each]) for each in by_age if each not in kept],
    )
