"""The cells behind migrants, and behind the balance between two counts."""

from bisect import bisect_right
from typing import Any

import numpy as np

from popmomentum.audit.lineage import rates
from popmomentum.audit.lineage.counts import EVERYONE, count_dates, follow_count, follow_population
from popmomentum.audit.lineage.trail import Cells, Trail, period_of
from popmomentum.frames.keys import SEXES
from popmomentum.frames.observations import EVERY_YEAR
from popmomentum.stages.migration.cohort_accounts import NEARLY_FIVE
from popmomentum.stages.migration.event_totals import KNOWN_ENOUGH, reaches_oldest
from popmomentum.stages.migration.flow_accounts import UNNAMED_FLOWS

Row = dict[str, Any]
_MENDING = {"mortality": "death_adjustment", "fertility": "parity_ratios"}
_COUNTS = ("migrants", "migration_rate")


def follow_flows(trail: Trail, region: str, year: int) -> None:
    """By age, with their reproductive values: those of the nearest year that has any."""
    if not trail.visit("migration", region, year) or not follow_totals(trail, region, year):
        return
    for own in (region, *trail.members(region)):
        for stated in (year, EVERY_YEAR):
            trail.cite("migration", own, stated, lambda cells: ~np.isin(cells["measure"], _COUNTS))
    nearest = min(rates.complete_years(trail, region), key=lambda each: abs(each - year), default=year)
    rates.follow_fertility(trail, region, nearest)
    rates.follow_life_tables(trail, region, nearest, ("female",))


def follow_totals(
    trail: Trail, region: str, year: int, with_ages: bool = True, within: frozenset[str] = frozenset()
) -> bool:
    """Return whether the region-year has flows. Moves `within` a sum of regions cancel."""
    totals = flows_of(trail, region, year)
    if totals == []:
        return False
    if not trail.visit("migration_totals", region, year, with_ages, within):
        return True
    members = trail.members(region, "migration", year)
    within |= {*members, *(each for member in members for each in trail.members(member))}
    if region in trail.settings.aggregate_regions and members:
        for member in members:
            starts = [row["year"] for row in trail.table("migration_totals", member) or ()]
            covering = max((start for start in starts if start <= year), default=year)
            follow_totals(trail, member, covering, with_ages, within)
        return True
    derived = next((row for row in totals or () if row.get("derived")), None)
    if totals is None and trail.settings.migration_from_counts:
        derived = {"repeated": year == max(count_dates(trail, region), default=0), "source_total": True}
    if derived and (with_ages or totals is None or not derived["source_total"]):
        _follow_derived(trail, region, year, derived["repeated"])
    if not derived or derived["source_total"]:
        names = None if derived or totals is None else [row["flow"] for row in totals]
        for own in members or [region]:
            stated = [year]
            if members and year not in trail.years("migration", own):
                stated = flow_years(trail, own, year + 0.5, year + 0.5)
            for each in stated:
                cite_flows(trail, own, each, names=names, within=within)
    return True


def flows_of(trail: Trail, region: str, year: int) -> list[Row] | None:
    """Return a region-year's rows of migration_totals; None if that table was not published."""
    rows = trail.table("migration_totals", region)
    return None if rows is None else [row for row in rows if row["year"] == year]


def cite_flows(
    trail: Trail,
    region: str,
    year: int,
    sex: str | None = None,
    names: list[str] | None = None,
    within: frozenset[str] = frozenset(),
) -> None:
    """Cite the flows of a source that are counted under some `names`, or that other flows were made from."""

    def is_counted(flow: str, direction: str, scope: str) -> bool:
        flow = flow or UNNAMED_FLOWS.get(direction, "")
        if names is None or (scope == "internal" and "net internal migration" in names):
            return True
        return any(
            name in (flow, f"the rest of {flow}") or name.endswith(f" implied by {flow}") for name in names
        )

    def choose(cells: Cells) -> np.ndarray:
        kept = [is_counted(*each) for each in cells[["flow", "direction", "scope"]].tolist()]
        is_chosen = np.array(kept, dtype=bool) & np.isin(cells["measure"], _COUNTS)
        is_chosen &= ~np.isin(cells["partner"], list(within))
        return is_chosen if sex is None else is_chosen & np.isin(cells["sex"], [sex, "both"])

    if "migration_rate" in trail.cite("migration", region, year, choose)["measure"]:
        follow_population(trail, region, year)


def flow_years(trail: Trail, region: str, first: float, last: float) -> list[int]:
    """Return the years whose flows in the source overlap the time between two dates."""
    periods = {
        year: period_of(cells)
        for own in (region, *trail.members(region))
        for year, cells in trail.by_year("migration", own).items()
    }
    return [year for year, (start, end) in periods.items() if start < last and end > first]


def _follow_derived(trail: Trail, region: str, year: int, is_repeated: bool) -> None:
    """The counts around the year, those of the window that gives the ages, and the events between them."""
    dates = {
        each: date
        for each, date in count_dates(trail, region).items()
        if each in trail.years("population", region)
    }
    years = list(dates)
    at = min(bisect_right(years, year) - 1 - is_repeated, len(years) - 2)
    if at < 0:
        return
    first, second = years[at], years[at + 1]
    _follow_interval(trail, region, first, second)
    counted = trail.cells("population", (trail.members(region) or [region])[0], first)
    if trail.settings.census.smoothing or (counted["width"][counted["age"] < 50] > 1).any():
        windows = {
            start: [end for end in years if dates[end] - dates[start] > NEARLY_FIVE][:1] for start in years
        }
        covering = [(ends[0], start) for start, ends in windows.items() if ends and ends[0] >= second]
        last = max(((ends[0], start) for start, ends in windows.items() if ends), default=(second, first))
        second, first = min(covering, default=last)
    _follow_interval(trail, region, first, second, by_cohort=True)


def _follow_interval(trail: Trail, region: str, first: int, second: int, by_cohort: bool = False) -> None:
    """Two counts, and the events between them: as counted, by each year's rates, or by a line of rates."""
    for year in (first, second):
        if trail.settings.census.smoothing:
            follow_population(trail, region, year)
        else:
            follow_count(trail, region, year, is_end=year == second)
    dates = count_dates(trail, region, at_mid_year=bool(trail.settings.census.smoothing))
    start, end = dates[first], dates[second]
    known = [_follow_events(trail, region, start, end, role) for role in ("fertility", "mortality")]
    if by_cohort or not all(known):
        for year in rates.years_between(rates.rate_periods(trail, region, "fertility"), start, end):
            rates.follow_fertility(trail, region, year)
            rates.follow_sex_ratio(trail, region, year)
        for year in rates.years_between(rates.rate_periods(trail, region, "mortality"), start, end):
            rates.follow_life_tables(trail, region, year)


def _follow_events(trail: Trail, region: str, first: float, last: float, role: str) -> bool:
    """Cite the births or deaths between two dates, and return True, if they are known year by year."""
    parts = [each for own in trail.members(region) or [region] for each in trail.members(own) or [own]]
    sources, is_mended = [("mortality", "deaths")], trail.settings.census.deaths is not None
    if role == "fertility":
        sources, is_mended = [("births", "births"), ("fertility", "births")], trail.settings.census.births
    if (mending := trail.table(_MENDING[role], parts[0])) is not None:
        is_mended = bool(mending)
    counted: dict[int, tuple[str, tuple[float, float]]] = {}
    for source, measure in () if is_mended else reversed(sources):
        for year, cells in trail.by_year(source, parts[0]).items():
            cells = cells[(cells["measure"] == measure) & ~np.isnan(cells["value"])]
            if reaches_oldest(measure, cells["age"], cells["width"]).any():
                counted[year] = source, period_of(cells)
    periods = rates.rate_periods(trail, region, role)
    yearly = {
        year: periods[year] for year in rates.complete_years(trail, region) if np.diff(periods[year]) <= 1
    }
    spans = yearly | {year: period for year, (_, period) in counted.items()}
    overlaps = {year: min(end, last) - max(start, first) for year, (start, end) in spans.items()}
    overlaps = {year: overlap for year, overlap in overlaps.items() if overlap > 1e-6}
    if sum(overlaps.values()) < KNOWN_ENOUGH * (last - first):
        return False
    for year in overlaps:
        if year in counted:
            for part in parts:
                trail.cite(
                    counted[year][0],
                    part,
                    year,
                    lambda cells: np.isin(cells["measure"], ["births", "deaths"]),
                )
        elif role == "mortality":
            follow_population(trail, region, year, EVERYONE)
            rates.follow_life_tables(trail, region, year, SEXES)
        else:
            follow_population(trail, region, year, rates.mothers_in(trail, region, year))
            rates.follow_fertility(trail, region, year)
    return True


def follow_components(trail: Trail, row: Row) -> None:
    region = row["region"]
    _follow_interval(trail, region, row["year_from"], row["year_to"])
    if row["net_migrants"] is None:
        return
    totals = trail.table("migration_totals", region)
    years = flow_years(trail, region, row["date_from"], row["date_to"])
    if totals is not None:
        years = [
            each["year"]
            for each in totals
            if not each["repeated"]
            and each["date_from"] < row["date_to"]
            and each["date_to"] > row["date_from"]
        ]
    for year in years or [row["year_from"]]:
        follow_totals(trail, region, year, with_ages=False)


def follow_balance(trail: Trail, row: Row) -> None:
    for region in trail.regions("migration"):
        trail.cite(
            "migration",
            region,
            row["year"],
            lambda cells: (cells["scope"] == "internal") & np.isin(cells["measure"], _COUNTS),
        )
