"""The cells behind the mending of a census."""

from itertools import pairwise

from popmomentum.audit.lineage.counts import People, find_count_dates, follow_count, follow_population
from popmomentum.audit.lineage.fertility import follow_fertility, follow_sex_ratio
from popmomentum.audit.lineage.migrants import cite_flows, list_flow_years
from popmomentum.audit.lineage.mortality import cite_deaths, follow_life_tables
from popmomentum.audit.lineage.periods import find_rate_periods
from popmomentum.audit.lineage.trail import Trail, find_period, find_years_around
from popmomentum.audit.stored import Row
from popmomentum.demography.children import AGES_OF_WOMEN, YEARS_BEFORE
from popmomentum.frames.keys import SEXES
from popmomentum.stages.census.completeness import FIRST_FITTED_AGE
from popmomentum.stages.census.intercensal import YEARS_APART_LIMITS


def follow_children(trail: Trail, region: str, year: int) -> None:
    """Follow missed children: those counted, their mothers, and the rates of their years of birth."""
    if not trail.visit("missed_children", region, year):
        return
    follow_population(trail, region, year, People(end_age=10))
    follow_population(
        trail, region, year, People(("female",), AGES_OF_WOMEN.bounds[0], AGES_OF_WOMEN.bounds[-1])
    )
    follow_sex_ratio(trail, region, year)
    census_date = find_count_dates(trail, region).get(year, year + 0.5)
    for role, follow_rates in (("fertility", follow_fertility), ("mortality", follow_life_tables)):
        periods = find_rate_periods(trail, region, role)
        middles = {rate_year: sum(period) / 2 for rate_year, period in periods.items()}
        for years_back in YEARS_BEFORE:
            for earlier in find_years_around(middles, census_date - years_back):
                follow_rates(trail, region, earlier)


def trace_completeness(trail: Trail, row: Row) -> None:
    """Follow an interval's completeness of deaths, or the adjustment of one year's deaths."""
    for sex in SEXES:
        if "year_from" in row:
            _follow_completeness(trail, row["region"], row["year_from"], row["year_to"], sex, first_age=0)
        else:
            follow_death_adjustment(trail, row["region"], row["year"], sex)


def follow_death_adjustment(trail: Trail, region: str, year: int, sex: str) -> None:
    """Follow the completeness of the intervals between censuses that a year lies in, or else next to."""
    if not trail.visit("death_adjustment", region, year, sex):
        return
    start, end = find_period(trail.read_cells("mortality", region, year))
    dates = find_count_dates(trail, region)
    overlaps = {}  # in years; a gap is negative
    for first, second in pairwise(dates):
        if YEARS_APART_LIMITS[0] <= dates[second] - dates[first] <= YEARS_APART_LIMITS[1]:
            overlaps[first, second] = min(end, dates[second]) - max(start, dates[first])
    least_overlap = 0 if any(overlap > 0 for overlap in overlaps.values()) else -1
    fit_ages = trail.settings.census.fit_ages
    first_fitted_age = fit_ages[0] if fit_ages else FIRST_FITTED_AGE
    for (first, second), overlap in overlaps.items():
        if overlap > least_overlap:
            _follow_completeness(trail, region, first, second, sex, first_fitted_age - 5)


def _follow_completeness(
    trail: Trail, region: str, first: int, second: int, sex: str, first_age: int
) -> None:
    """Follow the censuses of two years, from some age up, and the deaths and migrants between them."""
    if not trail.visit("completeness", region, second, sex, first_age):
        return
    dates = find_count_dates(trail, region)
    for year in (first, second):
        follow_count(trail, region, year, People((sex,), first_age))
    for year, cells in trail.read_cells_by_year("mortality", region).items():
        start, end = find_period(cells)
        if min(end, dates[second]) - max(start, dates[first]) > 0:
            cite_deaths(trail, region, year, sex)
    for year in list_flow_years(trail, region, dates[first], dates[second]):
        cite_flows(trail, region, year, sex)


def trace_children(trail: Trail, row: Row) -> None:
    follow_children(trail, row["region"], row["year"])
