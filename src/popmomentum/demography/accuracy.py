"""The UN's age-sex accuracy index. Counts are in closed five-year groups from birth, and above 0."""

import numpy as np

from popmomentum.demography.ages import Floats

LAST_AGE_JUDGED = 75
ACCURATE_BELOW, HIGHLY_INACCURATE_ABOVE = 20, 40


def age_ratios(counts: Floats) -> Floats:
    """Each inner group per 100 of its neighbours' mean."""
    return 200 * counts[..., 1:-1] / (counts[..., :-2] + counts[..., 2:])


def age_ratio_score(counts: Floats) -> Floats:
    return np.abs(age_ratios(counts) - 100).mean(axis=-1)


def sex_ratio_score(women: Floats, men: Floats) -> Floats:
    """The mean change in men per 100 women from one group to the next."""
    return np.abs(np.diff(100 * men / women)).mean(axis=-1)


def age_sex_accuracy(women: Floats, men: Floats) -> Floats:
    return 3 * sex_ratio_score(women, men) + age_ratio_score(women) + age_ratio_score(men)


def sawtooth(counts: Floats) -> Floats:
    """By how many points the age ratios of 30-34, 40-44, ... stand above those of 35-39, 45-49, ...

    Rounding to tens makes every tooth point the same way. Waves of births do not, so the smallest counts.
    """
    ratios = age_ratios(counts)[..., 5:]
    teeth = ratios[..., 0:-1:2] - ratios[..., 1::2]
    return teeth.min(axis=-1)
