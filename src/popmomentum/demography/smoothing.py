"""Smoothing ages, as in Arriaga's "Population Analysis with Microcomputers".

Counts are in closed five-year groups from birth, and every formula keeps their total. Most split each
decade's total, T, afresh into its younger and its older half.
"""

import numpy as np

from popmomentum.demography.ages import Floats, ratio

FEWEST_GROUPS = 6
MOST_GROUPS = 16  # beyond 80, counts fall too steeply for these polynomials


def smooth_counts(counts: Floats, method: str) -> tuple[Floats, np.ndarray]:
    """Return the smoothed counts, and whether each series had a negative count that was set to 0."""
    result = united_nations(counts) if method == "un" else _resplit_decades(counts, method)
    has_negative = np.asarray((result < 0).any(axis=-1))
    clipped = np.maximum(result, 0)
    scale = ratio(counts.sum(axis=-1, keepdims=True), clipped.sum(axis=-1, keepdims=True))
    return np.where(has_negative[..., None], clipped * scale, result), has_negative


def _resplit_decades(counts: Floats, method: str) -> Floats:
    """Return the counts with each decade split by a method's formula. An odd last group stays as it is."""
    end = counts.shape[-1] // 2 * 2
    younger = counts[..., 0:end:2]
    decades = younger + counts[..., 1:end:2]
    if method == "strong":
        decades = _smooth_decades(decades)
    if method == "carrier_farrag":
        younger = carrier_farrag(decades, younger)
    elif method == "karup_king_newton":
        younger = karup_king_newton(decades, younger)
    else:  # "arriaga" or "strong"
        younger = arriaga(decades)
    result = counts.astype(float)
    result[..., 0:end:2] = younger
    result[..., 1:end:2] = decades - younger
    return result


def carrier_farrag(decades: Floats, younger: Floats) -> Floats:
    """Return the younger halves, where an inner decade's older is T / (1 + (T before / T after)^(1/4))."""
    before, after = decades[..., :-2] ** 0.25, decades[..., 2:] ** 0.25
    return _replace_inner(younger, decades[..., 1:-1] * ratio(before, before + after, 0.5))


def karup_king_newton(decades: Floats, younger: Floats) -> Floats:
    """Return the younger halves, of which an inner decade's is T / 2 + (T before - T after) / 16."""
    return _replace_inner(younger, decades[..., 1:-1] / 2 + (decades[..., :-2] - decades[..., 2:]) / 16)


def arriaga(decades: Floats) -> Floats:
    """Return the younger halves, where the older is (-T before + 11 T + 2 T after) / 24.

    The first and last decades have one-sided forms.
    """
    inner = (decades[..., :-2] + 13 * decades[..., 1:-1] - 2 * decades[..., 2:]) / 24
    first = (16 * decades[..., :1] - 5 * decades[..., 1:2] + decades[..., 2:3]) / 24
    last = (8 * decades[..., -1:] + 5 * decades[..., -2:-1] - decades[..., -3:-2]) / 24
    return np.concatenate([first, inner, last], axis=-1)


def united_nations(counts: Floats) -> Floats:
    """Return the counts as moving averages, with weights of (-1, 4, 10, 4, -1) / 16.

    They amount to moving a sixteenth of each third difference from a group to its neighbour. So the second
    group and the last but one give or take what the others gain or lose, and the total stays.
    """
    moved = np.diff(counts, 3) / 16
    result = counts.astype(float)
    result[..., 1:-2] -= moved
    result[..., 2:-1] += moved
    return result


def _smooth_decades(decades: Floats) -> Floats:
    """Return the decades, with the inner ones weighted by (1, 2, 1) / 4 and scaled to their old sum."""
    inner = decades[..., :-2] + 2 * decades[..., 1:-1] + decades[..., 2:]
    old_sum = decades[..., 1:-1].sum(axis=-1, keepdims=True)
    new_sum = inner.sum(axis=-1, keepdims=True)
    return _replace_inner(decades, inner * ratio(old_sum, new_sum))


def _replace_inner(values: Floats, inner: Floats) -> Floats:
    """Return the first and the last of the values, with `inner` between them."""
    return np.concatenate([values[..., :1], inner, values[..., -1:]], axis=-1)
