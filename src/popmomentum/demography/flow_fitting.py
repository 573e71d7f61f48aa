"""Filling in flows between regions. Matrices are by destination and origin; `cells` are sexes and ages."""

import numpy as np

from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.spatial import exponential

_MOST_EXCESS = 1.02  # less than this is taken as rounding, and the fit comes near enough
_ROUNDS, _AGE_ROUNDS, _RATE_ROUNDS = 5000, 50, 50


def from_margins(arrivals: Floats, departures: Floats) -> Floats:
    """Iterative proportional fitting of a matrix with an empty diagonal. The two sums must be equal.

    It is all 0 if a region has more arrivals than the others have departures, as no matrix then exists.
    """
    pull, push = np.zeros_like(arrivals), np.ones_like(departures)
    if (arrivals > (departures.sum() - departures) * _MOST_EXCESS).any():
        return np.outer(pull, push)
    for _ in range(_ROUNDS):
        before, pull = pull, ratio(arrivals, push.sum() - push)
        push = ratio(departures, pull.sum() - pull)
        if np.allclose(pull, before, rtol=1e-12, atol=0):
            break
    return np.outer(pull, push) * (1 - np.eye(len(pull)))


def with_ages(totals: Floats, persons: Floats, rates: Floats, arrivals: Floats, departures: Floats) -> Floats:
    """Totals spread over cells, as `rates` act on each origin's `persons`.

    They are then fitted to the shapes of each region's arrivals and departures, where those are not 0.
    """
    pull, push = np.broadcast_to(rates, persons.shape), persons
    coming, going = (
        ratio(shape, shape.sum(axis=1, keepdims=True), np.nan) * totals.sum(axis=axis)[:, None]
        for axis, shape in ((1, arrivals), (0, departures))
    )
    for _ in range(_AGE_ROUNDS if arrivals.any() or departures.any() else 0):
        pairs = ratio(totals, pull @ push.T)
        push = np.where(np.isnan(going), push, ratio(going, pairs.T @ pull))
        pull = np.where(np.isnan(coming), pull, ratio(coming, pairs @ push))
    # Two regions whose shapes share no cell keep their flow, at the plain rates.
    unfitted = ratio(totals * (pull @ push.T == 0), (persons @ rates)[None])
    spread = np.einsum("ji,jc,ic->cji", ratio(totals, pull @ push.T), pull, push, order="C")
    return spread + unfitted * (persons * rates).T[:, None] if unfitted.any() else spread


def with_diagonal(rates: Floats) -> Floats:
    """The same array, with minus each origin's rate of leaving on the diagonal."""
    regions = np.arange(rates.shape[-1])
    rates[..., regions, regions] = 0
    rates[..., regions, regions] = -rates.sum(axis=-2)
    return rates


def rates_behind(moved: Floats) -> Floats:
    """The rates over a period that leave these shares of each origin's survivors in each other region.

    So they allow for those who moved twice, or left and came back.
    """
    rates = with_diagonal(moved.copy())
    for _ in range(_RATE_ROUNDS):
        reached = exponential(rates)
        if np.abs(reached - moved)[moved > 0].max(initial=0) < 1e-6:
            break
        rates = with_diagonal(rates * ratio(moved, reached))
    return rates
