"""The completeness of adult deaths from two censuses: Hill's generalised growth balance, and Bennett and
Horiuchi's synthetic extinct generations.

Counts are in five-year groups from birth to an open group. Results are at the exact ages 5, 10, ..., up to
the open group's start, and `fitted` marks those that an estimate rests on.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popmomentum.demography.ages import Floats, sum_from

_ROUNDS = 8
_STEP = 1e-4


@dataclass(frozen=True)
class Interval:
    first: Floats
    second: Floats
    deaths: Floats  # a year, as are the net migrants
    migrants: Floats
    years: Floats  # between the censuses, with a last axis of length 1

    @cached_property
    def entries(self) -> Floats:
        """Birthdays a year at each exact age. The open group cannot tell those at its start."""
        birthdays = np.sqrt(self.first[..., :-1] * self.second[..., 1:]) / 5
        birthdays[..., -1] = np.nan
        return birthdays

    @cached_property
    def _older(self) -> Floats:
        return np.sqrt(sum_from(self.first) * sum_from(self.second))[..., 1:]

    @cached_property
    def death_rate(self) -> Floats:
        """The recorded rate at each age and over."""
        return sum_from(self.deaths)[..., 1:] / self._older

    @cached_property
    def balance(self) -> Floats:
        """The rate of entry and net migration, less growth: the death rate that the censuses imply."""
        growth = np.log(sum_from(self.second) / sum_from(self.first))[..., 1:] / self.years
        return (self.entries + sum_from(self.migrants)[..., 1:]) / self._older - growth


@dataclass(frozen=True)
class Estimate:
    completeness: Floats  # of deaths, relative to the geometric mean of the censuses' coverage
    relative_coverage: Floats  # of the first census to the second
    by_age: Floats


def growth_balance(given: Interval, fitted: np.ndarray) -> Estimate:
    """The line through balance against death rate, whose slope is the ratio of their standard deviations."""
    x, y = given.death_rate[..., fitted], given.balance[..., fitted]
    slope = y.std(axis=-1) / x.std(axis=-1) * np.sign(_slope(x, y))
    intercept = y.mean(axis=-1) - slope * x.mean(axis=-1)
    line = intercept[..., None] + slope[..., None] * given.death_rate
    return Estimate(1 / slope, np.exp(given.years[..., 0] * intercept), line)


def generations(given: Interval, open_expectancy: Floats, offset: Floats | float = 0) -> Floats:
    """At each age, the birthdays that the later deaths imply, over those that the censuses give."""
    growth = _growth(given) + offset
    lived = growth[..., -1] * open_expectancy
    alive = [given.deaths[..., -1] * (np.exp(lived) - lived**2 / 6)]
    for group in range(growth.shape[-1] - 2, 0, -1):
        alive.append(
            alive[-1] * np.exp(5 * growth[..., group])
            + given.deaths[..., group] * np.exp(2.5 * growth[..., group])
        )
    return np.stack(alive[::-1], axis=-1) / given.entries


def extinct_generations(given: Interval, fitted: np.ndarray, levelled: bool) -> Estimate:
    """The mean over the fitted ages.

    The censuses' relative coverage is that which would make the series level. It is allowed for only if
    `levelled`; otherwise they are taken as equally complete.
    """
    ages = np.flatnonzero(fitted).astype(float)
    offset, complete = np.zeros(given.years.shape), np.ones(given.years.shape[:-1])
    for _ in range(_ROUNDS):
        expectancy = _open_expectancy(given, complete, offset * levelled)
        here, beside = (
            _slope(ages, np.log(generations(given, expectancy, offset + step)[..., fitted]))
            for step in (0, _STEP)
        )
        offset = np.clip(offset - (_STEP * here / (beside - here))[..., None], -0.1, 0.1)
        by_age = generations(given, expectancy, offset * levelled)
        complete = by_age[..., fitted].mean(axis=-1)
    return Estimate(complete, np.exp(given.years * offset)[..., 0], by_age)


def _growth(given: Interval) -> Floats:
    """Each group's, net of migration."""
    return np.log(given.second / given.first) / given.years - given.migrants / np.sqrt(
        given.first * given.second
    )


def _open_expectancy(given: Interval, completeness: Floats, offset: Floats) -> Floats:
    """Horiuchi and Coale's, from the open group's growth and its corrected death rate."""
    rate = given.death_rate[..., -1] / completeness
    return np.exp(-0.095 * (_growth(given) + offset)[..., -1] * np.maximum(rate, 0.05) ** -1.4) / rate


def _slope(x: Floats, y: Floats) -> Floats:
    x = x - x.mean(axis=-1, keepdims=True)
    return (x * y).sum(axis=-1) / (x * x).sum(axis=-1)
