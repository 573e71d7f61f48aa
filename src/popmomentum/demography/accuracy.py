"""The UN's age-sex accuracy index. Counts are in closed five-year groups from birth, and above 0."""

import numpy as np

from popmomentum.demography.ages import Floats

LAST_AGE_JUDGED = 75  # the index takes the groups below this age
# The UN's limits for the index.
ACCURATE_BELOW = 20
HIGHLY_INACCURATE_ABOVE = 40


def age_ratios(counts: Floats) -> Floats:
    """Return each group but the first and last, per 100 of the mean of its two neighbours."""
    return 200 * counts[..., 1:-1] / (counts[..., :-2] + counts[..., 2:])


def age_ratio_score(counts: Floats) -> Floats:
    """Return the mean distance of the age ratios from 100."""
    return np.abs(age_ratios(counts) - 100).mean(axis=-1)


def sex_ratio_score(women: Floats, men: Floats) -> Floats:
    """Return the mean change in men per 100 women from one group to the next."""
    return np.abs(np.diff(100 * men / women)).mean(axis=-1)


def age_sex_accuracy(women: Floats, men: Floats) -> Floats:
    return 3 * sex_ratio_score(women, men) + age_ratio_score(women) + age_ratio_score(men)


def sawtooth_score(counts: Floats) -> Floats:
    """Return the least by which the age ratios of 30-34, 40-44, ... stand above those of 35-39, 45-49, ...

    Rounding ages to tens lifts the first half of every decade. Waves of births lift only some, so it is the
    smallest difference that counts.
    """
    ratios = age_ratios(counts)[..., 5:]  # from 30-34
    teeth = ratios[..., 0:-1:2] - ratios[..., 1::2]
    return teeth.min(axis=-1)
