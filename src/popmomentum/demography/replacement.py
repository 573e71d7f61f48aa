"""Replacement migration in the United Nations' sense: the inflow that keeps something from falling."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.projection import Future, Step
from popmomentum.demography.schedules import total
from popmomentum.demography.structure import broad_groups

TARGETS = ("total", "working_ages", "support_ratio")


def replacement_migration(
    persons: Floats, future: Future, shares: Floats, years: int
) -> Iterator[tuple[int, dict[str, Floats]]]:
    """The years elapsed and, by target and region, the population and the inflow of the step that follows.

    Each target is held at the highest level that it has reached, so the inflow is never negative. A step is
    linear in its migrants, who have these `shares` by sex and age. From a step in which no inflow can reach
    the target, all is NaN. No yearly inflow can exceed the population, as it then is or as it started.
    """
    persons, nobody = np.stack([persons] * len(TARGETS)), np.zeros_like(shares)
    now = _measures(persons, future.ages)
    first_size = now[0]
    for number, rates in enumerate(future.steps(years)):
        closed = Step(persons, replace(rates, migrants=None), future.step).end
        of_one = Step(nobody, replace(rates, migrants=shares, departures=None), future.step).end
        then, added = (_measures(each, future.ages) for each in (closed, of_one))
        level = ratio(now[2, 2], now[3, 2], np.nan)
        # What the targets keep level. For the ratio, that is the working ages less its multiple of the old.
        lacking = [now[0, 0] - then[0, 0], now[2, 1] - then[2, 1], level * then[3, 2] - then[2, 2]]
        gain = [added[0], added[2], added[2] - level * added[3]]
        shortfall = np.maximum(lacking, 0)
        inflow = np.where(shortfall == 0, 0, ratio(shortfall, np.maximum(gain, 0), np.nan))
        inflow[inflow > np.minimum(first_size, now[0])] = np.nan
        figures = {
            "population": now[0],
            "working_ages": now[2],
            "support_ratio": ratio(now[2], now[3], np.nan),
        }
        yield number * future.step, {"net_migrants": inflow, **figures}
        closed += inflow[..., None, None] * of_one
        persons, now = closed, then + inflow * added[:, None]


def _measures(persons: Floats, ages: AgeGrid) -> Floats:
    """Everyone, children, the working ages and the old."""
    both = persons[..., 0, :] + persons[..., 1, :]
    return np.array([total(both), *broad_groups(both, ages)])
