"""The stable model's tables: intrinsic rates, age structures and momentum."""

from dataclasses import replace
from typing import Any

from popmomentum.catalog import usual
from popmomentum.catalog.spec import (
    AGE,
    EACH_SEX,
    MOST_PERSONS,
    PROJECTED,
    REGION,
    SEX,
    WIDTH,
    YEAR,
    Column,
    Stage,
    Table,
    Usual,
    amount,
)

_RATE = "per person and year"


def _with_men(name: str, meaning: str, unit: str, formula: str = "", **limits: Any) -> Column:
    return Column(
        name, f"{meaning}; null for women alone", unit, low=0, nullable=True, formula=formula, **limits
    )


TABLES = (
    Table(
        "schedules",
        "Population, survival and fertility of each region-year on one age grid",
        (REGION, YEAR, AGE),
        (
            WIDTH,
            amount("women", "Women", "persons", high=MOST_PERSONS),
            _with_men("men", "Men", "persons", high=MOST_PERSONS),
            amount(
                "female_years",
                "Women's life-table person-years",
                "years per birth",
                usual=usual.YEARS_OF_LIFE,
            ),
            _with_men(
                "male_years", "Men's life-table person-years", "years per birth", usual=usual.YEARS_OF_LIFE
            ),
            amount("fertility", "Births of both sexes", "per woman and year", high=1),
            PROJECTED,
        ),
    ),
    Table(
        "schedule_constants",
        "What the schedules hold once for each region-year",
        (REGION, YEAR),
        (
            amount("sex_ratio", "Boys per girl at birth", "ratio", usual=usual.SEX_RATIO),
            amount(
                "female_open_expectancy",
                "Women's life expectancy in the open group",
                "years",
                usual=usual.YEARS_OF_LIFE,
            ),
            _with_men(
                "male_open_expectancy",
                "Men's life expectancy in the open group",
                "years",
                usual=usual.YEARS_OF_LIFE,
            ),
            _with_men(
                "deaths",
                "Deaths at the counted rate, or else by the life tables",
                "persons a year",
                high=MOST_PERSONS,
            ),
            amount(
                "counted_to", "The age at which the counted population's open group starts", "years", high=150
            ),
            PROJECTED,
        ),
    ),
    Table(
        "intrinsic_rates",
        "The rates to which constant fertility and mortality lead, beside the crude rates",
        (REGION, YEAR),
        (
            amount(
                "tfr",
                "Total fertility rate",
                "births per woman",
                "the sum of group width x fertility",
                high=20,
            ),
            amount(
                "grr", "Gross reproduction rate", "girls per woman", "TFR / (1 + sex ratio at birth)", high=20
            ),
            amount(
                "nrr",
                "Net reproduction rate",
                "girls per woman",
                "the sum of net maternity, which is women's Lx x fertility / (1 + sex ratio at birth)",
                high=20,
            ),
            amount(
                "replacement_grr",
                "The GRR at which the NRR would be 1",
                "girls per woman",
                "GRR / NRR",
                usual=Usual(0.99, 4, "the GRR at replacement"),
            ),
            amount(
                "e0_female",
                "Women's life expectancy at birth",
                "years",
                "the sum of women's Lx",
                usual=usual.LIFE_EXPECTANCY,
            ),
            _with_men(
                "e0_male",
                "Men's life expectancy at birth",
                "years",
                "the sum of men's Lx",
                usual=usual.LIFE_EXPECTANCY,
            ),
            Column(
                "intrinsic_growth_rate",
                "Lotka's r",
                _RATE,
                formula="the r at which net maternity, discounted by exp(-r x age), sums to 1",
                usual=usual.GROWTH_RATE,
            ),
            amount(
                "intrinsic_birth_rate",
                "Birth rate of the stable female population",
                _RATE,
                "1 / the sum of women's Lx discounted by exp(-r x age)",
                usual=Usual(0, 0.07, "the intrinsic birth rate"),
            ),
            Column(
                "intrinsic_death_rate",
                "Death rate of the stable female population",
                _RATE,
                formula="intrinsic birth rate - r",
                usual=Usual(0, 0.07, "the intrinsic death rate"),
            ),
            amount("generation_length", "Mean length of a generation", "years", "ln(NRR) / r", high=65),
            _with_men(
                "crude_birth_rate",
                "Births per person",
                _RATE,
                "sum of women x fertility / population, with a period's person-years for both",
                usual=Usual(0, 0.07, "the crude birth rate"),
            ),
            _with_men(
                "crude_death_rate",
                "Deaths per person",
                _RATE,
                "as counted, or sum of persons x mx / population",
                usual=Usual(0, 0.07, "the crude death rate"),
            ),
            amount("sex_ratio_at_birth", "Boys per girl at birth", "ratio", usual=usual.SEX_RATIO),
            PROJECTED,
        ),
    ),
    Table(
        "age_structure",
        "Observed, stable and stationary age distributions; each sums to 1 within a sex",
        (REGION, YEAR, EACH_SEX, AGE),
        (
            WIDTH,
            Column("observed", "Share of the sex's population", "fraction", low=0, high=1),
            Column(
                "stable",
                "Share in the stable population",
                "fraction",
                low=0,
                high=1,
                formula="Lx discounted by exp(-r x age), over its sum",
            ),
            Column(
                "stationary",
                "Share in the stationary population",
                "fraction",
                low=0,
                high=1,
                formula="Lx / e0",
            ),
            amount(
                "reproductive_value",
                "Fisher's reproductive value at the intrinsic rate; 0 for men",
                "newborn girls",
                "width x discounted net maternity still to come / discounted Lx",
                usual=Usual(0, 10, "a reproductive value"),
            ),
            amount("p", "Persons in the observed population, P", "persons", high=MOST_PERSONS),
            amount("q", "Persons in the stable equivalent population, Q", "persons", high=MOST_PERSONS),
            amount("s1", "Persons in the stationary population reached from P", "persons", high=MOST_PERSONS),
            amount("s2", "Persons in the stationary population reached from Q", "persons", high=MOST_PERSONS),
            PROJECTED,
        ),
    ),
    Table(
        "momentum",
        "Growth that is built into the age structure, and its parts",
        (REGION, YEAR, replace(SEX, values=("female", "both"))),
        (
            amount(
                "population",
                "The observed population, P",
                "persons",
                high=MOST_PERSONS,
                usual=usual.POPULATION,
            ),
            amount(
                "s1",
                "Final size if fertility moved to replacement at once",
                "persons",
                "women x reproductive value at replacement / mean age at childbearing x life expectancy",
                high=MOST_PERSONS,
            ),
            amount(
                "q",
                "The stable population that grows as P eventually does",
                "persons",
                "women x reproductive value / stable mean age at childbearing x the sum of discounted Lx",
                high=MOST_PERSONS,
            ),
            amount(
                "s2",
                "Final size of Q at replacement fertility",
                "persons",
                "as S1, from Q's women",
                high=MOST_PERSONS,
            ),
            amount("total", "Total momentum", "ratio", "S1 / P", usual=usual.MOMENTUM),
            amount(
                "nonstable",
                "Momentum from the distance between P and the stable ages",
                "ratio",
                "Q / P",
                usual=usual.NONSTABLE_MOMENTUM,
            ),
            amount(
                "stable",
                "Momentum of the stable age distribution",
                "ratio",
                "S2 / Q",
                usual=usual.STABLE_MOMENTUM,
            ),
            amount(
                "offset",
                "The factor that makes the product exact",
                "ratio",
                "S1 / S2",
                usual=Usual(0.8, 1.25, "the offset of momentum"),
            ),
            PROJECTED,
        ),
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
                    "1 if women's e0 is under 40; otherwise 5 below a TFR of 1.9, 4 below 2.3, 3 below 3.5, "
                    "else 2"
                ),
            ),
            Column("tfr", "Total fertility rate", "births per woman", low=0, high=20),
            Column(
                "past_tfr",
                "Its mean over the 20 years before; null without them",
                "births per woman",
                low=0,
                nullable=True,
                formula="years between observations are interpolated",
                high=20,
            ),
            Column(
                "tfr_ratio",
                "Current over past fertility",
                "ratio",
                low=0,
                nullable=True,
                usual=Usual(0.2, 3, "current over past fertility"),
            ),
            Column("intrinsic_growth_rate", "Lotka's r", "per person and year", usual=usual.GROWTH_RATE),
            Column(
                "approximate_growth_rate",
                "r with a generation of 30 years",
                "per person and year",
                formula="ln(NRR) / 30",
                usual=usual.GROWTH_RATE,
            ),
            Column("total", "Total momentum of both sexes", "ratio", low=0, usual=usual.MOMENTUM),
            Column(
                "nonstable",
                "Nonstable momentum of both sexes",
                "ratio",
                low=0,
                usual=usual.NONSTABLE_MOMENTUM,
            ),
            Column("stable", "Stable momentum of both sexes", "ratio", low=0, usual=usual.STABLE_MOMENTUM),
            PROJECTED,
        ),
    ),
    Table(
        "associations",
        "Correlations between columns of the table transition, over each region's years",
        (REGION, Column("measure", "One column", dtype="text"), Column("against", "The other", dtype="text")),
        (
            Column(
                "years", "The years that have both, projected ones included", dtype="int", low=0, high=11_000
            ),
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

SCHEDULES = ("schedules", "schedule_constants")

STAGES = (
    Stage(
        "align",
        "Put population, life tables and fertility on one grid of ages.",
        makes=SCHEDULES,
        needs=("population", "life_tables", "mortality_basis", "fertility"),
        wants=(
            "sources/sex_ratio_at_birth",
            "member_population",
            "region_members",
            *(
                f"notes/{name}"
                for name in ("sources/population", "sources/mortality", "adjust", "life_tables")
            ),
        ),
        wants_if=dict.fromkeys(
            ("pearson", "fertility_fitted"), lambda settings: settings.fertility_model == "pearson"
        ),
        settings=("sex_ratio_at_birth", "fertility_model", "pool_years"),
        other_years="the years whose births are pooled for the sex ratio",
        other_regions="the members of a sum of regions",
        traced_by="rates.trace_schedules",
    ),
    Stage(
        "intrinsic_rates",
        "The NRR, and the growth rate r that solves Lotka's equation, beside the crude rates.",
        needs=(*SCHEDULES, "fertility_basis"),
    ),
    Stage(
        "momentum",
        "Total momentum, split into its stable and nonstable parts (Blue and Espenshade).",
        needs=SCHEDULES,
    ),
    Stage(
        "age_structure",
        "The observed, stable and stationary age distributions that momentum compares.",
        needs=(*SCHEDULES, "momentum"),
    ),
    Stage(
        "transition",
        "Momentum beside current and past fertility, and the stage of the demographic transition.",
        makes=("transition", "associations"),
        needs=("intrinsic_rates", "momentum", "fertility_moments"),
        other_years="the TFR of the years before it; for `associations`, every year",
        traced_by="rates.trace_transition",
    ),
)
