"""The completeness of adult deaths from two censuses: Hill's generalised growth balance, and Bennett and
Horiuchi's synthetic extinct generations.

Counts are in five-year groups from birth to an open group. Results are at the exact ages 5, 10, ..., up to
the open group's start, and `fitted` marks those that an estimate rests on.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popmomentum.demography.ages import Floats, sum_at_and_above

_ROUNDS = 8
_NUDGE = 1e-4  # to the growth offset, for a numerical derivative
_LARGEST_OFFSET = 0.1  # a year


@dataclass(frozen=True)
class IntercensalInterval:
    """Two censuses, and the deaths and migrants between them, by age."""

    first: Floats  # the persons counted by the first census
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
    def _exposure(self) -> Floats:
        """The persons at each exact age and over: the geometric mean of the two censuses."""
        return np.sqrt(sum_at_and_above(self.first) * sum_at_and_above(self.second))[..., 1:]

    @cached_property
    def death_rate(self) -> Floats:
        """The recorded rate at each age and over."""
        return sum_at_and_above(self.deaths)[..., 1:] / self._exposure

    @cached_property
    def balance(self) -> Floats:
        """The rate of entry and net migration, less growth: the death rate that the censuses imply."""
        growth = np.log(sum_at_and_above(self.second) / sum_at_and_above(self.first))[..., 1:] / self.years
        return (self.entries + sum_at_and_above(self.migrants)[..., 1:]) / self._exposure - growth


@dataclass(frozen=True)
class CompletenessEstimate:
    """What one method makes of an interval."""

    completeness: Floats  # of deaths, relative to the geometric mean of the censuses' coverage
    relative_coverage: Floats  # of the first census to the second
    by_age: Floats  # growth balance's fitted line, or extinct generations' completeness at each age


def fit_growth_balance(interval: IntercensalInterval, fitted: np.ndarray) -> CompletenessEstimate:
    """Return the estimate from a line through balance against death rate.

    The line's slope is the ratio of their standard deviations.
    """
    death_rate, balance = interval.death_rate[..., fitted], interval.balance[..., fitted]
    slope = balance.std(axis=-1) / death_rate.std(axis=-1) * np.sign(_regression_slope(death_rate, balance))
    intercept = balance.mean(axis=-1) - slope * death_rate.mean(axis=-1)
    return CompletenessEstimate(
        completeness=1 / slope,
        relative_coverage=np.exp(interval.years[..., 0] * intercept),
        by_age=intercept[..., None] + slope[..., None] * interval.death_rate,
    )


def completeness_by_age(
    interval: IntercensalInterval, open_expectancy: Floats, offset: Floats | float = 0
) -> Floats:
    """Return, at each age, the birthdays that the later deaths imply, over those that the censuses give.

    `offset` is added to every growth rate, to allow for censuses of unequal coverage.
    """
    growth = _growth_net_of_migration(interval) + offset
    open_growth = growth[..., -1] * open_expectancy
    birthdays = [interval.deaths[..., -1] * (np.exp(open_growth) - open_growth**2 / 6)]
    for group in range(growth.shape[-1] - 2, 0, -1):
        birthdays.append(
            birthdays[-1] * np.exp(5 * growth[..., group])
            + interval.deaths[..., group] * np.exp(2.5 * growth[..., group])
        )
    return np.stack(birthdays[::-1], axis=-1) / interval.entries


def fit_extinct_generations(
    interval: IntercensalInterval, fitted: np.ndarray, levelled: bool
) -> CompletenessEstimate:
    """Return the estimate whose completeness is the mean of `completeness_by_age` over the fitted ages.

    The censuses' relative coverage is that which would make the series level. It is allowed for only if
    `levelled`; otherwise they are taken as equally complete.
    """
    offset = np.zeros(interval.years.shape)
    applied_offset = offset
    completeness = np.ones(interval.years.shape[:-1])
    for _ in range(_ROUNDS):
        expectancy = _open_expectancy(interval, completeness, applied_offset)
        # One step of Newton's method, towards the offset at which the series has no slope.
        slope = _slope_over_age(interval, fitted, expectancy, offset)
        nudged_slope = _slope_over_age(interval, fitted, expectancy, offset + _NUDGE)
        correction = _NUDGE * slope / (nudged_slope - slope)
        offset = np.clip(offset - correction[..., None], -_LARGEST_OFFSET, _LARGEST_OFFSET)
        # Times 0, an offset that could not be found stays NaN, and so does the estimate.
        applied_offset = offset if levelled else offset * 0
        by_age = completeness_by_age(interval, expectancy, applied_offset)
        completeness = by_age[..., fitted].mean(axis=-1)
    return CompletenessEstimate(completeness, np.exp(interval.years * offset)[..., 0], by_age)


def _slope_over_age(
    interval: IntercensalInterval, fitted: np.ndarray, expectancy: Floats, offset: Floats
) -> Floats:
    """Return the slope of the logarithm of `completeness_by_age` over the fitted age groups."""
    groups = np.flatnonzero(fitted).astype(float)
    return _regression_slope(groups, np.log(completeness_by_age(interval, expectancy, offset)[..., fitted]))


def _growth_net_of_migration(interval: IntercensalInterval) -> Floats:
    """Return each group's yearly growth rate, less its rate of net migration."""
    growth = np.log(interval.second / interval.first) / interval.years
    return growth - interval.migrants / np.sqrt(interval.first * interval.second)


def _open_expectancy(interval: IntercensalInterval, completeness: Floats, offset: Floats) -> Floats:
    """Return Horiuchi and Coale's life expectancy in the open group, from its growth and corrected rate."""
    rate = interval.death_rate[..., -1] / completeness
    growth = (_growth_net_of_migration(interval) + offset)[..., -1]
    return np.exp(-0.095 * growth * np.maximum(rate, 0.05) ** -1.4) / rate


def _regression_slope(x: Floats, y: Floats) -> Floats:
    x = x - x.mean(axis=-1, keepdims=True)
    return (x * y).sum(axis=-1) / (x * x).sum(axis=-1)
