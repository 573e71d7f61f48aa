"""The children under 10 that a census should have found, as in the US Census Bureau's BASEPOP."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats

# How many years before the census those aged 0, 0-4 and 5-9 were born, on average.
YEARS_BEFORE = (0.5, 2.5, 7.5)
AGES_OF_CHILDREN = AgeGrid.of([0, 1, 5], 10)
AGES_OF_MOTHERS = AgeGrid.of(range(10, 50, 5), 50)
# All who were of the mothers' ages within the last ten years.
AGES_OF_WOMEN = AgeGrid.of(range(10, 60, 5), 60)


def estimate_past_births(women: Floats, female_years: Floats, fertility: Floats) -> Floats:
    """Return the births a year at each of `YEARS_BEFORE`, by surviving the census's women backwards.

    The result, `female_years` and `fertility` have those three dates on their first axis. Women and their
    person-years are on the groups of `AGES_OF_WOMEN`, and fertility on those of `AGES_OF_MOTHERS`.
    """
    reverse_survival = female_years[..., :-1] / female_years[..., 1:]
    five_years_before = women[..., 1:] * reverse_survival[1]
    ten_years_before = five_years_before[..., 1:] * reverse_survival[2][..., :-1]
    # The women of the mothers' ages, on a line between those dates.
    at_census = women[..., :-2]
    five_years_before = five_years_before[..., :-1]
    mothers = np.array(
        [
            0.9 * at_census + 0.1 * five_years_before,
            (at_census + five_years_before) / 2,
            (five_years_before + ten_years_before) / 2,
        ]
    )
    return (mothers * fertility).sum(axis=-1)


def estimate_surviving_children(births: Floats, person_years: Floats) -> Floats:
    """Return the children of one sex who are aged 0, 1-4 and 5-9 at the census.

    `births` are a year's, and `person_years` are per birth, on the grid `AGES_OF_CHILDREN`. Both have
    `YEARS_BEFORE` on their first axis.
    """
    years_under_five = person_years[..., :2].sum(axis=-1)
    infants = births[0] * person_years[0, ..., 0]
    under_five = births[1] * years_under_five[1]
    # They lived to 0-4 under the earliest life table, and on from there under the middle one.
    five_to_nine = births[2] * years_under_five[2] * person_years[1, ..., 2] / years_under_five[1]
    return np.stack([infants, under_five - infants, five_to_nine], axis=-1)
