"""Net migrants as what is left between two counts, once births and deaths are allowed for."""

from dataclasses import dataclass, replace

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.closing import LOWEST_OPEN_AGE
from popmomentum.demography.projection import Future, Rates, Step, everyone

CHILDREN_AT_MOST = 1.5  # times the rate of the most mobile cohort of their parents' ages
_ROUNDS = 3
_OPEN_GROUP_FACTORS = (0.75, 1.1)
_WIDEST_SCALING = 4  # of rates, to give the events that were counted


@dataclass(frozen=True)
class Residual:
    """What happened between two counts. All figures are a year's mean."""

    migrants: Floats  # net, by sex and age at the move
    births: Floats
    deaths: Floats
    unexplained: Floats  # the children beyond CHILDREN_AT_MOST, who are not taken as migrants


def residual_migrants(
    earlier: Floats, later: Floats, future: Future, steps: int, years: Floats, births: Floats, deaths: Floats
) -> Residual:
    """Return the events between counts that are `years` apart, from a projection of so many `steps`.

    Where `births` or `deaths` a year are not NaN, the rates are scaled to give them. The later count is
    carried to the end of the last step with no migrants. Each round projects with the migrants of the round
    before, so that the births include those of migrant mothers.
    """
    step_rates = [
        _for_growing_open_group(each, earlier, later, years, future.ages)
        for each in future.steps((steps - 1) * future.step)
    ]
    overshoot = steps * future.step - years
    net, fertility, mortality = np.zeros_like(earlier), np.ones(len(years)), np.ones(len(years))
    for _ in range(_ROUNDS):
        rates = [_scaled(each, fertility, mortality, future.step) for each in step_rates]
        path, persons = [], earlier
        for each in rates:
            path.append(Step(persons, replace(each, migrants=net), future.step))
            persons = path[-1].end
        beyond = Step(later, rates[-1], future.step)
        carried = np.maximum(later + (beyond.end - later) * (overshoot / future.step)[:, None, None], 0)
        born = (future.step * sum(step.births for step in path) - overshoot * beyond.births) / years
        died = (future.step * sum(step.deaths for step in path) - overshoot * beyond.deaths) / years
        migrants, unexplained = _cohort_migrants(path, carried, future)
        net = migrants / (steps * future.step)
        fertility, mortality = _rescaled(fertility, births, born), _rescaled(mortality, deaths, died)
    return Residual(
        migrants / years[:, None, None],
        np.where(np.isnan(births), born, births),
        np.where(np.isnan(deaths), died, deaths),
        unexplained / years,
    )


def _for_growing_open_group(
    rates: Rates, earlier: Floats, later: Floats, years: Floats, ages: AgeGrid
) -> Rates:
    """Return rates in which an early open group dies as a growing one does (Horiuchi and Coale).

    A life table's open group is stationary. One that grows is younger, and has fewer deaths.
    """
    if ages.starts[-1] > LOWEST_OPEN_AGE:
        return rates
    first, second = (each[..., -2:].sum(axis=-1) + 1e-9 for each in (earlier, later))
    growth = np.log(second / first) / years[:, None]
    stationary = -np.log(np.clip(rates.survival[..., -1], 1e-9, 0.99)) / ages.widths[0]
    factor = np.ones(stationary.shape)
    for _ in range(_ROUNDS):
        factor = np.clip(np.exp(-0.095 * growth * (factor * stationary) ** -1.4), *_OPEN_GROUP_FACTORS)
    survival = rates.survival.copy()
    survival[..., -2:] **= factor[..., None]
    return replace(rates, survival=survival)


def _rescaled(factor: Floats, counted: Floats, implied: Floats) -> Floats:
    wanted = np.nan_to_num(ratio(counted, implied, 1), nan=1)
    return np.clip(factor * wanted, 1 / _WIDEST_SCALING, _WIDEST_SCALING)


def _scaled(rates: Rates, fertility: Floats, mortality: Floats, step: int) -> Rates:
    """Return a step's rates with its fertility and its force of mortality times a factor."""
    lived = rates.person_years.copy()
    lived[..., 0] = step * (lived[..., 0] / step) ** mortality[:, None]
    return replace(
        rates,
        fertility=rates.fertility * fertility[:, None],
        person_years=lived,
        survival=rates.survival ** mortality[:, None, None],
    )


def _cohort_migrants(path: list[Step], later: Floats, future: Future) -> tuple[Floats, Floats]:
    """Return all net migrants by sex and age at the move, and the children who are left unexplained.

    A cohort's migrants are its later count less its survivors, over the square root of its survival, and are
    spread over the ages that it passed through. Children born between the counts start from births. A small
    error in those would swamp the true flow, so they are held to CHILDREN_AT_MOST.
    """
    steps, groups, earlier = len(path), len(future.ages), path[0].start
    # Each cohort's age group after each step; negative before its birth.
    places = np.minimum(np.arange(-steps, groups)[:, None] + np.arange(steps + 1), groups - 1)
    sizes = np.concatenate([np.zeros((*earlier.shape[:-1], steps)), earlier], axis=-1)
    survival = np.ones(sizes.shape)
    for number, step in enumerate(path):
        newborn = steps - 1 - number
        sizes[..., newborn] = step.births_by_sex * future.step
        survival[..., newborn] = step.rates.person_years[..., 0] / future.step
        survival[..., newborn + 1 :] *= step.rates.survival[..., places[newborn + 1 :, number]]
    survivors, ends = sizes * survival, places[:, -1]
    expected = survivors.copy()
    expected[..., groups - 1 :] = survivors[..., groups - 1 :].sum(axis=-1, keepdims=True)
    gained = (later[..., ends] - expected) * np.where(ends < groups - 1, 1, ratio(survivors, expected))
    migrants = ratio(gained, np.sqrt(survival))

    exposure = (survivors + gained / 2) * np.minimum(np.arange(len(places)) + 0.5, steps)
    are_parents = np.append(np.zeros(steps, dtype=bool), future.ages.between(15, 45))
    highest = np.abs(ratio(migrants, exposure)[..., are_parents]).max(axis=(-2, -1), keepdims=True)
    limit, children = CHILDREN_AT_MOST * highest * exposure[..., :steps], migrants[..., :steps].copy()
    migrants[..., :steps] = np.clip(children, -limit, limit)
    by_age = np.einsum("...c,ca->...a", migrants, _time_spent(places, groups))
    return by_age, everyone(children - migrants[..., :steps])


def _time_spent(places: np.ndarray, groups: int) -> Floats:
    """The share of each cohort's time that is spent in each age group: half a step at either end of each."""
    halves = np.hstack([places[:, :-1], places[:, 1:]])
    spent = (halves[..., None] == np.arange(groups)).sum(axis=1)
    return spent / spent.sum(axis=-1, keepdims=True)


def scale_to_total(net: Floats, wanted: Floats, model: Floats) -> Floats:
    """Return net migrants by sex and age that add up to the `wanted` totals, by plus-minus adjustment.

    Gains are raised and losses lowered by one proportion, or the other way round. What is left once that
    has doubled or erased them is spread by the `model`'s shares.
    """
    lacking, size = wanted - everyone(net), everyone(np.abs(net))
    proportion = np.clip(ratio(lacking, size), -1, 1)
    rest = lacking - proportion * size
    return net + proportion[:, None, None] * np.abs(net) + rest[:, None, None] * model
