"""The cells behind projections, systems of regions and the income model."""

from popmomentum.audit.lineage.counts import People, follow_population
from popmomentum.audit.lineage.fertility import follow_fertility, follow_sex_ratio
from popmomentum.audit.lineage.migrants import follow_flows, follow_totals, read_totals
from popmomentum.audit.lineage.mortality import follow_deaths, follow_life_tables
from popmomentum.audit.lineage.periods import (
    find_rate_periods,
    is_calendar_year,
    list_complete_years,
    list_years_covering,
)
from popmomentum.audit.lineage.rates import follow_schedules
from popmomentum.audit.lineage.trail import Period, Trail
from popmomentum.audit.stored import Row
from popmomentum.config.fertility import FertilityProjection
from popmomentum.config.projection import MeanMigration, Mortality, ProjectionScenario
from popmomentum.frames.keys import SEXES


def trace_projection(trail: Trail, row: Row) -> None:
    """Follow a projection's base year, and its scenario's rates and migrants up to a row's year.

    A row has the events of the step that starts in its year, so it rests on the rates up to that step's end.
    """
    region, name = row["region"], row["scenario"]
    base_year = row.get("base_year") or _find_base_year(trail, region)
    follow_schedules(trail, region, base_year)
    until = row["year"]
    if row["table"] != "growth_causes":
        until += _find_step_length(trail, region, base_year)
    scenario = trail.settings.projection.scenarios.get(name, ProjectionScenario.model_validate({}))
    _follow_projected_fertility(trail, region, base_year, until, name, scenario)
    _follow_projected_mortality(trail, region, base_year, until, name, scenario)
    migration_kind = row.get("run", row.get("migration"))
    if row["table"] == "replacement_migration" or migration_kind in ("current", "number"):
        _follow_base_migrants(trail, region, base_year)
    elif migration_kind == "sources":
        periods = _find_flow_periods(trail, region)
        for year in list_years_covering(periods, base_year, until):
            follow_flows(trail, region, year)
            if scenario.departures == "rates":
                _follow_population_at_risk(trail, region, periods[year])
    elif isinstance(scenario.migration, MeanMigration):
        for year, (start, end) in _find_flow_periods(trail, region, with_repeated=False).items():
            if any(covered in scenario.migration.mean for covered in range(int(start), int(end))):
                follow_totals(trail, region, year)
                if scenario.departures == "rates":
                    _follow_population_at_risk(trail, region, (start, end))


def _find_base_year(trail: Trail, region: str) -> int:
    """Return the config's base year, or the last complete year that is not projected, or else the first."""
    settings = trail.settings
    if settings.projection.base_year:
        return settings.projection.base_year
    years = list_complete_years(trail, region)
    observed = [
        year for year in years if settings.projected_after is None or year <= settings.projected_after
    ]
    return max(observed, default=min(years))


def _find_step_length(trail: Trail, region: str, base_year: int) -> int:
    """Return the years in a step of the projection: 1 if the count has single ages, or else 5."""
    cells = trail.read_cells("population", trail.list_parts(region)[0], base_year)
    return 1 if 1 in cells["width"][cells["age"] >= 5] else 5  # grouped counts may list infants apart


def _follow_projected_fertility(
    trail: Trail, region: str, base_year: int, until: int, name: str, scenario: ProjectionScenario
) -> None:
    """Follow the later years of the sources, or the fertility projection, if a scenario uses them."""
    if "sources" in (scenario.fertility, scenario.pattern):
        for year in _list_later_years(find_rate_periods(trail, region, "fertility"), base_year, until):
            follow_fertility(trail, region, year)
            if year in list_complete_years(trail, region):
                follow_sex_ratio(trail, region, year)
    projection = trail.settings.fertility_projection
    if projection and {name.removeprefix("projected_"), str(scenario.fertility)} & set(projection.scenarios):
        trace_fertility_projection(trail, {"region": region})


def _follow_projected_mortality(
    trail: Trail, region: str, base_year: int, until: int, name: str, scenario: ProjectionScenario
) -> None:
    """Follow the later years of the sources, a year that is held, or the trend, if a scenario uses them."""
    if scenario.mortality == "sources":
        for year in _list_later_years(find_rate_periods(trail, region, "mortality"), base_year, until):
            follow_life_tables(trail, region, year)
    if isinstance(scenario.mortality, Mortality) and scenario.mortality.held_at is not None:
        follow_life_tables(trail, region, scenario.mortality.held_at)
    if scenario.trend_years is not None:
        trace_trend(trail, {"region": region, "scenario": name, "base_year": base_year})


def _list_later_years(periods: dict[int, Period], base_year: int, until: int) -> list[int]:
    """Return the years whose rates a projection uses.

    It runs from mid-year, and takes any period but a calendar year to start in the middle of its year.
    """
    shifted = {}
    for year, (start, end) in periods.items():
        if is_calendar_year((start, end)):
            shifted[year] = start, end
        else:
            shifted[year] = year + 0.5, year + 0.5 + end - start
    return list_years_covering(shifted, base_year + 0.5, until + 0.5)


def _find_flow_periods(trail: Trail, region: str, with_repeated: bool = True) -> dict[int, Period]:
    """Return the period of each year's flows. A last count's flow may repeat the one that leads up to it."""
    totals = trail.read_table("migration_totals", region)
    if totals is None:
        years = set(trail.list_years("migration", region))
        if trail.settings.migration_from_counts:
            years.update(trail.list_years("population", region))
        return {year: (year, year + 1) for year in sorted(years)}
    return {
        row["year"]: (row["year"], row["year"] + row.get("period", 1))
        for row in totals
        if with_repeated or not row.get("repeated")
    }


def _follow_base_migrants(trail: Trail, region: str, base_year: int) -> None:
    """Follow the base year's migrants.

    From a base year that the config chooses, derived migrants are those of the interval that leads up to it.
    """
    derived = [row for row in read_totals(trail, region, base_year) or () if row.get("derived")]
    looks_ahead = any(not row["source_total"] and row["date_to"] > base_year + 1 for row in derived)
    earlier = [year for year, (_, end) in _find_flow_periods(trail, region).items() if end == base_year]
    if looks_ahead and earlier and trail.settings.projection.base_year is not None:
        follow_totals(trail, region, earlier[0])
    else:
        follow_totals(trail, region, base_year)


def _follow_population_at_risk(trail: Trail, region: str, period: Period) -> None:
    """Follow the population in the middle of a period, which turns its departures into rates."""
    mid_years = {year: (year + 0.49, year + 0.51) for year in list_complete_years(trail, region)}
    middle = sum(period) / 2
    if period[1] - period[0] > 1:
        middle += 0.5  # a longer period starts in the middle of its year
    for year in list_years_covering(mid_years, middle - 0.011, middle + 0.011):
        follow_population(trail, region, year)


def trace_trend(trail: Trail, row: Row) -> None:
    """Follow a region's past deaths and, if it shares a trend, those of the other regions that do."""
    base_years = _find_trend_regions(trail, row)
    trail.visit("mortality_trend", row["region"], None)
    follow_life_tables(trail, row["region"], row["base_year"])
    trend_years = trail.settings.projection.scenarios[row["scenario"]].trend_years or []
    for region, base_year in base_years.items():
        for year in find_rate_periods(trail, region, "mortality", is_pooled=False):
            if year <= base_year and year in trend_years:
                for sex in SEXES:
                    follow_deaths(trail, region, year, sex, is_summed=True)


def _find_trend_regions(trail: Trail, row: Row) -> dict[str, int]:
    """Return the regions whose deaths a region's trend is fitted to, each with its base year."""
    base_years = {row["region"]: row["base_year"]}
    shared = {
        trend["region"]: trend["base_year"]
        for trend in trail.read_table("mortality_trend", None) or ()
        if trend["own_share"] < 1 and trend["scenario"] == row["scenario"]
    }
    if row.get("own_share", 1) < 1 or row["region"] in shared:
        if shared:
            base_years |= shared
        else:
            base_years |= dict.fromkeys(trail.list_regions("mortality"), row["base_year"])
    return base_years


def trace_fertility_projection(trail: Trail, row: Row) -> None:
    """Follow the last years of a region and of its nation, and the women of a year that has a count."""
    settings = trail.settings.fertility_projection
    if settings is None:
        return
    years = trail.list_years("fertility", settings.nation)
    for last_year in (settings.base_year, trail.settings.projected_after):
        if last_year:
            years = [year for year in years if year <= last_year]
    years_with_ages = [
        year
        for year in years
        if set(trail.read_cells("fertility", settings.nation, year)["measure"]) - {"tfr"}
    ]
    for region in {row["region"], settings.nation}:
        count = _count_averaged_years(settings, row["region"])
        if region == settings.nation and _needs_fitted_slope(settings):
            count = max(count, settings.slope_years)
        for year in {*years[-count:], *years_with_ages[-count:]}:
            trail.visit("fertility_moments", region, year)
            follow_fertility(trail, region, year)
    if row.get("births") is not None:
        follow_population(trail, row["region"], row["year"], People(("female",), 10, 55))


def _count_averaged_years(settings: FertilityProjection, region: str) -> int:
    """Return over how many years a region's index to the nation, or its age pattern, is averaged."""
    index_years = settings.index_years
    region_settings = settings.region_settings.get(region)
    if region_settings and region_settings.index_years:
        index_years = region_settings.index_years
    return max(index_years, settings.pattern_years)


def _needs_fitted_slope(settings: FertilityProjection) -> bool:
    """Return whether the first slope of the nation's mean age comes from its past years."""
    if settings.mean_age_slope_per_horizon is not None or settings.mean_age_slope_per_year is not None:
        return False
    return any(scenario.mean_age is not None for scenario in settings.scenarios.values())


def trace_system(trail: Trail, row: Row) -> None:
    """Follow the internal moves of every region in a row's system, and their schedules or projections."""
    year = row.get("base_year") or row["year"]
    for region in _list_system_regions(trail, row, year):
        for part in (region, *trail.list_members(region)):
            trail.cite("migration", part, year, lambda cells: cells["scope"] == "internal")
        if row["table"] == "spatial_projection":
            trace_projection(trail, row | {"region": region})
        elif row["table"] != "spatial_flows":
            follow_schedules(trail, region, year)


def _list_system_regions(trail: Trail, row: Row, year: int) -> list[str]:
    """Return the regions that moves join to a row's own. An observed flow rests on its origin alone."""
    if row["table"] == "spatial_flows" and not row["modelled"]:
        return [row["origin"]]
    members = [
        member for member in trail.read_table("spatial_momentum", None) or () if member["year"] == year
    ]
    if not members:
        return trail.list_regions("migration")
    region = row.get("region", row.get("origin"))
    systems = {member["system"] for member in members if member["region"] == region}
    return [member["region"] for member in members if member["system"] in systems]


def trace_income(trail: Trail, row: Row) -> None:
    """Follow the region-year that the income model is calibrated from, if it has one."""
    income = trail.settings.income
    if income and income.region and income.year:
        follow_schedules(trail, income.region, income.year)
