"""Splitting a change in momentum into age structure, mortality and fertility, by Shapley's rule."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, regroup, regroup_rates
from popmomentum.demography.momentum import solve_stable_model
from popmomentum.demography.schedules import Schedules

MOMENTUM_MEASURES = ("total", "nonstable", "stable")
# The fields of the schedules that change with each cause.
_CAUSES = {
    "age_structure": ("women", "men"),
    "mortality": ("female_years", "male_years", "female_open_expectancy", "male_open_expectancy"),
    "fertility": ("fertility", "sex_ratio"),
}
# The share of the six orders in which a cause comes after a given set of 0, 1 or 2 others.
_WEIGHTS = (1 / 3, 1 / 6, 1 / 3)


def decompose_change(before: Schedules, after: Schedules) -> dict[str, Floats]:
    """Return the change in momentum and the part of each cause, all by region-year and measure.

    A cause's part is its effect averaged over the six orders of making the changes. Only mixtures of the two
    schedules are put on shared age groups, so the change is always that of the published values.
    """
    no_cause, every_cause = frozenset[str](), frozenset(_CAUSES)
    outcomes = {no_cause: _compute_momentum(before), every_cause: _compute_momentum(after)}
    change = outcomes[every_cause] - outcomes[no_cause]
    ages = before.ages.find_common_grid(after.ages)
    before, after = _coarsen(before, ages), _coarsen(after, ages)
    for causes in (*combinations(_CAUSES, 1), *combinations(_CAUSES, 2)):
        changed = {name: getattr(after, name) for cause in causes for name in _CAUSES[cause]}
        outcomes[frozenset(causes)] = _compute_momentum(replace(before, **changed))
    parts = {cause: _shapley_value(cause, outcomes) for cause in _CAUSES}
    return {"change": change, **parts}


def _shapley_value(cause: str, outcomes: dict[frozenset[str], Floats]) -> Floats:
    """Return a cause's mean effect, from the outcome of changing each set of causes."""
    effects = [
        _WEIGHTS[len(others)] * (outcomes[others | {cause}] - outcome)
        for others, outcome in outcomes.items()
        if cause not in others
    ]
    return np.sum(effects, axis=0)


def _compute_momentum(schedules: Schedules) -> Floats:
    """Return the momentum of both sexes, by region-year and measure."""
    both_sexes = solve_stable_model(schedules).both
    return np.column_stack([getattr(both_sexes, name) for name in MOMENTUM_MEASURES])


def _coarsen(schedules: Schedules, ages: AgeGrid) -> Schedules:
    """Return the schedules on wider age groups, or with an earlier open group."""
    if ages == schedules.ages:
        return schedules
    changed = {
        name: regroup(getattr(schedules, name), schedules.ages, ages)
        for name in ("women", "men", "female_years", "male_years")
    }
    first_open = int(np.searchsorted(schedules.ages.starts, ages.starts[-1]))
    if first_open < len(schedules.ages) - 1:
        # The new open group's e(x) is T(x) / l(x), with l(x) from the person-years on either side of x.
        width = schedules.ages.widths[0]
        for sex in ("female", "male"):
            person_years = getattr(schedules, f"{sex}_years")
            survivors = (person_years[:, first_open - 1] + person_years[:, first_open]) / (2 * width)
            open_years = changed[f"{sex}_years"][:, -1]
            changed[f"{sex}_open_expectancy"] = open_years / np.maximum(survivors, 1e-300)
    fertility = regroup_rates(schedules.fertility, schedules.ages, ages)
    return replace(schedules, ages=ages, fertility=fertility, **changed)
