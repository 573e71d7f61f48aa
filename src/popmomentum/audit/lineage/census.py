"""The cells behind the mending of a census."""

from itertools import pairwise
from typing import Any

from popmomentum.audit.lineage import migrants, rates
from popmomentum.audit.lineage.counts import People, count_dates, follow_count, follow_population
from popmomentum.audit.lineage.trail import Trail, neighbours, period_of
from popmomentum.demography.children import WOMEN, YEARS_BEFORE
from popmomentum.frames.keys import SEXES
from popmomentum.stages.census.completeness import FIRST_FITTED
from popmomentum.stages.census.intercensal import YEARS_APART


def follow_children(trail: Trail, region: str, year: int) -> None:
    """Their mothers, and the rates of the years in which they were born."""
    if not trail.visit("missed_children", region, year):
        return
    follow_population(trail, region, year, People(end=10))
    follow_population(trail, region, year, People(("female",), WOMEN.bounds[0], WOMEN.bounds[-1]))
    rates.follow_sex_ratio(trail, region, year)
    date = count_dates(trail, region).get(year, year + 0.5)
    for role, follow in (("fertility", rates.follow_fertility), ("mortality", rates.follow_life_tables)):
        middles = {each: sum(period) / 2 for each, period in rates.rate_periods(trail, region, role).items()}
        for years in YEARS_BEFORE:
            for earlier in neighbours(middles, date - years):
                follow(trail, region, earlier)


def follow_estimate(trail: Trail, row: dict[str, Any]) -> None:
    for sex in SEXES:
        if "year_from" in row:
            _follow_completeness(trail, row["region"], row["year_from"], row["year_to"], sex, first_age=0)
        else:
            follow_death_adjustment(trail, row["region"], row["year"], sex)


def follow_death_adjustment(trail: Trail, region: str, year: int, sex: str) -> None:
    """The estimates of the intervals that the year lies in or, failing that, next to."""
    if not trail.visit("death_adjustment", region, year, sex):
        return
    start, end = period_of(trail.cells("mortality", region, year))
    dates = count_dates(trail, region)
    overlaps = {
        pair: min(end, dates[pair[1]]) - max(start, dates[pair[0]])
        for pair in pairwise(dates)
        if YEARS_APART[0] <= dates[pair[1]] - dates[pair[0]] <= YEARS_APART[1]
    }
    least = 0 if any(overlap > 0 for overlap in overlaps.values()) else -1
    first_fitted = (trail.settings.census.fit_ages or [FIRST_FITTED])[0]
    for pair, overlap in overlaps.items():
        if overlap > least:
            _follow_completeness(trail, region, *pair, sex, first_fitted - 5)


def _follow_completeness(
    trail: Trail, region: str, first: int, second: int, sex: str, first_age: int
) -> None:
    if not trail.visit("completeness", region, second, sex, first_age):
        return
    dates = count_dates(trail, region)
    for year in (first, second):
        follow_count(trail, region, year, People((sex,), first_age))
    for year, cells in trail.by_year("mortality", region).items():
        start, end = period_of(cells)
        if min(end, dates[second]) - max(start, dates[first]) > 0:
            rates.cite_deaths(trail, region, year, sex)
    for year in migrants.flow_years(trail, region, dates[first], dates[second]):
        migrants.cite_flows(trail, region, year, sex)
