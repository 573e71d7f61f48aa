"""Closing a life table: the death rates of the old ages that a source lacks, or lumps together."""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.kannisto import CENTRE, fit, group_rates
from popmomentum.demography.open_group import OldAges

LOWEST_OPEN_AGE = 85  # a table that closes earlier gains age groups
LAST_DOUBTED_AGE = 90  # a later open group holds too little of a life to matter
FIRST_AGE_EXTENDED = 60  # a rate missing below this age cannot be supplied
_FIRST_AGE_NEEDING_DEATHS = 80  # below it, a rate of 0 is an ordinary chance result
_EXTENDED_OPEN_AGE = 100
# The years fitted, and the standard deviation of a prior on the slope. A weak prior keeps the slope sensible
# where a small area has few deaths. A table that closes early gets a firm one, since mortality rises more
# slowly in middle age than later.
_OLD_AGE_FIT, _EARLY_FIT = (25, 0.03), (10, 0.001)
_NOMINAL_BIRTHS = 100_000
_FASTEST_USUAL_GROWTH = 0.03
# One odd cohort, or a few deaths, should neither turn the curve far nor lift it far.
_TYPICAL_SLOPE, _PULL, _LARGEST_LIFT = 0.115, 0.2, 0.2
_FAR_NEARER = 0.15
_NEGLIGIBLE = 0.05  # years of e0


@dataclass(frozen=True)
class ClosedRates:
    ages: AgeGrid
    mx: Floats  # NaN in the extended groups of a table that had no deaths to fit
    extended: np.ndarray
    by_size: np.ndarray  # the tables whose open group's growth was found from its size


def close_rates(mx: Floats, ages: AgeGrid, exposure: Floats, persons: Floats) -> ClosedRates:
    """Rates that reach age 85 or more, with the curve's in place from the first old age that has none.

    `exposure` is NaN for published rates, and `persons` where the population by age is unknown.
    """
    lacking = np.isnan(mx) & ages.between(FIRST_AGE_EXTENDED)
    lacking |= (mx == 0) & ages.between(_FIRST_AGE_NEEDING_DEATHS)
    is_whole, target = ~lacking.any(axis=-1), ages
    if ages.starts[-1] < LOWEST_OPEN_AGE:
        lacking[:, -1] = True
        step = 1 if ages.spans[-1] == 1 else 5
        added = np.arange((ages.starts[-1] // step + 1) * step, _EXTENDED_OPEN_AGE + 1, step)
        target = AgeGrid.of(np.append(ages.starts, added))
    padding = ((0, 0), (0, len(target) - len(ages)))
    extended = np.logical_or.accumulate(np.pad(lacking, padding), axis=-1)
    closed, by_size = np.pad(mx, padding), np.zeros(len(mx), dtype=bool)

    if ages.starts[-1] <= LAST_DOUBTED_AGE:
        old = _old_ages(mx, ages, persons)
        by_size = is_whole & (old.size > 0) & (old.closed_rate > 0) & (old.open_rate > 0)
        rows, last = np.flatnonzero(by_size), len(ages) - 1
        curve = _by_size(mx[rows], ages, exposure[rows], persons[rows])
        closed[rows, last:] = group_rates(*curve, AgeGrid.of(target.starts[last:]))
        if target == ages:
            survivors = np.exp(-(mx[rows, :-1] * ages.widths[:-1]).sum(axis=-1))
            by_size[rows] = survivors * np.abs(1 / closed[rows, -1] - 1 / mx[rows, -1]) >= _NEGLIGIBLE
            extended[by_size, -1] = True
            closed[~by_size] = mx[~by_size]

    rows = np.flatnonzero(extended[:, -1] & ~by_size)
    if len(rows):
        first_extended = target.starts[extended[rows].argmax(axis=-1)]
        prior = _OLD_AGE_FIT if target == ages else _EARLY_FIT
        curve = _fitted(mx[rows], ages, exposure[rows], first_extended, *prior)
        if target != ages:
            curve = _agreeing_with(mx[rows, -1], *curve, ages)
        closed[rows] = np.where(extended[rows], group_rates(*curve, target), closed[rows])
    return ClosedRates(target, closed, extended, by_size)


def stationary_exposure(mx: Floats, ages: AgeGrid) -> Floats:
    """Roughly the person-years of a cohort, as weights for rates that come without exposure."""
    hazard = np.nan_to_num(mx) * ages.spans
    return _NOMINAL_BIRTHS * ages.spans * np.exp(hazard / 2 - np.cumsum(hazard, axis=-1))


def _old_ages(mx: Floats, ages: AgeGrid, persons: Floats) -> OldAges:
    first = ages.starts[ages.starts <= ages.starts[-1] - 5][-1]
    last_five = ages.between(first, ages.starts[-1])
    at_risk = persons[:, last_five].sum(axis=-1)
    rate = ratio((mx * persons)[:, last_five].sum(axis=-1), at_risk)
    return OldAges(AgeGrid.of([first, ages.starts[-1]]), rate, mx[:, -1], ratio(persons[:, -1], at_risk))


def _by_size(mx: Floats, ages: AgeGrid, exposure: Floats, persons: Floats) -> tuple[Floats, Floats]:
    """The curve that gives the open group's count and its deaths.

    A published rate may be a life table's, and so stationary already. It is taken as such if the curve that
    this implies is far nearer to the slope of the closed ages.
    """
    old = _old_ages(mx, ages, persons)
    slope, stationary = old.slope(), np.isnan(exposure).all(axis=-1)
    if stationary.any():
        of_table = old.slope(0)
        usual = _fitted(mx, ages, exposure, np.full(len(mx), ages.starts[-1]), 10, 0.01)[1]
        stationary &= np.abs(of_table - usual) < _FAR_NEARER * np.abs(slope - usual)
        slope = np.where(stationary, of_table, slope)
    slope += _PULL * (_TYPICAL_SLOPE - slope)
    level, implied = old.pinned(slope)
    if stationary.any():
        level, implied = np.where(stationary, old.pinned(slope, 0), (level, implied))
    lift = np.log(old.open_rate / implied) / (1 - implied)
    return level + np.clip(lift, -_LARGEST_LIFT, _LARGEST_LIFT), slope


def _fitted(
    mx: Floats, ages: AgeGrid, exposure: Floats, before: Floats, years: int, slope_deviation: float
) -> tuple[Floats, Floats]:
    """The curve through the rates of some years before an age. Published rates get stationary weights."""
    used = (ages.starts >= np.minimum(before - years, CENTRE)[:, None]) & np.isfinite(mx + ages.widths)
    weights = np.where(np.isnan(exposure), stationary_exposure(mx, ages), exposure)
    return fit(np.where(used, mx, 0), np.where(used, weights, 0), ages.midpoints, slope_deviation)


def _agreeing_with(open_rate: Floats, level: Floats, slope: Floats, ages: AgeGrid) -> tuple[Floats, Floats]:
    """The curve, turned about the last closed group no more than the open group's own rate demands.

    With no count to tell its growth, any from 0 to 3% a year is accepted.
    """
    last = AgeGrid.of(ages.starts[-2:])
    old = OldAges(last, group_rates(level, slope, last)[:, 0], open_rate, np.ones(len(level)))
    turned = np.where(open_rate > 0, np.clip(slope, old.slope(0), old.slope(_FASTEST_USUAL_GROWTH)), slope)
    return level + (slope - turned) * (last.midpoints[0] - CENTRE), turned
