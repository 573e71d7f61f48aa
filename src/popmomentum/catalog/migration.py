"""Tables and stages for migration, the stationary population equivalent and the ultimate populations."""

from dataclasses import replace

from popmomentum.catalog import usual
from popmomentum.catalog.momentum import SCHEDULES
from popmomentum.catalog.spec import (
    AGE,
    EACH_SEX,
    MOST_PERSONS,
    PROJECTED,
    REGION,
    WIDTH,
    YEAR,
    Column,
    Stage,
    Table,
    Usual,
    amount,
    date,
)

_FLOW = Column("flow", "The flow's name", dtype="text")
_DIRECTION = Column(
    "direction", "Arrivals, departures or their balance", dtype="text", values=("in", "out", "net")
)
_SCOPE = Column(
    "scope", "Which borders are crossed", dtype="text", values=("international", "internal", "unspecified")
)
_MIGRANTS = Column(
    "migrants",
    "Migrants; negative only in a net flow",
    "persons a year",
    low=-MOST_PERSONS,
    high=MOST_PERSONS,
)
_MODELLED = Column(
    "modelled", "Whether the ages or sexes come from a pattern, not from the source", dtype="flag"
)
_DERIVED = Column("derived", "Whether the flow is the residual between two counts", dtype="flag")
_SOURCE_TOTAL = Column(
    "source_total",
    "Whether a derived flow has the source's total, and only its ages from counts",
    dtype="flag",
)
_PERIOD = Column("period", "The years that the flow covers, from this one on", "years", "int", low=1, high=60)
ARRIVAL_AGES = Column(
    "arrival_ages",
    "The ages of the arrivals that are solved for: a source's, those derived from counts, or a model's",
    dtype="text",
    values=("source", "derived", "model"),
)
_FLOW_TFR = Column(
    "tfr",
    "The flow's fertility: its own or the residents', times relative_fertility",
    "births per woman",
    low=0,
    usual=Usual(0, 20, "a flow's TFR"),
)
_EVENTS = "those of each year, as counted or by its rates; or else by following the cohorts"
_CHANGE = "persons of SPE a year"


def _effect(
    name: str, meaning: str, formula: str = "", nullable: bool = False, usually: float = 1
) -> tuple[Column, Column]:
    """Return an effect, and the same over the SPE, which is `usually` no larger than a fraction."""
    limits = Usual(-usually, usually, f"the {name.replace('_', ' ')} over the SPE")
    return (
        Column(
            name, meaning, _CHANGE, low=-MOST_PERSONS, high=MOST_PERSONS, formula=formula, nullable=nullable
        ),
        Column(
            f"relative_{name}", "The same, over the SPE", "fraction a year", nullable=nullable, usual=limits
        ),
    )


TABLES = (
    Table(
        "migration_totals",
        "Each flow that is counted, in every region-year of the migration source",
        (REGION, YEAR, _FLOW, _DIRECTION),
        (
            _SCOPE,
            _MIGRANTS,
            date("date_from", "The start of the time of which this is the yearly mean"),
            date("date_to", "Its end"),
            _PERIOD,
            _DERIVED,
            _SOURCE_TOTAL,
            Column(
                "repeated", "Whether a last count repeats the derived flow that leads up to it", dtype="flag"
            ),
            Column("doubtful", "Whether `notes` has a warning about the year's flows", dtype="flag"),
            PROJECTED,
        ),
    ),
    Table(
        "migration",
        "Yearly migrants by age at the move, on the ages of the schedules",
        (REGION, YEAR, _FLOW, _DIRECTION, EACH_SEX, AGE),
        (
            WIDTH,
            _SCOPE,
            _MIGRANTS,
            Column(
                "reproductive_value",
                "Daughters that a migrant will still have at replacement fertility; 0 for men",
                "newborn girls",
                low=0,
                formula="the value at r = 0 of the flow's net maternity over its NRR, x relative_fertility",
                usual=Usual(0, 10, "a reproductive value"),
            ),
            _FLOW_TFR,
            _MODELLED,
            Column("has_ages", "Whether the source has its ages, if not its sexes", dtype="flag"),
            _DERIVED,
            _SOURCE_TOTAL,
            _PERIOD,
            PROJECTED,
        ),
    ),
    Table(
        "migration_balance",
        "Internal migration over all the dataset's regions, which should cancel",
        (YEAR,),
        (
            Column(
                "gains",
                "Arrivals, and net flows that are positive",
                "persons a year",
                low=0,
                high=MOST_PERSONS,
            ),
            Column(
                "losses",
                "Departures, and net flows that are negative",
                "persons a year",
                low=0,
                high=MOST_PERSONS,
            ),
        ),
    ),
    Table(
        "components_of_change",
        "The balance from each of a region's counts to the next, at the dates on which they were taken",
        (
            REGION,
            replace(YEAR, name="year_from", meaning="The year of the first count"),
            replace(YEAR, name="year_to", meaning="The year of the second"),
        ),
        (
            date("date_from", "The day of the first count"),
            date("date_to", "The day of the second"),
            amount("start", "The first count, after any adjustment", "persons", high=MOST_PERSONS),
            amount(
                "births",
                "Births between the counts; null if unknown",
                "persons",
                _EVENTS,
                True,
                high=MOST_PERSONS,
            ),
            amount(
                "deaths",
                "Deaths between the counts; null if unknown",
                "persons",
                _EVENTS,
                True,
                high=MOST_PERSONS,
            ),
            Column(
                "net_migrants",
                "Arrivals less departures between the counts; null unless every flow is known",
                "persons",
                nullable=True,
                low=-MOST_PERSONS,
                high=MOST_PERSONS,
            ),
            amount("end", "The second count, after any adjustment", "persons", high=MOST_PERSONS),
            Column(
                "residual",
                "What the components leave unexplained; null if one is unknown",
                "persons",
                nullable=True,
                formula="end - (start + births - deaths + net migrants)",
                low=-MOST_PERSONS,
                high=MOST_PERSONS,
            ),
            Column(
                "implied_net_migrants",
                "What births and deaths alone leave unexplained; null if either is unknown",
                "persons",
                nullable=True,
                formula="end - (start + births - deaths)",
                low=-MOST_PERSONS,
                high=MOST_PERSONS,
            ),
            Column(
                "interpolated", "Whether births or deaths come from rates between the counts", dtype="flag"
            ),
            Column(
                "derived", "Whether the migrants come from these counts, and so check nothing", dtype="flag"
            ),
            Column("remark", "Why a figure is null; empty if none is", dtype="text"),
            PROJECTED,
        ),
    ),
    Table(
        "spe",
        "The stationary population equivalent, and what a year's births and migration add to it",
        (REGION, YEAR),
        (
            Column("population", "The observed population", "persons", low=0, high=MOST_PERSONS),
            Column(
                "spe",
                "Final size at replacement fertility with no migration",
                "persons",
                low=0,
                formula="N x the sum of women x reproductive value at replacement",
                high=MOST_PERSONS,
            ),
            Column(
                "ratio", "Total momentum", "ratio", low=0, formula="SPE / population", usual=usual.MOMENTUM
            ),
            Column("mean_age_childbearing", "K, the mean age of net maternity", "years", low=10, high=65),
            Column(
                "generations",
                "N, the persons that one more girl adds to the SPE",
                "persons",
                low=0,
                formula="(women's e0 + sex ratio at birth x men's e0) / K",
                usual=Usual(0.5, 10, "N, the generations alive together,"),
            ),
            Column(
                "births",
                "Births of both sexes",
                "per year",
                low=0,
                formula="the sum of women x fertility",
                high=MOST_PERSONS,
            ),
            Column(
                "replacement_births",
                "Births that hold the SPE steady without migration",
                "per year",
                low=0,
                formula="births / NRR",
                high=MOST_PERSONS,
            ),
            *_effect(
                "births_effect",
                "What births add",
                "N (births - replacement births) / (1 + sex ratio)",
                usually=0.1,
            ),
            *_effect(
                "migration_effect",
                "What all flows add; null if the source lacks the region-year",
                "the sum of the flows' effects",
                True,
                usually=0.1,
            ),
            *_effect(
                "total_effect",
                "What births and migration add",
                "births effect + migration effect",
                True,
                usually=0.1,
            ),
            Column(
                "arrivals",
                "In-migrants; or net flows that are positive, if there are none",
                "persons a year",
                low=0,
                nullable=True,
                high=MOST_PERSONS,
            ),
            Column(
                "replacement_in_migration",
                "Arrivals that hold the SPE steady at current fertility and departures",
                "persons a year",
                low=0,
                nullable=True,
                formula="arrivals - total effect / the effect of one arrival",
                high=MOST_PERSONS,
            ),
            Column(
                "replacement_net_migration",
                "The balance of those arrivals and the current departures",
                "persons a year",
                nullable=True,
                formula="net migrants + replacement in-migration - arrivals",
                usual=Usual(-0.1, 0.1, "replacement net migration over the population", "population"),
            ),
            Column(
                "arrivals_basis",
                "Whether the arrivals are in-migrants or a net gain; or else there are none",
                dtype="text",
                values=("gross", "net", "none"),
            ),
            ARRIVAL_AGES,
            Column(
                "fill_the_gap_births",
                "Births that hold the SPE steady at current migration",
                "per year",
                low=0,
                nullable=True,
                formula="births - total effect x (1 + sex ratio) / N",
                usual=Usual(0, 0.15, "fill-the-gap births over the population", "population"),
            ),
            Column("remark", "Why a figure is null; empty if none is", dtype="text"),
            PROJECTED,
        ),
    ),
    Table(
        "spe_flows",
        "What each flow adds to the SPE in a year",
        (REGION, YEAR, _FLOW, _DIRECTION),
        (
            _SCOPE,
            _MIGRANTS,
            *_effect(
                "effect", "The change; negative for departures", "N x the sum of women x reproductive value"
            ),
            _FLOW_TFR,
            _MODELLED,
            _DERIVED,
            _SOURCE_TOTAL,
            PROJECTED,
        ),
    ),
    Table(
        "spe_scopes",
        "The flows' subtotals by scope",
        (REGION, YEAR, replace(_SCOPE, values=(*_SCOPE.values, "all"))),
        (
            Column(
                "arrivals", "Migrants of the flows in", "persons a year", low=-MOST_PERSONS, high=MOST_PERSONS
            ),
            Column(
                "departures",
                "Migrants of the flows out",
                "persons a year",
                low=-MOST_PERSONS,
                high=MOST_PERSONS,
            ),
            Column(
                "net_migrants",
                "The balance",
                "persons a year",
                formula="arrivals - departures + net flows",
                low=-MOST_PERSONS,
                high=MOST_PERSONS,
            ),
            *_effect("arrivals_effect", "What the flows in add"),
            *_effect("departures_effect", "What the flows out add"),
            *_effect("net_effect", "What all the flows add"),
            PROJECTED,
        ),
    ),
    Table(
        "ultimate_populations",
        "Ryder's indices of the observed population and of four that it could end as",
        (
            REGION,
            YEAR,
            Column(
                "model",
                "What is held constant",
                dtype="text",
                values=(
                    "observed",
                    "current_fertility",
                    "replacement_fertility",
                    "replacement_migration",
                    "fill_the_gap",
                ),
            ),
        ),
        (
            Column(
                "dependency_ratio",
                "Dependants per person of working age",
                "ratio",
                low=0,
                nullable=True,
                formula="(ages 0-19 and 60+) / ages 20-59",
                usual=Usual(0.1, 5, "Ryder's dependency ratio"),
            ),
            Column(
                "very_old_share",
                "The very old among the old",
                "fraction",
                low=0,
                high=1,
                nullable=True,
                formula="ages 80+ / ages 60+",
            ),
            Column(
                "working_age_birth_rate",
                "Yearly entries to the working ages",
                "per person and year",
                nullable=True,
                formula="(ages 0-39 / 40 + the model's net migrants aged 20-59) / ages 20-59",
                usual=Usual(0, 0.2, "the birth rate of the working ages"),
            ),
            Column(
                "size",
                "The population; null where it never settles",
                "persons",
                low=0,
                nullable=True,
                usual=usual.PROJECTED_PERSONS,
            ),
            Column("remark", "Why there is no such population; empty if there is", dtype="text"),
            PROJECTED,
        ),
    ),
)

RATES_BY_YEAR = ("life_tables", "mortality_basis", "fertility", "fertility_basis")

_OF_EVENTS = (
    *(f"sources/{role}" for role in ("mortality", "fertility", "births")),
    "death_adjustment",
    "parity_ratios",
    *RATES_BY_YEAR,
)

STAGES = (
    Stage(
        "migration",
        "Each flow of migrants by sex and age, with the daughters that its women will still have.",
        makes=("migration_totals", "migration"),
        needs=(*SCHEDULES, "population"),
        needs_unless={"sources/migration": lambda settings: settings.migration_from_counts},
        wants=("member_population", "region_members"),
        wants_if=dict.fromkeys(
            ("original_counts", *_OF_EVENTS), lambda settings: settings.migration_from_counts
        ),
        settings=("years", "emigrants_older_by", "migration_from_counts", "migration_level"),
        other_years="the counts and events around derived migrants, and the nearest year with rates",
        other_regions="the members of a sum of regions",
        traced_by="migrants.trace_migration",
    ),
    Stage(
        "components_of_change",
        "Set each count, with the births, deaths and migrants that follow it, beside the next count.",
        needs=("population", "original_counts"),
        wants=(*_OF_EVENTS, *SCHEDULES, "migration_totals", "region_members"),
        other_years="the two counts of an interval, and the events between them",
        other_regions="the members of a sum of regions",
        traced_by="migrants.trace_components",
    ),
    Stage(
        "migration_balance",
        "Add up internal moves over all regions, where they should cancel.",
        needs=("migration_totals",),
        wants=("region_members",),
        by_region=False,
        other_regions="every region with internal moves",
        traced_by="migrants.trace_balance",
    ),
    Stage(
        "spe",
        "The stationary population equivalent, and what a year's births and migrants add to it (Edmonston).",
        makes=("spe", "spe_flows", "spe_scopes"),
        needs=(*SCHEDULES, "momentum"),
        wants=("migration",),
    ),
    Stage(
        "ultimate_populations",
        "The populations that constant fertility and migration lead to, with Ryder's indices.",
        needs=(*SCHEDULES, "spe"),
        wants=("migration",),
    ),
)
