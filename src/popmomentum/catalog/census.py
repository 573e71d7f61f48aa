"""How good a census is, and what mending it changes."""

from dataclasses import replace
from typing import get_args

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
)
from popmomentum.config.census import Method

# The input that carries each step, in the order in which their effects are counted.
MENDING_INPUTS = {
    "smoothing": "smoothed_ages",
    "survey": "sources/undercoverage",
    "deaths": "death_adjustment",
    "births": "parity_ratios",
    "children": "missed_children",
}
_SCORE = Usual(0, 1000, "a score of irregular ages")
_RATE = "per person and year"
_INTERVAL = (
    REGION,
    replace(YEAR, name="year_from", meaning="The year of the first census"),
    replace(YEAR, name="year_to", meaning="The year of the second"),
    SEX,
)


def _age_ratio(sex: str, whose: str) -> Column:
    formula = "the mean distance from 100 of 200 x a five-year group / the sum of its neighbours"
    return Column(
        f"age_ratio_{sex}", f"{whose} age ratio score", "points", low=0, formula=formula, usual=_SCORE
    )


TABLES = (
    Table(
        "census_quality",
        "How regular the enumerated counts are by age and sex, in five-year groups under 75",
        (REGION, YEAR),
        (
            _age_ratio("female", "Women's"),
            _age_ratio("male", "Men's"),
            Column(
                "sex_ratio_score",
                "The sex ratio score",
                "points",
                low=0,
                formula="the mean change in men per 100 women from one group to the next",
                usual=_SCORE,
            ),
            Column(
                "age_sex_accuracy",
                "The UN's index",
                "points",
                low=0,
                formula="3 x the sex ratio score + both age ratio scores",
                usual=_SCORE,
            ),
            Column(
                "grade",
                "The UN's word for an index under 20, up to 40, or above",
                dtype="text",
                values=("accurate", "inaccurate", "highly inaccurate"),
            ),
            Column(
                "heaped",
                "Whether ages are heaped on tens",
                dtype="flag",
                formula="in both sexes, the age ratios of 30-34, 40-44, ... are over 5 points above the next",
            ),
            Column(
                "official", "Whether the counts are estimates or projections, and no census", dtype="flag"
            ),
            PROJECTED,
        ),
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
        "smoothed_ages",
        "Counts by age before and after smoothing",
        (REGION, YEAR, SEX, AGE),
        (
            WIDTH,
            Column("enumerated", "Persons as counted", "persons", low=0, high=MOST_PERSONS),
            Column(
                "smoothed",
                "Persons after smoothing",
                "persons",
                low=0,
                formula="the config's formula on five-year groups under 80, split smoothly from age 10",
                high=MOST_PERSONS,
            ),
        ),
    ),
    Table(
        "missed_children",
        "Children under 10 as counted, and as their mothers' fertility and their own survival imply",
        (REGION, YEAR, SEX, AGE),
        (
            WIDTH,
            Column("counted", "Children after any smoothing and survey", "persons", low=0, high=MOST_PERSONS),
            Column(
                "expected",
                "Children that there should be",
                "persons",
                formula="women survived back x fertility at the time x the children's Lx",
                low=-MOST_PERSONS,
                high=MOST_PERSONS,
            ),
            Column(
                "undercoverage_rate",
                "The rate that is applied",
                "fraction",
                high=1,
                formula="1 - counted / expected; 0 if their five-year group lacks none, or if refused",
                usual=Usual(-1, 0.6, "the share of children missed"),
            ),
        ),
    ),
    Table(
        "completeness",
        "The completeness of adult deaths between two censuses, and their relative coverage",
        (*_INTERVAL, Column("method", "The method", dtype="text", values=get_args(Method))),
        (
            Column(
                "completeness",
                "Deaths recorded, relative to the better census's coverage; null with no estimate",
                "fraction",
                nullable=True,
                formula="1 / the slope of the growth balance, or the mean ratio of extinct generations",
                usual=Usual(0, 3, "an estimate of completeness"),
            ),
            Column(
                "relative_coverage",
                "The first census's coverage over the second's; null likewise",
                "ratio",
                low=0,
                nullable=True,
                formula="exp(years x the intercept), or that which makes the generations level",
                usual=Usual(0.5, 2, "one census's coverage over the other's"),
            ),
            Column("first_age", "The first exact age that is fitted", "years", "int", low=5, high=80),
            Column("last_age", "The last", "years", "int", high=80, low=5),
            Column("with_migrants", "Whether migrants are allowed for", dtype="flag"),
            Column("applied", "Whether deaths are scaled by this estimate", dtype="flag"),
        ),
    ),
    Table(
        "completeness_by_age",
        "The points of the two diagnostic plots",
        (*_INTERVAL, replace(AGE, meaning="The exact age")),
        (
            Column(
                "death_rate",
                "Recorded deaths over persons, at this age and over",
                _RATE,
                nullable=True,
                usual=Usual(-1, 1, "a rate of the growth balance"),
            ),
            Column(
                "balance",
                "The death rate that the censuses imply",
                _RATE,
                nullable=True,
                formula="(entries + net migrants) / persons - growth, at this age and over",
                usual=Usual(-1, 1, "a rate of the growth balance"),
            ),
            Column(
                "line",
                "The fitted line's value",
                _RATE,
                nullable=True,
                usual=Usual(-1, 1, "a rate of the growth balance"),
            ),
            Column(
                "generations",
                "Completeness by extinct generations",
                "fraction",
                nullable=True,
                formula="birthdays implied by the deaths above this age / birthdays by the censuses",
                usual=Usual(-20, 20, "completeness at one age"),
            ),
            Column("fitted", "Whether the estimates rest on this age", dtype="flag"),
        ),
    ),
    Table(
        "death_adjustment",
        "What each year's deaths, or death rates, are divided by",
        (REGION, YEAR, SEX),
        (
            Column(
                "completeness",
                "Deaths recorded, relative to the coverage of that year's population",
                "fraction",
                low=0,
                formula="the interval's completeness / the year's coverage relative to the better census",
                high=1.5,
            ),
            Column("from_age", "The first age whose deaths are divided", "years", "int", low=0, high=30),
        ),
    ),
    Table(
        "parity_ratios",
        "Brass's P/F: children ever born beside last year's births",
        (REGION, YEAR, AGE),
        (
            WIDTH,
            Column(
                "parity",
                "P, children ever born; null if not given",
                "per woman",
                low=0,
                nullable=True,
                usual=Usual(0, 15, "the number of children ever born"),
            ),
            Column(
                "equivalent",
                "F, the children that the reported rates would give",
                "per woman",
                formula="cumulated fertility, by Manual X's coefficients",
                usual=Usual(-1, 15),
            ),
            Column("ratio", "P/F", "ratio", nullable=True, usual=Usual(-50, 50, "P/F at one age")),
            Column(
                "factor",
                "The mean P/F at ages 20-34",
                "ratio",
                nullable=True,
                usual=Usual(0.5, 3, "the mean P/F"),
            ),
            Column("applied", "Whether births are multiplied by the factor", dtype="flag"),
        ),
    ),
    Table(
        "undercoverage_effect",
        "Results before and after adjusting and mending, and what each step adds",
        (REGION, YEAR, Column("measure", "A column of another table", dtype="text")),
        (
            Column(
                "unadjusted",
                "The result from the counts as enumerated",
                "the measure's",
                low=-MOST_PERSONS,
                high=MOST_PERSONS,
            ),
            Column("adjusted", "The published result", "the measure's", low=-MOST_PERSONS, high=MOST_PERSONS),
            Column(
                "difference",
                "The error of not adjusting",
                "the measure's",
                formula="unadjusted - adjusted",
                low=-MOST_PERSONS,
                high=MOST_PERSONS,
            ),
            Column(
                "relative_difference",
                "The same, relative to the result; null where that is next to 0, as r may be",
                "fraction",
                nullable=True,
                formula="difference / the size of adjusted",
                usual=Usual(-100, 100),
            ),
            *(
                Column(
                    f"by_{step}",
                    f"What {name} adds after the steps before it; null if not taken",
                    "the measure's",
                    low=-MOST_PERSONS,
                    high=MOST_PERSONS,
                    nullable=True,
                )
                for step, name in zip(
                    MENDING_INPUTS,
                    ("smoothing", "the survey", "mending deaths", "scaling births", "restoring children"),
                    strict=True,
                )
            ),
            PROJECTED,
        ),
    ),
)


def _sources(*roles: str) -> tuple[str, ...]:
    return tuple(f"sources/{role}" for role in roles)


_OF_RATES = _sources("population", "mortality", "fertility", "births", "sex_ratio_at_birth")

STAGES = (
    Stage(
        "heaping",
        "Judge the counts: the UN's age-sex accuracy index, and Whipple's and Myers' indices.",
        makes=("age_heaping", "census_quality"),
        needs=("sources/population", "population"),
        wants=("smoothed_ages", "region_members"),
        other_years="the count on the other side of 1 July",
        other_regions="the members of a sum of regions",
        traced_by="counts.trace_enumerated",
    ),
    Stage(
        "smooth",
        "Smooth the counts by age, keeping each sex's total.",
        makes=("smoothed_ages",),
        wants=_sources("population", "mortality", "fertility"),
        settings=("census",),
        replays=("adjust",),
        enabled=lambda settings: settings.census.smoothing is not None,
        other_years="the count on the other side of 1 July",
        traced_by="counts.trace_enumerated",
    ),
    Stage(
        "completeness",
        "The completeness of deaths from two censuses, by growth balance and by extinct generations.",
        makes=("completeness", "completeness_by_age", "death_adjustment"),
        wants=_sources("population", "mortality", "fertility", "undercoverage", "migration"),
        settings=("census", "years", "pool_years"),
        enabled=lambda settings: settings.census.deaths is not None,
        other_years="the two censuses of an interval, and the deaths and migrants between them",
        traced_by="census.trace_completeness",
    ),
    Stage(
        "parity",
        "Brass's P/F: children ever born over those that last year's births would give.",
        makes=("parity_ratios",),
        wants=(*_OF_RATES, "sources/undercoverage", "smoothed_ages"),
        settings=("census",),
        replays=("adjust", "fertility"),
        enabled=lambda settings: settings.census.births,
        other_years="those pooled with it",
        traced_by="rates.trace_parities",
    ),
    Stage(
        "children",
        "The children under 10 that mothers, fertility and survival imply, beside those counted.",
        makes=("missed_children",),
        wants=(*_OF_RATES, *(name for step, name in MENDING_INPUTS.items() if step != "children")),
        replays=("adjust", "life_tables", "fertility"),
        enabled=lambda settings: settings.census.children,
        other_years="the rates of the years in which the children were born",
        traced_by="census.trace_children",
    ),
    Stage(
        "undercoverage_effect",
        "Replay the stages from the counts as enumerated, to show what each step of mending changed.",
        needs=("sources/population", "population"),
        needs_one_of=tuple(MENDING_INPUTS.values()),
        wants=(
            *_OF_RATES[1:],
            *MENDING_INPUTS.values(),
            "region_members",
            "life_tables",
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
        other_years="those that the stages which it replays read",
        other_regions="the members of a sum of regions",
        traced_by="rates.trace_schedules",
    ),
)
