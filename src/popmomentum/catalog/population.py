"""The population, adjusted for undercoverage."""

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
    Usual,
    amount,
    date,
)

_DATE = date("date", "The day that the figures are for: mid-year, or that of a count that stands for it")
_COUNTS = (
    WIDTH,
    Column(
        "enumerated",
        "Persons before adjustment for undercoverage",
        "persons",
        low=0,
        formula="the source's count at mid-year, with persons of unknown age spread pro rata",
        high=MOST_PERSONS,
    ),
    Column(
        "smoothed",
        "The same after smoothing, if the config asks for any",
        "persons",
        low=0,
        high=MOST_PERSONS,
    ),
    Column(
        "undercoverage_rate",
        "Persons missed, net, over the true population",
        "fraction",
        high=1,
        formula="the survey's rate, compounded with that of any restored children",
        usual=Usual(-0.1, 0.25, "undercoverage"),
    ),
    Column(
        "population",
        "Persons after adjustment",
        "persons",
        low=0,
        formula="smoothed / (1 - undercoverage)",
        high=MOST_PERSONS,
    ),
    _DATE,
    PROJECTED,
)

TABLES = (
    Table("population", "The population, adjusted for undercoverage", (REGION, YEAR, SEX, AGE), _COUNTS),
    Table(
        "member_population",
        "The population of combined regions' members, and of years that serve only as denominators",
        (REGION, YEAR, SEX, AGE),
        _COUNTS,
        published=False,
    ),
    Table(
        "original_counts",
        "The counts that were moved to mid-year, at their own dates",
        (
            REGION,
            YEAR,
            Column("old_territory", "Whether it is the count before a change of territory", dtype="flag"),
            SEX,
            AGE,
        ),
        (
            WIDTH,
            amount("population", "Persons after adjustment", "persons", high=MOST_PERSONS),
            date("date", "The count's day"),
        ),
        published=False,
    ),
    Table(
        "region_members",
        "The members of each region that the config makes out of others",
        (REGION, Column("member", "A region that it is made of", dtype="text")),
        (Column("replaced", "True under combine_regions, and false under aggregate_regions", dtype="flag"),),
    ),
)

BASIS = (
    Column(
        "start",
        "The start of the period of the events; null if the source has none",
        "decimal year",
        nullable=True,
        low=0,
        high=11_000,
    ),
    Column("years", "The length of that period", "years", low=0, high=100),
    Column("modelled", "Whether the rates come from a model, not from counted events", dtype="flag"),
)
YEAR_SETTINGS = ("years", "pool_years")
DENOMINATORS = ("population", "member_population", "region_members")

STAGES = (
    Stage(
        "regions",
        "The members of each region that the config makes out of others.",
        makes=("region_members",),
        wants=tuple(f"sources/{role}" for role in ("population", "mortality", "fertility")),
        settings=("years", "combine_regions", "aggregate_regions"),
        enabled=lambda settings: bool(settings.combine_regions or settings.aggregate_regions),
    ),
    Stage(
        "adjust",
        "Counts at mid-year, divided by 1 - u where an undercoverage rate u applies.",
        makes=("population", "member_population", "original_counts"),
        needs=("sources/population",),
        wants=("sources/undercoverage", "smoothed_ages", "missed_children", "region_members"),
        settings=("years",),
        other_years="the count on the other side of 1 July",
        other_regions="the members of a sum of regions",
        traced_by="counts.trace_population",
    ),
)
