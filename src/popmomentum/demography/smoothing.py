"""Smoothing counts in closed five-year groups from birth, as in Arriaga's "Population Analysis with
Microcomputers". Every formula keeps the total."""

from collections.abc import Callable

import numpy as np

from popmomentum.demography.ages import Floats, ratio

FEWEST_GROUPS, MOST_GROUPS = 6, 16  # beyond 80, counts fall too steeply for these polynomials


def smoothed(counts: Floats, method: str) -> tuple[Floats, np.ndarray]:
    """The smoothed counts, and the series in which a negative count had to be prevented."""
    result = counts.astype(float)
    if method == "un":
        result = united_nations(counts)
    else:
        paired = counts.shape[-1] // 2 * 2
        younger, decades = counts[..., 0:paired:2], counts[..., 0:paired:2] + counts[..., 1:paired:2]
        decades = _evened(decades) if method == "strong" else decades
        younger = _YOUNGER_HALVES[method](decades, younger)
        result[..., 0:paired:2], result[..., 1:paired:2] = younger, decades - younger
    limited, kept = np.asarray((result < 0).any(axis=-1)), np.maximum(result, 0)
    scale = ratio(counts.sum(axis=-1, keepdims=True), kept.sum(axis=-1, keepdims=True))
    return np.where(limited[..., None], kept * scale, result), limited


def carrier_farrag(decades: Floats, younger: Floats) -> Floats:
    """The older half of a decade is T / (1 + (T before / T after)^(1/4))."""
    before, after = decades[..., :-2] ** 0.25, decades[..., 2:] ** 0.25
    return _within(younger, decades[..., 1:-1] * ratio(before, before + after, 0.5))


def karup_king_newton(decades: Floats, younger: Floats) -> Floats:
    """The younger half is T / 2 + (T before - T after) / 16."""
    return _within(younger, decades[..., 1:-1] / 2 + (decades[..., :-2] - decades[..., 2:]) / 16)


def arriaga(decades: Floats, _: Floats) -> Floats:
    """The older half is (-T before + 11 T + 2 T after) / 24, with one-sided forms at both ends."""
    inner = (decades[..., :-2] + 13 * decades[..., 1:-1] - 2 * decades[..., 2:]) / 24
    first = (16 * decades[..., :1] - 5 * decades[..., 1:2] + decades[..., 2:3]) / 24
    last = (8 * decades[..., -1:] + 5 * decades[..., -2:-1] - decades[..., -3:-2]) / 24
    return np.concatenate([first, inner, last], axis=-1)


def united_nations(counts: Floats) -> Floats:
    """Weights of (-1, 4, 10, 4, -1) / 16.

    They amount to moving a sixteenth of each third difference from a group to its neighbour. So the second
    group and the last but one give or take what the others gain or lose, and the total stays.
    """
    moved = np.diff(counts, 3) / 16
    result = counts.astype(float)
    result[..., 1:-2] -= moved
    result[..., 2:-1] += moved
    return result


def _evened(decades: Floats) -> Floats:
    """Inner decades weighted by (1, 2, 1) / 4, and scaled to their old sum."""
    inner = decades[..., :-2] + 2 * decades[..., 1:-1] + decades[..., 2:]
    old, new = (each.sum(axis=-1, keepdims=True) for each in (decades[..., 1:-1], inner))
    return _within(decades, inner * ratio(old, new))


def _within(ends: Floats, inner: Floats) -> Floats:
    return np.concatenate([ends[..., :1], inner, ends[..., -1:]], axis=-1)


_YOUNGER_HALVES: dict[str, Callable[[Floats, Floats], Floats]] = {
    "carrier_farrag": carrier_farrag,
    "karup_king_newton": karup_king_newton,
    "arriaga": arriaga,
    "strong": arriaga,
}
