"""How good a census is, and what mending it changes."""

from popmomentum.catalog.spec import PROJECTED, REGION, SEX, YEAR, Column, Stage, Table

TABLES = (
    Table(
        "age_heaping",
        "Preference for final digits, in counts by single year of age",
        (REGION, YEAR, SEX),
        (
            Column(
                "whipple",
                "Whipple's index: 1 with no heaping, 5 if every age ends in 0 or 5",
                low=0,
                high=5,
                formula="5 x persons aged 25, 30, ..., 60 / persons aged 23 to 62",
            ),
            Column(
                "myers",
                "Myers' blended index: 0 with no heaping, 90 if every age ends in one digit",
                "per cent",
                low=0,
                high=90,
                formula="half the summed distance of each final digit's blended share from 10 per cent",
            ),
            PROJECTED,
        ),
    ),
    Table(
        "undercoverage_effect",
        "Results with and without the adjustment for undercoverage",
        (REGION, YEAR, Column("measure", "A column of another table", dtype="text")),
        (
            Column("unadjusted", "The result from the counts as enumerated", "the measure's"),
            Column("adjusted", "The published result", "the measure's"),
            Column(
                "difference", "The error of not adjusting", "the measure's", formula="unadjusted - adjusted"
            ),
            Column(
                "relative_difference",
                "The same, relative to the result; null where that is 0",
                "fraction",
                nullable=True,
                formula="difference / the size of adjusted",
            ),
            PROJECTED,
        ),
    ),
)

STAGES = (
    Stage("heaping", makes=("age_heaping",), needs=("population",)),
    Stage(
        "undercoverage_effect",
        makes=("undercoverage_effect",),
        needs=("sources/population", "sources/undercoverage", "population"),
        wants=(
            *(f"sources/{role}" for role in ("mortality", "fertility", "births", "sex_ratio_at_birth")),
            "region_members",
            "fertility",
            "intrinsic_rates",
            "momentum",
        ),
        replays=(
            "adjust",
            "life_tables",
            "fertility",
            "fertility_moments",
            "pearson",
            "align",
            "intrinsic_rates",
            "momentum",
        ),
    ),
)
