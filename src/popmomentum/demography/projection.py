"""The cohort-component method for both sexes (Preston, Heuveline and Guillot, chapter 6).

Persons are arrays of regions by sex, women first, by age. A step is as many years as an age group is wide.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.leslie import survive
from popmomentum.demography.momentum import solve_stable_model
from popmomentum.demography.schedules import Schedules, total, weighted_total
from popmomentum.demography.trajectories import Trajectory, hold_constant, interpolate_points

# A function that returns persons after half a step's moves between regions. It is told which half of their
# age group they are in: the older in the first half of a step, and the younger of the next in the second.
Mixing = Callable[[Floats, int], Floats]
YOUNGER_HALF, OLDER_HALF = 0, 1

_TINY = np.finfo(float).tiny


def stack_sexes(women: Floats, men: Floats) -> Floats:
    """Return two arrays by region and age as one by region, sex and age."""
    return np.stack([women, men], axis=1)


def count_everyone(persons: Floats) -> Floats:
    """Return the sum over the last two axes, which are sex and age."""
    return np.einsum("...sa->...", persons)


def stable_equivalent(schedules: Schedules) -> Floats:
    """Return Q by sex and age: the stable population that has the observed one's long-run path."""
    model = solve_stable_model(schedules)
    return model.q_births[:, None, None] * stack_sexes(model.stable_women, model.stable_men)


def ramp_to_replacement(schedules: Schedules, years: float, nrr: Floats | float = 1) -> Trajectory:
    """Return fertility that moves in a straight line to an NRR over some years, and keeps its age pattern."""
    replacement = schedules.fertility / (schedules.nrr / nrr)[:, None]
    if years == 0:
        return hold_constant(replacement)
    return interpolate_points([0, years], [schedules.fertility, replacement])


def survival_ratios(person_years: Floats) -> Floats:
    """Return the share of each group that survives a step.

    It is L(x + n) / L(x), but the last two groups share T(x + n) / T(x).
    """
    # Where nobody lives to a group, nobody lives to the next.
    survival = np.empty_like(person_years)
    np.divide(person_years[..., 1:], np.maximum(person_years[..., :-1], _TINY), out=survival[..., :-1])
    survival[..., -2:] = ratio(person_years[..., -1:], person_years[..., -2:].sum(axis=-1, keepdims=True))
    return survival


@dataclass(frozen=True)
class StepRates:
    """The rates that act in one step of a projection."""

    fertility: Floats  # by region and age, up to the last age of childbearing
    person_years: Floats  # by region, sex and age, as is survival
    survival: Floats
    sex_ratio: Floats  # boys per girl at birth
    migrants: Floats | None  # net, a year
    departures: Floats | None  # per person and year, besides those


@dataclass(frozen=True)
class FutureRates:
    """What a projection assumes: a trajectory of each of the rates, from which every step's are taken."""

    ages: AgeGrid
    fertility: Trajectory
    person_years: Trajectory
    sex_ratio: Trajectory
    migrants: Trajectory | None = None
    departures: Trajectory | None = None
    nrr: Trajectory | None = None  # with this, `fertility` gives only the age pattern

    @classmethod
    def from_schedules(cls, schedules: Schedules, fertility: Trajectory | None = None) -> "FutureRates":
        """Return a future with no migration, in which all rates stay as they are but any `fertility`."""
        if fertility is None:
            fertility = hold_constant(schedules.fertility)
        person_years = stack_sexes(schedules.female_years, schedules.male_years)
        return cls(schedules.ages, fertility, hold_constant(person_years), hold_constant(schedules.sex_ratio))

    @property
    def step(self) -> int:
        """The length of a step, in years."""
        return int(self.ages.widths[0])

    def compute_vital_rates(self, start: int, length: int) -> tuple[Floats, Floats, Floats]:
        """Return fertility, person-years and the sex ratio at birth. The arguments are a trajectory's."""
        fertility = self.fertility(start, length)
        person_years = self.person_years(start, length)
        sex_ratio = self.sex_ratio(start, length)
        if self.nrr is not None:
            births_per_girl = self.nrr(start, length) * (1 + sex_ratio)
            factor = births_per_girl / weighted_total(fertility, person_years[:, 0])
            fertility = fertility * factor[:, None]
        return fertility, person_years, sex_ratio

    def iterate_step_rates(self, years: int) -> Iterator[StepRates]:
        """Yield the rates of each step that starts within the years, or at their end."""
        rates = None
        for start in range(0, years + self.step, self.step):
            fertility, person_years, sex_ratio = self.compute_vital_rates(start, self.step)
            if rates is not None and person_years is rates.person_years:
                survival = rates.survival  # mortality is as in the step before
            else:
                survival = survival_ratios(person_years)
            rates = StepRates(
                fertility=fertility[..., : self.ages.fertile.stop],
                person_years=person_years,
                survival=survival,
                sex_ratio=sex_ratio,
                migrants=self.migrants(start, self.step) if self.migrants else None,
                departures=self.departures(start, self.step) if self.departures else None,
            )
            yield rates


class ProjectionStep:
    """One step of a projection: the persons at its `start` and `end`, and the events a year between them.

    Half of a step's migrants move at its start and half at its end. No more leave than are there. Between
    those, people move between regions, survive and bear children, and move between regions again.
    """

    def __init__(self, start: Floats, rates: StepRates, length: int, mixing: Mixing | None = None) -> None:
        self.start = start
        self.rates = rates
        self.length = length  # in years
        self.is_emptied: np.ndarray | bool = False  # by sex and age: whether more would leave than are there

        self._after_first_migration = self._migrate(start)
        self._exposed = _move_between_regions(self._after_first_migration, mixing, OLDER_HALF)
        self._survivors = survive(self._exposed, rates.survival)
        self.births = (self._count_births(self._exposed) + self._count_births(self._survivors)) / 2
        self._survivors[..., 0] = self.births_by_sex * rates.person_years[..., 0]
        self._before_last_migration = _move_between_regions(self._survivors, mixing, YOUNGER_HALF)
        self.end = self._migrate(self._before_last_migration)

    @cached_property
    def births_by_sex(self) -> Floats:
        girls = self.births / (1 + self.rates.sex_ratio)
        return np.stack([girls, girls * self.rates.sex_ratio], axis=-1)

    @property
    def deaths(self) -> Floats:
        surviving = count_everyone(self._survivors[..., 1:])
        deaths_of_newborn = total(self.births_by_sex * (self.length - self.rates.person_years[..., 0]))
        return np.maximum(count_everyone(self._exposed) - surviving + deaths_of_newborn, 0) / self.length

    @property
    def net_migrants(self) -> Floats:
        """The gain a year from the rates' migrants and departures."""
        first_half = self._count_gain(self.start, self._after_first_migration)
        return first_half + self._count_gain(self._before_last_migration, self.end)

    @property
    def net_moves(self) -> Floats:
        """The gain a year from the other regions of a system."""
        first_half = self._count_gain(self._after_first_migration, self._exposed)
        return first_half + self._count_gain(self._survivors, self._before_last_migration)

    def _count_births(self, persons: Floats) -> Floats:
        """Return the births a year of the women among these persons."""
        mothers = persons[..., 0, : self.rates.fertility.shape[-1]]
        return weighted_total(mothers, self.rates.fertility)

    def _count_gain(self, before: Floats, after: Floats) -> Floats:
        """Return each region's change in persons, for each year of the step."""
        if after is before:
            return np.zeros(self.births.shape)
        return count_everyone(after - before) / self.length

    @cached_property
    def _half_step_migration(self) -> tuple[Floats | None, Floats]:
        """The share that stays for half a step, if there are rates of departure, and the net migrants.

        Those who come are at risk of leaving from then on.
        """
        migrants = np.asarray(self.rates.migrants) * (self.length / 2)
        if self.rates.departures is None:
            return None, migrants
        hazard = np.maximum(self.rates.departures * (self.length / 2), 1e-200)
        leaving = -np.expm1(-hazard)
        return 1 - leaving, migrants * (leaving / hazard)

    def _migrate(self, persons: Floats) -> Floats:
        """Return the persons after half a step's migration, and mark the groups that it empties."""
        if self.rates.migrants is None:
            return persons
        staying, migrants = self._half_step_migration
        if staying is not None:
            persons = persons * staying
        persons = persons + migrants
        if persons.min() < 0:
            self.is_emptied = self.is_emptied | (persons < 0)
            np.maximum(persons, 0, out=persons)
        return persons


def _move_between_regions(persons: Floats, mixing: Mixing | None, half: int) -> Floats:
    if mixing is None:
        return persons
    return mixing(persons, half)


def project(
    persons: Floats, future: FutureRates, years: int, mixing: Mixing | None = None
) -> Iterator[tuple[int, ProjectionStep]]:
    """Yield the years elapsed, and the step that starts then."""
    for number, rates in enumerate(future.iterate_step_rates(years)):
        step = ProjectionStep(persons, rates, future.step, mixing)
        yield number * future.step, step
        persons = step.end
