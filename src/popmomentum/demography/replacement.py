"""Replacement migration in the United Nations' sense: the inflow that keeps something from falling."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.projection import Future, Step, everyone
from popmomentum.demography.structure import broad_groups

TARGETS = ("total", "working_ages", "support_ratio")


def replacement_migration(
    persons: Floats, future: Future, shares: Floats, years: int
) -> Iterator[tuple[int, dict[str, Floats]]]:
    """The years elapsed and, by target and region, the population and the inflow of the step that follows.

    Each target is held at the highest level that it has reached, so the inflow is never negative. A step is
    linear in its migrants, who have these `shares` by sex and age. From a step in which no inflow can reach
    the target, all is NaN.
    """
    persons = np.stack([persons] * len(TARGETS))
    for number, rates in enumerate(future.steps(years)):
        closed = Step(persons, replace(rates, migrants=None), future.step).end
        of_one = Step(
            np.zeros_like(shares), replace(rates, migrants=shares, departures=None), future.step
        ).end
        level = ratio(*_quotient(persons, future.ages), np.nan)
        (held, per), (adds, adds_per) = _quotient(closed, future.ages), _quotient(of_one, future.ages)
        per[:2], adds_per[:2] = 1, 0
        lacking, gain = np.maximum(level * per - held, 0), np.maximum(adds - level * adds_per, 0)
        inflow = np.where(lacking == 0, 0, ratio(lacking, gain, np.nan))
        _, working, old = broad_groups(persons.sum(axis=-2), future.ages)
        yield (
            number * future.step,
            {
                "net_migrants": inflow,
                "population": everyone(persons),
                "working_ages": working,
                "support_ratio": ratio(working, old, np.nan),
            },
        )
        persons = closed + inflow[..., None, None] * of_one


def _quotient(persons: Floats, ages: AgeGrid) -> tuple[Floats, Floats]:
    """Each target's numerator and denominator."""
    persons = np.broadcast_to(persons, (len(TARGETS), *persons.shape[-3:]))
    _, working, old = broad_groups(persons.sum(axis=-2), ages)
    ones = np.ones_like(old[2])
    return np.stack([everyone(persons[0]), working[1], working[2]]), np.stack([ones, ones, old[2]])
