"""The children under 10 that a census should have found, as in the US Census Bureau's BASEPOP."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats

YEARS_BEFORE = (0.5, 2.5, 7.5)  # the mean dates of birth of those aged 0, 0-4 and 5-9
CHILDREN = AgeGrid.of([0, 1, 5], 10)
MOTHERS, WOMEN = AgeGrid.of(range(10, 50, 5), 50), AgeGrid.of(range(10, 60, 5), 60)


def births_before(women: Floats, female_years: Floats, fertility: Floats) -> Floats:
    """Births a year at each of YEARS_BEFORE, by which the rates are given along their first axis.

    Women and their person-years are on the groups of WOMEN, and fertility on those of MOTHERS.
    """
    back = female_years[..., :-1] / female_years[..., 1:]
    five_before = women[..., 1:] * back[1]
    ten_before = five_before[..., 1:] * back[2][..., :-1]
    now, then = women[..., :-2], five_before[..., :-1]
    mothers = np.array([0.9 * now + 0.1 * then, (now + then) / 2, (then + ten_before) / 2])
    return (mothers * fertility).sum(axis=-1)


def survivors(births: Floats, person_years: Floats) -> Floats:
    """Those aged 0, 1-4 and 5-9, from one sex's births and person-years on CHILDREN at YEARS_BEFORE."""
    under_five = person_years[..., :2].sum(axis=-1)
    infants = births[0] * person_years[0, ..., 0]
    older = births[2] * under_five[2] * person_years[1, ..., 2] / under_five[1]
    return np.stack([infants, births[1] * under_five[1] - infants, older], axis=-1)
