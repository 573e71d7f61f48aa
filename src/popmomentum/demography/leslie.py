"""The step that every cohort projection shares."""

import numpy as np

from popmomentum.demography.ages import Floats


def survive(persons: Floats, survival: Floats) -> Floats:
    """Move everyone up one age group, leaving the first empty for the newborn.

    `survival[..., x]` is the share of group x that is alive a step later. The last group's survivors stay
    in it.
    """
    older = np.empty(np.broadcast_shapes(persons.shape, survival.shape))
    np.multiply(persons[..., :-1], survival[..., :-1], out=older[..., 1:])
    older[..., 0] = 0
    older[..., -1] += persons[..., -1] * survival[..., -1]
    return older
