"""Period life tables. `female` is 1 for women, 0 for men and 0.5 for both sexes, one value a table."""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio, sum_at_and_above

# The slope of log mortality over adult ages, used where the neighbouring rates do not give one.
_USUAL_SLOPE = 0.09
_STEEPEST_SLOPE = 0.15
_INVERSION_STEPS = 25


@dataclass(frozen=True)
class LifeTable:
    """The columns of a batch of life tables, each by table and age."""

    mx: Floats  # the death rate
    ax: Floats  # the years lived in the group by those who die in it
    qx: Floats  # the probability of dying in the group
    lx: Floats  # the survivors to its start, of one birth
    Lx: Floats  # the person-years lived in it
    ex: Floats  # the life expectancy at its start


def compute_from_rates(
    mx: Floats, ages: AgeGrid, female: Floats, given_ax: Floats | None = None
) -> LifeTable:
    """Return the tables of death rates, whose open group's must be above 0. `given_ax` is NaN if unknown."""
    # The textbook's symbols, for the closed groups.
    n, m = ages.widths[:-1], mx[..., :-1]
    a = years_lived_by_dying(m, n, female)
    if given_ax is not None:
        a = np.where(given_ax[..., :-1] * m < 1, given_ax[..., :-1], a)
    q = n * m / (1 + (n - a) * m)
    lx = _join_ages(1, np.cumprod(1 - q, axis=-1))
    open_expectancy = 1 / mx[..., -1:]
    person_years = _join_ages(lx[..., :-1] * (n - (n - a) * q), lx[..., -1:] * open_expectancy)
    expectancy = ratio(sum_at_and_above(person_years), lx)
    return LifeTable(mx, _join_ages(a, open_expectancy), _join_ages(q, 1), lx, person_years, expectancy)


def years_lived_by_dying(mx: Floats, widths: Floats, female: Floats) -> Floats:
    """Return ax for closed groups, of which the first starts at birth.

    Deaths within a group are taken to fall off as exp(-(m - k) t), where k is the local slope of log m.
    To first order this is Greville's n/2 - n^2 (m - k) / 12, and unlike it never leaves the interval.
    """
    slope = np.full(mx.shape, _USUAL_SLOPE)
    midpoints = np.cumsum(widths) - widths / 2
    rise = ratio(mx[..., 2:], mx[..., :-2])  # from the group before to the group after
    local_slope = np.log(np.where(rise > 0, rise, 1)) / (midpoints[2:] - midpoints[:-2])
    local_slope = np.clip(local_slope, -_STEEPEST_SLOPE, _STEEPEST_SLOPE)
    slope[..., 1:-1] = np.where(rise > 0, local_slope, _USUAL_SLOPE)
    decay = widths * (mx - slope)
    decay = np.where(np.abs(decay) < 1e-4, 1e-4, np.minimum(decay, 500))
    ax = widths * (1 / decay - 1 / np.expm1(decay))

    first_rate = mx[..., 0]
    if widths[0] == 1:
        ax[..., 0] = _infant_ax(first_rate, female)
    else:
        ax[..., 0] = _wide_first_group_ax(first_rate, widths[0])
    if tuple(widths[:2]) == (1, 4):
        ax[..., 1] = _child_ax(first_rate, female)
    # At ax = 1 / m nobody would survive the group.
    return np.minimum(ax, ratio(np.array(0.99), mx, np.inf))


def _infant_ax(m0: Floats, female: Floats) -> Floats:
    """Return Andreev and Kingkade's a0."""
    girls = np.select([m0 < 0.01724, m0 < 0.06891], [0.14903 - 2.05527 * m0, 0.04667 + 3.88089 * m0], 0.31411)
    boys = np.select([m0 < 0.0230, m0 < 0.08307], [0.14929 - 1.99545 * m0, 0.02832 + 3.26021 * m0], 0.29915)
    return female * girls + (1 - female) * boys


def _child_ax(m0: Floats, female: Floats) -> Floats:
    """Return Coale and Demeny's 4a1."""
    girls = np.where(m0 < 0.107, 1.522 - 1.518 * m0, 1.361)
    boys = np.where(m0 < 0.107, 1.651 - 2.816 * m0, 1.352)
    return female * girls + (1 - female) * boys


def _wide_first_group_ax(rate: Floats, width: float) -> Floats:
    """Return ax for a first group such as 0-4, where most who die are infants: fewer as mortality rises."""
    return np.minimum(0.52 + 2.6 * width * rate, 1.15) * (width / 5) ** 0.75


def rates_from_probabilities(qx: Floats, ages: AgeGrid, female: Floats) -> Floats:
    """Return the death rates that give these qx. NaN in the open group, and wherever qx is 1 or NaN."""
    n, usable = ages.widths[:-1], qx[..., :-1] < 1
    q = np.where(usable, qx[..., :-1], 0)
    m = -np.log1p(-q) / n
    for _ in range(_INVERSION_STEPS):
        m = q / (n - (n - years_lived_by_dying(m, n, female)) * q)
    return _join_ages(np.where(usable, m, np.nan), np.nan)


def probabilities_from_survivors(lx: Floats) -> Floats:
    """Return qx; NaN where nobody is left."""
    return _join_ages(1 - ratio(lx[..., 1:], lx[..., :-1], np.nan), 1)


def compute_from_person_years(person_years: Floats, lx: Floats, ages: AgeGrid, given_mx: Floats) -> LifeTable:
    """Return the tables of a published Lx, which stays as it is. `given_mx` is NaN where unknown."""
    survivors = _join_ages(lx[..., 1:], 0)
    deaths = lx - survivors
    expectancy = ratio(sum_at_and_above(person_years), lx)
    n = ages.spans
    ax = np.clip(np.where(deaths > 0, ratio(person_years - n * survivors, deaths), n / 2), 0, n)
    ax[..., -1] = expectancy[..., -1]
    # Published tables round to nobody at the highest ages; the last rate that they imply then stands.
    rates = np.where(np.isnan(given_mx), ratio(deaths, person_years, np.nan), given_mx)
    last_known = np.maximum.accumulate(np.where(np.isnan(rates), 0, np.arange(len(ages))), axis=-1)
    rates = np.take_along_axis(rates, last_known, axis=-1)
    return LifeTable(rates, ax, ratio(deaths, lx, 1), lx, person_years, expectancy)


def survivors_from_person_years(person_years: Floats, ages: AgeGrid) -> Floats:
    """Return an approximate lx: the slope of a spline through cumulative Lx, between the groups' averages."""
    from scipy.interpolate import CubicSpline

    alive = person_years[..., :-1] / ages.widths[:-1]
    # Infants die early in the first group, which would make the spline swing.
    cumulative = np.cumsum(person_years[..., :-1], axis=-1)
    slopes = CubicSpline(ages.starts[1:], cumulative, axis=-1)(ages.starts[1:], 1)
    alive_in_next = _join_ages(alive[..., 1:], ratio(alive[..., -1:] ** 2, alive[..., -2:-1]))
    return np.minimum.accumulate(_join_ages(1, np.clip(slopes, alive_in_next, alive)), axis=-1)


def _join_ages(younger: np.ndarray | float, older: np.ndarray | float) -> Floats:
    """Return two ranges of ages end to end. One may be a number, which is one group of every table."""
    if np.ndim(younger) == 0:
        younger = np.full((*np.shape(older)[:-1], 1), float(younger))
    if np.ndim(older) == 0:
        older = np.full((*np.shape(younger)[:-1], 1), float(older))
    return np.concatenate([younger, older], axis=-1)
