"""Tables and stages that say how sure a result is, what it is sensitive to, and why it changed."""

from dataclasses import replace

from popmomentum.catalog import usual
from popmomentum.catalog.momentum import SCHEDULES
from popmomentum.catalog.spec import (
    AGE,
    MOST_PERSONS,
    PROJECTED,
    REGION,
    WIDTH,
    YEAR,
    Column,
    Stage,
    Table,
    Usual,
)

_MOMENTUM = ("total", "nonstable", "stable")
_MEASURES = ("e0_female", "e0_male", "tfr", "nrr", "intrinsic_growth_rate", *_MOMENTUM, "spe")
_CHANGE = Usual(-3, 3, "a change in momentum")
_OWN_UNIT = "the measure's"
_OF_R = "change in r over proportional change"


def _part(name: str, meaning: str) -> Column:
    return Column(
        name,
        meaning,
        "ratio",
        formula="its effect, averaged over the six orders of making the changes",
        usual=_CHANGE,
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
            Column("estimate", "The published value", _OWN_UNIT, low=-1, high=MOST_PERSONS),
            Column(
                "standard_error",
                "Its standard error",
                _OWN_UNIT,
                low=0,
                formula="by the delta method, with Poisson births and deaths",
                usual=Usual(-1, 1e11, "the end or the error of an interval"),
            ),
            Column(
                "lower",
                "The lower end",
                _OWN_UNIT,
                formula="symmetric in the logarithm; for r, in r itself",
                usual=Usual(-1, 1e11, "the end or the error of an interval"),
            ),
            Column(
                "upper",
                "The upper end",
                _OWN_UNIT,
                usual=Usual(-1, 1e11, "the end or the error of an interval"),
            ),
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
                high=1,
            ),
            Column("r_mortality", "Of r to women's death rate", _OF_R, high=0, usual=Usual(-0.2, 0)),
            Column(
                "spe_fertility",
                "Of the SPE to fertility, of which only the timing matters",
                "elasticity",
                usual=Usual(-2, 2, "an elasticity of the SPE"),
            ),
            Column(
                "spe_female_mortality",
                "Of the SPE to women's death rate",
                "elasticity",
                usual=Usual(-2, 2, "an elasticity of the SPE"),
            ),
            Column(
                "spe_male_mortality",
                "Of the SPE to men's death rate",
                "elasticity",
                high=0,
                usual=Usual(-2, 2, "an elasticity of the SPE"),
            ),
            Column(
                "migrant_value",
                "What one more woman adds to the SPE; a man adds nothing",
                "persons",
                low=0,
                formula="N x reproductive value at replacement",
                usual=usual.VALUE_OF_A_WOMAN,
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
            Column("change", "The later momentum less the earlier", "ratio", usual=_CHANGE),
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
        "Intervals by the delta method, for chance in births and deaths and for error in undercoverage.",
        needs=(*SCHEDULES, "life_tables", "mortality_basis", "fertility_basis", "population"),
        wants=("sources/undercoverage", "member_population", "region_members", "missed_children"),
        settings=("interval_level",),
        enabled=lambda settings: settings.intervals,
        other_regions="the members of a sum of regions",
        traced_by="rates.trace_intervals",
    ),
    Stage(
        "sensitivities",
        "How r and the SPE answer to fertility and mortality at each age.",
        needs=(*SCHEDULES, "life_tables"),
        traced_by="rates.trace_sensitivities",
    ),
    Stage(
        "momentum_change",
        "Split each change in momentum into age structure, mortality and fertility.",
        needs=(*SCHEDULES, "momentum"),
        other_years="the two years that are compared",
        traced_by="rates.trace_momentum_change",
    ),
)
