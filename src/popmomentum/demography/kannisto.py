"""Kannisto's curve of old-age mortality, m(x) = 1 / (1 + exp(-level - slope (x - 80)))."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats

CENTRE = 80  # the age at which the level is measured
_USUAL_LEVEL = -2.5
_USUAL_SLOPE = 0.1
_SCORING_STEPS = 40
_LARGEST_SLOPE_STEP = 0.03
_LEVEL_LIMITS = (-12, 6)
_SLOPE_LIMITS = (0.02, 0.3)
_LONGEST_GROUP = 80  # the years for which a cohort is followed in an open group


def fit_curve(
    mx: Floats, exposure: Floats, midpoints: Floats, slope_deviation: float
) -> tuple[Floats, Floats]:
    """Return each table's level and slope. The level is NaN for a table with no deaths.

    The fit is by Poisson likelihood, so that ages without deaths count too, and is found by Fisher scoring.
    `slope_deviation` is the standard deviation of a normal prior about the usual slope.
    """
    deaths = mx * exposure
    x = midpoints - CENTRE
    level, slope = np.full(len(mx), _USUAL_LEVEL), np.full(len(mx), _USUAL_SLOPE)
    has_deaths = deaths.sum(axis=-1) > 0
    deaths, exposure = deaths[has_deaths], exposure[has_deaths]
    precision = slope_deviation**-2
    for _ in range(_SCORING_STEPS):
        rate = 1 / (1 + np.exp(-level[has_deaths, None] - slope[has_deaths, None] * x))
        score = (deaths - exposure * rate) * (1 - rate)
        level_score = score.sum(axis=-1)
        slope_score = (score * x).sum(axis=-1) - precision * (slope[has_deaths] - _USUAL_SLOPE)
        # The three entries of the symmetric information matrix.
        information = exposure * rate * (1 - rate) ** 2
        of_level = information.sum(axis=-1)
        of_both = (information * x).sum(axis=-1)
        of_slope = (information * x**2).sum(axis=-1) + precision
        determinant = of_level * of_slope - of_both**2
        level_step = (of_slope * level_score - of_both * slope_score) / determinant
        slope_step = (of_level * slope_score - of_both * level_score) / determinant
        damping = np.maximum(1, np.maximum(np.abs(level_step), np.abs(slope_step) / _LARGEST_SLOPE_STEP))
        level[has_deaths] = np.clip(level[has_deaths] + level_step / damping, *_LEVEL_LIMITS)
        slope[has_deaths] = np.clip(slope[has_deaths] + slope_step / damping, *_SLOPE_LIMITS)
    return np.where(has_deaths, level, np.nan), slope


def group_rates(level: Floats, slope: Floats, ages: AgeGrid) -> Floats:
    """Return deaths over person-years in each group, for a cohort that follows the curve."""
    rates = []
    for start, width in zip(ages.starts, np.minimum(ages.widths, _LONGEST_GROUP), strict=True):
        middles_of_quarters = start + np.arange(0.125, width, 0.25)
        hazard, alive = hazard_and_survivors(level, slope, middles_of_quarters)
        rates.append((alive * hazard).sum(axis=-1) / alive.sum(axis=-1))
    return np.column_stack(rates)


def hazard_and_survivors(level: Floats, slope: Floats, ages: Floats) -> tuple[Floats, Floats]:
    """Return each curve's hazard and survivors at some exact ages, with one survivor at the first."""
    odds = np.exp(level[:, None] + slope[:, None] * (ages - CENTRE))
    cumulative_hazard = np.log1p(odds) / slope[:, None]
    return odds / (1 + odds), np.exp(cumulative_hazard[:, :1] - cumulative_hazard)
