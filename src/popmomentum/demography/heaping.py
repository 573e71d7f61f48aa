"""Indices of preference for final digits. Counts are by single year of age, from birth."""

import numpy as np

from popmomentum.demography.ages import Floats

FEWEST_SINGLE_AGES = 63  # Whipple's index needs the ages up to 62
HIGHEST_USUAL_WHIPPLE = 1.25


def whipple(counts: Floats) -> Floats:
    """Return Whipple's index: 5 x persons aged 25, 30, ..., 60 over persons aged 23 to 62."""
    return 5 * counts[..., 25:61:5].sum(axis=-1) / counts[..., 23:63].sum(axis=-1)


def myers(counts: Floats) -> Floats:
    """Return Myers' index: half the summed distance of each final digit's blended share from 10 per cent."""
    decades = min(counts.shape[-1] // 10, 10)
    age = np.arange(10 * decades)
    weights = np.minimum(np.minimum(age + 1, age[-1] - age), 10)
    by_digit = (counts[..., age] * weights).reshape(*counts.shape[:-1], decades, 10).sum(axis=-2)
    per_cent = 100 * by_digit / by_digit.sum(axis=-1, keepdims=True)
    return np.abs(per_cent - 10).sum(axis=-1) / 2
