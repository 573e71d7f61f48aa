"""Rogers' multiregional life table and net reproduction. In every matrix, columns are origins."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats

_LOWEST_RATE = 1e-9  # M must have an inverse
_MOST_STEPS = 50


def matrix_exponential(matrices: Floats) -> Floats:
    """Return the matrix exponential, for matrices with nothing negative off the diagonal."""
    from scipy.linalg import expm  # slow to import, and most datasets never need it

    result = expm(matrices)
    return np.maximum(result, 0, out=result)


def multiregional_person_years(death_rates: Floats, moving: Iterable[Floats], ages: AgeGrid) -> Floats:
    """Return L(x) by closed age group, region of residence and region of birth, from rates by region and age.

    `moving` has each age's rates from i to j at [j, i], and minus their sum on the diagonal. With
    M = deaths - moving, l(x + n) = exp(-n M) l(x) and L(x) = inv(M) (l(x) - l(x + n)).
    """
    # NumPy's threads and SciPy's hinder each other, so a loop keeps to one library.
    from scipy.linalg import blas, lu_factor, lu_solve

    alive = np.eye(len(death_rates))
    lived = np.empty((len(ages), *alive.shape))
    for age, (width, rates) in enumerate(zip(ages.widths, moving, strict=True)):
        decrement = np.diag(np.maximum(death_rates[:, age], _LOWEST_RATE)) - rates
        survivors = blas.dgemm(1, matrix_exponential(-width * decrement), alive)
        lived[age] = np.maximum(lu_solve(lu_factor(decrement), alive - survivors), 0)
        alive = survivors
    return lived


def dominant_eigenvalue(matrix: Floats) -> float:
    return float(np.linalg.eigvals(matrix).real.max())


def renewal_limit(reproduction: Floats, lagged: Floats) -> Floats:
    """Return the matrix that turns all the daughters of those now alive into the births that follow for ever.

    `reproduction` has a dominant eigenvalue of 1, and `lagged` weights its terms by the mother's age. The
    eigenvalue is repeated where several parts of a system each keep their people.
    """
    left, singular_values, right = np.linalg.svd(np.eye(len(reproduction)) - reproduction)
    repeats = max(int((singular_values < 1e-10).sum()), 1)
    # The left and the right eigenvectors of that eigenvalue.
    reproductive_values, stable_births = left[:, -repeats:].T, right[-repeats:].T
    weights = np.linalg.solve(reproductive_values @ lagged @ stable_births, reproductive_values)
    return np.maximum(stable_births @ weights, 0)


@dataclass(frozen=True)
class StableSystem:
    """Where constant rates of fertility, mortality and moving lead a system of regions."""

    reproduction: Floats  # daughters born in each region, to a girl born in each
    nrr: float  # the dominant eigenvalue of that matrix
    growth_rate: float
    births: Floats  # the regions' shares of girls born


def solve_stable_system(lived: Floats, daughters: Floats, ages: AgeGrid, births: Floats) -> StableSystem:
    """Return the stable system of L(x), `lived`, and F, the daughters a year per woman by region and age.

    r gives sum(exp(-r a) F L) a dominant eigenvalue of 1, and is found by the secant method. The regions'
    present `births` settle the shares of parts that each keep their people.
    """
    midpoints = ages.midpoints[ages.fertile]
    maternity = daughters.T[ages.fertile, :, None] * lived[ages.fertile]

    def sum_maternity(rate: float, power: int = 0) -> Floats:
        """Return the matrix sum(a^power exp(-r a) F L)."""
        return np.tensordot(midpoints**power * np.exp(-rate * midpoints), maternity, 1)

    reproduction = sum_maternity(0)
    nrr = dominant_eigenvalue(reproduction)
    rate = 0.0
    excess = np.log(nrr)
    slope = -sum_maternity(0, power=1).sum() / reproduction.sum()
    for _ in range(_MOST_STEPS):
        if abs(excess) < 1e-12:
            break
        change = -excess / slope
        rate += change
        previous_excess = excess
        excess = np.log(dominant_eigenvalue(sum_maternity(rate)))
        slope = (excess - previous_excess) / change
    stable_births = renewal_limit(sum_maternity(rate), sum_maternity(rate, power=1)) @ births
    return StableSystem(reproduction, nrr, rate, stable_births / stable_births.sum())
