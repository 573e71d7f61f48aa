"""Immigration and income per head, in generations of 20 years (Denton and Spencer).

Arrays by age are by sex, women first, and five age groups.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.leslie import survive
from popmomentum.demography.schedules import Schedules

AGES = AgeGrid.regular(20, 80)
LARGEST_QUOTA = 10
_TRIED_QUOTAS = np.append(0, np.geomspace(0.005, LARGEST_QUOTA, 35))
_BISECTIONS = 24
_MOTHERS = 1  # the group aged 20-39
_SENIORS = 3  # the group aged 60-79


@dataclass(frozen=True)
class Economy:
    """What all scenarios start from. Arrays are by sex and age."""

    persons: Floats
    survival: Floats  # from birth, then from each group to the next
    sex_ratio: float  # boys per girl at birth
    participation: Floats  # the share that works
    mortality_decline: Floats  # the factor on the share that dies, in each generation of falling mortality


@dataclass(frozen=True)
class Scenarios:
    """The parameters of many scenarios, each an array by scenario."""

    quota: Floats  # a generation's immigrants, over the population without them
    immigrant_ages: Floats  # five shares
    fertility: Floats  # children for each woman aged 20-39
    productivity_growth: Floats  # in a generation
    falling_mortality: np.ndarray
    senior_participation: Floats  # a factor on that of ages 60-79
    immigrant_productivity: Floats  # relative to that of the native-born
    child_weight: Floats  # in weighted income per head

    def take(self, rows: np.ndarray) -> "Scenarios":
        return Scenarios(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True)
class Generation:
    """One generation's outcome, by scenario. Persons and newcomers, of both sexes, are also by age."""

    persons: Floats
    newcomers: Floats
    workers: Floats
    income: Floats


def calibrate(schedules: Schedules) -> tuple[Floats, Floats]:
    """Return the persons and survival of one region-year. Those aged 80 and over are the last group."""
    persons = regroup(np.concatenate([schedules.women, schedules.men]), schedules.ages, AGES)
    lived = regroup(np.concatenate([schedules.female_years, schedules.male_years]), schedules.ages, AGES)
    return persons, lived / np.insert(lived[:, :-1], 0, AGES.widths[0], axis=-1)


def simulate(economy: Economy, scenarios: Scenarios, generations: int) -> Iterator[Generation]:
    """Yield the start, and each generation after it. Income is proportional to labour."""
    persons = np.broadcast_to(economy.persons, (len(scenarios.quota), *economy.persons.shape))
    immigrants, dying = np.zeros_like(persons), 1 - economy.survival
    workers = np.einsum("nsa,sa->n", persons, economy.participation)
    yield Generation(persons.sum(axis=1), immigrants.sum(axis=1), workers, workers)

    decline = np.where(scenarios.falling_mortality[:, None, None], economy.mortality_decline, 1)
    participation = economy.participation * np.ones_like(persons)
    participation[..., _SENIORS] *= scenarios.senior_participation[:, None]
    sex_shares = np.array([1, economy.sex_ratio]) / (1 + economy.sex_ratio)
    for generation in range(1, generations + 1):
        dying = dying * decline
        survival = np.roll(1 - dying, -1, axis=-1)  # from each group to the next
        survival[..., -1] = 0
        births = scenarios.fertility * persons[:, 0, _MOTHERS]
        persons = survive(persons, survival)
        persons[..., 0] = births[:, None] * sex_shares * (1 - dying[..., 0])

        newcomers = (scenarios.quota * np.einsum("nsa->n", persons))[:, None] * scenarios.immigrant_ages
        persons += newcomers[:, None] / 2  # half of each sex
        immigrants = survive(immigrants, survival) + newcomers[:, None] / 2

        workers = np.einsum("nsa,nsa->n", persons, participation)
        immigrant_workers = np.einsum("nsa,nsa->n", immigrants, participation)
        labour = workers + (scenarios.immigrant_productivity - 1) * immigrant_workers
        income = np.maximum(labour, 0) * (1 + scenarios.productivity_growth) ** generation
        yield Generation(persons[:, 0] + persons[:, 1], newcomers, workers, income)


def find_smallest_quota(economy: Economy, scenarios: Scenarios, generations: int) -> Floats:
    """Return the first quota at which no generation's income per head is below the start's; NaN if none is.

    More immigrants need not help, so quotas are tried in rising order before the last step is bisected.
    """

    def is_enough(rows: np.ndarray, quota: Floats) -> np.ndarray:
        path = simulate(economy, replace(scenarios.take(rows), quota=quota), generations)
        per_head = [ratio(generation.income, generation.persons.sum(axis=-1)) for generation in path]
        return np.asarray(np.min(per_head[1:], axis=0) >= per_head[0] * (1 - 1e-12))

    first_enough = np.full(len(scenarios.quota), -1)  # a position among the tried quotas
    for position, quota in enumerate(_TRIED_QUOTAS):
        rows = np.flatnonzero(first_enough < 0)
        first_enough[rows[is_enough(rows, np.full(len(rows), quota))]] = position
    rows = np.flatnonzero(first_enough > 0)
    low, high = _TRIED_QUOTAS[first_enough[rows] - 1], _TRIED_QUOTAS[first_enough[rows]]
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        enough = is_enough(rows, middle)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    quotas = np.where(first_enough == 0, 0, np.nan)
    quotas[rows] = high
    return quotas
