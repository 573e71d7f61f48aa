"""The cells behind the tables of vital rates, and those that join the rates to a population."""

from popmomentum.audit.lineage.counts import EVERYONE, People, follow_adjustments, follow_population
from popmomentum.audit.lineage.fertility import (
    find_mothers,
    follow_fertility,
    follow_parities,
    follow_sex_ratio,
)
from popmomentum.audit.lineage.mortality import follow_life_tables
from popmomentum.audit.lineage.periods import find_rate_periods, list_complete_years
from popmomentum.audit.lineage.trail import Trail, find_years_around
from popmomentum.audit.stored import Row
from popmomentum.stages.momentum.transition import PAST_YEARS


def follow_schedules(trail: Trail, region: str, year: int, people: People = EVERYONE) -> None:
    """Follow a region-year's population, life tables, fertility and sex ratio at birth."""
    if trail.visit("schedules", region, year, people):
        trail.visit("schedule_constants", region, year)
        follow_population(trail, region, year, people)
        follow_life_tables(trail, region, year)
        follow_fertility(trail, region, year)
        follow_sex_ratio(trail, region, year)


def trace_cohort(trail: Trail, row: Row) -> None:
    """Follow the fertility of every year in which a cohort has been of childbearing age."""
    for year in range(row["cohort"] + row["first_age"], row["year"] + 1):
        follow_fertility(trail, row["region"], year)


def trace_transition(trail: Trail, row: Row) -> None:
    """Follow one year of the transition or, for `associations`, all of the region's years."""
    if row["table"] == "associations":
        for year in list_complete_years(trail, row["region"]):
            _follow_transition(trail, row["region"], year)
    else:
        _follow_transition(trail, row["region"], row["year"])


def _follow_transition(trail: Trail, region: str, year: int) -> None:
    """Follow a year's schedules, and the fertility of the years before it if the source reaches so far."""
    follow_schedules(trail, region, year)
    dates = {rate_year: float(rate_year) for rate_year in find_rate_periods(trail, region, "fertility")}
    if dates and min(dates) <= year - PAST_YEARS:
        for years_back in range(1, PAST_YEARS + 1):
            for earlier in find_years_around(dates, year - years_back):
                follow_fertility(trail, region, earlier)


def trace_intervals(trail: Trail, row: Row) -> None:
    """Follow the schedules, and the standard errors of undercoverage."""
    region, year = row["region"], row["year"]
    follow_schedules(trail, region, year)
    for part in (region, *trail.list_members(region)):
        follow_adjustments(trail, part, year, EVERYONE, "standard_error")


def trace_sensitivities(trail: Trail, row: Row) -> None:
    """Follow the schedules without men, or women past childbearing, who add nothing to the SPE."""
    region, year = row["region"], row["year"]
    follow_schedules(trail, region, year, People(("female",), 0, find_mothers(trail, region, year).end_age))


def trace_momentum_change(trail: Trail, row: Row) -> None:
    for year in (row["year_from"], row["year_to"]):
        trail.visit("momentum", row["region"], year)
        follow_schedules(trail, row["region"], year)


def trace_life_tables(trail: Trail, row: Row) -> None:
    follow_life_tables(trail, row["region"], row["year"])


def trace_fertility(trail: Trail, row: Row) -> None:
    follow_fertility(trail, row["region"], row["year"])


def trace_schedules(trail: Trail, row: Row) -> None:
    follow_schedules(trail, row["region"], row["year"])


def trace_parities(trail: Trail, row: Row) -> None:
    follow_parities(trail, row["region"], row["year"])


def trace_pearson(trail: Trail, row: Row) -> None:
    """Follow fertility and, for the table `pearson`, the women with whom a curve's births are tested."""
    region, year = row["region"], row["year"]
    follow_fertility(trail, region, year)
    if row["table"] == "pearson":
        trail.visit("fertility_moments", region, year)
        follow_population(trail, region, year, find_mothers(trail, region, year))
