"""The accounts of the stationary population equivalent (Edmonston). Departures have negative effects."""

import numpy as np

from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.schedules import Schedules, weighted_total
from popmomentum.demography.stable import replacement_value


def generations(given: Schedules) -> Floats:
    """N = (e0F + s e0M) / K."""
    return (given.e0_female + given.sex_ratio * given.e0_male) / given.mean_age_childbearing


def value_of_a_woman(given: Schedules) -> Floats:
    """N v: the persons that one more woman of each age adds to the SPE."""
    return (
        generations(given)[:, None]
        * replacement_value(given.net_maternity, given.female_years, given.ages)[0]
    )


def stationary_equivalent(women: Floats, given: Schedules) -> Floats:
    """SPE = N sum(P v)."""
    return weighted_total(women, value_of_a_woman(given))


def births_effect(
    births: Floats, replacement_births: Floats, generations: Floats, sex_ratio: Floats
) -> Floats:
    """N (B - Br) / (1 + s)."""
    return generations * (births - replacement_births) / (1 + sex_ratio)


def replacement_in_migration(arrivals: Floats, effect_of_one: Floats, total_effect: Floats) -> Floats:
    """The arrivals that bring the total effect to 0. NaN if they add nothing; negative if none are needed."""
    return arrivals - ratio(total_effect, np.maximum(effect_of_one, 0), np.nan)


def fill_the_gap_births(
    births: Floats, total_effect: Floats, generations: Floats, sex_ratio: Floats
) -> Floats:
    """B - total effect (1 + s) / N. Negative if migration alone makes the SPE grow."""
    return births - total_effect * (1 + sex_ratio) / generations
