"""Brass's P/F, as in the UN's Manual X. Rates and parities are at ages 15-19 to 45-49.

P is a woman's reported parity, or children ever born. F is the parity that current rates would give her.
"""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats

AGES = AgeGrid.of(range(15, 50, 5), 50)
TRUSTED = slice(1, 4)  # ages 20-34: the younger have few births, and the older forget some

# Manual X, table 7, by the age under which births are tabulated.
_COEFFICIENTS = {
    "census": (
        (2.531, 3.321, 3.265, 3.442, 3.518, 3.862, 3.828),
        (-0.188, -0.754, -0.627, -0.563, -0.763, -2.481, 0.016),
        (0.0024, 0.0161, 0.0145, 0.0029, 0.0006, -0.0001, -0.0002),
    ),
    "birth": (
        (2.147, 2.838, 2.760, 2.949, 3.029, 3.419, 3.535),
        (-0.244, -0.758, -0.594, -0.566, -0.823, -2.966, -0.007),
        (0.0034, 0.0162, 0.0133, 0.0025, 0.0006, -0.0001, -0.0002),
    ),
}


def parity_equivalents(fertility: Floats, age_at: str) -> Floats:
    """Return F: the children that each group's women would have borne at these rates.

    `age_at` says when the mothers' ages were taken: at the "census" or at the "birth".
    """
    a, b, c = np.array(_COEFFICIENTS[age_at])
    cumulated = 5 * np.cumsum(fertility, axis=-1)
    neighbour = fertility[..., [1, 2, 3, 4, 5, 6, 5]]  # the next group; for the last, the one before
    return cumulated - 5 * fertility + a * fertility + b * neighbour + c * cumulated[..., -1:]
