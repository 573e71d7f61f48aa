"""What lies within an open age group.

L = l / m holds there only if its numbers are stationary. Where the old grow in number, the group is younger
than a stationary one, and its death rate lower. Its size, beside the last closed ages, tells that growth.
"""

from dataclasses import dataclass

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.kannisto import CENTRE, hazard_and_survivors

_SLOPES, _GROWTH = (0.06, 0.16), (-0.1, 0.2)
_BISECTIONS, _NEWTON_STEPS = 12, 2
_OLDEST, _FEWEST_YEARS = 115, 35


@dataclass(frozen=True)
class OldAges:
    """The last closed ages and the open group, as the two groups of `ages`."""

    ages: AgeGrid
    closed_rate: Floats
    open_rate: Floats
    size: Floats  # persons in the open group, for each in the closed one

    def slope(self, growth: float | None = None) -> Floats:
        """That of the curve which gives both rates, at this growth or else at that which the size tells."""
        low, high = (np.full(len(self.size), each) for each in _SLOPES)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            too_flat = self.pinned(middle, growth)[1] < self.open_rate
            low, high = np.where(too_flat, middle, low), np.where(too_flat, high, middle)
        return (low + high) / 2

    def pinned(self, slope: Floats, growth: float | None = None) -> tuple[Floats, Floats]:
        """The level of the curve that gives the closed rate, and the open group's rate under that curve."""
        first, opens = self.ages.starts
        age = np.arange(first + 0.5, max(_OLDEST, opens + _FEWEST_YEARS))
        closed, older = slice(int(opens - first)), slice(int(opens - first), None)
        wanted = np.minimum(self.closed_rate, 0.9)
        level = np.log(wanted / (1 - wanted)) - slope * ((first + opens) / 2 - CENTRE)
        rate = np.full(len(slope), growth or 0.0)
        for _ in range(_NEWTON_STEPS):
            hazard, alive = hazard_and_survivors(level, slope, age)
            if growth is None:
                rate = growth_of(alive, age, closed, older, self.size)
            alive *= np.exp(-rate[:, None] * (age - opens))
            given, implied = (_mean(hazard[:, part], alive[:, part]) for part in (closed, older))
            shift = np.log(wanted / given) / (1 - given)
            level = level + shift
        return level, implied * np.exp(shift * (1 - implied))


def growth_of(person_years: Floats, age: Floats, younger: slice, older: slice, size: Floats) -> Floats:
    """The growth rate at which a stable population has `size` persons at the older ages per younger one."""
    growth = np.zeros(len(size))
    for _ in range(3):
        persons = person_years * np.exp(-growth[:, None] * (age - age[..., older.start, None]))
        excess = np.log(persons[:, older].sum(axis=-1) / persons[:, younger].sum(axis=-1) / size)
        apart = _mean(age[..., older], persons[:, older]) - _mean(age[..., younger], persons[:, younger])
        growth = np.clip(growth + excess / apart, *_GROWTH)
    return growth


def _mean(values: Floats, weights: Floats) -> Floats:
    return (values * weights).sum(axis=-1) / weights.sum(axis=-1)
