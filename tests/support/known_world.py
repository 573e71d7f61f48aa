"""Three invented regions, simulated in quarter years of age and time. It shares no code with the product.

Persons are arrays by region, sex (women first) and age. Every count, event and final size is known.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

STEP = 0.25
AGES = np.arange(0, 120, STEP) + STEP / 2
REGIONS = ("Alder", "Birch", "Cedar")
BOYS_PER_GIRL = 1.05
FIRST, LAST = 1985, 2042
_SEXES = np.array([1, BOYS_PER_GIRL]) / (1 + BOYS_PER_GIRL)
# Moves per person and year at the most mobile age, from each column to each row.
_MOVING = np.array([[0, 0.030, 0.024], [0.012, 0, 0.010], [0.004, 0.008, 0]])


def death_rates(time, age=AGES):
    curve = 0.012 * np.exp(-3 * age) + 2e-4 + 1.8e-5 * np.exp(0.1 * age)
    level = np.array([0.9, 1.1, 1.3])[:, None, None] * np.array([1, 1.5])[:, None]
    return level * curve * np.exp(-0.015 * (time - 2020))


def fertility(time, age=AGES):
    def shape(at):
        peak = np.array([30.5, 29, 28])[:, None] + 0.04 * (time - 2020)
        return np.exp(-(((at - peak) / 8) ** 2)) * (at > 15) * (at < 50)

    tfr = np.array([1.6, 1.9, 2.6]) + np.array([0.004, -0.006, -0.015]) * (time - 2020)
    return tfr[:, None] * shape(age) / (STEP * shape(AGES).sum(axis=-1, keepdims=True))


def mobility(age=AGES):
    """1 at its peak. Families and workers move, and the old hardly do."""
    return 0.35 * np.exp(-age / 12) + np.exp(-(((age - 26) / 10) ** 2)) + 0.03


def immigrants(time):
    totals = np.array([14_000, 3_000, 1_200]) * (1 + 0.015 * (time - 2020))
    ages = mobility() * (AGES < 85)
    return totals[:, None, None] * np.array([0.48, 0.52])[:, None] * ages / ages.sum()


def emigration_rates(time):
    return np.array([0.008, 0.004, 0.006])[:, None, None] * np.ones((2, 1)) * mobility()


def rates_of_moving(time):
    return _MOVING * (1 + 0.01 * (time - 2020))


@dataclass(frozen=True)
class Forces:
    """What acts on the regions, each as a function of time. None is no such migration."""

    death_rates: object = death_rates
    fertility: object = fertility
    arrivals: object = immigrants  # a year; negative for a net loss
    emigration: object = emigration_rates
    moving: object = rates_of_moving


def advance(persons, time, forces):
    """Return the persons a step later, and the step's events by the age at which they happen."""
    middle, events = time + STEP / 2, {"immigrants": 0, "emigrants": 0, "moves": 0}

    def migrate(present):
        if not (forces.arrivals or forces.emigration or forces.moving):
            return present
        flows = {"immigrants": 0 * present, "emigrants": 0 * present, "moves": np.zeros((1, *present.shape))}
        if forces.arrivals:
            flows["immigrants"] = forces.arrivals(middle) * STEP / 2
        if forces.emigration:
            flows["emigrants"] = forces.emigration(middle) * present * STEP / 2
        if forces.moving:  # by destination and origin
            flows["moves"] = forces.moving(middle)[:, :, None, None] * mobility() * present * STEP / 2
        for name, each in flows.items():
            events[name] = events[name] + each
        gained = flows["moves"].sum(axis=1) - flows["moves"].sum(axis=0)
        return present + flows["immigrants"] - flows["emigrants"] + gained

    before = migrate(persons)
    dying = before * -np.expm1(-forces.death_rates(middle, AGES + STEP / 2) * STEP)
    dying[..., -1] = before[..., -1]
    after = np.roll(before - dying, 1, axis=-1)
    events["births"] = forces.fertility(middle) * (before + after)[:, 0] / 2 * STEP
    born = events["births"].sum(axis=-1)[:, None] * _SEXES
    after[..., 0] = born * np.exp(-forces.death_rates(middle, np.array([STEP / 3]))[..., 0] * STEP / 2)
    # A cohort spends half of the step in its first cell of age, and half in the next.
    events["deaths"] = dying / 2
    events["deaths"][..., 1:] += dying[..., :-1] / 2
    events["deaths"][..., -1] += dying[..., -1] / 2
    events["deaths"][..., 0] += born - after[..., 0]
    events["exposure"] = (before + after) / 2 * STEP
    return migrate(after), events


def simulate(persons, first, last, forces):
    for time in np.arange(first, last, STEP):
        persons, _ = advance(persons, time, forces)
    return persons


def person_years(rates):
    """Return a life table's person-years in each cell of age."""
    return STEP * np.exp(-STEP * (np.cumsum(rates, axis=-1) - rates / 2))


@cache
def _history():
    waves = 1 + 0.12 * np.sin(AGES / 4.5 + np.arange(3)[:, None, None])
    persons = person_years(death_rates(FIRST)) * np.exp(
        -np.array([0.004, 0.008, 0.018])[:, None, None] * AGES
    )
    persons = persons * waves * _SEXES[:, None]
    persons *= (np.array([2e6, 1e6, 4e5]) / persons.sum(axis=(1, 2)))[:, None, None]
    counts, steps = [persons], []
    for time in np.arange(FIRST, LAST, STEP):
        persons, events = advance(persons, time, Forces())
        counts.append(persons)
        steps.append(events)
    cumulative = {
        name: np.cumsum([0 * steps[0][name], *(each[name] for each in steps)], axis=0) for name in events
    }
    return np.array(counts), cumulative


def _at(series, time):
    place, share = divmod((time - FIRST) / STEP, 1)
    return series[int(place)] * (1 - share) + series[int(place) + 1] * share


def count(time):
    return _at(_history()[0], time)


def events(name, first, last):
    """Return the births, deaths, exposure, immigrants, emigrants or moves between two dates."""
    return _at(_history()[1][name], last) - _at(_history()[1][name], first)


def net_migrants(first, last, scopes=("international", "internal")):
    net = 0
    if "international" in scopes:
        net = net + events("immigrants", first, last) - events("emigrants", first, last)
    if "internal" in scopes:
        moves = events("moves", first, last)
        net = net + moves.sum(axis=1) - moves.sum(axis=0)
    return net


@dataclass(frozen=True)
class Place:
    """Some regions taken as one closed population, with their rates weighted by their people."""

    members: tuple[int, ...]

    def of(self, values):
        return values[list(self.members)].sum(axis=0, keepdims=True)

    def death_rates(self, time, age=AGES):
        persons = count(time)[..., : len(age)] + 1e-30
        return self.of(death_rates(time, age) * persons) / self.of(persons)

    def fertility(self, time):
        return self.of(fertility(time) * count(time)[:, 0]) / (self.of(count(time)[:, 0]) + 1e-30)

    def life_expectancy(self, time):
        return person_years(self.death_rates(time)).sum(axis=-1)[0]

    def net_reproduction(self, time):
        return (person_years(self.death_rates(time))[:, 0] * self.fertility(time)).sum() * _SEXES[0]

    def held(self, time, fertility_times=1):
        """Return forces that stay as they are at a time, with no migrants."""
        rates = {len(age): self.death_rates(time, age) for age in (AGES + STEP / 2, np.array([STEP / 3]))}
        births = self.fertility(time) * fertility_times
        return Forces(lambda _, age: rates[len(age)], lambda _: births, None, None, None)

    def final_size(self, persons, time):
        """Return where persons end at replacement fertility, by living through 200 years of it."""
        forces = self.held(time, 1 / self.net_reproduction(time))
        return simulate(persons, 0, 200, forces).sum()
