"""Tables and the stage of the income model."""

from dataclasses import replace

from popmomentum.catalog.momentum import SCHEDULES
from popmomentum.catalog.spec import AGE, WIDTH, Column, Stage, Table, Usual
from popmomentum.config.dataset import Dataset

_SCENARIO = Column(
    "scenario", "The scenario's name, and within a grid the values that single it out", dtype="text"
)
_GENERATION = Column("generation", "Steps of 20 years from the start", dtype="int", low=0, high=50)
_QUOTA = Column(
    "quota", "Immigrants in a generation over the population without them", "fraction", low=0, high=10
)
_PARAMETERS = (
    Column("group", "The scenario's or grid's name in the config", dtype="text"),
    Column("immigrant_ages", "Immigrants' shares by age, in per cent, or initial", dtype="text"),
    Column("fertility", "Births per woman aged 20-39", "births per woman", low=0, high=20),
    Column("productivity_growth", "Growth of output per worker", "fraction a generation", low=-1, high=10),
    Column("falling_mortality", "Whether mortality falls in every generation", dtype="flag"),
    Column(
        "senior_participation",
        "The factor on participation at ages 60-79",
        "ratio",
        low=0,
        usual=Usual(0, 20),
    ),
    Column(
        "immigrant_productivity", "An immigrant worker's output over any other's", "ratio", low=0, high=100
    ),
    Column("child_weight", "The weight of a child in the weighted population", "ratio", low=0, high=1),
)


def _index(name: str, meaning: str, formula: str = "") -> Column:
    return Column(name, meaning, "index, 100 at the start", low=0, formula=formula, usual=Usual(0, 100_000))


def _share(name: str, meaning: str) -> Column:
    return Column(name, meaning, "fraction", low=0, high=1)


TABLES = (
    Table(
        "income",
        "Population and income in each scenario of immigration",
        (_SCENARIO, _GENERATION),
        (
            _QUOTA,
            *_PARAMETERS,
            _index("population_index", "Population", "survivors and births, plus the quota of immigrants"),
            Column(
                "growth",
                "Growth since the last generation; null at the start",
                "fraction",
                low=-1,
                nullable=True,
                usual=Usual(-1, 20),
            ),
            _share("old_share", "Those aged 60 and over"),
            _share("child_share", "Those under 20"),
            _share("labour_force_ratio", "Workers over the population"),
            _share("newcomer_share", "This generation's immigrants over the population"),
            _index("income_index", "National income", "workers x their productivity"),
            _index("per_capita_index", "Income per head", "income / population"),
            _index("weighted_per_capita_index", "Income per head, with children weighted"),
        ),
    ),
    Table(
        "income_immigrants",
        "Newcomers' share of each age group",
        (_SCENARIO, _GENERATION, AGE),
        (WIDTH, _share("newcomer_share", "This generation's immigrants over everyone of their age")),
    ),
    Table(
        "income_quota",
        "The smallest quota that keeps income per head at its starting level in every generation",
        (_SCENARIO,),
        (
            *_PARAMETERS,
            replace(
                _QUOTA, name="smallest_quota", meaning="That quota; null if there is none", nullable=True
            ),
            Column("remark", "Why there is none; empty if there is", dtype="text"),
        ),
    ),
)


def _calibrated_region(settings: Dataset) -> list[str]:
    return [settings.income.region] if settings.income and settings.income.region else []


STAGES = (
    Stage(
        "income",
        "Simulate immigration and income per head, a generation at a time (Denton and Spencer).",
        makes=("income", "income_immigrants", "income_quota"),
        wants_if=dict.fromkeys(SCHEDULES, lambda settings: bool(_calibrated_region(settings))),
        settings=("income",),
        enabled=lambda settings: settings.income is not None,
        by_region=False,
        reads_regions=_calibrated_region,
        other_years="the year to which it is calibrated",
        other_regions="the region to which it is calibrated",
        traced_by="scenarios.trace_income",
    ),
)
