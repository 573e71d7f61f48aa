"""Values that change over the years of a projection, for many regions at once."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from popmomentum.demography.ages import Floats, ratio

# Given the years since the start and a length, the mean over that many years; for 0, the value in that year.
Course = Callable[[int, int], Floats]

_APART = 1e5  # more than any time, so that one search serves all regions


def constant(values: Floats) -> Course:
    return lambda start, length: values


def along(times: "list[float] | Floats", values: "list[Floats] | Floats") -> Course:
    """Straight lines through values at whole times that all regions share, and level beyond them."""
    places = np.arange(len(times))

    def course(start: int, length: int) -> Floats:
        reached = np.interp(start + np.arange(length) + 0.5 if length else [start], times, places)
        weights = np.maximum(1 - np.abs(np.subtract.outer(reached, places)), 0).mean(axis=0)
        first, *others = np.flatnonzero(weights)
        return sum((weights[at] * (values[at] - values[first]) for at in others), values[first])

    return course


def through(
    owners: np.ndarray, firsts: np.ndarray, lengths: np.ndarray, is_centred: np.ndarray, values: Floats
) -> Course:
    """Each value holds for some years from its first; straight lines fill the gaps, and the ends stay level.

    `owners` numbers the regions from 0, in order, and `firsts` rises within each. Time runs from mid-year, so
    the rates of a calendar year are centred on their time, where those of a period start at it.
    """
    lasts = firsts + lengths - 1
    lasts = np.where(np.diff(owners, append=-1) == 0, np.minimum(lasts, np.roll(firsts, -1) - 1), lasts)
    regions = np.arange(owners[-1] + 1)
    begin, end = np.searchsorted(owners, regions), np.searchsorted(owners, regions, "right") - 1
    middles = np.where(is_centred, 0, 0.5)

    @lru_cache(1)
    def line(before: tuple[int, ...], after: tuple[int, ...]) -> tuple[Floats, Floats]:
        """Many steps in a row lie between the same two values."""
        earlier = values[list(before)]
        return earlier, values[list(after)] - earlier

    def at(time: float, shifts: "Floats | float") -> Floats:
        starts, stops = firsts + shifts, lasts + shifts
        found = np.searchsorted(owners * _APART + starts, regions * _APART + time, "right")
        before, after = np.clip(found - 1, begin, end), np.clip(found, begin, end)
        gap = (starts[after] - stops[before]) * (after > before)
        share = np.maximum(ratio(time - stops[before], gap), 0).reshape(-1, *[1] * (values.ndim - 1))
        earlier, rise = line(tuple(before.tolist()), tuple(after.tolist()))
        return earlier + share * rise if share.any() else earlier

    def course(start: int, length: int) -> Floats:
        if length <= 1:
            return at(start + 0.5, middles) if length else at(start, 0)
        return np.mean([at(start + year + 0.5, middles) for year in range(length)], axis=0)

    return course
