"""Net migrants as what is left between two counts, once births and deaths are allowed for."""

from dataclasses import replace

import numpy as np

from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.courses import constant
from popmomentum.demography.projection import Future, everyone, project

CHILDREN_AT_MOST = 1.5  # times the rate of the most mobile cohort of their parents' ages


def residual_migrants(
    earlier: Floats, later: Floats, future: Future, years: int
) -> tuple[Floats, np.ndarray]:
    """A year, by sex and age at the move; and where children were limited. `years` is a multiple of the step.

    A cohort's migrants are its later count less its survivors, over the square root of its survival, and are
    spread over the ages that it passed through. Children born between the counts start from births, which
    a second round works out with the migrant mothers among the women. A small error in births would swamp
    the true flow, so those children are held to CHILDREN_AT_MOST.
    """
    steps, groups = years // future.step, len(future.ages)
    # Each cohort's age group after each step; negative before its birth.
    places = np.minimum(np.arange(-steps, groups)[:, None] + np.arange(steps + 1), groups - 1)
    ends, passed = places[:, -1], _time_spent(places, groups)
    steps_lived = np.minimum(np.arange(len(places)) + 0.5, steps)
    are_parents = np.append(np.zeros(steps, dtype=bool), future.ages.between(15, 45))
    net = np.zeros_like(earlier)
    for _ in range(2):
        sizes = np.concatenate([np.zeros((*earlier.shape[:-1], steps)), earlier], axis=-1)
        survival = np.ones(sizes.shape)
        moving = replace(future, migrants=constant(net))
        for number, (_, step) in enumerate(project(earlier, moving, years - future.step)):
            newborn = steps - 1 - number
            sizes[..., newborn] = step.births_by_sex * future.step
            survival[..., newborn] = step.rates.person_years[..., 0] / future.step
            survival[..., newborn + 1 :] *= step.rates.survival[..., places[newborn + 1 :, number]]
        survivors = sizes * survival
        expected = survivors.copy()
        expected[..., groups - 1 :] = survivors[..., groups - 1 :].sum(axis=-1, keepdims=True)
        gained = (later[..., ends] - expected) * np.where(ends < groups - 1, 1, ratio(survivors, expected))
        migrants = ratio(gained, np.sqrt(survival))
        exposure = (survivors + gained / 2) * steps_lived
        highest = np.abs(ratio(migrants, exposure)[..., are_parents]).max(axis=(-2, -1), keepdims=True)
        limit, children = CHILDREN_AT_MOST * highest * exposure[..., :steps], migrants[..., :steps].copy()
        migrants[..., :steps] = np.clip(children, -limit, limit)
        net = np.einsum("...c,ca->...a", migrants, passed) / years
    return net, everyone(np.abs(children - migrants[..., :steps])) > 1e-3 * everyone(survivors[..., :steps])


def _time_spent(places: np.ndarray, groups: int) -> Floats:
    """The share of each cohort's time that is spent in each age group: half a step at either end of each."""
    halves = np.hstack([places[:, :-1], places[:, 1:]])
    spent = (halves[..., None] == np.arange(groups)).sum(axis=1)
    return spent / spent.sum(axis=-1, keepdims=True)
