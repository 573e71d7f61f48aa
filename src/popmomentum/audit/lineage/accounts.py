"""The cells behind the balance of two counts with the births and deaths between them."""

from bisect import bisect_right

import numpy as np

from popmomentum.audit.lineage.counts import find_count_dates, follow_count, follow_population
from popmomentum.audit.lineage.fertility import find_mothers, follow_fertility, follow_sex_ratio
from popmomentum.audit.lineage.mortality import follow_life_tables
from popmomentum.audit.lineage.periods import find_rate_periods, list_complete_years, list_years_covering
from popmomentum.audit.lineage.trail import Cells, Period, Trail, find_period
from popmomentum.stages.migration.cohort_accounts import NEARLY_FIVE_YEARS
from popmomentum.stages.migration.event_totals import LEAST_SHARE_KNOWN, reaches_oldest_needed_age

_MENDING_TABLES = {"mortality": "death_adjustment", "fertility": "parity_ratios"}
# The sources and measures that count a role's events. Of two that have a year, the later is used.
_EVENT_COUNTS = {
    "mortality": [("mortality", "deaths")],
    "fertility": [("fertility", "births"), ("births", "births")],
}


def follow_derived_migrants(trail: Trail, region: str, year: int, is_repeated: bool) -> None:
    """Follow the net migrants that are the residual between the counts around a year.

    Their ages may come from a longer window. A repeated flow is that of the interval before the year.
    """
    count_dates = find_count_dates(trail, region)
    dataset_years = trail.list_years("population", region)
    dates = {count_year: date for count_year, date in count_dates.items() if count_year in dataset_years}
    years = list(dates)
    position = bisect_right(years, year) - 1
    if is_repeated:
        position -= 1
    position = min(position, len(years) - 2)
    if position < 0:
        return
    first, second = years[position], years[position + 1]
    follow_interval(trail, region, first, second)
    counts = trail.read_cells("population", trail.list_parts(region)[0], first)
    has_age_groups = (counts["width"][counts["age"] < 50] > 1).any()
    if trail.settings.census.smoothing or has_age_groups:
        first, second = _find_five_year_window(dates, first, second)
    follow_interval(trail, region, first, second, by_cohort=True)


def _find_five_year_window(dates: dict[int, float], first: int, second: int) -> tuple[int, int]:
    """Return the years of the two counts, nearly five years apart or more, that give an interval its ages.

    That is the earliest such window to reach the interval's end, or else the last, or else the interval.
    """
    windows = []
    for start in dates:
        ends = [end for end in dates if dates[end] - dates[start] > NEARLY_FIVE_YEARS]
        if ends:
            windows.append((ends[0], start))
    if not windows:
        return first, second
    reaching = [(end, start) for end, start in windows if end >= second]
    end, start = min(reaching) if reaching else max(windows)
    return start, end


def follow_interval(trail: Trail, region: str, first: int, second: int, by_cohort: bool = False) -> None:
    """Follow two years' counts, and the births and deaths between them.

    Those are as counted, or from each year's rates, or else from a line between the years that have rates.
    A balance by cohort always needs the rates.
    """
    is_smoothed = bool(trail.settings.census.smoothing)
    for year in (first, second):
        if is_smoothed:
            follow_population(trail, region, year)
        else:
            follow_count(trail, region, year, ends_interval=year == second)
    dates = find_count_dates(trail, region, at_mid_year=is_smoothed)
    start, end = dates[first], dates[second]
    has_births = _follow_yearly_events(trail, region, start, end, "fertility")
    has_deaths = _follow_yearly_events(trail, region, start, end, "mortality")
    if by_cohort or not (has_births and has_deaths):
        for year in list_years_covering(find_rate_periods(trail, region, "fertility"), start, end):
            follow_fertility(trail, region, year)
            follow_sex_ratio(trail, region, year)
        for year in list_years_covering(find_rate_periods(trail, region, "mortality"), start, end):
            follow_life_tables(trail, region, year)


def _follow_yearly_events(trail: Trail, region: str, first: float, last: float, role: str) -> bool:
    """Follow the births or deaths between two dates, and return True, if they are known year by year."""
    parts = [part for member in trail.list_parts(region) for part in trail.list_parts(member)]
    counted = _find_counted_events(trail, parts[0], role)
    periods = _find_yearly_rate_periods(trail, region, role)
    periods |= {year: period for year, (_, period) in counted.items()}
    overlaps = {year: min(end, last) - max(start, first) for year, (start, end) in periods.items()}
    overlaps = {year: overlap for year, overlap in overlaps.items() if overlap > 1e-6}
    if sum(overlaps.values()) < LEAST_SHARE_KNOWN * (last - first):
        return False
    for year in overlaps:
        if year in counted:
            source, _ = counted[year]
            for part in parts:
                trail.cite(source, part, year, _is_event_count)
        elif role == "mortality":
            follow_population(trail, region, year)
            follow_life_tables(trail, region, year)
        else:
            follow_population(trail, region, year, find_mothers(trail, region, year))
            follow_fertility(trail, region, year)
    return True


def _find_counted_events(trail: Trail, region: str, role: str) -> dict[int, tuple[str, Period]]:
    """Return the source and the period of each year's births or deaths that can be used as counted."""
    if _is_mended(trail, region, role):
        return {}
    counted = {}
    for source, measure in _EVENT_COUNTS[role]:
        for year, cells in trail.read_cells_by_year(source, region).items():
            events = cells[(cells["measure"] == measure) & ~np.isnan(cells["value"])]
            if reaches_oldest_needed_age(measure, events["age"], events["width"]).any():
                counted[year] = source, find_period(events)
    return counted


def _is_mended(trail: Trail, region: str, role: str) -> bool:
    """Return whether a region's births or deaths were scaled. The config decides if no table says."""
    mending = trail.read_table(_MENDING_TABLES[role], region)
    if mending is not None:
        return bool(mending)
    if role == "fertility":
        return trail.settings.census.births
    return trail.settings.census.deaths is not None


def _find_yearly_rate_periods(trail: Trail, region: str, role: str) -> dict[int, Period]:
    """Return the periods of the complete years whose rates are for a year or less."""
    periods = find_rate_periods(trail, region, role)
    return {year: periods[year] for year in list_complete_years(trail, region) if np.diff(periods[year]) <= 1}


def _is_event_count(cells: Cells) -> np.ndarray:
    return np.isin(cells["measure"], ["births", "deaths"])
