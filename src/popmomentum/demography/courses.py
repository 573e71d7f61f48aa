"""Values that change over the years of a projection, for many regions at once."""

from collections.abc import Callable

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
    owners: np.ndarray, firsts: np.ndarray, lasts: np.ndarray, values: Floats, lag: float = 0
) -> Course:
    """Each value holds from its first to its last time; straight lines join them, and the ends stay level.

    `owners` numbers the regions from 0, and has each at least once. A year of a step has the value at its
    start plus `lag`: 0 for the rates of a year, and a half for points on a path.
    """
    order = np.lexsort((firsts, owners))
    owners, firsts, lasts = owners[order], firsts[order], lasts[order]
    is_followed = np.diff(owners, append=-1) == 0
    lasts = np.where(is_followed, np.minimum(lasts, np.roll(firsts, -1) - 1), lasts)
    regions = np.arange(owners[-1] + 1)
    begin, end = np.searchsorted(owners, regions), np.searchsorted(owners, regions, "right") - 1
    places = owners * _APART + firsts

    def at(time: float) -> Floats:
        found = np.searchsorted(places, regions * _APART + time, "right")
        before, after = np.clip(found - 1, begin, end), np.clip(found, begin, end)
        gap = (firsts[after] - lasts[before]) * (after > before)
        share = np.maximum(ratio(time - lasts[before], gap), 0).reshape(-1, *[1] * (values.ndim - 1))
        earlier = values[order[before]]
        return earlier + share * (values[order[after]] - earlier) if share.any() else earlier

    def course(start: int, length: int) -> Floats:
        return np.mean([at(start + year + lag) for year in range(length)], axis=0) if length else at(start)

    return course
