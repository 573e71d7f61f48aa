"""Death rates that are scaled to a life expectancy."""

from collections.abc import Callable

import numpy as np

from popmomentum.demography.ages import Floats, ratio

_WIDEST_SCALING = 6.0  # the logarithm of the largest factor that is tried
_USUAL_SLOPE = -12.0  # years of life, against that logarithm
_FLATTEST_SLOPE = -0.1
_SECANT_STEPS = 8


def solve_scaling_factors(target: Floats, life_expectancy: Callable[[Floats], Floats]) -> Floats:
    """Return the factors on death rates at which `life_expectancy(factors)` is the target, or nearest it."""
    log_factor, slope = np.zeros(target.shape), np.full(target.shape, _USUAL_SLOPE)
    excess = life_expectancy(np.exp(log_factor)) - target
    for _ in range(_SECANT_STEPS):
        change = np.clip(log_factor - excess / slope, -_WIDEST_SCALING, _WIDEST_SCALING) - log_factor
        log_factor = log_factor + change
        previous_excess = excess
        excess = life_expectancy(np.exp(log_factor)) - target
        slope = np.minimum(ratio(excess - previous_excess, change, _USUAL_SLOPE), _FLATTEST_SLOPE)
    return np.exp(log_factor)
