"""The cells behind migrants, and behind the components of change."""

import numpy as np

from popmomentum.audit.lineage.accounts import follow_derived_migrants, follow_interval
from popmomentum.audit.lineage.counts import find_count_dates, follow_population
from popmomentum.audit.lineage.fertility import follow_fertility
from popmomentum.audit.lineage.mortality import follow_life_tables
from popmomentum.audit.lineage.periods import list_complete_years
from popmomentum.audit.lineage.trail import Cells, Trail, find_period
from popmomentum.audit.stored import Row, Rows
from popmomentum.frames.observations import EVERY_YEAR
from popmomentum.stages.migration.flow_accounts import UNNAMED_FLOWS

_FLOW_SIZES = ("migrants", "migration_rate")  # the other measures are a flow's own fertility and mortality


def follow_flows(trail: Trail, region: str, year: int) -> None:
    """Follow migrants by age, with their reproductive values: those of the nearest year that has any."""
    if not trail.visit("migration", region, year):
        return
    has_flows = follow_totals(trail, region, year)
    if not has_flows:
        return
    for part in (region, *trail.list_members(region)):
        for source_year in (year, EVERY_YEAR):
            trail.cite("migration", part, source_year, lambda cells: ~np.isin(cells["measure"], _FLOW_SIZES))
    nearest = min(list_complete_years(trail, region), key=lambda other: abs(other - year), default=year)
    follow_fertility(trail, region, nearest)
    follow_life_tables(trail, region, nearest, ("female",))


def follow_totals(
    trail: Trail, region: str, year: int, with_ages: bool = True, within: frozenset[str] = frozenset()
) -> bool:
    """Follow the sizes of a region-year's flows, and return whether it has any.

    `within` are the members of a sum of regions. Moves between them cancel, and are not cited.
    """
    totals = read_totals(trail, region, year)
    if totals == []:
        return False
    if not trail.visit("migration_totals", region, year, with_ages, within):
        return True
    members = trail.list_members(region, "migration", year)
    for member in members:
        within |= {member, *trail.list_members(member)}
    if region in trail.settings.aggregate_regions and members:
        for member in members:
            follow_totals(trail, member, _find_latest_flow_year(trail, member, year), with_ages, within)
        return True
    derived = _find_derived_flow(trail, region, year, totals)
    if derived is None:
        names = None if totals is None else [row["flow"] for row in totals]
        _cite_source_totals(trail, region, members, year, names, within)
        return True
    # With `source_total`, the size is the source's, and only the ages come from the counts.
    if with_ages or totals is None or not derived["source_total"]:
        follow_derived_migrants(trail, region, year, derived["repeated"])
    if derived["source_total"]:
        _cite_source_totals(trail, region, members, year, None, within)
    return True


def read_totals(trail: Trail, region: str, year: int) -> Rows | None:
    """Return a region-year's rows of migration_totals; None if that table was not published."""
    rows = trail.read_table("migration_totals", region)
    return None if rows is None else [row for row in rows if row["year"] == year]


def _find_latest_flow_year(trail: Trail, region: str, year: int) -> int:
    """Return a region's last year with flows, up to some year; that year itself if there is none."""
    years = [row["year"] for row in trail.read_table("migration_totals", region) or ()]
    return max((earlier for earlier in years if earlier <= year), default=year)


def _find_derived_flow(trail: Trail, region: str, year: int, totals: Rows | None) -> Row | None:
    """Return the flow that is the residual between two counts, if there is one.

    Where the totals were not published, assume that it rests on the source too, so that no cell is missed.
    """
    if totals is not None:
        return next((row for row in totals if row.get("derived")), None)
    if trail.settings.migration_from_counts:
        return {"repeated": year == max(find_count_dates(trail, region), default=0), "source_total": True}
    return None


def _cite_source_totals(
    trail: Trail, region: str, members: list[str], year: int, names: list[str] | None, within: frozenset[str]
) -> None:
    """Cite a region's flows, or its members'. A member that lacks the year has the period around it."""
    if not members:
        cite_flows(trail, region, year, names=names, within=within)
    for member in members:
        source_years = [year]
        if year not in trail.list_years("migration", member):
            source_years = list_flow_years(trail, member, year + 0.5, year + 0.5)
        for source_year in source_years:
            cite_flows(trail, member, source_year, names=names, within=within)


def cite_flows(
    trail: Trail,
    region: str,
    year: int,
    sex: str | None = None,
    names: list[str] | None = None,
    within: frozenset[str] = frozenset(),
) -> None:
    """Cite the source's flows that those with some `names` were made from, or all with None.

    Moves to and from the regions `within` are left out. A rate of migration needs the population too.
    """

    def choose(cells: Cells) -> np.ndarray:
        flows = cells[["flow", "direction", "scope"]].tolist()
        is_used = [_is_flow_used(flow, direction, scope, names) for flow, direction, scope in flows]
        is_chosen = np.array(is_used, dtype=bool) & np.isin(cells["measure"], _FLOW_SIZES)
        is_chosen &= ~np.isin(cells["partner"], list(within))
        if sex is not None:
            is_chosen &= np.isin(cells["sex"], [sex, "both"])
        return is_chosen

    flow_cells = trail.cite("migration", region, year, choose)
    if "migration_rate" in flow_cells["measure"]:
        follow_population(trail, region, year)


def _is_flow_used(flow: str, direction: str, scope: str, names: list[str] | None) -> bool:
    """Return whether a source's flow is among some flows of the results, or one was made from it."""
    if names is None or (scope == "internal" and "net internal migration" in names):
        return True
    if not flow:
        flow = UNNAMED_FLOWS.get(direction, "")
    return any(
        name in (flow, f"the rest of {flow}") or name.endswith(f" implied by {flow}") for name in names
    )


def list_flow_years(trail: Trail, region: str, first: float, last: float) -> list[int]:
    """Return the years whose flows in the source overlap the time between two dates."""
    periods = {
        year: find_period(cells)
        for part in (region, *trail.list_members(region))
        for year, cells in trail.read_cells_by_year("migration", part).items()
    }
    return [year for year, (start, end) in periods.items() if start < last and end > first]


def trace_components(trail: Trail, row: Row) -> None:
    """Follow an interval's counts, births and deaths, and the totals of the flows that overlap it."""
    region = row["region"]
    follow_interval(trail, region, row["year_from"], row["year_to"])
    if row["net_migrants"] is None:
        return
    totals = trail.read_table("migration_totals", region)
    start, end = row["date_from"], row["date_to"]
    if totals is None:
        years = list_flow_years(trail, region, start, end)
    else:
        flows = [flow for flow in totals if not flow["repeated"]]
        years = [flow["year"] for flow in flows if flow["date_from"] < end and flow["date_to"] > start]
    if not years:
        years = [row["year_from"]]
    for year in years:
        follow_totals(trail, region, year, with_ages=False)


def trace_balance(trail: Trail, row: Row) -> None:
    """Cite a year's internal migrants in every region."""
    for region in trail.list_regions("migration"):
        trail.cite(
            "migration",
            region,
            row["year"],
            lambda cells: (cells["scope"] == "internal") & np.isin(cells["measure"], _FLOW_SIZES),
        )


def trace_migration(trail: Trail, row: Row) -> None:
    if row["table"] == "migration_totals":
        follow_totals(trail, row["region"], row["year"], with_ages=False)
    else:
        follow_flows(trail, row["region"], row["year"])
