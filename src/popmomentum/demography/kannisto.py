"""Closing a life table with Kannisto's curve, m(x) = 1 / (1 + exp(-level - slope (x - 80)))."""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats

LOWEST_OPEN_AGE = 85
FIRST_AGE_EXTENDED = 60  # a rate missing below this age cannot be supplied
_FIRST_AGE_NEEDING_DEATHS = 80  # below it, a rate of 0 is an ordinary chance result
_EXTENDED_OPEN_AGE = 100
_CENTRE = 80
_USUAL_SLOPE = 0.1
# The years fitted, and the standard deviation of a prior on the slope. A weak prior keeps the slope sensible
# where a small area has few deaths. A table that closes early gets a firm one, since mortality rises more
# slowly in middle age than later.
_OLD_AGE_FIT, _EARLY_FIT = (25, 0.03), (10, 0.001)
_NOMINAL_BIRTHS = 100_000
_SCORING_STEPS, _BISECTIONS = 40, 14
_SLOPES, _PLAUSIBLE_SLOPES = (0.02, 0.3), (0.07, 0.15)
_FASTEST_GROWTH = 0.03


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
        years, deviation = _OLD_AGE_FIT if target == ages else _EARLY_FIT
        fitted = ages.starts >= np.minimum(first_extended - years, _CENTRE)[:, None]
        fitted &= np.isfinite(mx[rows]) & np.isfinite(ages.widths)
        rates, weights = np.where(fitted, mx[rows], 0), np.where(fitted, weights, 0)
        level, slope = fit(rates, weights, ages.midpoints, deviation)
        if target != ages:
            level, slope = _agreeing_with(mx[rows, -1], level, slope, ages)
        closed[rows] = np.where(extended[rows], group_rates(level, slope, target), closed[rows])
    return ClosedRates(target, closed, extended)


def fit(mx: Floats, exposure: Floats, midpoints: Floats, slope_deviation: float) -> tuple[Floats, Floats]:
    """Level and slope by Poisson likelihood, so that ages without deaths count too. NaN with no deaths."""
    deaths, x = mx * exposure, midpoints - _CENTRE
    level, slope = np.full(len(mx), -2.5), np.full(len(mx), _USUAL_SLOPE)
    rows = deaths.sum(axis=-1) > 0
    deaths, exposure, precision = deaths[rows], exposure[rows], slope_deviation**-2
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
        slope[rows] = np.clip(slope[rows] + steps[1], *_SLOPES)
    return np.where(rows, level, np.nan), slope


def _agreeing_with(open_rate: Floats, level: Floats, slope: Floats, ages: AgeGrid) -> tuple[Floats, Floats]:
    """The curve, turned about the last closed group no more than the open group's own rate demands.

    That rate is the curve's over a stationary population if it comes from a life table, and lower if it was
    observed among old people whose numbers grow. Any growth from 0 to 3% a year is accepted, and no rate
    turns the curve to an implausible slope.
    """
    pivot, x = ages.midpoints[-2] - _CENTRE, ages.starts[-1] - _CENTRE + np.arange(0.5, 80)
    at_pivot = level + slope * pivot

    def slope_under(growth: float) -> Floats:
        low, high = (np.full(len(level), each) for each in _PLAUSIBLE_SLOPES)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            too_flat = _mean_hazard(at_pivot - middle * pivot, middle, x, growth) < open_rate
            low, high = np.where(too_flat, middle, low), np.where(too_flat, high, middle)
        return (low + high) / 2

    turned = np.where(open_rate > 0, np.clip(slope, slope_under(0), slope_under(_FASTEST_GROWTH)), slope)
    return at_pivot - turned * pivot, turned


def group_rates(level: Floats, slope: Floats, ages: AgeGrid) -> Floats:
    """Deaths over person-years in each group, for a cohort that follows the curve."""
    groups = zip(ages.starts - _CENTRE, np.minimum(ages.widths, 80), strict=True)
    return np.column_stack([_mean_hazard(level, slope, x + np.arange(0.125, n, 0.25)) for x, n in groups])


def _mean_hazard(level: Floats, slope: Floats, x: Floats, growth: float = 0) -> Floats:
    """The death rate over these ages of a stable population."""
    odds = np.exp(level[:, None] + slope[:, None] * x)
    cumulative = np.log1p(odds) / slope[:, None] + growth * x
    alive = np.exp(cumulative[:, :1] - cumulative)
    return (alive * odds / (1 + odds)).sum(axis=-1) / alive.sum(axis=-1)


def _hazard(level: Floats, slope: Floats, x: Floats) -> Floats:
    return 1 / (1 + np.exp(-level[:, None] - slope[:, None] * x))


def _stationary_exposure(mx: Floats, ages: AgeGrid) -> Floats:
    """Weights for rates that come without exposure."""
    hazard = np.nan_to_num(mx) * ages.spans
    return _NOMINAL_BIRTHS * ages.spans * np.exp(hazard / 2 - np.cumsum(hazard, axis=-1))
