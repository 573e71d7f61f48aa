"""The cells behind a population."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial
from math import ceil, inf

import numpy as np
import pandas as pd

from popmomentum.audit.lineage.trail import Cells, Period, Trail, find_period, find_years_around
from popmomentum.audit.stored import Row
from popmomentum.frames.keys import SEXES
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION, OPEN, UNKNOWN_AGE, Trait
from popmomentum.stages.population.counts import DATE_TOLERANCE
from popmomentum.stages.population.undercoverage import find_undercoverage_rates

CACHE_SIZE = 16  # answers; few are needed, as the regions of a sum are followed one after another
_WIDEST_GROUP = 5  # years; a wider age group is split
_SMOOTHED_BELOW = 80  # smoothing mixes the counts below this age


@dataclass(frozen=True)
class People:
    """The part of a population that has some sexes and ages."""

    sexes: tuple[str, ...] = SEXES
    first_age: float = 0
    end_age: float = inf  # an exact age, which is not included

    def flag_cells(self, cells: Cells) -> np.ndarray:
        """Return which cells hold any of them. Unknown ages, and wide groups, are spread over all ages."""
        has_sex = np.isin(cells["sex"], [*self.sexes, "both"])
        ends = np.where(cells["width"] == OPEN, inf, cells["age"] + cells["width"])
        is_inside = has_sex & (cells["age"] < self.end_age) & (ends > self.first_age)
        has_unknown_ages = (has_sex & (cells["age"] == UNKNOWN_AGE)).any()
        has_wide_groups = (is_inside & (cells["width"] > _WIDEST_GROUP)).any()
        if has_unknown_ages or has_wide_groups:
            return has_sex
        return is_inside


EVERYONE = People()


def follow_population(trail: Trail, region: str, year: int, people: People = EVERYONE) -> None:
    """Follow the adjusted population at mid-year."""
    if not trail.visit("population", region, year, people):
        return
    for member in trail.list_members(region, "population", year):
        follow_population(trail, member, year, people)
    if trail.settings.census.smoothing:
        trail.visit("smoothed_ages", region, year)
        end_age = inf if people.end_age > _SMOOTHED_BELOW else _SMOOTHED_BELOW
        people = replace(people, first_age=0, end_age=end_age)
    follow_adjustments(trail, region, year, people)
    _cite_mid_year_counts(trail, region, year, people)


def _follow_enumerated(trail: Trail, region: str, year: int) -> None:
    """Follow the population at mid-year, before any adjustment."""
    for member in trail.list_members(region, "population", year):
        _follow_enumerated(trail, member, year)
    _cite_mid_year_counts(trail, region, year, EVERYONE)


def follow_count(
    trail: Trail, region: str, year: int, people: People = EVERYONE, ends_interval: bool = False
) -> None:
    """Follow an adjusted count at its own date. An interval ends on the territory on which it started."""
    if not trail.visit("original_counts", region, year, people, ends_interval):
        return
    for member in trail.list_members(region, "population", year):
        follow_count(trail, member, year, people, ends_interval)
    _cite_count(trail, region, year, people, prefer_old_territory=ends_interval)
    follow_adjustments(trail, region, year, people)


def follow_exposure(trail: Trail, region: str, year: int, period: Period, people: People) -> None:
    """Follow the person-years of a period: its year's population, or a line between the counts."""
    dates = find_count_dates(trail, region, at_mid_year=True)
    if period == (year, year + 1) and year in dates:
        follow_population(trail, region, year, people)
        return
    start, length = period[0], period[1] - period[0]
    for piece in range(ceil(length)):
        middle = start + length * (piece + 0.5) / ceil(length)
        for count_year in find_years_around(dates, middle):
            follow_population(trail, region, count_year, people)


@lru_cache(CACHE_SIZE)
def find_count_dates(trail: Trail, region: str, at_mid_year: bool = False) -> dict[int, float]:
    """Return the date of each year's count, as it was taken or once it has been moved to mid-year.

    A sum of regions takes the dates of its first member.
    """
    dates = {}
    members = trail.list_members(region)
    if members:
        dates = dict(find_count_dates(trail, members[0], at_mid_year))
    for year, cells in trail.read_cells_by_year("population", region).items():
        is_moved = at_mid_year and _find_paired_year(trail, region, year) is not None
        dates[year] = year + 0.5 if is_moved else find_period(cells)[0]
    return dict(sorted(dates.items()))


def follow_adjustments(trail: Trail, region: str, year: int, people: People, measure: str = "rate") -> None:
    """Follow a count's undercoverage and missed children, or with `measure` the former's standard error."""
    from popmomentum.audit.lineage.census import follow_children  # which rests on populations in turn

    counts = trail.read_cells("population", region, year)
    if not len(counts):
        return
    _follow_undercoverage(trail, region, year, counts[counts["age"] >= 0], people, measure)
    if trail.settings.census.children and people.first_age < 10 and measure == "rate":
        follow_children(trail, region, year)


def _follow_undercoverage(
    trail: Trail, region: str, year: int, count_cells: Cells, people: People, measure: str
) -> None:
    """Cite the rows of undercoverage that apply to some people.

    The rule for that is intricate and the rows are few, so each is changed to see whether it matters.
    """
    yearly_cells = [
        *trail.read_cells_by_year("undercoverage", region).values(),
        *trail.read_cells_by_year("undercoverage", EVERY_REGION).values(),
    ]
    if not yearly_cells or not trail.visit("sources/undercoverage", region, year, people, measure):
        return
    rows = pd.DataFrame(np.concatenate(yearly_cells))
    counts = pd.DataFrame(count_cells).rename(columns={"value": "smoothed"})
    counts["width"] = counts["width"].astype("Int32").mask(counts["width"] == OPEN)
    is_wanted = people.flag_cells(count_cells)

    def compute_rates(values: pd.Series, persons: pd.Series) -> np.ndarray:
        return find_undercoverage_rates(
            rows.assign(value=values), counts.assign(smoothed=persons), Notes("unrecorded"), measure
        )[is_wanted]

    rates = compute_rates(rows["value"], counts["smoothed"])
    for row in rows[rows["measure"] == measure].itertuples():
        one_raised = rows["value"] + np.where(rows.index == row.Index, 0.01, 0)
        if not np.allclose(compute_rates(one_raised, counts["smoothed"]), rates):
            trail.cite("undercoverage", row.region, row.year, partial(_has_line_order, row.line_order))
    # An age pattern that is scaled to a region's rate rests on all of its counts.
    others_doubled = counts["smoothed"] * np.where(is_wanted, 1, 2)
    if not np.allclose(compute_rates(rows["value"], others_doubled), rates):
        _cite_mid_year_counts(trail, region, year, EVERYONE)


def _has_line_order(line_order: int, cells: Cells) -> np.ndarray:
    return cells["line_order"] == line_order


def _cite_mid_year_counts(trail: Trail, region: str, year: int, people: People) -> None:
    """Cite a year's count and, if it is moved to 1 July, the count on the other side of that day."""
    _cite_count(trail, region, year, people, prefer_old_territory=False)
    paired_year = _find_paired_year(trail, region, year)
    if paired_year is not None:
        _cite_count(trail, region, paired_year, people, prefer_old_territory=paired_year > year)


def _cite_count(trail: Trail, region: str, year: int, people: People, prefer_old_territory: bool) -> None:
    """Cite one count. A year in which the territory changed has two, of the old and of the new."""
    use_old = prefer_old_territory and _is_old_territory(trail.read_cells("population", region, year)).any()
    trail.cite(
        "population",
        region,
        year,
        lambda cells: people.flag_cells(cells) & (_is_old_territory(cells) == use_old),
    )


def _find_paired_year(trail: Trail, region: str, year: int) -> int | None:
    """Return the year of the count on the other side of 1 July, if a count is moved towards one."""
    cells = trail.read_cells("population", region, year)
    if not len(cells):
        return None
    date = find_period(cells)[0]
    if abs(date - year - 0.5) <= DATE_TOLERANCE:
        return None
    paired_year = year + 1 if date < year + 0.5 else year - 1
    paired_cells = trail.read_cells("population", region, paired_year)
    if len(paired_cells) and 0 < abs(find_period(paired_cells)[0] - date) < 1 + DATE_TOLERANCE:
        return paired_year
    return None


def _is_old_territory(cells: Cells) -> np.ndarray:
    return cells["traits"] & Trait.OLD_TERRITORY != 0


def trace_population(trail: Trail, row: Row) -> None:
    follow_population(trail, row["region"], row["year"])


def trace_enumerated(trail: Trail, row: Row) -> None:
    _follow_enumerated(trail, row["region"], row["year"])
