"""Values that change over the years of a projection, for many regions at once."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from popmomentum.demography.ages import Floats, ratio

# A function of `start` and `length`, in years since the projection began. It returns the mean value over
# `length` years from `start` or, for a length of 0, the value in the year `start`.
Trajectory = Callable[[int, int], Floats]

_ABOVE_ANY_TIME = 1e5  # regions are laid this far apart on one axis, so that one search serves all


def hold_constant(values: Floats) -> Trajectory:
    """Return a trajectory that never changes."""
    return lambda start, length: values


def interpolate_points(times: "list[float] | Floats", values: "list[Floats] | Floats") -> Trajectory:
    """Return straight lines through values at whole times that all regions share, and level beyond them."""
    points = np.arange(len(times))

    def trajectory(start: int, length: int) -> Floats:
        sampled_times = start + np.arange(length) + 0.5 if length else [start]
        positions = np.interp(sampled_times, times, points)
        weights = np.maximum(1 - np.abs(np.subtract.outer(positions, points)), 0).mean(axis=0)
        first, *others = np.flatnonzero(weights)
        return sum((weights[point] * (values[point] - values[first]) for point in others), values[first])

    return trajectory


def interpolate_periods(
    owners: np.ndarray, firsts: np.ndarray, lengths: np.ndarray, is_centred: np.ndarray, values: Floats
) -> Trajectory:
    """Return a trajectory that holds each value over its period, with lines between and level ends.

    Every argument has an entry for each period. `owners` numbers their regions from 0, in order. `firsts` are
    their first years, which rise within a region, and `lengths` their numbers of years. Time runs from
    mid-year, so the rates of a calendar year are centred on their time, where a longer period's start at it.
    """
    lasts = firsts + lengths - 1
    has_next = np.diff(owners, append=-1) == 0
    lasts = np.where(has_next, np.minimum(lasts, np.roll(firsts, -1) - 1), lasts)
    regions = np.arange(owners[-1] + 1)
    first_period = np.searchsorted(owners, regions)
    last_period = np.searchsorted(owners, regions, "right") - 1
    to_middle = np.where(is_centred, 0, 0.5)

    @lru_cache(1)  # many steps in a row lie between the same two periods
    def find_line(before: tuple[int, ...], after: tuple[int, ...]) -> tuple[Floats, Floats]:
        """Return each region's earlier value, and the rise to its later one."""
        earlier = values[list(before)]
        return earlier, values[list(after)] - earlier

    def interpolate(time: float, shifts: "Floats | float") -> Floats:
        """Return each region's value at a time, with the periods moved later by `shifts` years."""
        starts, stops = firsts + shifts, lasts + shifts
        following = np.searchsorted(
            owners * _ABOVE_ANY_TIME + starts, regions * _ABOVE_ANY_TIME + time, "right"
        )
        before = np.clip(following - 1, first_period, last_period)
        after = np.clip(following, first_period, last_period)
        gap = np.where(after > before, starts[after] - stops[before], 0)
        share = np.maximum(ratio(time - stops[before], gap), 0)
        earlier, rise = find_line(tuple(before.tolist()), tuple(after.tolist()))
        if not share.any():
            return earlier
        return earlier + np.expand_dims(share, tuple(range(1, values.ndim))) * rise

    def trajectory(start: int, length: int) -> Floats:
        if length == 0:
            return interpolate(start, 0)
        if length == 1:
            return interpolate(start + 0.5, to_middle)
        return np.mean([interpolate(start + year + 0.5, to_middle) for year in range(length)], axis=0)

    return trajectory
