"""Where a system of regions ends at replacement (Rogers and Willekens): the exact limit of its projection.

A step moves people between regions for half its length, lets them survive and bear children by each region's
own life table, and moves them for the other half. With no moves, this is each region's closed SPE.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from popmomentum.demography.ages import Floats
from popmomentum.demography.projection import OLDER_HALF, stack_sexes, survival_ratios
from popmomentum.demography.schedules import Schedules
from popmomentum.demography.spatial import dominant_eigenvalue, matrix_exponential, renewal_limit

_FEMALE, _MALE = 0, 1


@dataclass(frozen=True)
class MoveMatrices:
    """Rates of moving, or the shares that have moved, by sex, age, destination and origin."""

    younger: Floats  # in the younger half of each age group
    older: Floats  # in the older half; often the same array

    def convert_to_shares(self, years: float) -> "MoveMatrices":
        """Return, from rates, the shares of each origin's people who are in each region some years later."""
        younger = _shares_after(self.younger, years)
        if self.older is self.younger:
            return MoveMatrices(younger, younger)
        return MoveMatrices(younger, _shares_after(self.older, years))

    def mix(self, persons: Floats, half: int) -> Floats:
        """Return persons, by scenario, region, sex and age, once these shares of them have moved."""
        shares = self.older if half == OLDER_HALF else self.younger
        columns = np.ascontiguousarray(persons.transpose(2, 3, 1, 0))
        return np.ascontiguousarray((shares @ columns).transpose(3, 2, 0, 1))


def _shares_after(rates: Floats, years: float) -> Floats:
    shares = np.empty_like(rates)
    for sex_and_age in np.ndindex(rates.shape[:2]):
        shares[sex_and_age] = matrix_exponential(rates[sex_and_age] * years)
    return shares


@dataclass(frozen=True)
class StationarySystem:
    """Where a system ends at replacement fertility."""

    population: Floats  # by region
    value: Floats  # what one more woman adds to their sum, by region and age


class _Lifetime(NamedTuple):
    """What comes of one birth: matrices by the region where it happens and the region of that birth."""

    reproduction: Floats  # a girl's daughters
    lagged: Floats  # the same, each times her age in steps
    years_lived: Floats  # a matrix for each sex


class RegionalSystem:
    """Regions whose people move between them at constant rates, and keep each region's life table."""

    def __init__(self, schedules: Schedules, rates: MoveMatrices) -> None:
        self.schedules = schedules
        self.step = schedules.ages.widths[0]  # in years
        self.moves = rates.convert_to_shares(self.step / 2)
        self._person_years = stack_sexes(schedules.female_years, schedules.male_years)
        self._survival = survival_ratios(self._person_years)
        # A woman's daughters in a step, by region and age: half at her own rate, and half at the next age's.
        next_fertility = np.roll(schedules.fertility, -1, axis=-1) * self._survival[:, _FEMALE]
        self._daughters = (
            self.step / 2 * (schedules.fertility + next_fertility) / (1 + schedules.sex_ratio[:, None])
        )
        self._mothers_ages = range(min(schedules.ages.fertile.stop, len(schedules.ages) - 1))

    @cached_property
    def proportional_factor(self) -> float:
        """The one factor on every region's fertility at which the system replaces itself."""
        return 1 / dominant_eigenvalue(self._lifetime.reproduction)

    @cached_property
    def cohort_factors(self) -> Floats:
        """Each region's factor, such that the girls born in every region replace themselves."""
        one_daughter_each = np.ones(len(self._person_years))
        return np.asarray(np.linalg.lstsq(self._lifetime.reproduction.T, one_daughter_each)[0], dtype=float)

    def solve_stationary(self, factors: Floats) -> StationarySystem:
        """Return where the system ends with each region's fertility times its factor, of either kind."""
        reproduction, lagged, (female_years, male_years) = self._lifetime
        persons_per_girl = (female_years + male_years * self.schedules.sex_ratio) / self.step
        births_per_daughter = renewal_limit(factors[:, None] * reproduction, factors[:, None] * lagged)
        # The persons that each region ends with, for a daughter that unscaled rates would give in each.
        persons_per_daughter = persons_per_girl @ births_per_daughter * factors
        return StationarySystem(
            population=persons_per_daughter @ self._count_daughters_to_come(),
            value=self._value_women(persons_per_daughter.sum(axis=0)),
        )

    @property
    def years_lived(self) -> Floats:
        """The years that a newborn will live, by sex, region and region of birth."""
        return self._lifetime.years_lived

    def stable_shares(self, growth_rate: float, girls: Floats) -> Floats:
        """Return the regions' shares of all persons, where births grow at a rate and girls' are so shared."""
        discounts = np.exp(-growth_rate * self.schedules.ages.midpoints)
        persons = np.zeros(len(girls))
        for sex, born in ((_FEMALE, girls), (_MALE, girls * self.schedules.sex_ratio)):
            by_age = np.array([alive[:, 0] for alive, _ in self._follow_cohort(sex, born[:, None])])
            persons += discounts @ by_age
        return persons / persons.sum()

    def _count_daughters_to_come(self) -> Floats:
        """Return the daughters that the women now alive will bear in each region, at unscaled rates."""
        younger, older = self.moves.younger[_FEMALE], self.moves.older[_FEMALE]
        daughters = np.zeros(len(self._person_years))
        from_younger_ages = np.zeros(len(self._person_years))
        for age in self._mothers_ages:
            mothers = older[age] @ (from_younger_ages + self.schedules.women[:, age])
            daughters += self._daughters[:, age] * mothers
            from_younger_ages = younger[age + 1] @ (self._survival[:, _FEMALE, age] * mothers)
        return daughters

    def _value_women(self, value_of_daughter: Floats) -> Floats:
        """Return a woman's value by region and age, from that of a daughter born in each region."""
        younger, older = self.moves.younger[_FEMALE], self.moves.older[_FEMALE]
        value = np.zeros(self.schedules.women.shape)
        for age in reversed(self._mothers_ages):
            later_value = self._survival[:, _FEMALE, age] * (value[:, age + 1] @ younger[age + 1])
            value[:, age] = (value_of_daughter * self._daughters[:, age] + later_value) @ older[age]
        return value

    @cached_property
    def _lifetime(self) -> _Lifetime:
        regions = len(self._person_years)
        reproduction = np.zeros((regions, regions))
        lagged = np.zeros((regions, regions))
        years_lived = np.zeros((2, regions, regions))
        for sex in (_FEMALE, _MALE):
            for age, (alive, moved) in enumerate(self._follow_cohort(sex, np.eye(regions))):
                years_lived[sex] += self.step * alive
                if sex == _FEMALE and age in self._mothers_ages:
                    daughters = self._daughters[:, age, None] * moved
                    reproduction += daughters
                    lagged += (age + 1) * daughters
        return _Lifetime(reproduction, lagged, years_lived)

    def _follow_cohort(self, sex: int, born: Floats) -> Iterator[tuple[Floats, Floats]]:
        """Yield, age by age, where a step's births live at the start of a later step, and in its middle.

        `born` is by region, with a column for each cohort. The open group holds all the steps spent in it.
        """
        younger, older, survival = self.moves.younger[sex], self.moves.older[sex], self._survival[:, sex]
        alive = younger[0] @ (born * self._person_years[:, sex, :1] / self.step)
        for age in range(len(younger) - 1):
            moved = older[age] @ alive
            yield alive, moved
            alive = younger[age + 1] @ (survival[:, age, None] * moved)
        staying = younger[-1] @ (survival[:, -1, None] * older[-1])
        alive = np.linalg.solve(np.eye(len(alive)) - staying, alive)
        yield alive, older[-1] @ alive
