"""Closing a life table with Kannisto's curve, m(x) = 1 / (1 + exp(-level - slope (x - 80)))."""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats

LOWEST_OPEN_AGE = 85
FIRST_AGE_EXTENDED = 60  # a rate missing below this age cannot be supplied
_FIRST_AGE_NEEDING_DEATHS = 80  # below it, a rate of 0 is an ordinary chance result
_EXTENDED_OPEN_AGE = 100
_YEARS_FITTED = 25
_CENTRE = 80
# A weak prior keeps the slope sensible where a small area has only a few deaths.
_USUAL_SLOPE, _SLOPE_DEVIATION = 0.11, 0.03
_NOMINAL_BIRTHS = 100_000
_SCORING_STEPS = 40


@dataclass(frozen=True)
class ClosedRates:
    ages: AgeGrid
    mx: Floats  # NaN in the extended groups of a table that had no deaths to fit
    extended: np.ndarray


def close_rates(mx: Floats, ages: AgeGrid, exposure: Floats | None = None) -> ClosedRates:
    """Rates that reach age 85 or more, with the curve's in place from the first old age that has none."""
    lacking = np.isnan(mx) & ages.between(FIRST_AGE_EXTENDED)
    lacking |= (mx == 0) & ages.between(_FIRST_AGE_NEEDING_DEATHS)
    target = ages
    if ages.starts[-1] < LOWEST_OPEN_AGE:
        lacking[:, -1] = True
        step = 1 if ages.spans[-1] == 1 else 5
        added = np.arange((ages.starts[-1] // step + 1) * step, _EXTENDED_OPEN_AGE + 1, step)
        target = AgeGrid.of(np.append(ages.starts, added))
    padding = ((0, 0), (0, len(target) - len(ages)))
    extended = np.logical_or.accumulate(np.pad(lacking, padding), axis=-1)
    closed = np.pad(mx, padding)
    rows = np.flatnonzero(extended[:, -1])
    if len(rows):
        first_extended = target.starts[extended[rows].argmax(axis=-1)]
        weights = _stationary_exposure(mx[rows], ages) if exposure is None else exposure[rows]
        fitted = ages.starts >= np.minimum(first_extended - _YEARS_FITTED, _CENTRE)[:, None]
        fitted &= np.isfinite(mx[rows]) & np.isfinite(ages.widths)
        level, slope = fit(np.where(fitted, mx[rows], 0), np.where(fitted, weights, 0), ages.midpoints)
        closed[rows] = np.where(extended[rows], group_rates(level, slope, target), closed[rows])
    return ClosedRates(target, closed, extended)


def fit(mx: Floats, exposure: Floats, midpoints: Floats) -> tuple[Floats, Floats]:
    """Level and slope by Poisson likelihood, so that ages without deaths count too. NaN with no deaths."""
    deaths, x = mx * exposure, midpoints - _CENTRE
    level, slope = np.full(len(mx), -2.5), np.full(len(mx), _USUAL_SLOPE)
    rows = deaths.sum(axis=-1) > 0
    deaths, exposure, precision = deaths[rows], exposure[rows], _SLOPE_DEVIATION**-2
    for _ in range(_SCORING_STEPS):
        rate = _hazard(level[rows], slope[rows], x)
        score, information = (deaths - exposure * rate) * (1 - rate), exposure * rate * (1 - rate) ** 2
        by_level = score.sum(axis=-1)
        by_slope = (score * x).sum(axis=-1) - precision * (slope[rows] - _USUAL_SLOPE)
        ll, ls, ss = ((information * x**power).sum(axis=-1) for power in range(3))
        ss += precision
        steps = np.array([ss * by_level - ls * by_slope, ll * by_slope - ls * by_level]) / (ll * ss - ls**2)
        steps /= np.maximum(1, np.maximum(np.abs(steps[0]), np.abs(steps[1]) / 0.03))
        level[rows] = np.clip(level[rows] + steps[0], -12, 6)
        slope[rows] = np.clip(slope[rows] + steps[1], 0.02, 0.3)
    return np.where(rows, level, np.nan), slope


def group_rates(level: Floats, slope: Floats, ages: AgeGrid) -> Floats:
    """Deaths over person-years in each group, for a cohort that follows the curve."""
    rates = np.empty((len(level), len(ages)))
    for index, (start, width) in enumerate(zip(ages.starts, np.minimum(ages.widths, 80), strict=True)):
        x = start - _CENTRE + np.arange(0.125, width, 0.25)
        # The curve's cumulative hazard is ln(1 + exp(level + slope x)) / slope.
        cumulative = np.log1p(np.exp(level[:, None] + slope[:, None] * x)) / slope[:, None]
        alive = np.exp(cumulative[:, :1] - cumulative)
        rates[:, index] = (alive * _hazard(level, slope, x)).sum(axis=-1) / alive.sum(axis=-1)
    return rates


def _hazard(level: Floats, slope: Floats, x: Floats) -> Floats:
    return 1 / (1 + np.exp(-level[:, None] - slope[:, None] * x))


def _stationary_exposure(mx: Floats, ages: AgeGrid) -> Floats:
    """Weights for rates that come without exposure."""
    hazard = np.nan_to_num(mx) * ages.spans
    return _NOMINAL_BIRTHS * ages.spans * np.exp(hazard / 2 - np.cumsum(hazard, axis=-1))
