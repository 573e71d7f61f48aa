"""The accounts of the stationary population equivalent, or SPE (Edmonston).

The SPE is the size at which a population would end, with replacement fertility and no migration. An effect is
the change in it from a year's events, so departures have negative effects.
"""

import numpy as np

from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.schedules import Schedules, weighted_total
from popmomentum.demography.stable import replacement_value


def number_of_generations(schedules: Schedules) -> Floats:
    """Return N = (e0F + s e0M) / K: the persons that one more girl adds to the SPE."""
    return (schedules.e0_female + schedules.sex_ratio * schedules.e0_male) / schedules.mean_age_childbearing


def value_of_a_woman(schedules: Schedules) -> Floats:
    """Return N v: the persons that one more woman of each age adds to the SPE."""
    value, _ = replacement_value(schedules.net_maternity, schedules.female_years, schedules.ages)
    return number_of_generations(schedules)[:, None] * value


def stationary_equivalent(women: Floats, schedules: Schedules) -> Floats:
    """Return the SPE of some women by age: N sum(P v)."""
    return weighted_total(women, value_of_a_woman(schedules))


def births_effect(
    births: Floats, replacement_births: Floats, generations: Floats, sex_ratio: Floats
) -> Floats:
    """Return the effect of a year's births beyond those of replacement: N (B - Br) / (1 + s)."""
    return generations * (births - replacement_births) / (1 + sex_ratio)


def replacement_in_migration(arrivals: Floats, effect_of_one: Floats, total_effect: Floats) -> Floats:
    """Return the arrivals that bring the total effect to 0.

    They are NaN if an arrival adds nothing, and negative if none are needed.
    """
    return arrivals - ratio(total_effect, np.maximum(effect_of_one, 0), np.nan)


def fill_the_gap_births(
    births: Floats, total_effect: Floats, generations: Floats, sex_ratio: Floats
) -> Floats:
    """Return the births that bring the total effect to 0: B - total effect (1 + s) / N.

    They are negative if migration alone makes the SPE grow.
    """
    return births - total_effect * (1 + sex_ratio) / generations
