"""The trend of mortality, fitted to deaths as Poisson counts: log m(x, t) = a(x) + b(x) t.

Arrays are by region, year and age group, and t is in years from the base year. A cell with no exposure is
left out. Regions with few deaths share a and b, as in Li and Lee's method, and differ by a level.
"""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import Floats, ratio

_NEWTON_STEPS = 25
_SHARING_ROUNDS = 8
# Prior standard deviations, for deaths that vary by chance alone. They hold b smooth over age.
_BEND, _SPREAD_OVER_AGE, _PACE = 0.002, 0.015, 0.05
_LEAST_DISPERSION = 1e-6
# A region's own b counts for nothing up to the first number of deaths, and fully from the second.
_AMPLE_DEATHS = (40_000, 100_000)
_SIGNIFICANT = 3  # standard errors
_RECENT_YEARS = 5
_PRIOR_DEATHS = 200  # at which an age's recent deaths count as much as the fitted curve


@dataclass(frozen=True)
class History:
    deaths: Floats
    exposure: Floats
    times: Floats  # by region and year
    is_modelled: np.ndarray  # by region: whether its rates hold no chance

    def take(self, rows: np.ndarray) -> "History":
        return History(self.deaths[rows], self.exposure[rows], self.times[rows], self.is_modelled[rows])

    def expected(self, level: Floats, change: Floats) -> Floats:
        """Return the deaths that a and b give."""
        return self.exposure * np.exp(level[:, None] + change[:, None] * self.times[..., None])


@dataclass(frozen=True)
class Trend:
    rates: Floats  # by region and age group, in the base year
    change: Floats  # b: the yearly change in their logarithm
    own_share: Floats  # by region: how far b is its own and not the shared one
    error: Floats  # by region: the standard error of its overall pace
    dispersion: Floats  # by region: the variance of its deaths over that of Poisson counts, up to 1


def fit_trends(history: History, may_lend: np.ndarray) -> Trend:
    """Return each region's trend. `may_lend` marks those whose deaths may shape the shared one."""
    # Hardly smoothed, so that what is left over is chance and not the smoothing.
    level, change = _fit(history, np.full(len(may_lend), 0.01))
    dispersion = np.where(history.is_modelled, _LEAST_DISPERSION, _dispersion(history, level, change))
    level, change = _fit(history, dispersion)
    error = _pace_error(history, history.expected(level, change), dispersion)
    own_share = np.interp((history.deaths.sum(axis=(1, 2)) + 1) / dispersion, _AMPLE_DEATHS, [0, 1])
    weights = (1 - own_share) * may_lend
    if weights.any():
        rows = np.flatnonzero(own_share < 1)
        shared_level, shared_change = _shared(history.take(rows), weights[rows])
        # A pace that chance cannot explain is kept, but for what chance might have added to it.
        deaths = history.deaths[rows].sum(axis=1)
        apart = ratio((deaths * (change[rows] - shared_change)).sum(axis=-1), deaths.sum(axis=-1))
        shared_change = (
            shared_change
            + (np.sign(apart) * np.maximum(np.abs(apart) - _SIGNIFICANT * error[rows], 0))[:, None]
        )
        own = own_share[rows, None]
        change[rows] = own * change[rows] + (1 - own) * shared_change
        level[rows] = _own_pattern(history.take(rows), shared_level, change[rows], dispersion[rows])
        error[rows] = np.minimum(error[rows], (weights / error**2).sum() ** -0.5)
    if np.count_nonzero(weights) < 2:
        own_share[(weights > 0) | ~weights.any()] = 1
    return Trend(_recent_rates(history, level, change, dispersion), change, own_share, error, dispersion)


def _fit(history: History, dispersion: Floats) -> tuple[Floats, Floats]:
    """Return a and b by penalised likelihood. Each step solves for b, with a at its best given b."""
    deaths, times = history.deaths, history.times[..., None]
    groups = deaths.shape[-1]
    bends = np.diff(np.eye(groups), 2, axis=0)
    # Rates that hold no chance need no smoothing, but an age with no deaths still needs some.
    prior = bends.T @ bends / _BEND**2 + (np.eye(groups) - 1 / groups) / _SPREAD_OVER_AGE**2
    prior = dispersion[:, None, None] * (prior + 1 / (groups * _PACE) ** 2)
    observed, change = deaths.sum(axis=1), np.zeros((len(deaths), groups))
    for _ in range(_NEWTON_STEPS):
        weights = history.expected(np.zeros(change.shape), change)
        weights = ratio(weights, weights.sum(axis=1, keepdims=True))
        centred = times - (weights * times).sum(axis=1, keepdims=True)
        score = (deaths * centred).sum(axis=1) - np.einsum("rab,rb->ra", prior, change)
        information = prior + (observed * (weights * centred**2).sum(axis=1))[..., None] * np.eye(groups)
        step = np.linalg.solve(information, score[..., None])[..., 0]
        change += np.clip(step, -0.02, 0.02)
    at_risk = history.expected(np.zeros(change.shape), change).sum(axis=1)
    # Half a death stands in for none, so that the age's rate stays above 0.
    return np.log(ratio(np.where(observed > 0, observed, 0.5 * dispersion[:, None]), at_risk, 1)), change


def _dispersion(history: History, level: Floats, change: Floats) -> Floats:
    """Return Pearson's chi-square for each degree of freedom. A misfit of the model is not chance."""
    expected = history.expected(level, change)
    cells = (expected > 0).sum(axis=1)
    chi_square = ratio((history.deaths - expected) ** 2, expected).sum(axis=(1, 2))
    found = ratio(chi_square, np.maximum(cells - 2, 0).sum(axis=-1), 1)
    # Chance alone gives about 1, and rarely under a half.
    return np.clip(2 * found, _LEAST_DISPERSION, 1)


def _pace_error(history: History, expected: Floats, dispersion: Floats) -> Floats:
    """Return the standard error of a yearly change that is the same at all ages."""
    deaths = expected.sum(axis=-1)
    middle = ratio((deaths * history.times).sum(axis=-1), deaths.sum(axis=-1))
    return np.sqrt(ratio(dispersion, (deaths * (history.times - middle[:, None]) ** 2).sum(axis=-1), 1))


def _shared(history: History, weights: Floats) -> tuple[Floats, Floats]:
    """Return the one a and b of regions that differ by a level, c."""
    times, year = np.unique(history.times, return_inverse=True)
    own_level = np.ones(len(weights))

    def added(values: Floats) -> Floats:
        sums = np.zeros((1, len(times), values.shape[-1]))
        np.add.at(sums[0], year, weights[:, None, None] * values)
        return sums

    deaths = added(history.deaths)
    for _ in range(_SHARING_ROUNDS):
        exposure = added(history.exposure * own_level[:, None, None])
        level, change = _fit(History(deaths, exposure, times[None], np.zeros(1, dtype=bool)), np.ones(1))
        expected = history.expected(level, change).sum(axis=(1, 2))
        own_level = ratio(history.deaths.sum(axis=(1, 2)), expected, 1)
    return level, change


def _own_pattern(history: History, shared: Floats, change: Floats, dispersion: Floats) -> Floats:
    """Return a: the shared one at each region's level, moved towards its own deaths where those are many."""
    every_year = np.ones(history.times.shape, dtype=bool)
    return np.log(_towards_deaths(history, shared, change, every_year, dispersion))


def _recent_rates(history: History, level: Floats, change: Floats, dispersion: Floats) -> Floats:
    """Return the fitted rates of the base year, at the level of the region's last years."""
    has_deaths = history.exposure.any(axis=-1)
    last = np.where(has_deaths, history.times, -np.inf).max(axis=-1, keepdims=True)
    return _towards_deaths(history, level, change, history.times > last - _RECENT_YEARS, dispersion)


def _towards_deaths(
    history: History, level: Floats, change: Floats, years: np.ndarray, dispersion: Floats
) -> Floats:
    """Return rates that give the deaths of some years in total, and at each age as far as those tell."""
    expected = (history.expected(level, change) * years[..., None]).sum(axis=1)
    observed = (history.deaths * years[..., None]).sum(axis=1)
    one = dispersion[:, None]  # keeps a region with no deaths at all above 0
    overall = (observed.sum(axis=-1, keepdims=True) + one) / (expected.sum(axis=-1, keepdims=True) + one)
    prior = _PRIOR_DEATHS * dispersion[:, None]
    return np.exp(level) * overall * (observed + prior) / (expected * overall + prior)
