"""The step that every cohort projection shares."""

import numpy as np

from popmomentum.demography.ages import Floats


def survive(persons: Floats, survival: Floats) -> Floats:
    """Move everyone up one age group, leaving the first empty for the newborn.

    `survival[..., x]` is the share of group x that is alive a step later. The last group's survivors stay
    in it.
    """
    survivors = persons * survival
    older = np.zeros_like(survivors)
    older[..., 1:] = survivors[..., :-1]
    older[..., -1] += survivors[..., -1]
    return older
