"""Splitting a change in momentum into age structure, mortality and fertility, by Shapley's rule."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, regroup, regroup_rates
from popmomentum.demography.momentum import stable_model
from popmomentum.demography.schedules import Schedules

MEASURES = ("total", "nonstable", "stable")
_CAUSES = {
    "age_structure": ("women", "men"),
    "mortality": ("female_years", "male_years", "female_open_expectancy", "male_open_expectancy"),
    "fertility": ("fertility", "sex_ratio"),
}
# The share of the six orders in which a cause comes after a given set of 0, 1 or 2 others.
_WEIGHTS = (1 / 3, 1 / 6, 1 / 3)


def split_change(before: Schedules, after: Schedules) -> dict[str, Floats]:
    """The change and its three parts, each by region-year and measure.

    Only the mixtures are put on shared age groups, so the change is always that of the published values.
    """
    outcomes = {frozenset[str](): _momentum(before), frozenset(_CAUSES): _momentum(after)}
    change = outcomes[frozenset(_CAUSES)] - outcomes[frozenset()]
    ages = before.ages.shared_with(after.ages)
    before, after = _coarsened(before, ages), _coarsened(after, ages)
    for causes in (*combinations(_CAUSES, 1), *combinations(_CAUSES, 2)):
        changed = {name: getattr(after, name) for cause in causes for name in _CAUSES[cause]}
        outcomes[frozenset(causes)] = _momentum(replace(before, **changed))
    parts = {
        cause: np.sum(
            [
                _WEIGHTS[len(done)] * (outcomes[done | {cause}] - each)
                for done, each in outcomes.items()
                if cause not in done
            ],
            axis=0,
        )
        for cause in _CAUSES
    }
    return {"change": change, **parts}


def _momentum(given: Schedules) -> Floats:
    both = stable_model(given).both
    return np.column_stack([getattr(both, name) for name in MEASURES])


def _coarsened(given: Schedules, ages: AgeGrid) -> Schedules:
    if ages == given.ages:
        return given
    summed = {
        name: regroup(getattr(given, name), given.ages, ages)
        for name in ("women", "men", "female_years", "male_years")
    }
    last = int(np.searchsorted(given.ages.starts, ages.starts[-1]))
    for sex in ("female", "male") if last < len(given.ages) - 1 else ():
        lived = getattr(given, f"{sex}_years")
        alive = (lived[:, last - 1] + lived[:, last]) / (2 * given.ages.widths[0])
        summed[f"{sex}_open_expectancy"] = summed[f"{sex}_years"][:, -1] / np.maximum(alive, 1e-300)
    return replace(given, ages=ages, fertility=regroup_rates(given.fertility, given.ages, ages), **summed)
