"""Kannisto's curve of old-age mortality, m(x) = 1 / (1 + exp(-level - slope (x - 80)))."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats

CENTRE = 80
_USUAL_SLOPE = 0.1
_SCORING_STEPS = 40
_SLOPES = (0.02, 0.3)


def fit(mx: Floats, exposure: Floats, midpoints: Floats, slope_deviation: float) -> tuple[Floats, Floats]:
    """Level and slope by Poisson likelihood, so that ages without deaths count too. NaN with no deaths."""
    deaths, x = mx * exposure, midpoints - CENTRE
    level, slope = np.full(len(mx), -2.5), np.full(len(mx), _USUAL_SLOPE)
    rows = deaths.sum(axis=-1) > 0
    deaths, exposure, precision = deaths[rows], exposure[rows], slope_deviation**-2
    for _ in range(_SCORING_STEPS):
        rate = 1 / (1 + np.exp(-level[rows, None] - slope[rows, None] * x))
        score, information = (deaths - exposure * rate) * (1 - rate), exposure * rate * (1 - rate) ** 2
        by_level = score.sum(axis=-1)
        by_slope = (score * x).sum(axis=-1) - precision * (slope[rows] - _USUAL_SLOPE)
        ll, ls, ss = ((information * x**power).sum(axis=-1) for power in range(3))
        ss += precision
        steps = np.array([ss * by_level - ls * by_slope, ll * by_slope - ls * by_level]) / (ll * ss - ls**2)
        steps /= np.maximum(1, np.maximum(np.abs(steps[0]), np.abs(steps[1]) / 0.03))
        level[rows] = np.clip(level[rows] + steps[0], -12, 6)
        slope[rows] = np.clip(slope[rows] + steps[1], *_SLOPES)
    return np.where(rows, level, np.nan), slope


def group_rates(level: Floats, slope: Floats, ages: AgeGrid) -> Floats:
    """Deaths over person-years in each group, for a cohort that follows the curve."""
    rates = []
    for start, width in zip(ages.starts, np.minimum(ages.widths, 80), strict=True):
        hazard, alive = hazard_and_survivors(level, slope, start + np.arange(0.125, width, 0.25))
        rates.append((alive * hazard).sum(axis=-1) / alive.sum(axis=-1))
    return np.column_stack(rates)


def hazard_and_survivors(level: Floats, slope: Floats, ages: Floats) -> tuple[Floats, Floats]:
    """At exact ages, with one survivor at the first."""
    odds = np.exp(level[:, None] + slope[:, None] * (ages - CENTRE))
    cumulative = np.log1p(odds) / slope[:, None]
    return odds / (1 + odds), np.exp(cumulative[:, :1] - cumulative)
