"""Net migrants as what is left between two counts, once births and deaths are allowed for."""

from dataclasses import dataclass, replace

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.closing import LOWEST_OPEN_AGE
from popmomentum.demography.projection import FutureRates, ProjectionStep, StepRates, count_everyone

CHILDREN_AT_MOST = 1.5  # times the rate of the most mobile cohort of their parents' ages
_ROUNDS = 3
_OPEN_GROUP_FACTORS = (0.75, 1.1)  # the limits of a factor on its death rate
_WIDEST_SCALING = 4  # of rates, to give the events that were counted


@dataclass(frozen=True)
class ResidualEstimate:
    """What happened between two counts. All figures are a year's mean."""

    migrants: Floats  # net, by sex and age at the move
    births: Floats
    deaths: Floats
    unexplained: Floats  # the children beyond CHILDREN_AT_MOST, who are not taken as migrants


def estimate_residual_migrants(
    earlier: Floats,
    later: Floats,
    future: FutureRates,
    steps: int,
    years: Floats,
    births: Floats,
    deaths: Floats,
) -> ResidualEstimate:
    """Return the events between counts that are `years` apart, from a projection of so many `steps`.

    Where `births` or `deaths` a year are not NaN, the rates are scaled to give them. The later count is
    carried to the end of the last step with no migrants. Each round projects with the migrants of the round
    before, so that the births include those of migrant mothers.
    """
    step_rates = [
        _allow_for_growing_open_group(rates, earlier, later, years, future.ages)
        for rates in future.iterate_step_rates((steps - 1) * future.step)
    ]
    overshoot = steps * future.step - years  # the years by which the last step ends after the later count
    yearly_migrants = np.zeros_like(earlier)
    fertility_factor, mortality_factor = np.ones(len(years)), np.ones(len(years))
    for _ in range(_ROUNDS):
        scaled = [
            _scale_rates(rates, fertility_factor, mortality_factor, future.step) for rates in step_rates
        ]
        path = _project_with_migrants(earlier, scaled, yearly_migrants, future.step)
        beyond = ProjectionStep(later, scaled[-1], future.step)
        later_at_end = np.maximum(later + (beyond.end - later) * (overshoot / future.step)[:, None, None], 0)
        born = (future.step * sum(step.births for step in path) - overshoot * beyond.births) / years
        died = (future.step * sum(step.deaths for step in path) - overshoot * beyond.deaths) / years
        migrants, unexplained = _estimate_cohort_migrants(path, later_at_end, future)
        yearly_migrants = migrants / (steps * future.step)
        fertility_factor = _update_factor(fertility_factor, births, born)
        mortality_factor = _update_factor(mortality_factor, deaths, died)
    return ResidualEstimate(
        migrants=migrants / years[:, None, None],
        births=np.where(np.isnan(births), born, births),
        deaths=np.where(np.isnan(deaths), died, deaths),
        unexplained=unexplained / years,
    )


def _project_with_migrants(
    persons: Floats, step_rates: list[StepRates], migrants: Floats, length: int
) -> list[ProjectionStep]:
    """Return the steps of a projection that has the same net migrants in every year."""
    path = []
    for rates in step_rates:
        step = ProjectionStep(persons, replace(rates, migrants=migrants), length)
        path.append(step)
        persons = step.end
    return path


def _allow_for_growing_open_group(
    rates: StepRates, earlier: Floats, later: Floats, years: Floats, ages: AgeGrid
) -> StepRates:
    """Return rates in which an early open group dies as a growing one does (Horiuchi and Coale).

    A life table's open group is stationary. One that grows is younger, and has fewer deaths.
    """
    if ages.starts[-1] > LOWEST_OPEN_AGE:
        return rates
    oldest_earlier = earlier[..., -2:].sum(axis=-1) + 1e-9
    oldest_later = later[..., -2:].sum(axis=-1) + 1e-9
    growth = np.log(oldest_later / oldest_earlier) / years[:, None]
    stationary_rate = -np.log(np.clip(rates.survival[..., -1], 1e-9, 0.99)) / ages.widths[0]
    factor = np.ones(stationary_rate.shape)
    for _ in range(_ROUNDS):
        factor = np.clip(np.exp(-0.095 * growth * (factor * stationary_rate) ** -1.4), *_OPEN_GROUP_FACTORS)
    survival = rates.survival.copy()
    survival[..., -2:] **= factor[..., None]
    return replace(rates, survival=survival)


def _update_factor(factor: Floats, counted: Floats, implied: Floats) -> Floats:
    """Return a factor on rates, corrected so that they give the counted events; as it was if none are."""
    correction = np.nan_to_num(ratio(counted, implied, 1), nan=1)
    return np.clip(factor * correction, 1 / _WIDEST_SCALING, _WIDEST_SCALING)


def _scale_rates(
    rates: StepRates, fertility_factor: Floats, mortality_factor: Floats, length: int
) -> StepRates:
    """Return a step's rates with its fertility and its force of mortality each times a factor."""
    person_years = rates.person_years.copy()
    person_years[..., 0] = length * (person_years[..., 0] / length) ** mortality_factor[:, None]
    return replace(
        rates,
        fertility=rates.fertility * fertility_factor[:, None],
        person_years=person_years,
        survival=rates.survival ** mortality_factor[:, None, None],
    )


def _estimate_cohort_migrants(
    path: list[ProjectionStep], later: Floats, future: FutureRates
) -> tuple[Floats, Floats]:
    """Return all net migrants by sex and age at the move, and the children who are left unexplained.

    A cohort's migrants are its later count less its survivors, over the square root of its survival, and are
    spread over the ages that it passed through. Children born between the counts start from births. A small
    error in those would swamp the true flow, so they are held to CHILDREN_AT_MOST.
    """
    steps, groups = len(path), len(future.ages)
    open_group = groups - 1
    # Each cohort's age group at the start and after each step; negative before its birth. Cohorts run from
    # the youngest, so the first `steps` of them are born between the counts.
    cohort_groups = np.minimum(np.arange(-steps, groups)[:, None] + np.arange(steps + 1), open_group)
    sizes, survival = _follow_cohorts(path, cohort_groups, future.step)
    survivors = sizes * survival
    last_groups = cohort_groups[:, -1]

    # The cohorts that end in the open group share its gain, in proportion to their survivors.
    expected = survivors.copy()
    expected[..., open_group:] = survivors[..., open_group:].sum(axis=-1, keepdims=True)
    share_of_group = np.where(last_groups < open_group, 1, ratio(survivors, expected))
    gained = (later[..., last_groups] - expected) * share_of_group
    migrants = ratio(gained, np.sqrt(survival))

    exposure = (survivors + gained / 2) * np.minimum(np.arange(len(cohort_groups)) + 0.5, steps)
    are_parents = np.append(np.zeros(steps, dtype=bool), future.ages.between(15, 45))
    highest_rate = np.abs(ratio(migrants, exposure)[..., are_parents]).max(axis=(-2, -1), keepdims=True)
    limit = CHILDREN_AT_MOST * highest_rate * exposure[..., :steps]
    children = migrants[..., :steps].copy()
    migrants[..., :steps] = np.clip(children, -limit, limit)
    by_age = np.einsum("...c,ca->...a", migrants, _share_of_time(cohort_groups, groups))
    return by_age, count_everyone(children - migrants[..., :steps])


def _follow_cohorts(
    path: list[ProjectionStep], cohort_groups: np.ndarray, length: int
) -> tuple[Floats, Floats]:
    """Return each cohort's size at the earlier count or at birth, and its survival to the path's end."""
    steps, earlier = len(path), path[0].start
    sizes = np.concatenate([np.zeros((*earlier.shape[:-1], steps)), earlier], axis=-1)
    survival = np.ones(sizes.shape)
    for number, step in enumerate(path):
        newborn = steps - 1 - number
        sizes[..., newborn] = step.births_by_sex * length
        survival[..., newborn] = step.rates.person_years[..., 0] / length
        survival[..., newborn + 1 :] *= step.rates.survival[..., cohort_groups[newborn + 1 :, number]]
    return sizes, survival


def _share_of_time(cohort_groups: np.ndarray, groups: int) -> Floats:
    """Return the share of each cohort's time that it spends in each age group.

    Half of every step is spent in the group in which it starts, and half in that in which it ends.
    """
    halves = np.hstack([cohort_groups[:, :-1], cohort_groups[:, 1:]])
    spent = (halves[..., None] == np.arange(groups)).sum(axis=1)
    return spent / spent.sum(axis=-1, keepdims=True)


def scale_to_total(net: Floats, wanted: Floats, model: Floats) -> Floats:
    """Return net migrants by sex and age that add up to the `wanted` totals, by plus-minus adjustment.

    Gains are raised and losses lowered by one proportion, or the other way round. What is left once that
    has doubled or erased them is spread by the `model`'s shares.
    """
    lacking, size = wanted - count_everyone(net), count_everyone(np.abs(net))
    proportion = np.clip(ratio(lacking, size), -1, 1)
    rest = lacking - proportion * size
    return net + proportion[:, None, None] * np.abs(net) + rest[:, None, None] * model
