"""Survival from one age group to the next, which every cohort projection shares."""

from math import prod

import numpy as np

from popmomentum.demography.ages import Floats


def survive(persons: Floats, survival: Floats) -> Floats:
    """Return the survivors, moved up one age group, with the first left empty for the newborn.

    `survival[..., x]` is the share of group x that is alive a step later. The last group's survivors stay
    in it.
    """
    shape = np.broadcast_shapes(persons.shape, survival.shape)
    # Two views of one array, an age apart: whole rows multiply several times faster than slices of them.
    cells = np.empty(prod(shape) + 1)
    survivors, older = cells[1:].reshape(shape), cells[:-1].reshape(shape)
    np.multiply(persons, survival, out=survivors)
    older[..., -1] += survivors[..., -1]
    older[..., 0] = 0
    return older
