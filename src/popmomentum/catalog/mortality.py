"""Life tables."""

from popmomentum.catalog import usual
from popmomentum.catalog.population import BASIS, DENOMINATORS, YEAR_SETTINGS
from popmomentum.catalog.spec import (
    AGE,
    MOST_PERSONS,
    PROJECTED,
    REGION,
    SEX,
    WIDTH,
    YEAR,
    Column,
    Stage,
    Table,
)

TABLES = (
    Table(
        "life_tables",
        "Period life tables with a radix of 1, on the age groups of the mortality source",
        (REGION, YEAR, SEX, AGE),
        (
            WIDTH,
            Column(
                "mx",
                "Death rate",
                "per person and year",
                low=0,
                formula="deaths / exposure, or as given",
                usual=usual.DEATH_RATE,
            ),
            Column(
                "ax",
                "Years lived in the group by those who die in it",
                "years",
                low=0,
                usual=usual.YEARS_OF_LIFE,
            ),
            Column(
                "qx",
                "Probability of dying in the group",
                "fraction",
                low=0,
                high=1,
                formula="n mx / (1 + (n - ax) mx)",
            ),
            Column(
                "lx",
                "Survivors to the start of the group",
                "per birth",
                low=0,
                high=1,
                formula="the product of 1 - qx over younger ages",
            ),
            Column(
                "Lx",
                "Person-years lived in the group",
                "years per birth",
                low=0,
                formula="n survivors + ax deaths, and lx / mx in the open group; or as published",
                usual=usual.YEARS_OF_LIFE,
            ),
            Column(
                "ex",
                "Life expectancy",
                "years",
                low=0,
                formula="the sum of Lx from this age on / lx",
                usual=usual.YEARS_OF_LIFE,
            ),
            Column(
                "exposure",
                "Person-years behind the death rate, per year of its period, where deaths are given",
                "person-years",
                low=0,
                nullable=True,
                high=MOST_PERSONS,
            ),
            Column("extended", "Whether the rate comes from a fitted Kannisto curve", dtype="flag"),
            Column(
                "person_years",
                "Lx, for SQL engines that cannot tell it from lx",
                "years per birth",
                low=0,
                usual=usual.YEARS_OF_LIFE,
            ),
            PROJECTED,
        ),
    ),
    Table(
        "mortality_basis",
        "What each life table rests on",
        (REGION, YEAR, SEX),
        (
            *BASIS,
            Column(
                "crisis_year",
                "A year of crisis among those whose deaths it rests on",
                "year",
                low=0,
                high=9999,
                nullable=True,
            ),
            Column("follows_counts", "Whether its rates change with the population's count", dtype="flag"),
            Column(
                "crude_rate",
                "Deaths over persons; null unless both are known on the same ages",
                "per person and year",
                low=0,
                nullable=True,
                usual=usual.DEATH_RATE,
            ),
        ),
        published=False,
    ),
)

STAGES = (
    Stage(
        "life_tables",
        "Life tables from deaths, death rates or published tables, closed at old ages by Kannisto's curve.",
        makes=("life_tables", "mortality_basis"),
        needs=("sources/mortality",),
        wants=(*DENOMINATORS, "death_adjustment"),
        settings=YEAR_SETTINGS,
        other_years="those pooled with it, and the counts around its period",
        other_regions="the members of a sum of regions",
        traced_by="rates.trace_life_tables",
    ),
)
