"""Tables and stages for population projections and the demographic transition."""

from dataclasses import replace

from popmomentum.catalog.core import SCHEDULES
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
    Table(
        "transition",
        "Momentum beside current and past fertility",
        (REGION, YEAR),
        (
            Column(
                "stage",
                "The stage of the demographic transition",
                dtype="int",
                low=1,
                high=5,
                formula=(
                    "5 below a TFR of 1.9, 4 below 2.3, 3 below 3.5; above, 1 if women's e0 is under 40, "
                    "else 2"
                ),
            ),
            Column("tfr", "Total fertility rate", "births per woman", low=0),
            Column(
                "past_tfr",
                "Its mean over the 20 years before; null without them",
                "births per woman",
                low=0,
                nullable=True,
                formula="years between observations are interpolated",
            ),
            Column("tfr_ratio", "Current over past fertility", "ratio", low=0, nullable=True),
            Column("intrinsic_growth_rate", "Lotka's r", "per person and year"),
            Column(
                "approximate_growth_rate",
                "r with a generation of 30 years",
                "per person and year",
                formula="ln(NRR) / 30",
            ),
            Column("total", "Total momentum of both sexes", "ratio", low=0),
            Column("nonstable", "Nonstable momentum of both sexes", "ratio", low=0),
            Column("stable", "Stable momentum of both sexes", "ratio", low=0),
            PROJECTED,
        ),
    ),
    Table(
        "associations",
        "Correlations between columns of the table transition, over each region's years",
        (REGION, Column("measure", "One column", dtype="text"), Column("against", "The other", dtype="text")),
        (
            Column("years", "The years that have both, projected ones included", dtype="int", low=0),
            Column(
                "correlation",
                "Pearson's; null with under three years or no variation",
                low=-1,
                high=1,
                nullable=True,
            ),
        ),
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
    Stage(
        "transition",
        makes=("transition", "associations"),
        needs=("intrinsic_rates", "momentum", "fertility_moments"),
    ),
)
