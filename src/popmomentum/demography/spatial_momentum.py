"""Where a system of regions ends at replacement (Rogers and Willekens): the exact limit of its projection.

A step moves people between regions for half its length, lets them survive and bear children by each region's
own life table, and moves them for the other half. With no moves, this is each region's closed SPE.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popmomentum.demography.ages import Floats
from popmomentum.demography.projection import by_sex, survival_ratios
from popmomentum.demography.schedules import Schedules
from popmomentum.demography.spatial import dominant_eigenvalue, exponential, renewal_limit


@dataclass(frozen=True)
class Moves:
    """Matrices by sex and age, for the younger and the older half of each age group."""

    younger: Floats
    older: Floats

    def over(self, years: float) -> "Moves":
        """From rates, the shares that are in each region so much later."""
        shares = [np.empty_like(self.younger) for _ in range(1 + (self.older is not self.younger))]
        for result, rates in zip(shares, (self.younger, self.older), strict=False):
            for cell in np.ndindex(rates.shape[:2]):
                result[cell] = exponential(rates[cell] * years)
        return Moves(shares[0], shares[-1])

    def mix(self, persons: Floats, half: int) -> Floats:
        """By shares, persons by run, region, sex and age."""
        columns = np.ascontiguousarray(persons.transpose(2, 3, 1, 0))
        return np.ascontiguousarray(((self.older if half else self.younger) @ columns).transpose(3, 2, 0, 1))


@dataclass(frozen=True)
class Stationary:
    population: Floats  # by region
    value: Floats  # what one more woman adds to their sum, by region and age


class System:
    def __init__(self, given: Schedules, rates: Moves) -> None:
        self.given, self.step = given, given.ages.widths[0]
        self.moves = rates.over(self.step / 2)
        self._lived = by_sex(given.female_years, given.male_years)
        self._survival = survival_ratios(self._lived)
        later = np.roll(given.fertility, -1, axis=-1) * self._survival[:, 0]
        self._daughters = self.step / 2 * (given.fertility + later) / (1 + given.sex_ratio[:, None])
        self._mothers = range(min(given.ages.fertile.stop, len(given.ages) - 1))

    @cached_property
    def proportional_factor(self) -> float:
        """The one factor on every region's fertility at which the system replaces itself."""
        return 1 / dominant_eigenvalue(self._renewal[0])

    @cached_property
    def cohort_factors(self) -> Floats:
        """Each region's factor, such that the girls born in every region replace themselves."""
        return np.asarray(np.linalg.lstsq(self._renewal[0].T, np.ones(len(self._lived)))[0], dtype=float)

    def stationary(self, factors: Floats) -> Stationary:
        """With each region's fertility times a factor of either kind."""
        reproduction, lagged, (women, men) = self._renewal
        persons = (women + men * self.given.sex_ratio) / self.step
        limit = (
            persons @ renewal_limit(*(factors[:, None] * each for each in (reproduction, lagged))) * factors
        )
        worth, value, to_come = limit.sum(axis=0), np.zeros(self.given.women.shape), np.zeros(len(factors))
        for age in reversed(self._mothers):
            later = self._survival[:, 0, age] * (value[:, age + 1] @ self.moves.younger[0, age + 1])
            value[:, age] = (worth * self._daughters[:, age] + later) @ self.moves.older[0, age]
        women = np.zeros(len(factors))
        for age in self._mothers:
            moved = self.moves.older[0, age] @ (women + self.given.women[:, age])
            to_come += self._daughters[:, age] * moved
            women = self.moves.younger[0, age + 1] @ (self._survival[:, 0, age] * moved)
        return Stationary(limit @ to_come, value)

    @property
    def years_lived(self) -> Floats:
        """By sex, region and region of birth."""
        return self._renewal[2]

    def stable_shares(self, growth_rate: float, girls: Floats) -> Floats:
        """The regions' shares of both sexes, where births grow at a rate and have these shares."""
        discounts = np.exp(-growth_rate * self.given.ages.midpoints)
        persons = np.zeros(len(girls))
        for sex, born in enumerate((girls, girls * self.given.sex_ratio)):
            persons += discounts @ np.array([alive[:, 0] for alive, _ in self._cohort(sex, born[:, None])])
        return persons / persons.sum()

    @cached_property
    def _renewal(self) -> tuple[Floats, Floats, Floats]:
        """For one born in each region: daughters, the same times her age in steps, and years lived by sex."""
        size = len(self._lived)
        (reproduction, lagged), years = np.zeros((2, 2, size, size))
        for sex in (0, 1):
            for age, (alive, moved) in enumerate(self._cohort(sex, np.eye(size))):
                years[sex] += self.step * alive
                if sex == 0 and age in self._mothers:
                    born = self._daughters[:, age, None] * moved
                    reproduction += born
                    lagged += (age + 1) * born
        return reproduction, lagged, years

    def _cohort(self, sex: int, born: Floats) -> Iterator[tuple[Floats, Floats]]:
        """By age, where each column of a step's births is at the start of a later step and in its middle."""
        younger, older, survival = self.moves.younger[sex], self.moves.older[sex], self._survival[:, sex]
        alive = younger[0] @ (born * self._lived[:, sex, :1] / self.step)
        for age in range(len(younger) - 1):
            moved = older[age] @ alive
            yield alive, moved
            alive = younger[age + 1] @ (survival[:, age, None] * moved)
        staying = younger[-1] @ (survival[:, -1, None] * older[-1])
        alive = np.linalg.solve(np.eye(len(alive)) - staying, alive)
        yield alive, older[-1] @ alive
