"""Future death rates: by Lee and Carter's method, or scaled to a life expectancy."""

from collections.abc import Callable

import numpy as np

from popmomentum.demography.ages import Floats, ratio

_WIDEST_SCALING = 6.0  # the logarithm of the largest factor that is tried
_USUAL_SLOPE = -12.0  # years of life, against that logarithm
_SECANT_STEPS = 8


def lee_carter_decline(rates: Floats, years: np.ndarray) -> Floats:
    """b(x) times the drift of k(t): the yearly change in log m, from rates by year and age.

    log m(x, t) = a(x) + b(x) k(t) is fitted by the first singular vectors, and k is a random walk with drift,
    so the years need not be evenly spaced. A rate of 0 counts as half the lowest other at its age.
    """
    lowest = np.where(rates > 0, rates, np.inf).min(axis=-2, keepdims=True)
    logs = np.log(np.where(rates > 0, rates, np.where(np.isinf(lowest), 1, lowest / 2)))
    index, sizes, pattern = np.linalg.svd(logs - logs.mean(axis=-2, keepdims=True), full_matrices=False)
    drift = sizes[..., 0] * (index[..., -1, 0] - index[..., 0, 0]) / (years[..., -1] - years[..., 0])
    return drift[..., None] * pattern[..., 0, :]


def scaling_for(target: Floats, life_expectancy: Callable[[Floats], Floats]) -> Floats:
    """The factors on death rates at which `life_expectancy(factors)` is the target, or is nearest to it."""
    log_factor, slope = np.zeros(target.shape), np.full(target.shape, _USUAL_SLOPE)
    excess = life_expectancy(np.exp(log_factor)) - target
    for _ in range(_SECANT_STEPS):
        change = np.clip(log_factor - excess / slope, -_WIDEST_SCALING, _WIDEST_SCALING) - log_factor
        log_factor, before = log_factor + change, excess
        excess = life_expectancy(np.exp(log_factor)) - target
        slope = np.minimum(ratio(excess - before, change, _USUAL_SLOPE), -0.1)
    return np.exp(log_factor)
