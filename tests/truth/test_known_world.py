"""Each way of observing the known world gives the truth, a null with its reason, or a warning."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from support.observing import CHOICES, Case, every_pair, observe, settings
from support.populations import analysis_of
from support.true_results import compare

WANTED = ["intrinsic_rates", "spe", "components_of_change", "projection", "spatial_momentum"]
analyze = analysis_of(WANTED)
CASES = every_pair()

# The error that each measure may have in a clean, exact observation. Life expectancies are in years,
# migrants and the residual are shares of the population a year, and the rest are shares of the truth.
EXACT = {
    "population": 1e-6,
    "count": 1e-4,
    "fertility": 0.001,
    "e0": 0.03,
    "future e0": 0.12,
    "spe": 0.002,
    "events": 0.001,
    "migrants": 1e-5,
    "residual": 2e-5,
    "migration effect": 1e-4,
    "closed projection": 0.001,
    "open projection": 0.002,
    "system": 0.002,
}
SIZES = ("spe", "closed projection", "open projection", "system")
LIVES = ("e0", "future e0")


def allowance(sizes=0, lives=0, **others):
    named = {name.replace("_", " "): error for name, error in others.items()}
    return dict.fromkeys(SIZES, sizes) | dict.fromkeys(LIVES, lives) | named


# What each loss of information adds to that.
LOSSES = {
    "a count stands for mid-year": (
        lambda case: case.day != "mid-year" and (case.counted != "yearly" or case.day == "census day"),
        allowance(0.006, 0.3, population=0.006, fertility=0.007),
    ),
    "counts are averaged, or moved": (
        lambda case: case.day != "mid-year",
        allowance(population=1e-4, events=0.002, migrants=1e-4, residual=1e-4),
    ),
    "age groups hide waves of births": (
        lambda case: case.ages != "single",
        allowance(0.004, 0.15, fertility=0.008, events=0.004, migration_effect=2e-4, residual=1e-4),
    ),
    "the oldest are one group": (lambda case: case.ages in ("early", "changing"), allowance(0, 0.3)),
    "a period's rates stand for each of its years": (
        lambda case: case.events.endswith("by period"),
        allowance(0.002, 0.1, fertility=0.003, events=0.05, residual=7e-4),
    ),
    "the last period has no count at its end": (
        lambda case: case.counted != "yearly" and case.events == "counts by period",
        allowance(0.003, 0.4),
    ),
    "the years between counts are filled in": (
        lambda case: case.counted != "yearly" and "counts" not in case.events,
        allowance(events=0.02, residual=4e-4),
    ),
    "chance": (
        lambda case: case.chance,
        allowance(
            0.005, 0.6, fertility=0.04, events=0.04, migrants=5e-4, residual=6e-4, migration_effect=1e-3
        )
        # A quarter of the people of 2040 are born at the fertility that was drawn.
        | dict.fromkeys(("closed projection", "open projection", "system"), 0.04 / 4),
    ),
    "pooled years": (lambda case: case.pool_years > 1, allowance(0.002, 0.15, fertility=0.004, events=0.003)),
    "migrants' ages are modelled": (
        lambda case: case.flows == "without ages" or case.scenario == "paths",
        allowance(open_projection=0.007, system=0.005, migration_effect=0.003),
    ),
    "migrants are derived": (
        lambda case: case.derived != "no" and case.flows in ("none", "without ages"),
        allowance(migrants=8e-4, migration_effect=0.0012, open_projection=0.012),
    ),
    "smoothing flattens real waves": (
        lambda case: case.mending == "smoothing",
        allowance(0.006, 0.1, fertility=0.028, events=0.01),
    ),
    "children are restored": (
        lambda case: case.mending == "children",
        allowance(0.009, 0, population=0.004, count=0.005, residual=7e-4),
    ),
    "deaths are scaled": (
        lambda case: case.mending == "deaths",
        allowance(0.006, 0.55, events=0.025, residual=2e-4),
    ),
}
MIGRATION = ("migrants", "migration effect", "residual", "open projection", "system")
# Each warning that may be given: when it is due, and the measures that may then be wrong or null.
WARNINGS = {
    "Mending deaths is refused": (
        lambda case: case.mending == "deaths" and case.counted == "yearly",
        (*SIZES, *LIVES, "events", "residual"),
    ),
    "do not lead from one count|counts of the old do not fit|deaths are far too few": (
        lambda case: case.mending == "deaths" and case.counted == "yearly",
        (),
    ),
    "stand as recorded, unlike others": (lambda case: case.mending == "deaths", ()),
    "children are restored as if": (lambda case: case.mending == "children", ()),
    "is known in other years|is the mean of .* alone|abroad count as 0": (
        lambda case: case.flows == "in some years",
        MIGRATION,
    ),
    "taken as closed": (lambda case: case.flows == "none" and case.derived == "no", MIGRATION),
    "would be counted twice|rests on flows that have a warning": (
        lambda case: case.flows == "stated twice",
        (),
    ),
    "not treated as one system|cannot be told from those across": (
        lambda case: case.groups == "combined" and case.flows not in ("by origin", "stated twice"),
        ("system",),
    ),
    # It only passes on those of other years, each of which must be due.
    "rests on years with warnings": (lambda case: case.scenario in ("sources", "trend"), ()),
    "one odd year can set it": (lambda case: case.scenario == "trend" and case.counted != "yearly", ()),
    "e0 may be off": (lambda case: case.ages in ("early", "changing"), ()),
    "counts do not span": (lambda case: case.events == "counts by period" or case.pool_years > 1, ()),
}


def tolerance(case, measure):
    return EXACT[measure] + sum(
        errors.get(measure, 0) for applies, errors in LOSSES.values() if applies(case)
    )


def faults(case, tables):
    warnings = tables["notes"].query("kind in ('warning', 'invalid') or text.str.contains('taken as closed')")
    due = {words: measures for words, (is_due, measures) in WARNINGS.items() if is_due(case)}
    undue = warnings[~warnings["text"].str.contains("|".join(due) or "^$")]
    yield from (f"a false alarm: {text}" for text in undue["text"].unique())
    for each in compare(case, tables):
        if each.error <= tolerance(case, each.measure):
            continue
        own = warnings[warnings["region"].isna() | (warnings["region"] == each.region)]
        if not any(own["text"].str.contains(words).any() for words in due if each.measure in due[words]):
            yield f"{each}: off by {each.error:.2g}, where {tolerance(case, each.measure):.2g} is allowed"


def test_every_two_choices_occur_together():
    for first, second in combinations(CHOICES, 2):
        found = {(getattr(case, first), getattr(case, second)) for case in CASES}
        assert len(found) == len(CHOICES[first]) * len(CHOICES[second])


@pytest.mark.quick_cases(3)
@pytest.mark.parametrize("scenario", CHOICES["scenario"])
def test_a_clean_exact_observation_gives_the_truth_with_no_warning(scenario):
    case = replace(Case(), scenario=scenario, flows="by origin", system=scenario in ("current", "sources"))
    tables = analyze(**observe(case), **settings(case))
    assert tables["notes"].query("kind == 'warning'").empty
    assert list(faults(case, tables)) == []
    assert not np.isnan([each.found for each in compare(case, tables)]).any()


@pytest.mark.quick_cases(8)
# The first cases hold the most pairs of choices.
@pytest.mark.parametrize("seed", range(len(CASES)))
def test_an_observation_gives_the_truth_or_says_why_not(seed):
    case = CASES[seed]
    assert list(faults(case, analyze(**observe(case, seed), **settings(case)))) == [], case
