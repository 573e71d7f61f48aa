"""Tables and stages for population projections."""

from dataclasses import replace

from popmomentum.catalog.momentum import SCHEDULES
from popmomentum.catalog.spec import AGE, PROJECTED, REGION, SEX, WIDTH, YEAR, Column, Stage, Table

_RUN = (
    REGION,
    Column(
        "scenario",
        "current, replacement, replacement_from_stable, replacement_in_N, or projected_ and a fertility "
        "scenario",
        dtype="text",
    ),
    Column(
        "migration",
        "No migration, or the base year's net migrants every year",
        dtype="text",
        values=("none", "current"),
    ),
    YEAR,
)
_BASE_YEAR = replace(YEAR, name="base_year", meaning="The year from which the projection starts")
_PERSONS = Column("population", "Persons", "persons", low=0)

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
            ),
        ),
        (
            Column("population", "The starting size", "persons", low=0),
            Column(
                "final",
                "The stationary size",
                "persons",
                low=0,
                formula="the SPE once fertility is at replacement",
            ),
            Column("momentum", "Momentum along this path", "ratio", low=0, formula="final / population"),
            Column("peak", "The largest size within the projection", "persons", low=0),
            Column(
                "peak_year", "The year of that size; the first, if the population only falls", dtype="int"
            ),
            PROJECTED,
        ),
    ),
    Table(
        "projection",
        "Cohort-component projections at constant mortality, in steps as long as the age groups",
        _RUN,
        (
            _BASE_YEAR,
            _PERSONS,
            Column("women", "Women", "persons", low=0),
            Column("births", "Births at that year's fertility", "per year", low=0),
        ),
    ),
    Table(
        "projection_by_age",
        "The same by sex and age, for the regions in focus",
        (*_RUN, replace(SEX, values=("female", "male")), AGE),
        (WIDTH, _PERSONS),
    ),
)

STAGES = (
    Stage(
        "momentum_paths", makes=("momentum_paths",), needs=(*SCHEDULES, "momentum"), settings=("projection",)
    ),
    Stage(
        "projection",
        makes=("projection", "projection_by_age"),
        needs=SCHEDULES,
        wants=("migration", "fertility_projection_by_age"),
        settings=("projection", "focus"),
    ),
)
