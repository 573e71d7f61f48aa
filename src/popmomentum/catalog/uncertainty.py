"""Tables and stages that say how sure a result is, what it is sensitive to, and why it changed."""

from dataclasses import replace

from popmomentum.catalog.momentum import SCHEDULES
from popmomentum.catalog.spec import AGE, PROJECTED, REGION, WIDTH, YEAR, Column, Stage, Table

_MOMENTUM = ("total", "nonstable", "stable")
_MEASURES = ("e0_female", "e0_male", "tfr", "nrr", "intrinsic_growth_rate", *_MOMENTUM, "spe")
_OWN_UNIT = "the measure's"
_OF_R = "change in r over proportional change"


def _part(name: str, meaning: str) -> Column:
    return Column(
        name, meaning, "ratio", formula="its effect, averaged over the six orders of making the changes"
    )


TABLES = (
    Table(
        "intervals",
        "Intervals for chance in births and deaths, and for the standard error of undercoverage",
        (
            REGION,
            YEAR,
            Column(
                "measure",
                "A column of another table; momentum is of both sexes",
                dtype="text",
                values=_MEASURES,
            ),
        ),
        (
            Column("estimate", "The published value", _OWN_UNIT),
            Column(
                "standard_error",
                "Its standard error",
                _OWN_UNIT,
                low=0,
                formula="by the delta method, with Poisson births and deaths",
            ),
            Column(
                "lower", "The lower end", _OWN_UNIT, formula="symmetric in the logarithm; for r, in r itself"
            ),
            Column("upper", "The upper end", _OWN_UNIT),
            Column(
                "modelled",
                "Whether it rests on projected or modelled rates, whose error the interval does not show",
                dtype="flag",
            ),
            PROJECTED,
        ),
    ),
    Table(
        "sensitivities",
        "Elasticities to the rates at each age. Those of r are the elasticities of exp(r), as r may be 0",
        (REGION, YEAR, AGE),
        (
            WIDTH,
            Column(
                "r_fertility",
                "Of r to fertility",
                _OF_R,
                low=0,
                formula="discounted net maternity / its mean age",
            ),
            Column("r_mortality", "Of r to women's death rate", _OF_R, high=0),
            Column(
                "spe_fertility", "Of the SPE to fertility, of which only the timing matters", "elasticity"
            ),
            Column("spe_female_mortality", "Of the SPE to women's death rate", "elasticity"),
            Column("spe_male_mortality", "Of the SPE to men's death rate", "elasticity", high=0),
            Column(
                "migrant_value",
                "What one more woman adds to the SPE; a man adds nothing",
                "persons",
                low=0,
                formula="N x reproductive value at replacement",
            ),
            PROJECTED,
        ),
    ),
    Table(
        "momentum_change",
        "The change in momentum from each of a region's years to its next, by cause",
        (
            REGION,
            replace(YEAR, name="year_from", meaning="The earlier year"),
            replace(YEAR, name="year_to", meaning="The later year"),
            Column("measure", "The kind of momentum, of both sexes", dtype="text", values=_MOMENTUM),
        ),
        (
            Column("change", "The later momentum less the earlier", "ratio"),
            _part("age_structure", "The part due to the population by age and sex"),
            _part("mortality", "The part due to the life tables"),
            _part("fertility", "The part due to fertility and the sex ratio at birth"),
            PROJECTED,
        ),
    ),
)

STAGES = (
    Stage(
        "intervals",
        makes=("intervals",),
        needs=(*SCHEDULES, "life_tables", "mortality_basis", "fertility_basis", "population"),
        wants=("sources/undercoverage", "member_population", "region_members", "missed_children"),
        settings=("interval_level",),
        enabled=lambda settings: settings.intervals,
    ),
    Stage("sensitivities", makes=("sensitivities",), needs=(*SCHEDULES, "life_tables")),
    Stage("momentum_change", makes=("momentum_change",), needs=(*SCHEDULES, "momentum")),
)
