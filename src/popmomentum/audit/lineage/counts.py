"""The cells behind a population."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial
from math import ceil, inf

import numpy as np
import pandas as pd

from popmomentum.audit.lineage.trail import Cells, Trail, neighbours, period_of
from popmomentum.frames.keys import SEXES
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION, OPEN, UNKNOWN_AGE, Trait
from popmomentum.stages.population.counts import FEW_DAYS
from popmomentum.stages.population.undercoverage import undercoverage_rates

_REMEMBERED = 16  # answers; the regions of a sum are followed one after another


@dataclass(frozen=True)
class People:
    """Some sexes and ages."""

    sexes: tuple[str, ...] = SEXES
    first: float = 0
    end: float = inf

    def among(self, cells: Cells) -> np.ndarray:
        """Return which cells hold any of them. Unknown ages, and wide groups, are spread over all ages."""
        own = np.isin(cells["sex"], [*self.sexes, "both"])
        ends = np.where(cells["width"] == OPEN, inf, cells["age"] + cells["width"])
        is_inside = own & (cells["age"] < self.end) & (ends > self.first)
        if (own & (cells["age"] == UNKNOWN_AGE)).any() or (is_inside & (cells["width"] > 5)).any():
            return own
        return is_inside


EVERYONE = People()


def follow_population(trail: Trail, region: str, year: int, people: People = EVERYONE) -> None:
    """At mid-year, adjusted."""
    if not trail.visit("population", region, year, people):
        return
    for member in trail.members(region, "population", year):
        follow_population(trail, member, year, people)
    if trail.settings.census.smoothing:
        trail.visit("smoothed_ages", region, year)
        people = replace(people, first=0, end=inf if people.end > 80 else 80)
    follow_adjustments(trail, region, year, people)
    _follow_mid_year(trail, region, year, people)


def follow_enumerated(trail: Trail, region: str, year: int) -> None:
    for member in trail.members(region, "population", year):
        follow_enumerated(trail, member, year)
    _follow_mid_year(trail, region, year, EVERYONE)


def follow_count(
    trail: Trail, region: str, year: int, people: People = EVERYONE, is_end: bool = False
) -> None:
    """At its own date, adjusted. An interval ends on the territory on which it started."""
    if not trail.visit("original_counts", region, year, people, is_end):
        return
    for member in trail.members(region, "population", year):
        follow_count(trail, member, year, people, is_end)
    is_old = is_end and _is_old(trail.cells("population", region, year)).any()
    trail.cite("population", region, year, lambda cells: people.among(cells) & (_is_old(cells) == is_old))
    follow_adjustments(trail, region, year, people)


def follow_exposure(
    trail: Trail, region: str, year: int, period: tuple[float, float], people: People
) -> None:
    """The person-years of a period: its year's population, or a line between the counts."""
    dates = count_dates(trail, region, at_mid_year=True)
    if period == (year, year + 1) and year in dates:
        follow_population(trail, region, year, people)
        return
    start, length = period[0], period[1] - period[0]
    for step in range(ceil(length)):
        for counted in neighbours(dates, start + length * (step + 0.5) / ceil(length)):
            follow_population(trail, region, counted, people)


@lru_cache(_REMEMBERED)
def count_dates(trail: Trail, region: str, at_mid_year: bool = False) -> dict[int, float]:
    """Return the date of each year's count, as it was taken or once it has been moved."""
    dates = {}
    for member in trail.members(region)[:1]:
        dates = dict(count_dates(trail, member, at_mid_year))
    for year, cells in trail.by_year("population", region).items():
        is_moved = at_mid_year and _partner(trail, region, year) is not None
        dates[year] = year + 0.5 if is_moved else period_of(cells)[0]
    return dict(sorted(dates.items()))


def follow_adjustments(trail: Trail, region: str, year: int, people: People, measure: str = "rate") -> None:
    from popmomentum.audit.lineage.census import follow_children  # which rests on populations in turn

    counted = trail.cells("population", region, year)
    if not len(counted):
        return
    _follow_undercoverage(trail, region, year, counted[(counted["age"] >= 0)], people, measure)
    if trail.settings.census.children and people.first < 10 and measure == "rate":
        follow_children(trail, region, year)


def _follow_undercoverage(
    trail: Trail, region: str, year: int, counted: Cells, people: People, measure: str
) -> None:
    """Which rows apply is intricate and they are few, so each is changed to see whether it matters."""
    given = [
        cells for own in (region, EVERY_REGION) for cells in trail.by_year("undercoverage", own).values()
    ]
    if not given or not trail.visit("sources/undercoverage", region, year, people, measure):
        return
    rows, counts = (
        pd.DataFrame(np.concatenate(given)),
        pd.DataFrame(counted).rename(columns={"value": "smoothed"}),
    )
    counts["width"] = counts["width"].astype("Int32").mask(counts["width"] == OPEN)
    is_wanted = people.among(counted)

    def rates(values: pd.Series, sizes: pd.Series) -> np.ndarray:
        changed = rows.assign(value=values), counts.assign(smoothed=sizes)
        return undercoverage_rates(*changed, Notes("unrecorded"), measure)[is_wanted]

    before = rates(rows["value"], counts["smoothed"])
    for row in rows[rows["measure"] == measure].itertuples():
        if not np.allclose(
            rates(rows["value"] + 0.01 * (rows.index == row.Index), counts["smoothed"]), before
        ):
            trail.cite("undercoverage", row.region, row.year, partial(_is_at, row.line_order))
    # An age pattern that is scaled to a region's rate rests on all of its counts.
    if not np.allclose(rates(rows["value"], counts["smoothed"] * np.where(is_wanted, 1, 2)), before):
        _follow_mid_year(trail, region, year, EVERYONE)


def _is_at(line_order: int, cells: Cells) -> np.ndarray:
    return cells["line_order"] == line_order


def _follow_mid_year(trail: Trail, region: str, year: int, people: People) -> None:
    trail.cite("population", region, year, lambda cells: people.among(cells) & ~_is_old(cells))
    if (other := _partner(trail, region, year)) is not None:
        is_old = other > year and _is_old(trail.cells("population", region, other)).any()
        trail.cite(
            "population", region, other, lambda cells: people.among(cells) & (_is_old(cells) == is_old)
        )


def _partner(trail: Trail, region: str, year: int) -> int | None:
    """Return the year of the count on the other side of 1 July, if a count is moved towards one."""
    own = trail.cells("population", region, year)
    if not len(own) or abs((date := period_of(own)[0]) - year - 0.5) <= FEW_DAYS:
        return None
    other = year + 1 if date < year + 0.5 else year - 1
    theirs = trail.cells("population", region, other)
    return other if len(theirs) and 0 < abs(period_of(theirs)[0] - date) < 1 + FEW_DAYS else None


def _is_old(cells: Cells) -> np.ndarray:
    return cells["traits"] & Trait.OLD_TERRITORY != 0
