"""Rogers' multiregional life table and net reproduction. In every matrix, columns are origins."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats

_LOWEST_RATE = 1e-9  # M must have an inverse
_MOST_STEPS = 50


def exponential(matrices: Floats) -> Floats:
    """exp(Q), for matrices with nothing negative off the diagonal."""
    from scipy.linalg import expm  # slow to import, and most datasets never need it

    result = expm(matrices)
    return np.maximum(result, 0, out=result)


def person_years(death_rates: Floats, moving: Iterable[Floats], ages: AgeGrid) -> Floats:
    """L(x) by closed age group, region of residence and region of birth, from rates by region and age.

    `moving` has each age's rates from i to j at [j, i], and minus their sum on the diagonal. With
    M = deaths - moving, l(x + n) = exp(-n M) l(x) and L(x) = inv(M) (l(x) - l(x + n)).
    """
    # NumPy's threads and SciPy's hinder each other, so a loop keeps to one library.
    from scipy.linalg import blas, lu_factor, lu_solve

    alive = np.eye(len(death_rates))
    lived = np.empty((len(ages), *alive.shape))
    for age, (width, rates) in enumerate(zip(ages.widths, moving, strict=True)):
        decrement = np.diag(np.maximum(death_rates[:, age], _LOWEST_RATE)) - rates
        survivors = blas.dgemm(1, exponential(-width * decrement), alive)
        lived[age] = np.maximum(lu_solve(lu_factor(decrement), alive - survivors), 0)
        alive = survivors
    return lived


def dominant_eigenvalue(matrix: Floats) -> float:
    return float(np.linalg.eigvals(matrix).real.max())


def renewal_limit(reproduction: Floats, lagged: Floats) -> Floats:
    """The matrix that turns all the daughters of those now alive into the births that follow for ever.

    `reproduction` has a dominant eigenvalue of 1, and `lagged` weights its terms by the mother's age. The
    eigenvalue is repeated where several parts of a system each keep their people.
    """
    left, sizes, right = np.linalg.svd(np.eye(len(reproduction)) - reproduction)
    count = max(int((sizes < 1e-10).sum()), 1)
    values, shapes = left[:, -count:].T, right[-count:].T
    return np.maximum(shapes @ np.linalg.solve(values @ lagged @ shapes, values), 0)


@dataclass(frozen=True)
class StableSystem:
    reproduction: Floats  # daughters born in each region, to a girl born in each
    nrr: float
    growth_rate: float
    births: Floats  # the regions' shares of girls born


def stable_system(lived: Floats, daughters: Floats, ages: AgeGrid, births: Floats) -> StableSystem:
    """From L(x), and daughters per woman by region and age. r gives sum(exp(-r a) F L) a root of 1."""
    midpoints = ages.midpoints[ages.fertile]
    maternity = daughters.T[ages.fertile, :, None] * lived[ages.fertile]

    def discounted(rate: float, power: int = 0) -> Floats:
        return np.tensordot(midpoints**power * np.exp(-rate * midpoints), maternity, 1)

    nrr = dominant_eigenvalue(discounted(0))
    rate, excess, slope = 0.0, np.log(nrr), -discounted(0, 1).sum() / discounted(0).sum()
    for _ in range(_MOST_STEPS):
        if abs(excess) < 1e-12:
            break
        change, before = -excess / slope, excess
        rate += change
        excess = np.log(dominant_eigenvalue(discounted(rate)))
        slope = (excess - before) / change
    stable_births = renewal_limit(discounted(rate), discounted(rate, 1)) @ births
    return StableSystem(discounted(0), nrr, rate, stable_births / stable_births.sum())
