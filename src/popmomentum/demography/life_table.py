"""Period life tables. `female` is 1 for women, 0 for men and 0.5 for both sexes, one value a table."""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio, sum_from

# The slope of log mortality over adult ages, used where the neighbouring rates do not give one.
_USUAL_SLOPE = 0.09
_INVERSION_STEPS = 25


@dataclass(frozen=True)
class LifeTable:
    mx: Floats
    ax: Floats
    qx: Floats
    lx: Floats
    Lx: Floats
    ex: Floats


def from_rates(mx: Floats, ages: AgeGrid, female: Floats, given_ax: Floats | None = None) -> LifeTable:
    """The table of death rates whose open group's rate is above 0. `given_ax` may have NaN for unknowns."""
    n, m = ages.widths[:-1], mx[..., :-1]
    a = years_lived_by_dying(m, n, female)
    if given_ax is not None:
        a = np.where(given_ax[..., :-1] * m < 1, given_ax[..., :-1], a)
    q = n * m / (1 + (n - a) * m)
    lx = _joined(1, np.cumprod(1 - q, axis=-1))
    open_expectancy = 1 / mx[..., -1:]
    person_years = _joined(lx[..., :-1] * (n - (n - a) * q), lx[..., -1:] * open_expectancy)
    expectancy = ratio(sum_from(person_years), lx)
    return LifeTable(mx, _joined(a, open_expectancy), _joined(q, 1), lx, person_years, expectancy)


def years_lived_by_dying(mx: Floats, widths: Floats, female: Floats) -> Floats:
    """ax of closed groups that start at birth.

    Deaths within a group are taken to fall off as exp(-(m - k) t), where k is the local slope of log m.
    To first order this is Greville's n/2 - n^2 (m - k) / 12, and unlike it never leaves the interval.
    """
    slope = np.full(mx.shape, _USUAL_SLOPE)
    midpoints = np.cumsum(widths) - widths / 2
    growth = ratio(mx[..., 2:], mx[..., :-2])
    local = np.log(np.where(growth > 0, growth, 1)) / (midpoints[2:] - midpoints[:-2])
    slope[..., 1:-1] = np.where(growth > 0, np.clip(local, -0.15, 0.15), _USUAL_SLOPE)
    decay = widths * (mx - slope)
    decay = np.where(np.abs(decay) < 1e-4, 1e-4, np.minimum(decay, 500))
    ax = widths * (1 / decay - 1 / np.expm1(decay))

    first = mx[..., 0]
    ax[..., 0] = _infant(first, female) if widths[0] == 1 else _infants_and_children(first, widths[0])
    if tuple(widths[:2]) == (1, 4):
        ax[..., 1] = _child(first, female)
    # At ax = 1 / m nobody would survive the group.
    return np.minimum(ax, ratio(np.array(0.99), mx, np.inf))


def _infant(m0: Floats, female: Floats) -> Floats:
    """Andreev and Kingkade's a0."""
    girls = np.select([m0 < 0.01724, m0 < 0.06891], [0.14903 - 2.05527 * m0, 0.04667 + 3.88089 * m0], 0.31411)
    boys = np.select([m0 < 0.0230, m0 < 0.08307], [0.14929 - 1.99545 * m0, 0.02832 + 3.26021 * m0], 0.29915)
    return female * girls + (1 - female) * boys


def _child(m0: Floats, female: Floats) -> Floats:
    """Coale and Demeny's 4a1."""
    girls = np.where(m0 < 0.107, 1.522 - 1.518 * m0, 1.361)
    boys = np.where(m0 < 0.107, 1.651 - 2.816 * m0, 1.352)
    return female * girls + (1 - female) * boys


def _infants_and_children(rate: Floats, width: float) -> Floats:
    """ax of a first group such as 0-4, in which most who die are infants: fewer as mortality rises."""
    return np.minimum(0.52 + 2.6 * width * rate, 1.15) * (width / 5) ** 0.75


def rates_from_probabilities(qx: Floats, ages: AgeGrid, female: Floats) -> Floats:
    """The death rates that give these qx. NaN in the open group, and wherever qx is 1 or NaN."""
    n, usable = ages.widths[:-1], qx[..., :-1] < 1
    q = np.where(usable, qx[..., :-1], 0)
    m = -np.log1p(-q) / n
    for _ in range(_INVERSION_STEPS):
        m = q / (n - (n - years_lived_by_dying(m, n, female)) * q)
    return _joined(np.where(usable, m, np.nan), np.nan)


def probabilities_from_survivors(lx: Floats) -> Floats:
    """qx; NaN where nobody is left."""
    return _joined(1 - ratio(lx[..., 1:], lx[..., :-1], np.nan), 1)


def from_person_years(person_years: Floats, lx: Floats, ages: AgeGrid, given_mx: Floats) -> LifeTable:
    """The table around a published Lx, which stays as it is. `given_mx` may have NaN for unknowns."""
    survivors = _joined(lx[..., 1:], 0)
    deaths = lx - survivors
    expectancy = ratio(sum_from(person_years), lx)
    n = ages.spans
    ax = np.clip(np.where(deaths > 0, ratio(person_years - n * survivors, deaths), n / 2), 0, n)
    ax[..., -1] = expectancy[..., -1]
    # Published tables round to nobody at the highest ages; the last rate that they imply then stands.
    rates = np.where(np.isnan(given_mx), ratio(deaths, person_years, np.nan), given_mx)
    last_known = np.maximum.accumulate(np.where(np.isnan(rates), 0, np.arange(len(ages))), axis=-1)
    rates = np.take_along_axis(rates, last_known, axis=-1)
    return LifeTable(rates, ax, ratio(deaths, lx, 1), lx, person_years, expectancy)


def survivors_from_person_years(person_years: Floats, ages: AgeGrid) -> Floats:
    """An approximate lx: the slope of a spline through cumulative Lx, kept between the groups' averages."""
    from scipy.interpolate import CubicSpline

    alive = person_years[..., :-1] / ages.widths[:-1]
    # Infants die early in the first group, which would make the spline swing.
    cumulative = np.cumsum(person_years[..., :-1], axis=-1)
    slopes = CubicSpline(ages.starts[1:], cumulative, axis=-1)(ages.starts[1:], 1)
    lowest = _joined(alive[..., 1:], ratio(alive[..., -1:] ** 2, alive[..., -2:-1]))
    return np.minimum.accumulate(_joined(1, np.clip(slopes, lowest, alive)), axis=-1)


def _joined(first: np.ndarray | float, second: np.ndarray | float) -> Floats:
    """Two runs of ages end to end, of which one may be a single number."""
    tables = np.shape(first)[:-1] or np.shape(second)[:-1]
    parts = [np.full((*tables, 1), float(part)) if np.ndim(part) == 0 else part for part in (first, second)]
    return np.concatenate(parts, axis=-1)
