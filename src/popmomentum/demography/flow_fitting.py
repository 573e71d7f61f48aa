"""Filling in flows between regions. Matrices are by destination and origin. A cell is a sex and age group.

A fitted flow is the product of its destination's pull and its origin's push.
"""

import numpy as np

from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.spatial import matrix_exponential

_MOST_EXCESS = 1.02  # less than this is taken as rounding, and the fit comes near enough
_MARGIN_ROUNDS = 5000
_AGE_ROUNDS = 50
_RATE_ROUNDS = 50


def fit_to_margins(arrivals: Floats, departures: Floats) -> Floats:
    """Return a matrix with these margins and an empty diagonal, by iterative proportional fitting.

    Arrivals and departures must have the same sum. The result is all 0 if a region has more arrivals than the
    others have departures, as no matrix then exists.
    """
    pull, push = np.zeros_like(arrivals), np.ones_like(departures)
    if (arrivals > (departures.sum() - departures) * _MOST_EXCESS).any():
        return np.outer(pull, push)
    for _ in range(_MARGIN_ROUNDS):
        previous_pull = pull
        pull = ratio(arrivals, push.sum() - push)
        push = ratio(departures, pull.sum() - pull)
        if np.allclose(pull, previous_pull, rtol=1e-12, atol=0):
            break
    return np.outer(pull, push) * (1 - np.eye(len(pull)))


def spread_over_ages(
    totals: Floats, persons: Floats, rates: Floats, arrivals: Floats, departures: Floats
) -> Floats:
    """Return a matrix of flows for each cell, which add up to the matrix `totals`.

    Each total is spread as `rates`, by cell, act on its origin's `persons`, by region and cell. The flows are
    then fitted to the shapes over cells of each region's arrivals and departures, where those are not 0.
    """
    pull, push = np.broadcast_to(rates, persons.shape), persons
    wanted_arrivals = _spread_totals(totals.sum(axis=1), arrivals)
    wanted_departures = _spread_totals(totals.sum(axis=0), departures)
    if arrivals.any() or departures.any():
        for _ in range(_AGE_ROUNDS):
            pair_factors = ratio(totals, pull @ push.T)
            push = np.where(
                np.isnan(wanted_departures), push, ratio(wanted_departures, pair_factors.T @ pull)
            )
            pull = np.where(np.isnan(wanted_arrivals), pull, ratio(wanted_arrivals, pair_factors @ push))
    flows = np.einsum("ji,jc,ic->cji", ratio(totals, pull @ push.T), pull, push, order="C")
    # Two regions whose shapes share no cell keep their flow, at the plain rates.
    unfitted = ratio(totals * (pull @ push.T == 0), (persons @ rates)[None])
    if unfitted.any():
        return flows + unfitted * (persons * rates).T[:, None]
    return flows


def _spread_totals(totals: Floats, shapes: Floats) -> Floats:
    """Return each region's total, spread over cells in proportion to its shape; NaN if that is all 0."""
    return ratio(shapes, shapes.sum(axis=1, keepdims=True), np.nan) * totals[:, None]


def set_leaving_diagonal(rates: Floats) -> Floats:
    """Set the diagonal to minus each origin's rate of leaving, in place, and return the same array."""
    regions = np.arange(rates.shape[-1])
    rates[..., regions, regions] = 0
    rates[..., regions, regions] = -rates.sum(axis=-2)
    return rates


def convert_transitions_to_rates(transitions: Floats) -> Floats:
    """Return the rates of moving, per period, that give a census's transitions over that period.

    A transition is the share of an origin's survivors who are in another region at the end. So the rates
    allow for those who moved twice, or left and came back.
    """
    rates = set_leaving_diagonal(transitions.copy())
    for _ in range(_RATE_ROUNDS):
        implied = matrix_exponential(rates)
        if np.abs(implied - transitions)[transitions > 0].max(initial=0) < 1e-6:
            break
        rates = set_leaving_diagonal(rates * ratio(transitions, implied))
    return rates
