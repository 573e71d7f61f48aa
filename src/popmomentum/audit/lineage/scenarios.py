"""The cells behind projections, systems of regions and the income model."""

from collections.abc import Iterable
from typing import Any

from popmomentum.audit.lineage import migrants, rates
from popmomentum.audit.lineage.counts import People, follow_population
from popmomentum.audit.lineage.trail import Trail
from popmomentum.config.projection import MeanMigration, Mortality, ProjectionScenario
from popmomentum.frames.keys import SEXES

Row = dict[str, Any]


def follow_projection(trail: Trail, row: Row) -> None:
    """A row has the events of the step that starts in its year, so it rests on the rates up to its end."""
    region, name = row["region"], row["scenario"]
    base = row.get("base_year") or _base_year(trail, region)
    rates.follow_schedules(trail, region, base)
    is_single = 1 in trail.cells("population", (trail.members(region) or [region])[0], base)["width"][10:20]
    until = row["year"] if row["table"] == "growth_causes" else row["year"] + (1 if is_single else 5)
    scenario = trail.settings.projection.scenarios.get(name, ProjectionScenario.model_validate({}))
    _follow_vital_rates(trail, region, base, until, name, scenario)
    kind = row.get("run", row.get("migration"))
    if row["table"] == "replacement_migration" or kind in ("current", "number"):
        _follow_base_migrants(trail, region, base)
    elif kind == "sources":
        periods = _flow_periods(trail, region)
        for year in rates.years_between(periods, base, until):
            migrants.follow_flows(trail, region, year)
            if scenario.departures == "rates":
                _follow_at_risk(trail, region, periods[year])
    elif isinstance(scenario.migration, MeanMigration):
        for year, period in _flow_periods(trail, region, with_repeated=False).items():
            if any(each in scenario.migration.mean for each in range(*map(int, period))):
                migrants.follow_totals(trail, region, year)
                if scenario.departures == "rates":
                    _follow_at_risk(trail, region, period)


def _base_year(trail: Trail, region: str) -> int:
    settings, years = trail.settings, rates.complete_years(trail, region)
    observed = [
        year for year in years if settings.projected_after is None or year <= settings.projected_after
    ]
    return settings.projection.base_year or max(observed, default=min(years))


def _follow_vital_rates(
    trail: Trail, region: str, base: int, until: int, name: str, scenario: ProjectionScenario
) -> None:
    if "sources" in (scenario.fertility, scenario.pattern):
        for year in _later_years(rates.rate_periods(trail, region, "fertility"), base, until):
            rates.follow_fertility(trail, region, year)
            if year in rates.complete_years(trail, region):
                rates.follow_sex_ratio(trail, region, year)
    projected = trail.settings.fertility_projection
    if projected and {name.removeprefix("projected_"), str(scenario.fertility)} & set(projected.scenarios):
        follow_fertility_projection(trail, {"region": region})
    if scenario.mortality == "sources":
        for year in _later_years(rates.rate_periods(trail, region, "mortality"), base, until):
            rates.follow_life_tables(trail, region, year)
    if isinstance(scenario.mortality, Mortality) and scenario.mortality.held_at is not None:
        rates.follow_life_tables(trail, region, scenario.mortality.held_at)
    if scenario.trend_years is not None:
        follow_trend(trail, {"region": region, "scenario": name, "base_year": base})


def _later_years(periods: dict[int, tuple[float, float]], base: int, until: int) -> list[int]:
    """A projection runs from mid-year. It takes a longer period to start with its year."""
    shifted = {
        year: (start, end) if end - start == 1 and start % 1 == 0 else (year + 0.5, year + 0.5 + end - start)
        for year, (start, end) in periods.items()
    }
    return rates.years_between(shifted, base + 0.5, until + 0.5)


def _flow_periods(trail: Trail, region: str, with_repeated: bool = True) -> dict[int, tuple[float, float]]:
    totals = trail.table("migration_totals", region)
    if totals is None:
        years = {*trail.years("migration", region)}
        if trail.settings.migration_from_counts:
            years |= {*trail.years("population", region)}
        return {year: (year, year + 1) for year in sorted(years)}
    return {
        row["year"]: (row["year"], row["year"] + row.get("period", 1))
        for row in totals
        if with_repeated or not row.get("repeated")
    }


def _follow_base_migrants(trail: Trail, region: str, base: int) -> None:
    """From a chosen base year, derived migrants are those of the interval that leads up to it."""
    own = [row for row in migrants.flows_of(trail, region, base) or () if row.get("derived")]
    looks_ahead = any(not row["source_total"] and row["date_to"] > base + 1 for row in own)
    before = [year for year, (_, end) in _flow_periods(trail, region).items() if end == base]
    is_replaced = looks_ahead and before and trail.settings.projection.base_year is not None
    migrants.follow_totals(trail, region, before[0] if is_replaced else base)


def _follow_at_risk(trail: Trail, region: str, period: tuple[float, float]) -> None:
    counted = {year: (year + 0.49, year + 0.51) for year in rates.complete_years(trail, region)}
    middle = sum(period) / 2 + (0.5 if period[1] - period[0] > 1 else 0)
    for year in rates.years_between(counted, middle - 0.011, middle + 0.011):
        follow_population(trail, region, year)


def follow_trend(trail: Trail, row: Row) -> None:
    """Its own past deaths and, if it shares a trend, those of the other regions that do."""
    name, lenders = row["scenario"], {row["region"]: row["base_year"]}
    sharing = [each for each in trail.table("mortality_trend", None) or () if each["own_share"] < 1]
    sharing = [each for each in sharing if each["scenario"] == name]
    if row.get("own_share", 1) < 1 or any(each["region"] == row["region"] for each in sharing):
        lenders |= {each["region"]: each["base_year"] for each in sharing}
        if not sharing:
            lenders |= dict.fromkeys(trail.regions("mortality"), row["base_year"])
    trail.visit("mortality_trend", row["region"], None)
    rates.follow_life_tables(trail, row["region"], row["base_year"])
    chosen = trail.settings.projection.scenarios[name].trend_years or []
    for region, base in lenders.items():
        for year in rates.rate_periods(trail, region, "mortality", is_pooled=False):
            if year <= base and year in chosen:
                for sex in SEXES:
                    rates.follow_deaths(trail, region, year, sex, is_summed=True)


def follow_fertility_projection(trail: Trail, row: Row) -> None:
    """The last years of the region and of its nation, and the women of a year that has a count."""
    settings = trail.settings.fertility_projection
    if settings is None:
        return
    own = settings.region_settings.get(row["region"])
    averaged = max((own and own.index_years) or settings.index_years, settings.pattern_years)
    has_slope = (
        settings.mean_age_slope_per_horizon is not None or settings.mean_age_slope_per_year is not None
    )
    moves_age = any(each.mean_age is not None for each in settings.scenarios.values())
    years = [
        year for year in trail.years("fertility", settings.nation) if year <= (settings.base_year or 9999)
    ]
    years = [year for year in years if year <= (trail.settings.projected_after or 9999)]
    with_ages = [
        year for year in years if set(trail.cells("fertility", settings.nation, year)["measure"]) - {"tfr"}
    ]
    for region in {row["region"], settings.nation}:
        count = (
            max(averaged, settings.slope_years)
            if region == settings.nation and moves_age and not has_slope
            else averaged
        )
        for year in {*years[-count:], *with_ages[-count:]}:
            trail.visit("fertility_moments", region, year)
            rates.follow_fertility(trail, region, year)
    if row.get("births") is not None:
        follow_population(trail, row["region"], row["year"], People(("female",), 10, 55))


def follow_system(trail: Trail, row: Row) -> None:
    year = row.get("base_year") or row["year"]
    for region in _system_of(trail, row, year):
        trail.cite("migration", region, year, lambda cells: cells["scope"] == "internal")
        for member in trail.members(region):
            trail.cite("migration", member, year, lambda cells: cells["scope"] == "internal")
        if row["table"] == "spatial_projection":
            follow_projection(trail, row | {"region": region})
        elif row["table"] != "spatial_flows":
            rates.follow_schedules(trail, region, year)


def _system_of(trail: Trail, row: Row, year: int) -> Iterable[str]:
    if row["table"] == "spatial_flows" and not row["modelled"]:
        return [row["origin"]]
    members = [each for each in trail.table("spatial_momentum", None) or () if each["year"] == year]
    if not members:
        return trail.regions("migration")
    systems = {each["system"] for each in members if each["region"] == row.get("region", row.get("origin"))}
    return [each["region"] for each in members if each["system"] in systems]


def follow_income(trail: Trail, row: Row) -> None:
    income = trail.settings.income
    if income and income.region and income.year:
        rates.follow_schedules(trail, income.region, income.year)
