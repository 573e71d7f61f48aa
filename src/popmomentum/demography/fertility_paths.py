"""Paths of the TFR and the mean age (Verma and others, chapter 3). Each starts with the base year."""

import numpy as np

from popmomentum.demography.ages import Floats


def decreasing_slope(start: float, slope: float, decay: float, years: int) -> Floats:
    """Yearly steps of slope (1 - decay)^k."""
    return start + slope * np.cumsum([0, *(1 - decay) ** np.arange(years)])


def reach(decay: float, years: int) -> float:
    """The whole change that a first step of 1 leads to: from `years` with no decay, down to 1."""
    return float(decreasing_slope(0, 1, decay, years)[-1])


def decay_for(steps: float, years: int) -> float:
    """The decay at which the whole change is this many first steps, between 1 and `years`."""
    from scipy.optimize import brentq

    return 0 if years == 1 else brentq(lambda decay: reach(decay, years) - steps, 0, 1, xtol=1e-15)


def ryder_slope(values: Floats) -> float:
    """The slope of a line through yearly values, by least squares weighted 1, 2, ..., n."""
    order = np.arange(1, len(values) + 1)
    distance = order - np.average(order, weights=order)
    return float((order * distance * values).sum() / (order * distance**2).sum())


def ryder_cubic(start: float, end: float, slope_per_horizon: float, years: int) -> Floats:
    """YA q^2 (1 + 2p) + YW p^2 (1 + 2q) + slope q^2 p, which is level at the horizon."""
    p = np.linspace(0, 1, years + 1)
    q = 1 - p
    return start * q**2 * (1 + 2 * p) + end * p**2 * (1 + 2 * q) + slope_per_horizon * q**2 * p


def index_path(last: Floats, mean: Floats, transition_years: Floats, years: int) -> Floats:
    """Each region's index, moving geometrically from its last value to its mean."""
    progress = np.minimum(np.arange(years + 1) / transition_years[:, None], 1)
    return last[:, None] * (mean / last)[:, None] ** progress
