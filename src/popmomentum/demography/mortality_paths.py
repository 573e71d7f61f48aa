"""Future death rates: by Lee and Carter's method, or scaled to a life expectancy."""

from collections.abc import Callable

import numpy as np

from popmomentum.demography.ages import Floats

_WIDEST_SCALING = 6.0  # the logarithm of the largest factor that is tried
_HALVINGS = 40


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
    log_factor, change = np.zeros(target.shape), _WIDEST_SCALING
    for _ in range(_HALVINGS):
        change /= 2
        log_factor += np.where(life_expectancy(np.exp(log_factor)) > target, change, -change)
    return np.exp(log_factor)
