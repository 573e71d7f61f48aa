"""Which years have rates, and the time for which those hold."""

from functools import lru_cache

import numpy as np

from popmomentum.audit.lineage.counts import CACHE_SIZE, find_count_dates
from popmomentum.audit.lineage.trail import Period, Trail, find_period

_MEASURES_NEEDING_A_COUNT = {"deaths", "births", "crude_birth_rate"}
_LEAST_OVERLAP = 0.01  # years


def list_pooled_years(trail: Trail, region: str, year: int, role: str) -> list[int]:
    """Return a year and those on each side that `pool_years` adds to it, up to a gap in the source."""
    reach = trail.settings.pool_years // 2
    if not reach:
        return [year]
    source_years = set(trail.list_years(role, region, reach))
    if role == "fertility":
        source_years.update(trail.list_years("births", region, reach))
    years = [year]
    for direction in (-1, 1):
        other = year + direction
        while other in source_years and abs(other - year) <= reach:
            years.append(other)
            other += direction
    return years


@lru_cache(CACHE_SIZE)
def find_rate_periods(trail: Trail, region: str, role: str, is_pooled: bool = True) -> dict[int, Period]:
    """Return the period of each year that has rates. Births and deaths give rates only beside a count.

    A sum of regions takes the periods of its first member.
    """
    window = trail.settings.pool_years if is_pooled else 1
    periods = {}
    members = trail.list_members(region)
    if members:
        periods = dict(find_rate_periods(trail, members[0], role, is_pooled))
    count_dates = find_count_dates(trail, region, at_mid_year=True)
    sources = ("births", role) if role == "fertility" else (role,)
    for source in sources:
        for year in set(trail.list_years(source, region)) & set(trail.read_cells_by_year(source, region)):
            cells = trail.read_cells(source, region, year)
            cells = cells[~np.isnan(cells["value"])]
            if not len(cells):
                continue
            period = find_period(cells)
            needs_count = set(cells["measure"]) <= _MEASURES_NEEDING_A_COUNT
            if not needs_count or _has_count(year, period, count_dates, window):
                periods[year] = period
    return dict(sorted(periods.items()))


def _has_count(year: int, period: Period, count_dates: dict[int, float], window: int) -> bool:
    """Return whether a count is near enough to a period, pooled over `window` years, to give its exposure."""
    if is_calendar_year(period) and window == 1:
        return year in count_dates
    start, end = period
    reach = window // 2 + 0.5
    return any(start - reach <= date <= end + reach for date in count_dates.values())


def is_calendar_year(period: Period) -> bool:
    start, end = period
    return end - start == 1 and start % 1 == 0


def list_years_covering(periods: dict[int, Period], first: float, last: float) -> list[int]:
    """Return the years whose rates hold between two dates, or are the ends of a line that does."""
    first, last = first + _LEAST_OVERLAP, last - _LEAST_OVERLAP
    years = [year for year, (start, end) in periods.items() if start < last and end > first]
    if not years or periods[years[0]][0] > first:
        earlier = [year for year, (_, end) in periods.items() if end <= first]
        years = earlier[-1:] + years
    if not years or periods[years[-1]][1] < last:
        later = [year for year, (start, _) in periods.items() if start >= last]
        years += later[:1]
    return years


def list_complete_years(trail: Trail, region: str) -> list[int]:
    """Return the years that have a count, mortality and fertility."""
    mortality = find_rate_periods(trail, region, "mortality")
    fertility = find_rate_periods(trail, region, "fertility")
    return [year for year in find_count_dates(trail, region) if year in mortality and year in fertility]
