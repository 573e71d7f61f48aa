"""The tables that stand closest to the sources: population, life tables and fertility."""

from popmomentum.catalog.spec import AGE, PROJECTED, REGION, SEX, WIDTH, YEAR, Column, Stage, Table

_COUNTS = (
    WIDTH,
    Column(
        "enumerated",
        "Persons before adjustment for undercoverage",
        "persons",
        low=0,
        formula="the source's count at mid-year, with persons of unknown age spread pro rata",
    ),
    Column("undercoverage_rate", "Persons missed, net, over the true population", "fraction", high=1),
    Column(
        "population", "Persons after adjustment", "persons", low=0, formula="enumerated / (1 - undercoverage)"
    ),
    PROJECTED,
)

TABLES = (
    Table("population", "The population, adjusted for undercoverage", (REGION, YEAR, SEX, AGE), _COUNTS),
    Table(
        "member_population",
        "The population of regions that are combined into others",
        (REGION, YEAR, SEX, AGE),
        _COUNTS,
        published=False,
    ),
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
        "life_tables",
        "Period life tables with a radix of 1, on the age groups of the mortality source",
        (REGION, YEAR, SEX, AGE),
        (
            WIDTH,
            Column(
                "mx", "Death rate", "per person and year", low=0, formula="deaths / exposure, or as given"
            ),
            Column("ax", "Years lived in the group by those who die in it", "years", low=0),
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
            ),
            Column("ex", "Life expectancy", "years", low=0, formula="the sum of Lx from this age on / lx"),
            Column(
                "exposure",
                "Person-years behind the death rate, where the source gives deaths",
                "person-years",
                low=0,
                nullable=True,
            ),
            Column("extended", "Whether the rate comes from a fitted Kannisto curve", dtype="flag"),
            PROJECTED,
        ),
    ),
    Table(
        "fertility",
        "Fertility by age of mother, in single years or five-year groups",
        (REGION, YEAR, AGE),
        (
            WIDTH,
            Column(
                "asfr",
                "Births of both sexes",
                "per woman and year",
                low=0,
                high=1,
                formula="births / women, or as given; scaled to total births where the dataset has them",
            ),
            Column("scaled_by", "The factor that brought the source's rates to their level", "ratio", low=0),
            PROJECTED,
        ),
    ),
)

_SELECTION = ("years", "combine_regions")
_DENOMINATORS = ("population", "member_population")

STAGES = (
    Stage(
        "adjust",
        makes=("population", "member_population"),
        needs=("sources/population",),
        wants=("sources/undercoverage",),
        settings=_SELECTION,
    ),
    Stage("heaping", makes=("age_heaping",), needs=("population",)),
    Stage(
        "life_tables",
        makes=("life_tables",),
        needs=("sources/mortality",),
        wants=_DENOMINATORS,
        settings=_SELECTION,
    ),
    Stage(
        "fertility",
        makes=("fertility",),
        needs=("sources/fertility",),
        wants=("sources/births", *_DENOMINATORS),
        settings=(*_SELECTION, "fertility_pattern"),
    ),
)
