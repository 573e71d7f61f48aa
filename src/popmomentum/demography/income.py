"""Immigration and income per head, in generations of 20 years. Arrays by age are sex by five groups."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.leslie import survive
from popmomentum.demography.schedules import Schedules

AGES = AgeGrid.regular(20, 80)
LARGEST_QUOTA = 10
_TRIED = np.append(0, np.geomspace(0.005, LARGEST_QUOTA, 35))
_BISECTIONS = 24
_MOTHERS, _SENIORS = 1, 3


@dataclass(frozen=True)
class Economy:
    persons: Floats
    survival: Floats  # from birth, then from each group to the next
    sex_ratio: float
    participation: Floats
    mortality_decline: Floats


@dataclass(frozen=True)
class Scenarios:
    """A value of each for every scenario."""

    quota: Floats
    immigrant_ages: Floats  # five shares
    fertility: Floats
    productivity_growth: Floats
    falling_mortality: np.ndarray
    senior_participation: Floats
    immigrant_productivity: Floats
    child_weight: Floats

    def take(self, rows: np.ndarray) -> "Scenarios":
        return Scenarios(*(getattr(self, field.name)[rows] for field in fields(self)))


@dataclass(frozen=True)
class Generation:
    """By scenario; persons also by age."""

    persons: Floats
    newcomers: Floats
    workers: Floats
    income: Floats


def calibrated(given: Schedules) -> tuple[Floats, Floats]:
    """The persons and survival of one region-year. Those aged 80 and over are the last group."""
    persons = regroup(np.concatenate([given.women, given.men]), given.ages, AGES)
    lived = regroup(np.concatenate([given.female_years, given.male_years]), given.ages, AGES)
    return persons, lived / np.insert(lived[:, :-1], 0, AGES.widths[0], axis=-1)


def simulate(economy: Economy, scenarios: Scenarios, generations: int) -> Iterator[Generation]:
    """The start, and each generation after it. Income is proportional to labour."""
    persons = np.broadcast_to(economy.persons, (len(scenarios.quota), *economy.persons.shape))
    immigrants, dying = np.zeros_like(persons), 1 - economy.survival
    workers = np.einsum("nsa,sa->n", persons, economy.participation)
    yield Generation(persons.sum(axis=1), immigrants.sum(axis=1), workers, workers)

    decline = np.where(scenarios.falling_mortality[:, None, None], economy.mortality_decline, 1)
    participation = economy.participation * np.ones_like(persons)
    participation[..., _SENIORS] *= scenarios.senior_participation[:, None]
    sexes = np.array([1, economy.sex_ratio]) / (1 + economy.sex_ratio)
    for generation in range(1, generations + 1):
        dying = dying * decline
        onward = np.roll(1 - dying, -1, axis=-1)
        onward[..., -1] = 0
        births = scenarios.fertility * persons[:, 0, _MOTHERS]
        persons = survive(persons, onward)
        persons[..., 0] = births[:, None] * sexes * (1 - dying[..., 0])
        newcomers = (scenarios.quota * np.einsum("nsa->n", persons))[:, None] * scenarios.immigrant_ages
        persons += newcomers[:, None] / 2
        immigrants = survive(immigrants, onward) + newcomers[:, None] / 2
        workers, from_abroad = (
            np.einsum("nsa,nsa->n", each, participation) for each in (persons, immigrants)
        )
        labour = workers + (scenarios.immigrant_productivity - 1) * from_abroad
        income = np.maximum(labour, 0) * (1 + scenarios.productivity_growth) ** generation
        yield Generation(persons[:, 0] + persons[:, 1], newcomers, workers, income)


def smallest_quota(economy: Economy, scenarios: Scenarios, generations: int) -> Floats:
    """The first quota at which no generation's income per head is below the start's; NaN if none is.

    More immigrants need not help, so quotas are tried in rising order before the last step is bisected.
    """

    def holds(rows: np.ndarray, quota: Floats) -> np.ndarray:
        path = simulate(economy, replace(scenarios.take(rows), quota=quota), generations)
        start, *later = (ratio(each.income, each.persons.sum(axis=-1)) for each in path)
        return np.asarray(np.min(later, axis=0) >= start * (1 - 1e-12))

    found = np.full(len(scenarios.quota), -1)
    for index, quota in enumerate(_TRIED):
        rows = np.flatnonzero(found < 0)
        found[rows[holds(rows, np.full(len(rows), quota))]] = index
    rows = np.flatnonzero(found > 0)
    low, high = _TRIED[found[rows] - 1], _TRIED[found[rows]]
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        enough = holds(rows, middle)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    quotas = np.where(found == 0, 0, np.nan)
    quotas[rows] = high
    return quotas
