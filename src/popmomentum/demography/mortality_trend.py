"""The trend of mortality, fitted to deaths as Poisson counts: log m(x, t) = a(x) + b(x) t.

Arrays are by region, year and age group, and t is in years from the base year. A cell with no exposure is
left out. In the code, a is `level` and b is `change`. Regions with few deaths share a and b, as in Li and
Lee's method, and differ by one factor on all their rates.
"""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import Floats, ratio

_NEWTON_STEPS = 25
_SHARING_ROUNDS = 8
# Prior standard deviations, for deaths that vary by chance alone. They hold b smooth over age.
_BEND = 0.002  # of b's second differences
_SPREAD_OVER_AGE = 0.015  # of b about its mean
_PACE = 0.05  # of that mean
_LARGEST_STEP = 0.02  # in b
_LEAST_DISPERSION = 1e-6
_TRIAL_DISPERSION = 0.01
# A region's own b counts for nothing up to the first number of deaths, and fully from the second.
_AMPLE_DEATHS = (40_000, 100_000)
_SIGNIFICANT = 3  # standard errors
_RECENT_YEARS = 5
_PRIOR_DEATHS = 200  # at which an age's recent deaths count as much as the fitted curve


@dataclass(frozen=True)
class MortalityHistory:
    """The deaths and exposure of one sex, to which trends are fitted."""

    deaths: Floats
    exposure: Floats
    times: Floats  # by region and year
    is_modelled: np.ndarray  # by region: whether its rates are a model's, and so do not vary by chance

    def take(self, rows: np.ndarray) -> "MortalityHistory":
        return MortalityHistory(
            self.deaths[rows], self.exposure[rows], self.times[rows], self.is_modelled[rows]
        )

    def expected_deaths(self, level: Floats, change: Floats) -> Floats:
        """Return the deaths that a and b give."""
        return self.exposure * np.exp(level[:, None] + change[:, None] * self.times[..., None])


@dataclass(frozen=True)
class FittedTrend:
    """Each region's fitted death rates, and how they change."""

    rates: Floats  # by region and age group, in the base year
    change: Floats  # b: the yearly change in their logarithm
    own_share: Floats  # by region: how far b is its own and not the shared one
    error: Floats  # by region: the standard error of its overall pace
    dispersion: Floats  # by region: the variance of its deaths over that of Poisson counts, up to 1


def fit_trends(history: MortalityHistory, may_lend: np.ndarray) -> FittedTrend:
    """Return each region's trend. `may_lend` marks those whose deaths may shape the shared one."""
    # A trial fit is hardly smoothed, so that what is left over is chance and not the smoothing.
    level, change = _fit(history, np.full(len(may_lend), _TRIAL_DISPERSION))
    dispersion = np.where(
        history.is_modelled, _LEAST_DISPERSION, _estimate_dispersion(history, level, change)
    )
    level, change = _fit(history, dispersion)
    error = _pace_error(history, history.expected_deaths(level, change), dispersion)
    own_share = np.interp((history.deaths.sum(axis=(1, 2)) + 1) / dispersion, _AMPLE_DEATHS, [0, 1])
    weights = (1 - own_share) * may_lend  # each region's part in the shared trend
    if weights.any():
        rows = np.flatnonzero(own_share < 1)
        small = history.take(rows)
        shared_level, shared_change = _fit_shared_trend(small, weights[rows])
        shared_change = shared_change + _significant_excess(small, change[rows], shared_change, error[rows])
        share = own_share[rows, None]
        change[rows] = share * change[rows] + (1 - share) * shared_change
        level[rows] = _fit_own_level(small, shared_level, change[rows], dispersion[rows])
        error[rows] = np.minimum(error[rows], (weights / error**2).sum() ** -0.5)
        if np.count_nonzero(weights) == 1:  # the shared trend is that one region's
            own_share[weights > 0] = 1
    else:
        own_share[:] = 1
    return FittedTrend(
        _fit_recent_rates(history, level, change, dispersion), change, own_share, error, dispersion
    )


def _fit(history: MortalityHistory, dispersion: Floats) -> tuple[Floats, Floats]:
    """Return a and b by penalised likelihood. Each step solves for b, with a at its best given b."""
    deaths, times = history.deaths, history.times[..., None]
    groups = deaths.shape[-1]
    prior = _prior_precision(groups, dispersion)
    observed = deaths.sum(axis=1)
    change = np.zeros((len(deaths), groups))
    for _ in range(_NEWTON_STEPS):
        weights = history.expected_deaths(np.zeros(change.shape), change)
        weights = ratio(weights, weights.sum(axis=1, keepdims=True))
        centred = times - (weights * times).sum(axis=1, keepdims=True)
        score = (deaths * centred).sum(axis=1) - np.einsum("rab,rb->ra", prior, change)
        information = prior + (observed * (weights * centred**2).sum(axis=1))[..., None] * np.eye(groups)
        step = np.linalg.solve(information, score[..., None])[..., 0]
        change += np.clip(step, -_LARGEST_STEP, _LARGEST_STEP)
    at_risk = history.expected_deaths(np.zeros(change.shape), change).sum(axis=1)
    # Half a death stands in for none, so that the age's rate stays above 0.
    observed = np.where(observed > 0, observed, 0.5 * dispersion[:, None])
    return np.log(ratio(observed, at_risk, 1)), change


def _prior_precision(groups: int, dispersion: Floats) -> Floats:
    """Return each region's matrix of penalties on b, by age group and age group."""
    bends = np.diff(np.eye(groups), 2, axis=0)
    precision = bends.T @ bends / _BEND**2 + (np.eye(groups) - 1 / groups) / _SPREAD_OVER_AGE**2
    # Rates that do not vary by chance need no smoothing, but an age with no deaths still needs some.
    return dispersion[:, None, None] * (precision + 1 / (groups * _PACE) ** 2)


def _estimate_dispersion(history: MortalityHistory, level: Floats, change: Floats) -> Floats:
    """Return twice Pearson's chi-square for each degree of freedom, up to 1: more is misfit, not chance."""
    expected = history.expected_deaths(level, change)
    cells = (expected > 0).sum(axis=1)
    chi_square = ratio((history.deaths - expected) ** 2, expected).sum(axis=(1, 2))
    per_degree = ratio(chi_square, np.maximum(cells - 2, 0).sum(axis=-1), 1)
    # Chance alone gives about 1, and rarely under a half.
    return np.clip(2 * per_degree, _LEAST_DISPERSION, 1)


def _pace_error(history: MortalityHistory, expected: Floats, dispersion: Floats) -> Floats:
    """Return the standard error of a yearly change that is the same at all ages."""
    deaths = expected.sum(axis=-1)
    mean_time = ratio((deaths * history.times).sum(axis=-1), deaths.sum(axis=-1))
    information = (deaths * (history.times - mean_time[:, None]) ** 2).sum(axis=-1)
    return np.sqrt(ratio(dispersion, information, 1))


def _fit_shared_trend(history: MortalityHistory, weights: Floats) -> tuple[Floats, Floats]:
    """Return the one a and b of regions whose rates differ only by a factor each."""
    times, time_positions = np.unique(history.times, return_inverse=True)
    factors = np.ones(len(weights))

    def sum_regions(values: Floats) -> Floats:
        sums = np.zeros((1, len(times), values.shape[-1]))
        np.add.at(sums[0], time_positions, weights[:, None, None] * values)
        return sums

    deaths = sum_regions(history.deaths)
    for _ in range(_SHARING_ROUNDS):
        exposure = sum_regions(history.exposure * factors[:, None, None])
        pooled = MortalityHistory(deaths, exposure, times[None], is_modelled=np.zeros(1, dtype=bool))
        level, change = _fit(pooled, dispersion=np.ones(1))
        expected = history.expected_deaths(level, change).sum(axis=(1, 2))
        factors = ratio(history.deaths.sum(axis=(1, 2)), expected, 1)
    return level, change


def _significant_excess(
    history: MortalityHistory, change: Floats, shared_change: Floats, error: Floats
) -> Floats:
    """Return, as a column, how far each region's pace is from the shared one, less what chance might add."""
    deaths = history.deaths.sum(axis=1)
    excess = ratio((deaths * (change - shared_change)).sum(axis=-1), deaths.sum(axis=-1))
    return (np.sign(excess) * np.maximum(np.abs(excess) - _SIGNIFICANT * error, 0))[:, None]


def _fit_own_level(
    history: MortalityHistory, shared_level: Floats, change: Floats, dispersion: Floats
) -> Floats:
    """Return a: the shared one scaled to each region, and moved towards its own deaths where many."""
    every_year = np.ones(history.times.shape, dtype=bool)
    return np.log(_scale_to_deaths(history, shared_level, change, every_year, dispersion))


def _fit_recent_rates(history: MortalityHistory, level: Floats, change: Floats, dispersion: Floats) -> Floats:
    """Return the fitted rates of the base year, scaled to the deaths of the region's last years."""
    has_exposure = history.exposure.any(axis=-1)
    last_time = np.where(has_exposure, history.times, -np.inf).max(axis=-1, keepdims=True)
    return _scale_to_deaths(history, level, change, history.times > last_time - _RECENT_YEARS, dispersion)


def _scale_to_deaths(
    history: MortalityHistory, level: Floats, change: Floats, years: np.ndarray, dispersion: Floats
) -> Floats:
    """Return rates that give the deaths of the marked years in total, and by age as far as those tell."""
    expected = (history.expected_deaths(level, change) * years[..., None]).sum(axis=1)
    observed = (history.deaths * years[..., None]).sum(axis=1)
    one_death = dispersion[:, None]  # keeps a region with no deaths at all above 0
    all_observed = observed.sum(axis=-1, keepdims=True) + one_death
    all_expected = expected.sum(axis=-1, keepdims=True) + one_death
    overall = all_observed / all_expected
    prior = _PRIOR_DEATHS * dispersion[:, None]
    return np.exp(level) * overall * (observed + prior) / (expected * overall + prior)
