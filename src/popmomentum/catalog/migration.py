"""Tables and stages for migration, the stationary population equivalent and the ultimate populations."""

from dataclasses import replace

from popmomentum.catalog.momentum import SCHEDULES
from popmomentum.catalog.spec import AGE, EACH_SEX, PROJECTED, REGION, WIDTH, YEAR, Column, Stage, Table

_FLOW = Column("flow", "The flow's name", dtype="text")
_DIRECTION = Column(
    "direction", "Arrivals, departures or their balance", dtype="text", values=("in", "out", "net")
)
_SCOPE = Column(
    "scope", "Which borders are crossed", dtype="text", values=("international", "internal", "unspecified")
)
_MIGRANTS = Column("migrants", "Migrants; negative only in a net flow", "persons a year")
_MODELLED = Column(
    "modelled", "Whether the ages or sexes come from a pattern, not from the source", dtype="flag"
)
_DERIVED = Column("derived", "Whether the flow is the residual between two counts", dtype="flag")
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
)
_CHANGE = "persons of SPE a year"


def _effect(name: str, meaning: str, formula: str = "", nullable: bool = False) -> tuple[Column, Column]:
    return (
        Column(name, meaning, _CHANGE, formula=formula, nullable=nullable),
        Column(f"relative_{name}", "The same, over the SPE", "fraction a year", nullable=nullable),
    )


TABLES = (
    Table(
        "migration_totals",
        "Each flow that is counted, in every region-year of the migration source",
        (REGION, YEAR, _FLOW, _DIRECTION),
        (_SCOPE, _MIGRANTS, PROJECTED),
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
            ),
            _FLOW_TFR,
            _MODELLED,
            Column("has_ages", "Whether the source has its ages, if not its sexes", dtype="flag"),
            _DERIVED,
            Column("period", "The years that the flow covers, from this one on", "years", "int", low=1),
            PROJECTED,
        ),
    ),
    Table(
        "migration_balance",
        "Internal migration over all the dataset's regions, which should cancel",
        (YEAR,),
        (
            Column("gains", "Arrivals, and net flows that are positive", "persons a year", low=0),
            Column("losses", "Departures, and net flows that are negative", "persons a year", low=0),
        ),
    ),
    Table(
        "spe",
        "The stationary population equivalent, and what a year's births and migration add to it",
        (REGION, YEAR),
        (
            Column("population", "The observed population", "persons", low=0),
            Column(
                "spe",
                "Final size at replacement fertility with no migration",
                "persons",
                low=0,
                formula="N x the sum of women x reproductive value at replacement",
            ),
            Column("ratio", "Total momentum", "ratio", low=0, formula="SPE / population"),
            Column("mean_age_childbearing", "K, the mean age of net maternity", "years", low=10, high=65),
            Column(
                "generations",
                "N, the persons that one more girl adds to the SPE",
                "persons",
                low=0,
                formula="(women's e0 + sex ratio at birth x men's e0) / K",
            ),
            Column(
                "births", "Births of both sexes", "per year", low=0, formula="the sum of women x fertility"
            ),
            Column(
                "replacement_births",
                "Births that hold the SPE steady without migration",
                "per year",
                low=0,
                formula="births / NRR",
            ),
            *_effect("births_effect", "What births add", "N (births - replacement births) / (1 + sex ratio)"),
            *_effect(
                "migration_effect",
                "What all flows add; null if the source lacks the region-year",
                "the sum of the flows' effects",
                True,
            ),
            *_effect(
                "total_effect", "What births and migration add", "births effect + migration effect", True
            ),
            Column(
                "arrivals",
                "In-migrants; or net flows that are positive, if there are none",
                "persons a year",
                low=0,
                nullable=True,
            ),
            Column(
                "replacement_in_migration",
                "Arrivals that hold the SPE steady at current fertility and departures",
                "persons a year",
                low=0,
                nullable=True,
                formula="arrivals - total effect / the effect of one arrival",
            ),
            Column(
                "replacement_net_migration",
                "The balance of those arrivals and the current departures",
                "persons a year",
                nullable=True,
                formula="net migrants + replacement in-migration - arrivals",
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
            PROJECTED,
        ),
    ),
    Table(
        "spe_scopes",
        "The flows' subtotals by scope",
        (REGION, YEAR, replace(_SCOPE, values=(*_SCOPE.values, "all"))),
        (
            Column("arrivals", "Migrants of the flows in", "persons a year"),
            Column("departures", "Migrants of the flows out", "persons a year"),
            Column(
                "net_migrants", "The balance", "persons a year", formula="arrivals - departures + net flows"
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
            ),
            Column("size", "The population; null where it never settles", "persons", low=0, nullable=True),
            Column("remark", "Why there is no such population; empty if there is", dtype="text"),
            PROJECTED,
        ),
    ),
)

RATES_BY_YEAR = ("life_tables", "mortality_basis", "fertility", "fertility_basis")

STAGES = (
    Stage(
        "migration",
        makes=("migration_totals", "migration"),
        needs=(*SCHEDULES, "population"),
        needs_unless={"sources/migration": lambda given: given.migration_from_counts},
        wants=("member_population", "region_members"),
        wants_if=dict.fromkeys(RATES_BY_YEAR, lambda given: given.migration_from_counts),
        settings=("years", "emigrants_older_by", "migration_from_counts"),
    ),
    Stage(
        "migration_balance",
        makes=("migration_balance",),
        needs=("migration_totals",),
        wants=("region_members",),
        by_region=False,
    ),
    Stage(
        "spe", makes=("spe", "spe_flows", "spe_scopes"), needs=(*SCHEDULES, "momentum"), wants=("migration",)
    ),
    Stage(
        "ultimate_populations",
        makes=("ultimate_populations",),
        needs=(*SCHEDULES, "spe"),
        wants=("migration",),
    ),
)
