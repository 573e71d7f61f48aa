"""Regions as one system."""

from dataclasses import replace

from popmomentum.catalog import usual
from popmomentum.catalog.momentum import SCHEDULES
from popmomentum.catalog.projection import OUTCOMES, RUN
from popmomentum.catalog.spec import (
    AGE,
    EACH_SEX,
    MOST_PERSONS,
    PROJECTED,
    REGION,
    WIDTH,
    YEAR,
    Column,
    Stage,
    Table,
    Usual,
    amount,
)

_BIRTH_REGION = replace(REGION, name="birth_region", meaning="The region of birth")
_SYSTEM = Column("system", "The regions that flows join, by the name of the most populous", dtype="text")
_FLOWS = Column(
    "flows",
    "What is modelled in the system's flows: nothing, their ages, or who goes where too",
    dtype="text",
    values=("observed", "modelled_ages", "modelled"),
)


TABLES = (
    Table(
        "spatial_flows",
        "Moves from each region to each other, as the system takes them",
        (
            YEAR,
            replace(REGION, name="origin", meaning="The region left"),
            replace(REGION, name="destination", meaning="The region entered"),
        ),
        (
            amount(
                "migrants",
                "Moves; census transitions over their five years",
                "persons a year",
                high=MOST_PERSONS,
            ),
            Column("modelled", "Whether it is fitted to the regions' arrivals and departures", dtype="flag"),
        ),
    ),
    Table(
        "spatial_life_expectancy",
        "The years that those born in each region live in each",
        (YEAR, EACH_SEX, _BIRTH_REGION, REGION),
        (
            amount(
                "years",
                "Years lived in the region",
                "years per birth",
                "a cohort followed through the moves and each region's own life table",
                high=130,
            ),
        ),
    ),
    Table(
        "spatial_reproduction",
        "The net reproduction matrix",
        (YEAR, replace(_BIRTH_REGION, meaning="The mother's region of birth"), REGION),
        (
            amount(
                "daughters",
                "Daughters born in the region",
                "girls per woman",
                "the sum of F(x) L(x)",
                high=20,
            ),
        ),
    ),
    Table(
        "spatial_momentum",
        "Where each region ends if people keep moving as they do, and nobody crosses the system's border",
        (REGION, YEAR),
        (
            _SYSTEM,
            amount(
                "population",
                "The observed population; women, where the sources have no men",
                "persons",
                high=MOST_PERSONS,
            ),
            amount(
                "spe",
                "Its final size at proportional replacement",
                "persons",
                "the limit of the projection with every region's fertility over the system's NRR",
                high=MOST_PERSONS,
            ),
            amount(
                "total",
                "Its momentum within the system",
                "ratio",
                "spe / population",
                usual=Usual(0.02, 10, "a region's momentum within its system"),
            ),
            amount(
                "cohort_spe",
                "Its final size at cohort replacement; null if that needs a negative fertility",
                "persons",
                "the limit of the projection in which the girls born in each region replace themselves",
                True,
                high=MOST_PERSONS,
            ),
            amount(
                "cohort_total",
                "That momentum",
                "ratio",
                "cohort_spe / population",
                True,
                usual=Usual(0.02, 10, "a region's momentum within its system"),
            ),
            amount(
                "closed_spe", "Its final size alone, at its own replacement", "persons", high=MOST_PERSONS
            ),
            amount("share", "Its share of the system's population", "fraction", high=1 + 1e-9),
            amount(
                "stable_share",
                "Its share in the end, at current fertility",
                "fraction",
                "from the sum of exp(-r a) L(x) times the stable births",
                high=1 + 1e-9,
            ),
            Column(
                "intrinsic_growth_rate",
                "The system's r",
                "per person and year",
                formula="the r at which the sum of exp(-r a) F(x) L(x) has a dominant eigenvalue of 1",
                usual=usual.GROWTH_RATE,
            ),
            amount(
                "nrr",
                "The system's NRR",
                "girls per woman",
                "the dominant eigenvalue of the NRR matrix",
                high=20,
            ),
            _FLOWS,
            PROJECTED,
        ),
    ),
    Table(
        "spatial_values",
        "What one more woman adds to the final size. A move adds the difference between two regions' values",
        (REGION, YEAR, AGE),
        (
            WIDTH,
            amount(
                "value",
                "To the system's SPE, at proportional replacement",
                "persons",
                usual=usual.VALUE_OF_A_WOMAN,
            ),
            amount(
                "cohort_value",
                "The same at cohort replacement",
                "persons",
                nullable=True,
                usual=usual.VALUE_OF_A_WOMAN,
            ),
            amount("closed_value", "To the region's closed SPE", "persons", usual=usual.VALUE_OF_A_WOMAN),
            amount("women", "The women of that age", "persons", high=MOST_PERSONS),
            PROJECTED,
        ),
    ),
    Table(
        "spatial_projection",
        "The regions projected together at constant rates of moving; `migration` is across their border",
        RUN,
        (
            _SYSTEM,
            *OUTCOMES,
            Column(
                "net_moves",
                "The gain from the system's other regions",
                "a year, in the step that starts then",
                usual=usual.PROJECTED_CHANGE,
            ),
            Column(
                "system_population",
                "The whole system's population",
                "persons",
                formula="its last size + births - deaths + net migrants across its border",
                usual=usual.PROJECTED_CHANGE,
            ),
        ),
    ),
)

STAGES = (
    Stage(
        "multiregional",
        "Regions that flows join, as one system: Rogers' life table, stable shares, momentum and projection.",
        makes=tuple(table.name for table in TABLES),
        needs=(
            "migration_balance",
            "sources/migration",
            "migration",
            "migration_totals",
            *SCHEDULES,
            "population",
            "life_tables",
            "momentum",
        ),
        wants=("region_members", "fertility_projection_by_age", "mortality_trend"),
        wants_if=dict.fromkeys(
            ("mortality_basis", "fertility", "fertility_basis"),
            lambda settings: bool(settings.projection.scenarios),
        ),
        settings=("years", "outside_system", "projection"),
        enabled=lambda settings: settings.multiregional,
        by_region=False,
        other_years="the years on which its scenario draws",
        other_regions="all regions of its system",
        traced_by="scenarios.trace_system",
    ),
)
