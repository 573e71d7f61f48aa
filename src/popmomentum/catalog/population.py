"""The population, adjusted for undercoverage."""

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
)

SELECTION = ("years", "combine_regions")
DENOMINATORS = ("population", "member_population")

STAGES = (
    Stage(
        "adjust",
        makes=("population", "member_population"),
        needs=("sources/population",),
        wants=("sources/undercoverage",),
        settings=SELECTION,
    ),
)
