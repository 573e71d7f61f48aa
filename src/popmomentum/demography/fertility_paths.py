"""Paths of the TFR and the mean age (Verma and others, chapter 3). Each starts with the base year."""

import numpy as np

from popmomentum.demography.ages import Floats


def decreasing_slope_path(start: float, slope: float, decay: float, years: int) -> Floats:
    """Return a path whose yearly steps shrink: step k, from 0, is slope (1 - decay)^k."""
    return start + slope * np.cumsum([0, *(1 - decay) ** np.arange(years)])


def total_change_in_steps(decay: float, years: int) -> float:
    """Return the whole change that a first step of 1 leads to: from `years` with no decay, down to 1."""
    return float(decreasing_slope_path(0, 1, decay, years)[-1])


def solve_decay(steps: float, years: int) -> float:
    """Return the decay at which the whole change is `steps` times the first step, between 1 and `years`."""
    from scipy.optimize import brentq

    if years == 1:
        return 0
    return brentq(lambda decay: total_change_in_steps(decay, years) - steps, 0, 1, xtol=1e-15)


def ryder_slope(values: Floats) -> float:
    """Return the slope of a line through yearly values, by least squares weighted 1, 2, ..., n."""
    order = np.arange(1, len(values) + 1)
    distance = order - np.average(order, weights=order)
    return float((order * distance * values).sum() / (order * distance**2).sum())


def ryder_cubic(start: float, end: float, slope_per_horizon: float, years: int) -> Floats:
    """Return the cubic that leaves `start` at a slope, and is level when it reaches `end` at the horizon.

    It is YA q^2 (1 + 2p) + YW p^2 (1 + 2q) + slope q^2 p, where p is the share of the years that have passed.
    """
    p = np.linspace(0, 1, years + 1)
    q = 1 - p
    return start * q**2 * (1 + 2 * p) + end * p**2 * (1 + 2 * q) + slope_per_horizon * q**2 * p


def index_path(last: Floats, mean: Floats, transition_years: Floats, years: int) -> Floats:
    """Return each region's index by year, moving geometrically from its last value to its mean."""
    progress = np.minimum(np.arange(years + 1) / transition_years[:, None], 1)
    return last[:, None] * (mean / last)[:, None] ** progress
