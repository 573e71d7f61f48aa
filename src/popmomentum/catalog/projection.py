"""Tables and stages for population projections."""

from dataclasses import replace
from typing import Any

from popmomentum.catalog import usual
from popmomentum.catalog.migration import ARRIVAL_AGES
from popmomentum.catalog.momentum import SCHEDULES
from popmomentum.catalog.spec import (
    AGE,
    EACH_SEX,
    PROJECTED,
    REGION,
    WIDTH,
    YEAR,
    Column,
    Stage,
    Table,
    Usual,
)

_SCENARIO = Column(
    "scenario",
    "current, replacement, replacement_from_stable, replacement_in_N, projected_ and a fertility scenario, "
    "or a name from the config",
    dtype="text",
)
_MIGRATION = Column(
    "migration",
    "No migration, the base year's, that of the sources' later years, a mean of years, or a given number",
    dtype="text",
    values=("none", "current", "sources", "mean", "number"),
)
RUN = (REGION, _SCENARIO, _MIGRATION, YEAR)
_BASE_YEAR = replace(YEAR, name="base_year", meaning="The year from which the projection starts")
_PERSONS = Column("population", "Persons", "persons", low=0, usual=usual.PROJECTED_PERSONS)
_IN_STEP = "a year, in the step that starts then"


def _index(name: str, meaning: str, unit: str = "ratio", **limits: Any) -> Column:
    return Column(name, meaning, unit, low=0, nullable=True, **limits)


def _cause(name: str, meaning: str, formula: str) -> Column:
    return Column(name, meaning, "persons since the base year", formula=formula, usual=usual.PROJECTED_CHANGE)


OUTCOMES = (
    _BASE_YEAR,
    _PERSONS,
    Column("women", "Women", "persons", low=0, usual=usual.PROJECTED_PERSONS),
    Column("births", "Births at that year's fertility", "per year", low=0, usual=usual.PROJECTED_PERSONS),
    Column("mean_births", "Births", _IN_STEP, low=0, usual=usual.PROJECTED_PERSONS),
    Column("deaths", "Deaths", _IN_STEP, low=0, usual=usual.PROJECTED_PERSONS),
    Column("net_migrants", "Arrivals less departures", _IN_STEP, usual=usual.PROJECTED_CHANGE),
    Column("tfr", "Total fertility rate", "births per woman", low=0, usual=Usual(0.5, 9, "a projected TFR")),
    Column(
        "e0_female",
        "Women's life expectancy at birth",
        "years",
        low=0,
        usual=Usual(20, 120, "a projected life expectancy"),
    ),
    Column(
        "e0_male",
        "Men's life expectancy at birth",
        "years",
        low=0,
        usual=Usual(20, 120, "a projected life expectancy"),
    ),
    _index("median_age", "The age that half are below", "years", usual=Usual(10, 90, "the median age")),
    _index("share_65_and_over", "Those aged 65 and over, among all", "fraction", high=1),
    _index("dependency_ratio", "Ages 0-14 and 65+, over ages 15-64", usual=Usual(0, 5, "a dependency ratio")),
    _index("child_dependency_ratio", "Ages 0-14 over ages 15-64", usual=Usual(0, 5, "a dependency ratio")),
    _index("old_age_dependency_ratio", "Ages 65+ over ages 15-64", usual=Usual(0, 5, "a dependency ratio")),
    Column("emptied", "Whether departures have by then emptied an age group below 80", dtype="flag"),
)

TABLES = (
    Table(
        "momentum_paths",
        "The way to the stationary population, with no migration",
        (
            REGION,
            YEAR,
            Column(
                "start",
                "From the observed population P, or from its stable equivalent Q",
                dtype="text",
                values=("p", "q"),
            ),
            Column(
                "years_to_replacement",
                "The years that fertility takes to reach replacement",
                "years",
                "int",
                low=0,
                high=200,
            ),
        ),
        (
            Column("population", "The starting size", "persons", low=0, usual=usual.PROJECTED_PERSONS),
            Column(
                "final",
                "The stationary size",
                "persons",
                low=0,
                formula="the SPE once fertility is at replacement",
                usual=usual.PROJECTED_PERSONS,
            ),
            Column(
                "momentum",
                "Momentum along this path",
                "ratio",
                low=0,
                formula="final / population",
                usual=Usual(0.1, 10, "momentum along a path"),
            ),
            Column(
                "peak",
                "The largest size within the projection",
                "persons",
                low=0,
                usual=usual.PROJECTED_PERSONS,
            ),
            Column(
                "peak_year",
                "The year of that size; the first, if the population only falls",
                dtype="int",
                low=0,
                high=11_000,
            ),
            PROJECTED,
        ),
    ),
    Table(
        "mortality_trend",
        "The death rates from which a trend starts, and their yearly change",
        (REGION, replace(_SCENARIO, meaning="The scenario's name in the config"), EACH_SEX, AGE),
        (
            WIDTH,
            _BASE_YEAR,
            Column(
                "mx",
                "The death rate in the base year",
                "per person and year",
                low=0,
                formula="the fitted curve, at the level of the deaths of the last five years",
                usual=usual.DEATH_RATE,
            ),
            Column(
                "yearly_change",
                "The change in its logarithm",
                "a year",
                formula="b, where deaths are Poisson counts at the rate exp(a + b t)",
                usual=Usual(-0.15, 0.1, "the yearly change in a death rate"),
            ),
            Column(
                "own_share",
                "How far the change is the region's own, and not shared with other small regions",
                "fraction",
                low=0,
                high=1,
            ),
        ),
    ),
    Table(
        "projection",
        "Cohort-component projections, in steps as long as the age groups",
        RUN,
        OUTCOMES,
    ),
    Table(
        "projection_by_age",
        "The same by sex and age, for the regions in focus",
        (*RUN, EACH_SEX, AGE),
        (WIDTH, _PERSONS),
    ),
    Table(
        "growth_causes",
        "Each scenario's change in population, by cause. The order in which causes are taken is a convention",
        (REGION, _SCENARIO, YEAR),
        (
            _BASE_YEAR,
            replace(
                _MIGRATION, name="run", meaning="The scenario's value of `migration` in the table projection"
            ),
            _cause("change", "The whole change", "the projected population - that of the base year"),
            _cause(
                "momentum",
                "What the base year's ages bring",
                "the change at replacement fertility and the base year's mortality, with no migration",
            ),
            _cause(
                "fertility",
                "What fertility above or below replacement adds",
                "the change at the scenario's fertility alone - momentum",
            ),
            _cause(
                "mortality",
                "What changing mortality adds",
                "the population without migration - that with mortality held too",
            ),
            _cause(
                "migration",
                "What migrants and their descendants add",
                "the projected population - that without migration",
            ),
        ),
    ),
    Table(
        "replacement_migration",
        "The net inflow, in place of a scenario's own migration, that keeps a target from falling",
        (
            REGION,
            replace(_SCENARIO, meaning="current, or a name from the config"),
            Column(
                "target",
                "The population, the ages 15-64, or their ratio to those 65 and over",
                dtype="text",
                values=("total", "working_ages", "support_ratio"),
            ),
            YEAR,
        ),
        (
            _index(
                "net_migrants",
                "The inflow; null once it would exceed the population",
                _IN_STEP,
                usual=usual.PROJECTED_CHANGE,
            ),
            replace(_PERSONS, nullable=True),
            _index("working_ages", "Persons aged 15-64", "persons", usual=usual.PROJECTED_PERSONS),
            _index("support_ratio", "Ages 15-64 over ages 65+", usual=Usual(0.2, 200, "the support ratio")),
            ARRIVAL_AGES,
            Column("remark", "Why the inflow is null; empty if it is not", dtype="text"),
        ),
    ),
)

STAGES = (
    Stage(
        "momentum_paths",
        "The peak and the end of each path to the stationary population.",
        needs=(*SCHEDULES, "momentum"),
        settings=("projection",),
    ),
    Stage(
        "mortality_trend",
        "Fit the trend of mortality to past deaths. Small regions share one, so it looks over all regions.",
        needs=(
            "sources/mortality",
            "population",
            "member_population",
            "life_tables",
            "mortality_basis",
            "schedule_constants",
        ),
        wants=("region_members", "death_adjustment"),
        settings=("years", "pool_years", "projection"),
        enabled=lambda settings: any(
            scenario.trend_years is not None for scenario in settings.projection.scenarios.values()
        ),
        by_region=False,
        other_years="the years to which the trend is fitted",
        other_regions="the regions that share a trend",
        traced_by="scenarios.trace_trend",
    ),
    Stage(
        "projection",
        "Project each region by cohort, under each scenario of fertility, mortality and migration.",
        makes=("projection", "projection_by_age", "growth_causes", "replacement_migration"),
        needs=(*SCHEDULES, "mortality_basis"),
        wants=("migration", "migration_totals", "fertility_projection_by_age", "mortality_trend"),
        wants_if=dict.fromkeys(
            ("life_tables", "fertility", "fertility_basis"),
            lambda settings: bool(settings.projection.scenarios),
        ),
        settings=("projection", "focus"),
        other_years="the base year, and the years on which its scenario draws",
        traced_by="scenarios.trace_projection",
    ),
)
