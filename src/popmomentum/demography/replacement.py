"""Replacement migration in the United Nations' sense: the inflow that keeps something from falling."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.projection import FutureRates, ProjectionStep
from popmomentum.demography.schedules import total
from popmomentum.demography.structure import broad_groups

# What is kept from falling. The support ratio is the working ages over the old.
TARGETS = ("total", "working_ages", "support_ratio")
_TOTAL_TARGET, _WORKING_TARGET, _RATIO_TARGET = range(3)
# The first axis of what `_count_groups` returns.
_EVERYONE, _CHILDREN, _WORKING, _OLD = range(4)


def project_replacement_migration(
    persons: Floats, future: FutureRates, shares: Floats, years: int
) -> Iterator[tuple[int, dict[str, Floats]]]:
    """Yield the years elapsed and, by target and region, the population and the next step's yearly inflow.

    Each target is held at the highest level that it has reached, so the inflow is never negative. A step is
    linear in its migrants, who have these `shares` by sex and age. From a step in which no inflow can reach
    the target, all is NaN. No yearly inflow can exceed the population, as it then is or as it started.
    """
    persons = np.stack([persons] * len(TARGETS))
    nobody = np.zeros_like(shares)
    groups = _count_groups(persons, future.ages)
    first_size = groups[_EVERYONE]
    for number, rates in enumerate(future.iterate_step_rates(years)):
        # The end of the step with no migrants, and what one migrant a year adds to it.
        persons = ProjectionStep(persons, replace(rates, migrants=None), future.step).end
        per_migrant = ProjectionStep(
            nobody, replace(rates, migrants=shares, departures=None), future.step
        ).end
        closed_groups = _count_groups(persons, future.ages)
        groups_per_migrant = _count_groups(per_migrant, future.ages)

        inflow = _solve_inflow(groups, closed_groups, groups_per_migrant)
        inflow[inflow > np.minimum(first_size, groups[_EVERYONE])] = np.nan
        figures = {
            "net_migrants": inflow,
            "population": groups[_EVERYONE],
            "working_ages": groups[_WORKING],
            "support_ratio": ratio(groups[_WORKING], groups[_OLD], np.nan),
        }
        yield number * future.step, figures
        persons += inflow[..., None, None] * per_migrant
        groups = closed_groups + inflow * groups_per_migrant[:, None]


def _solve_inflow(start: Floats, closed_end: Floats, per_migrant: Floats) -> Floats:
    """Return the yearly inflow, by target and region, that keeps each target level over a step.

    It is NaN where migrants do not help. `start` and `closed_end` are by group, target and region, and
    `per_migrant` is by group and region.
    """
    support_ratio = ratio(start[_WORKING, _RATIO_TARGET], start[_OLD, _RATIO_TARGET], np.nan)
    # To keep the ratio level is to keep at 0 the working ages less that multiple of the old.
    lacking = [
        start[_EVERYONE, _TOTAL_TARGET] - closed_end[_EVERYONE, _TOTAL_TARGET],
        start[_WORKING, _WORKING_TARGET] - closed_end[_WORKING, _WORKING_TARGET],
        support_ratio * closed_end[_OLD, _RATIO_TARGET] - closed_end[_WORKING, _RATIO_TARGET],
    ]
    gain = [
        per_migrant[_EVERYONE],
        per_migrant[_WORKING],
        per_migrant[_WORKING] - support_ratio * per_migrant[_OLD],
    ]
    shortfall = np.maximum(lacking, 0)
    return np.where(shortfall == 0, 0, ratio(shortfall, np.maximum(gain, 0), np.nan))


def _count_groups(persons: Floats, ages: AgeGrid) -> Floats:
    """Return everyone, children, the working ages and the old, along a new first axis."""
    both_sexes = persons[..., 0, :] + persons[..., 1, :]
    return np.array([total(both_sexes), *broad_groups(both_sexes, ages)])
