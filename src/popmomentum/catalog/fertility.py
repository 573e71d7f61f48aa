"""Tables and stages for fertility by age, Pearson's curves, cohort fertility and the fertility projection."""

from dataclasses import replace
from typing import get_args

from popmomentum.catalog import usual
from popmomentum.catalog.population import BASIS, DENOMINATORS, YEAR_SETTINGS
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
from popmomentum.config.dataset import Dataset
from popmomentum.config.fertility import CurveName

LARGEST_KAPPA = 1e4
CURVE = Column(
    "curve",
    "Pearson's type; I_modal is Type I from mean and modal age",
    dtype="text",
    values=get_args(CurveName),
)
_SCENARIO = Column("scenario", "The scenario's name in the config", dtype="text")

_TFR = Column(
    "tfr",
    "Total fertility rate",
    "births per woman",
    low=0,
    high=20,
    formula="the sum of n f, or as given",
    usual=usual.TFR,
)
_MEAN_AGE = Column(
    "mean_age",
    "Mean age of fertility",
    "years",
    low=10,
    high=65,
    formula="the mean of the groups' midpoints, weighted by f; or as given",
    usual=Usual(22, 36, "the mean age of fertility"),
)
_VARIANCE = Column(
    "variance",
    "Variance of the age of fertility",
    "years^2",
    low=0,
    formula="the second moment about the mean, less 25/12 in five-year groups; or as given",
    usual=Usual(5, 120, "the variance of the age of fertility"),
)
_THIRD_MOMENT = Column(
    "third_moment", "Third moment of the age of fertility about its mean", "years^3", usual=Usual(-800, 800)
)

# A source of moments may lack any of them, and rates in a single age group have no spread.
_MOMENTS = tuple(
    replace(column, nullable=True)
    for column in (
        _TFR,
        _MEAN_AGE,
        _VARIANCE,
        _THIRD_MOMENT,
        Column("beta1", "Squared skewness", low=0, formula="third_moment^2 / variance^3", usual=Usual(0, 10)),
        Column(
            "beta2",
            "Kurtosis; null without rates by age",
            formula="fourth moment / variance^2",
            usual=Usual(1, 15),
        ),
        Column(
            "kappa",
            "Pearson's criterion; null without beta2, or on the Type III line, where it has no limit",
            formula="beta1 (beta2 + 3)^2 / (4 (4 beta2 - 3 beta1) (2 beta2 - 3 beta1 - 6))",
            low=-LARGEST_KAPPA,
            high=LARGEST_KAPPA,
        ),
    )
)


def _criterion(name: str, whose: str) -> Column:
    meaning = f"Whether {whose} this curve; null without beta2, or if there is no limit for the curve"
    return Column(f"{name}_criterion", meaning, dtype="flag", nullable=True)


def _of_curve(name: str, meaning: str, unit: str, limits: Usual) -> Column:
    return Column(
        f"curve_{name}",
        f"The whole curve's {meaning}; null if inadmissible",
        unit,
        nullable=True,
        usual=limits,
    )


_DISSIMILARITY = Column(
    "dissimilarity",
    "Fertility that the curve puts in the wrong age group; null if inadmissible or without rates by age",
    "per cent",
    low=0,
    high=100,
    nullable=True,
    formula="half the sum of absolute differences between the observed and fitted percentages by age",
)
_MODEL_RATE = Column(
    "asfr",
    "Births of both sexes",
    "per woman and year",
    low=0,
    high=1,
    formula="the curve's integral over the year of age, scaled so that the ages add up to the TFR",
)
_PROJECTED_BIRTHS = Column(
    "births",
    "Births of both sexes; null where the year has no women by age",
    "per year",
    low=0,
    nullable=True,
    formula="women x the projected rate, over the ages concerned",
    high=MOST_PERSONS,
)

TABLES = (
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
            Column(
                "scaled_by",
                "The factor that brought the source's rates to their level",
                "ratio",
                low=0,
                usual=Usual(0, 20),
            ),
            PROJECTED,
        ),
    ),
    Table(
        "fertility_basis",
        "What each region-year's fertility rests on",
        (REGION, YEAR),
        (
            *BASIS,
            Column(
                "follows_counts",
                "How its rates change with the count of women",
                dtype="text",
                values=("by_age", "in_total", "no"),
            ),
            Column(
                "crude_rate",
                "Births over person-years; null unless they are those of a period",
                "per person and year",
                low=0,
                nullable=True,
                usual=Usual(0, 0.1),
            ),
        ),
        published=False,
    ),
    Table(
        "fertility_moments",
        "The level and age pattern of fertility, from rates by age or as the source gives them",
        (REGION, YEAR),
        (
            *_MOMENTS,
            Column(
                "fourth_moment",
                "Fourth moment about the mean; null without rates by age",
                "years^4",
                nullable=True,
                formula="with Sheppard's correction in five-year groups",
                usual=Usual(0, 50000),
            ),
            Column(
                "modal_age",
                "Age of the highest fertility",
                "years",
                low=10,
                high=65,
                nullable=True,
                formula="the top of a parabola through the highest rate and its neighbours; or as given",
            ),
            Column("from_rates", "Whether the row comes from rates by age", dtype="flag"),
            PROJECTED,
        ),
    ),
    Table(
        "pearson",
        "Pearson curves for fertility by age, with the observed moments, selection criteria and tests of fit",
        (REGION, YEAR, CURVE),
        (
            *_MOMENTS,
            _criterion("kappa", "kappa points to"),
            _criterion("mitra", "Mitra's limits on beta1 and beta2 accept"),
            _criterion("stuart_ord", "Stuart and Ord's limits on beta1 and beta2 accept"),
            Column("admissible", "Whether the curve can be fitted", dtype="flag"),
            Column("reason", "Why it cannot; empty if it can", dtype="text"),
            Column(
                "shape",
                "The curve's shape; null if inadmissible",
                dtype="text",
                nullable=True,
                values=("bell", "J", "U"),
            ),
            _of_curve("mean", "mean", "years", Usual(10, 65)),
            _of_curve("variance", "variance", "years^2", Usual(0, 400)),
            _of_curve("skewness", "skewness", "", Usual(-5, 5)),
            _of_curve("kurtosis", "kurtosis", "", Usual(1, 40)),
            _DISSIMILARITY,
            replace(
                _DISSIMILARITY,
                name="unrefined_dissimilarity",
                meaning="The dissimilarity before any refinement",
            ),
            Column(
                "births_ratio",
                "Observed over fitted births; null without a dissimilarity or women by age",
                "ratio",
                low=0,
                nullable=True,
                formula="sum(women x observed rate) / sum(women x fitted rate), in the source's age groups",
                usual=Usual(0.5, 2, "observed over fitted births"),
            ),
            Column(
                "selected",
                "Whether this is the best admissible curve, or the one named in the config",
                dtype="flag",
            ),
            PROJECTED,
        ),
    ),
    Table(
        "fertility_fitted",
        "Each admissible curve's rates by single year, over the ages of the source, or else 10 to 54",
        (REGION, YEAR, CURVE, AGE),
        (WIDTH, _MODEL_RATE, PROJECTED),
    ),
    Table(
        "cohort_fertility",
        "Cumulative fertility of the cohorts that annual single-year rates follow from age 15 or younger",
        (REGION, Column("cohort", "The year less the age", dtype="int", low=-100, high=11_000), AGE),
        (
            replace(YEAR, meaning="The year in which the cohort has this age"),
            Column(
                "cumulative_fertility",
                "Births by the end of this year of age",
                "per woman",
                low=0,
                high=20,
                formula="the sum of the cohort's rates from first_age to this age, each in its own year",
            ),
            Column("first_age", "The youngest age counted", "years", "int", low=10, high=15),
            PROJECTED,
        ),
    ),
    Table(
        "fertility_projection",
        "The four parameters of fertility in each scenario, from the base year to the horizon",
        (_SCENARIO, REGION, YEAR),
        (
            replace(_TFR, formula="the nation's path of decreasing slope x the region's index"),
            replace(_MEAN_AGE, formula="the nation's cubic path x the region's mean index"),
            replace(_VARIANCE, formula="the region's mean over its last observed years"),
            replace(_THIRD_MOMENT, formula="the region's mean over its last observed years"),
            _PROJECTED_BIRTHS,
        ),
    ),
    Table(
        "fertility_projection_by_age",
        "Projected rates at ages 10 to 54, from the Type III curve",
        (_SCENARIO, REGION, YEAR, AGE),
        (WIDTH, _MODEL_RATE, _PROJECTED_BIRTHS),
    ),
)


def _projected_regions(settings: Dataset) -> list[str] | None:
    projection = settings.fertility_projection
    if projection is None or projection.regions is None:
        return None
    return [projection.nation, *projection.regions]


STAGES = (
    Stage(
        "fertility",
        "Fertility by age, from births or rates, scaled to total births where those are given.",
        makes=("fertility", "fertility_basis"),
        needs=("sources/fertility",),
        wants=("sources/births", "sources/sex_ratio_at_birth", *DENOMINATORS, "parity_ratios"),
        wants_if={"life_tables": lambda settings: settings.sex_ratio_at_birth == "from_children"},
        settings=(*YEAR_SETTINGS, "fertility_pattern", "sex_ratio_at_birth"),
        other_years="those pooled with it, the counts around its period, and a year that lends its pattern",
        other_regions="the members of a sum of regions",
        traced_by="rates.trace_fertility",
    ),
    Stage(
        "fertility_moments",
        "The TFR, and the mean, variance and higher moments of the age of fertility.",
        needs=("sources/fertility", "fertility"),
        wants=("region_members", "population"),
        settings=("years",),
        traced_by="rates.trace_fertility",
    ),
    Stage(
        "pearson",
        "Fit Pearson's curves to those moments, and select the one that misplaces least fertility.",
        makes=("pearson", "fertility_fitted"),
        needs=("fertility", "fertility_moments"),
        wants=("population",),
        settings=("pearson",),
        traced_by="rates.trace_pearson",
    ),
    Stage(
        "cohort_fertility",
        "Cumulate yearly rates along each cohort's diagonal.",
        needs=("fertility",),
        other_years="every earlier year of the cohort's childbearing",
        traced_by="rates.trace_cohort",
    ),
    Stage(
        "fertility_projection",
        "Project the nation's TFR and mean age, and its regions by their indices (Verma and others).",
        makes=("fertility_projection", "fertility_projection_by_age"),
        needs=("fertility_moments",),
        wants=("population",),
        settings=("fertility_projection",),
        enabled=lambda settings: settings.fertility_projection is not None,
        by_region=False,
        reads_regions=_projected_regions,
        other_years="the last years before the base year",
        other_regions="the nation",
        traced_by="scenarios.trace_fertility_projection",
    ),
)
