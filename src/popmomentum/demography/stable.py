"""Lotka's stable population and Fisher's reproductive value."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio, sum_at_and_above
from popmomentum.demography.schedules import total, weighted_total

_LAST_STEP = 1e-6  # the error that a step leaves is about its cube
_MOST_STEPS = 50
_TINY = np.finfo(float).tiny


class Discount:
    """The `factors` exp(-r a), by region-year and age, at the midpoints of some age groups."""

    def __init__(self, growth_rate: Floats, ages: AgeGrid) -> None:
        self.growth_rate = growth_rate
        self.ages = ages
        self.factors = np.multiply.outer(-growth_rate, ages.midpoints)
        np.exp(self.factors, out=self.factors)

    def apply(self, person_years: Floats, open_expectancy: Floats) -> Floats:
        """Return exp(-r a) L, with a at x + e(x) in the open group."""
        discounted = self.factors * person_years
        open_age = self.ages.starts[-1] + open_expectancy
        discounted[..., -1] = np.exp(-self.growth_rate * open_age) * person_years[..., -1]
        return discounted


def intrinsic_growth_rate(net_maternity: Floats, ages: AgeGrid) -> Floats:
    """Return the r that solves Lotka's equation, sum(exp(-r a) phi) = 1.

    The logarithm of the sum is convex and nearly straight in r, so Halley's method converges on it from
    r = 0 in two or three steps. A solved row stops, so that its result does not depend on its batch.
    """
    maternity = np.ascontiguousarray(net_maternity[..., ages.fertile])
    age = ages.midpoints[ages.fertile]
    rate = np.zeros(maternity.shape[:-1])
    terms = maternity
    unsolved = np.ones(rate.shape, dtype=bool)
    for _ in range(_MOST_STEPS):
        lotka_sum = total(terms)
        mean_age = weighted_total(terms, age) / lotka_sum
        variance = weighted_total(terms, age**2) / lotka_sum - mean_age**2
        newton_step = np.log(lotka_sum) / mean_age
        halley_divisor = np.maximum(1 - newton_step * variance / (2 * mean_age), 0.5)
        rate = rate + unsolved * newton_step / halley_divisor
        unsolved &= np.abs(newton_step) > _LAST_STEP
        if not unsolved.any():
            break
        terms = np.multiply.outer(-rate, age)
        np.exp(terms, out=terms)
        terms *= maternity
    return rate


def generation_length(nrr: Floats, growth_rate: Floats, mean_age_childbearing: Floats) -> Floats:
    """Return T = ln(NRR) / r, which is the mean age of childbearing at r = 0."""
    near_zero = np.abs(growth_rate) < 1e-9
    return np.where(near_zero, mean_age_childbearing, ratio(np.log(nrr), growth_rate))


def reproductive_value(
    discount: Discount, net_maternity: Floats, person_years: Floats
) -> tuple[Floats, Floats]:
    """Return v(x) = n tail(x) / (exp(-r a) L), and the mean age A = sum(a g), where g = exp(-r a) phi.

    tail(x) is the sum of g from x on, less half of g(x). Women P are worth sum(P v) / A girls born a year.
    """
    young = slice(discount.ages.fertile.stop)
    factors = discount.factors[..., young]
    terms = factors * net_maternity[..., young]
    return _value_and_mean_age(terms, factors * person_years[..., young], discount.ages)


def replacement_value(net_maternity: Floats, person_years: Floats, ages: AgeGrid) -> tuple[Floats, Floats]:
    """Return the reproductive value, and the mean age K, once fertility is scaled to replacement."""
    young = slice(ages.fertile.stop)
    terms = net_maternity[..., young] / total(net_maternity)[..., None]
    return _value_and_mean_age(terms, person_years[..., young], ages)


def _value_and_mean_age(terms: Floats, alive: Floats, ages: AgeGrid) -> tuple[Floats, Floats]:
    """Return v at all ages, and A, from g and exp(-r a) L up to the last age of childbearing."""
    young = slice(terms.shape[-1])
    value = np.zeros((*terms.shape[:-1], len(ages)))
    # Where nobody is alive the tail is 0 too, and so is the value.
    tail = sum_at_and_above(terms)
    tail -= terms / 2
    tail *= ages.spans[young]
    tail /= np.maximum(alive, _TINY)
    value[..., young] = tail
    return value, weighted_total(terms, ages.midpoints[young])
