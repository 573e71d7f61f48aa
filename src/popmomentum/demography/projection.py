"""The cohort-component method for both sexes (Preston, Heuveline and Guillot, chapter 6).

Persons are arrays of regions by sex, women first, by age.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.courses import Course, along, constant
from popmomentum.demography.leslie import survive
from popmomentum.demography.momentum import stable_model
from popmomentum.demography.schedules import Schedules, total, weighted_total

# Half a step's moves between regions, in the younger (0) or older (1) half of each age group.
Mixing = Callable[[Floats, int], Floats]

_TINY = np.finfo(float).tiny


def by_sex(women: Floats, men: Floats) -> Floats:
    return np.stack([women, men], axis=1)


def everyone(persons: Floats) -> Floats:
    return np.einsum("...sa->...", persons)


def stable_equivalent(given: Schedules) -> Floats:
    """Q by sex and age."""
    model = stable_model(given)
    return model.q_births[:, None, None] * by_sex(model.stable_women, model.stable_men)


def towards_replacement(given: Schedules, years: float, nrr: Floats | float = 1) -> Course:
    """The level moves in a straight line to replacement, and the age pattern stays."""
    replacement = given.fertility / (given.nrr / nrr)[:, None]
    return along([0, years], [given.fertility, replacement]) if years else constant(replacement)


def survival_ratios(person_years: Floats) -> Floats:
    """L(x + n) / L(x); the last two groups share T(x + n) / T(x)."""
    # Where nobody lives to a group, nobody lives to the next.
    survival = np.empty_like(person_years)
    np.divide(person_years[..., 1:], np.maximum(person_years[..., :-1], _TINY), out=survival[..., :-1])
    survival[..., -2:] = ratio(person_years[..., -1:], person_years[..., -2:].sum(axis=-1, keepdims=True))
    return survival


@dataclass(frozen=True)
class Rates:
    """What acts in one step."""

    fertility: Floats  # up to the last age of childbearing
    person_years: Floats
    survival: Floats
    sex_ratio: Floats
    migrants: Floats | None  # net, a year
    departures: Floats | None  # per person and year, besides those


@dataclass(frozen=True)
class Future:
    """The rates of every step."""

    ages: AgeGrid
    fertility: Course
    person_years: Course
    sex_ratio: Course
    migrants: Course | None = None
    departures: Course | None = None
    nrr: Course | None = None  # with this, `fertility` gives only the age pattern

    @classmethod
    def held(cls, given: Schedules, fertility: Course | None = None) -> "Future":
        lived = by_sex(given.female_years, given.male_years)
        return cls(
            given.ages, fertility or constant(given.fertility), constant(lived), constant(given.sex_ratio)
        )

    @property
    def step(self) -> int:
        return int(self.ages.widths[0])

    def vital(self, start: int, length: int) -> tuple[Floats, Floats, Floats]:
        """Fertility, person-years and the sex ratio at birth."""
        fertility, lived, sex_ratio = (
            course(start, length) for course in (self.fertility, self.person_years, self.sex_ratio)
        )
        if self.nrr:
            births = self.nrr(start, length) * (1 + sex_ratio)
            fertility = fertility * (births / weighted_total(fertility, lived[:, 0]))[:, None]
        return fertility, lived, sex_ratio

    def steps(self, years: int) -> Iterator[Rates]:
        """Those that start within the years, or at their end."""
        rates = None
        for start in range(0, years + self.step, self.step):
            fertility, lived, sex_ratio = self.vital(start, self.step)
            survival = rates.survival if rates and lived is rates.person_years else survival_ratios(lived)
            moving = (
                course(start, self.step) if course else None for course in (self.migrants, self.departures)
            )
            rates = Rates(fertility[..., : self.ages.fertile.stop], lived, survival, sex_ratio, *moving)
            yield rates


class Step:
    """From `start` to `end`, with the yearly events between them.

    Half of a step's migrants move at its start and half at its end. No more leave than are there.
    """

    def __init__(self, start: Floats, rates: Rates, length: int, mixing: Mixing | None = None) -> None:
        self.start, self.rates, self.length = start, rates, length
        self.is_emptied: np.ndarray | bool = False  # by sex and age
        self._arrived = self._migrated(start)
        self._exposed = mixing(self._arrived, 1) if mixing else self._arrived
        self._survivors = survive(self._exposed, rates.survival)
        mothers = (each[..., 0, : rates.fertility.shape[-1]] for each in (self._exposed, self._survivors))
        before, after = (weighted_total(each, rates.fertility) for each in mothers)
        self.births = (before + after) / 2
        self._survivors[..., 0] = self.births_by_sex * rates.person_years[..., 0]
        self._settled = mixing(self._survivors, 0) if mixing else self._survivors
        self.end = self._migrated(self._settled)

    @cached_property
    def births_by_sex(self) -> Floats:
        girls = self.births / (1 + self.rates.sex_ratio)
        return np.stack([girls, girls * self.rates.sex_ratio], axis=-1)

    @property
    def deaths(self) -> Floats:
        surviving = everyone(self._survivors[..., 1:])
        newborn = total(self.births_by_sex * (self.length - self.rates.person_years[..., 0]))
        return np.maximum(everyone(self._exposed) - surviving + newborn, 0) / self.length

    @property
    def net_migrants(self) -> Floats:
        return self._gain(self.start, self._arrived) + self._gain(self._settled, self.end)

    @property
    def net_moves(self) -> Floats:
        """The gain from other regions."""
        return self._gain(self._arrived, self._exposed) + self._gain(self._survivors, self._settled)

    def _gain(self, before: Floats, after: Floats) -> Floats:
        return np.zeros(self.births.shape) if after is before else everyone(after - before) / self.length

    @cached_property
    def _half_step(self) -> tuple[Floats | None, Floats]:
        """The share that stays, and the net migrants. Those who come are at risk of leaving from then on."""
        coming = np.asarray(self.rates.migrants) * (self.length / 2)
        if self.rates.departures is None:
            return None, coming
        hazard = np.maximum(self.rates.departures * (self.length / 2), 1e-200)
        leaving = -np.expm1(-hazard)
        return 1 - leaving, coming * (leaving / hazard)

    def _migrated(self, persons: Floats) -> Floats:
        if self.rates.migrants is None:
            return persons
        staying, coming = self._half_step
        persons = (persons if staying is None else persons * staying) + coming
        if persons.min() < 0:
            self.is_emptied = self.is_emptied | (persons < 0)
            np.maximum(persons, 0, out=persons)
        return persons


def project(
    persons: Floats, future: Future, years: int, mixing: Mixing | None = None
) -> Iterator[tuple[int, Step]]:
    """The years elapsed, and the step that starts then."""
    for number, rates in enumerate(future.steps(years)):
        step = Step(persons, rates, future.step, mixing)
        yield number * future.step, step
        persons = step.end
