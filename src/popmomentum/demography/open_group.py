"""What lies within an open age group.

L = l / m holds there only if its numbers are stationary. Where the old grow in number, the group is younger
than a stationary one, and its death rate lower. Its size, beside the last closed ages, tells that growth.
"""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.kannisto import CENTRE, hazard_and_survivors

_SLOPE_LIMITS = (0.06, 0.16)
_GROWTH_LIMITS = (-0.1, 0.2)  # a year
_HIGHEST_RATE = 0.9  # the curve stays below 1
_BISECTIONS = 12
_LEVEL_STEPS = 2
_GROWTH_STEPS = 3
# The open group is followed to this age, and for at least this many years.
_OLDEST_AGE = 115
_FEWEST_YEARS = 35


@dataclass(frozen=True)
class OldAges:
    """The last closed ages and the open group, as the two groups of `ages`. Arrays are by life table.

    The methods find Kannisto's curve for a stable population. It grows at `growth` a year or, if that is
    None, at the rate that the open group's size tells.
    """

    ages: AgeGrid
    closed_rate: Floats
    open_rate: Floats
    size: Floats  # persons in the open group, for each in the closed one

    def solve_slope(self, growth: float | None = None) -> Floats:
        """Return the slope of the curve that gives both groups' death rates."""
        low = np.full(len(self.size), _SLOPE_LIMITS[0])
        high = np.full(len(self.size), _SLOPE_LIMITS[1])
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            _, implied_rate = self.solve_level(middle, growth)
            too_flat = implied_rate < self.open_rate
            low, high = np.where(too_flat, middle, low), np.where(too_flat, high, middle)
        return (low + high) / 2

    def solve_level(self, slope: Floats, growth: float | None = None) -> tuple[Floats, Floats]:
        """Return the level at which a curve of this slope gives the closed rate, and its open rate then."""
        first_age, open_age = self.ages.starts
        age = np.arange(first_age + 0.5, max(_OLDEST_AGE, open_age + _FEWEST_YEARS))
        closed_years = int(open_age - first_age)
        closed_ages, open_ages = slice(closed_years), slice(closed_years, None)
        wanted_rate = np.minimum(self.closed_rate, _HIGHEST_RATE)
        level = np.log(wanted_rate / (1 - wanted_rate)) - slope * ((first_age + open_age) / 2 - CENTRE)
        for _ in range(_LEVEL_STEPS):
            hazard, alive = hazard_and_survivors(level, slope, age)
            if growth is None:
                growth_rate = _solve_growth(alive, age, closed_ages, open_ages, self.size)
            else:
                growth_rate = np.full(len(slope), float(growth))
            alive *= np.exp(-growth_rate[:, None] * (age - open_age))
            closed_rate = _weighted_mean(hazard[:, closed_ages], alive[:, closed_ages])
            open_rate = _weighted_mean(hazard[:, open_ages], alive[:, open_ages])
            shift = np.log(wanted_rate / closed_rate) / (1 - closed_rate)
            level = level + shift
        return level, open_rate * np.exp(shift * (1 - open_rate))


def _solve_growth(person_years: Floats, age: Floats, younger: slice, older: slice, size: Floats) -> Floats:
    """Return the growth rate at which a stable population has `size` older persons for each younger one."""
    growth = np.zeros(len(size))
    for _ in range(_GROWTH_STEPS):
        persons = person_years * np.exp(-growth[:, None] * (age - age[..., older.start, None]))
        excess = np.log(persons[:, older].sum(axis=-1) / persons[:, younger].sum(axis=-1) / size)
        older_age = _weighted_mean(age[..., older], persons[:, older])
        younger_age = _weighted_mean(age[..., younger], persons[:, younger])
        growth = np.clip(growth + excess / (older_age - younger_age), *_GROWTH_LIMITS)
    return growth


def _weighted_mean(values: Floats, weights: Floats) -> Floats:
    return (values * weights).sum(axis=-1) / weights.sum(axis=-1)
