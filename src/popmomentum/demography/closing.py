"""Closing a life table: the death rates of the old ages that a source lacks, or lumps together.

They come from Kannisto's curve, which is passed about as its level and its slope, one of each for a table.
"""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.kannisto import CENTRE, fit_curve, group_rates
from popmomentum.demography.open_group import OldAges

LOWEST_OPEN_AGE = 85  # a table that closes earlier gains age groups
LAST_DOUBTED_AGE = 90  # a later open group holds too little of a life to matter
FIRST_AGE_EXTENDED = 60  # a rate missing below this age cannot be supplied
_FIRST_AGE_NEEDING_DEATHS = 80  # below it, a rate of 0 is an ordinary chance result
_EXTENDED_OPEN_AGE = 100
# The years of age fitted, and the standard deviation of a prior on the slope. A weak prior keeps the slope
# sensible where a small area has few deaths. A table that closes early gets a firm one, since mortality rises
# more slowly in middle age than later.
_OLD_AGE_FIT = (25, 0.03)
_EARLY_FIT = (10, 0.001)
_LAST_CLOSED_AGES_FIT = (10, 0.01)
_NOMINAL_BIRTHS = 100_000
_FASTEST_USUAL_GROWTH = 0.03
# One odd cohort, or a few deaths, should neither turn the curve far nor lift it far.
_TYPICAL_SLOPE = 0.115
_PULL_TO_TYPICAL_SLOPE = 0.2
_LARGEST_LIFT = 0.2
_FAR_NEARER = 0.15  # one distance between slopes, as a share of another
_NEGLIGIBLE_YEARS = 0.05  # of e0


@dataclass(frozen=True)
class ClosedRates:
    """Death rates by table and age, up to an open group that starts at 85 or later."""

    ages: AgeGrid
    mx: Floats  # NaN in the extended groups of a table that had no deaths to fit
    extended: np.ndarray  # by table and age: whether the rate is the curve's
    by_size: np.ndarray  # by table: whether its open group's growth was found from its size


def close_rates(mx: Floats, ages: AgeGrid, exposure: Floats, persons: Floats) -> ClosedRates:
    """Return rates that reach age 85 or more, with the curve's in place from the first old age that has none.

    `exposure` is NaN for published rates, and `persons` where the population by age is unknown.
    """
    lacking = np.isnan(mx) & ages.between(FIRST_AGE_EXTENDED)
    lacking |= (mx == 0) & ages.between(_FIRST_AGE_NEEDING_DEATHS)
    has_every_rate = ~lacking.any(axis=-1)
    target = ages
    if ages.starts[-1] < LOWEST_OPEN_AGE:
        lacking[:, -1] = True
        target = _extend_ages(ages)
    padding = ((0, 0), (0, len(target) - len(ages)))
    extended = np.logical_or.accumulate(np.pad(lacking, padding), axis=-1)
    closed = np.pad(mx, padding)
    by_size = np.zeros(len(mx), dtype=bool)

    # An open group whose count is known gets the curve that gives both that count and its deaths.
    if ages.starts[-1] <= LAST_DOUBTED_AGE:
        old = _summarise_old_ages(mx, ages, persons)
        by_size = has_every_rate & (old.size > 0) & (old.closed_rate > 0) & (old.open_rate > 0)
        rows = np.flatnonzero(by_size)
        open_group = len(ages) - 1
        level, slope = _fit_to_open_group_size(mx[rows], ages, exposure[rows], persons[rows])
        closed[rows, open_group:] = group_rates(level, slope, AgeGrid.of(target.starts[open_group:]))
        if target == ages:
            by_size[rows] = _change_in_e0(mx[rows], ages, closed[rows, -1]) >= _NEGLIGIBLE_YEARS
            extended[by_size, -1] = True
            closed[~by_size] = mx[~by_size]

    # Any other table that lacks rates gets the curve through its last ones.
    rows = np.flatnonzero(extended[:, -1] & ~by_size)
    if len(rows):
        closed[rows] = np.where(
            extended[rows],
            _extrapolate_rates(mx[rows], ages, exposure[rows], target, extended[rows]),
            closed[rows],
        )
    return ClosedRates(target, closed, extended, by_size)


def stationary_exposure(mx: Floats, ages: AgeGrid) -> Floats:
    """Return roughly the person-years of a cohort, as weights for rates that come without exposure."""
    hazard = np.nan_to_num(mx) * ages.spans
    return _NOMINAL_BIRTHS * ages.spans * np.exp(hazard / 2 - np.cumsum(hazard, axis=-1))


def _extend_ages(ages: AgeGrid) -> AgeGrid:
    """Return the grid with single years or five-year groups added, up to an open group at 100."""
    width = 1 if ages.spans[-1] == 1 else 5
    first_added = (ages.starts[-1] // width + 1) * width
    return AgeGrid.of(np.append(ages.starts, np.arange(first_added, _EXTENDED_OPEN_AGE + 1, width)))


def _change_in_e0(mx: Floats, ages: AgeGrid, new_open_rate: Floats) -> Floats:
    """Return roughly how many years e0 moves, either way, if the open group has another death rate."""
    survivors = np.exp(-(mx[:, :-1] * ages.widths[:-1]).sum(axis=-1))
    return survivors * np.abs(1 / new_open_rate - 1 / mx[:, -1])


def _summarise_old_ages(mx: Floats, ages: AgeGrid, persons: Floats) -> OldAges:
    """Return the open group beside one group of the last five closed years, or as few more as can be."""
    open_age = ages.starts[-1]
    first_age = ages.starts[ages.starts <= open_age - 5][-1]
    last_closed = ages.between(first_age, open_age)
    at_risk = persons[:, last_closed].sum(axis=-1)
    return OldAges(
        ages=AgeGrid.of([first_age, open_age]),
        closed_rate=ratio((mx * persons)[:, last_closed].sum(axis=-1), at_risk),
        open_rate=mx[:, -1],
        size=ratio(persons[:, -1], at_risk),
    )


def _fit_to_open_group_size(
    mx: Floats, ages: AgeGrid, exposure: Floats, persons: Floats
) -> tuple[Floats, Floats]:
    """Return the curve that gives the open group's count and its deaths.

    A published rate may be a life table's, and so stationary already. It is taken as such if the curve that
    this implies is far nearer to the slope of the closed ages.
    """
    old = _summarise_old_ages(mx, ages, persons)
    slope = old.solve_slope()
    is_published = np.isnan(exposure).all(axis=-1)
    is_stationary = np.zeros(len(mx), dtype=bool)
    if is_published.any():
        stationary_slope = old.solve_slope(growth=0)
        open_ages = np.full(len(mx), ages.starts[-1])
        _, closed_slope = _fit_to_closed_ages(mx, ages, exposure, open_ages, *_LAST_CLOSED_AGES_FIT)
        is_far_nearer = np.abs(stationary_slope - closed_slope) < _FAR_NEARER * np.abs(slope - closed_slope)
        is_stationary = is_published & is_far_nearer
        slope = np.where(is_stationary, stationary_slope, slope)
    slope += _PULL_TO_TYPICAL_SLOPE * (_TYPICAL_SLOPE - slope)
    level, implied_rate = old.solve_level(slope)
    if is_stationary.any():
        stationary_level, stationary_rate = old.solve_level(slope, growth=0)
        level = np.where(is_stationary, stationary_level, level)
        implied_rate = np.where(is_stationary, stationary_rate, implied_rate)
    lift = np.log(old.open_rate / implied_rate) / (1 - implied_rate)
    return level + np.clip(lift, -_LARGEST_LIFT, _LARGEST_LIFT), slope


def _extrapolate_rates(
    mx: Floats, ages: AgeGrid, exposure: Floats, target: AgeGrid, extended: np.ndarray
) -> Floats:
    """Return the rates, on `target`, of the curve through the ages below each table's extended groups."""
    first_extended_age = target.starts[extended.argmax(axis=-1)]
    if target == ages:
        level, slope = _fit_to_closed_ages(mx, ages, exposure, first_extended_age, *_OLD_AGE_FIT)
    else:
        level, slope = _fit_to_closed_ages(mx, ages, exposure, first_extended_age, *_EARLY_FIT)
        level, slope = _turn_to_open_rate(mx[:, -1], level, slope, ages)
    return group_rates(level, slope, target)


def _fit_to_closed_ages(
    mx: Floats, ages: AgeGrid, exposure: Floats, end_age: Floats, years: int, slope_deviation: float
) -> tuple[Floats, Floats]:
    """Return the curve through the known rates of closed groups, from `years` below `end_age` or from 80.

    Published rates, which have no exposure, get stationary weights.
    """
    first_age = np.minimum(end_age - years, CENTRE)
    is_fitted = (ages.starts >= first_age[:, None]) & np.isfinite(mx) & np.isfinite(ages.widths)
    weights = np.where(np.isnan(exposure), stationary_exposure(mx, ages), exposure)
    return fit_curve(
        np.where(is_fitted, mx, 0), np.where(is_fitted, weights, 0), ages.midpoints, slope_deviation
    )


def _turn_to_open_rate(
    open_rate: Floats, level: Floats, slope: Floats, ages: AgeGrid
) -> tuple[Floats, Floats]:
    """Return the curve, turned about the last closed group no more than the open group's own rate demands.

    With no count to tell that group's growth, any from 0 to 3% a year is accepted.
    """
    last_two = AgeGrid.of(ages.starts[-2:])
    old = OldAges(last_two, group_rates(level, slope, last_two)[:, 0], open_rate, np.ones(len(level)))
    accepted = np.clip(slope, old.solve_slope(growth=0), old.solve_slope(growth=_FASTEST_USUAL_GROWTH))
    new_slope = np.where(open_rate > 0, accepted, slope)
    return level + (slope - new_slope) * (last_two.midpoints[0] - CENTRE), new_slope
