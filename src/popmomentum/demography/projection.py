"""The cohort-component method for both sexes (Preston, Heuveline and Guillot, chapter 6).

Persons are arrays of region-years by sex, women first, by age.
"""

from collections.abc import Callable, Iterator

import numpy as np

from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.leslie import survive
from popmomentum.demography.momentum import stable_model
from popmomentum.demography.schedules import Schedules, weighted_total

FertilityPath = Callable[[float], Floats]  # rates by age, some years after the start


def by_sex(women: Floats, men: Floats) -> Floats:
    return np.stack([women, men], axis=1)


def stable_equivalent(given: Schedules) -> Floats:
    """Q by sex and age."""
    model = stable_model(given)
    return model.q_births[:, None, None] * by_sex(model.stable_women, model.stable_men)


def towards_replacement(given: Schedules, years: float) -> FertilityPath:
    """The level moves in a straight line to replacement, and the age pattern stays."""
    replacement = given.fertility / given.nrr[:, None]
    return lambda now: (
        replacement if now >= years else given.fertility + (replacement - given.fertility) * now / years
    )


def project(
    persons: Floats,
    given: Schedules,
    fertility: FertilityPath,
    years: int,
    net_migrants: Floats | None = None,
) -> Iterator[tuple[int, Floats]]:
    """The years elapsed and the persons, from the start and after each step.

    Half of a step's migrants move at its start and half at its end. No more leave than are there.
    """
    step = int(given.ages.widths[0])
    lived = by_sex(given.female_years, given.male_years)
    survival = ratio(np.roll(lived, -1, axis=-1), lived)
    survival[..., -2:] = ratio(lived[..., -1:], lived[..., -2:].sum(axis=-1, keepdims=True))
    per_birth = lived[..., 0] * by_sex(np.ones(len(lived)), given.sex_ratio) / (1 + given.sex_ratio[:, None])

    def moved(persons: Floats) -> Floats:
        return persons if net_migrants is None else np.maximum(persons + net_migrants * step / 2, 0)

    yield 0, persons
    for start in range(0, years, step):
        before = moved(persons)
        persons = survive(before, survival)
        births = weighted_total(before[:, 0] + persons[:, 0], fertility(start + step / 2)) / 2
        persons[..., 0] = births[:, None] * per_birth
        persons = moved(persons)
        yield start + step, persons
