"""What values are possible, and the unit of rates whose table does not state one."""

from math import inf

import numpy as np

from popmomentum.demography.ages import Floats

# Inclusive limits, once in persons or fractions. Any other measure is at least 0.
_POSSIBLE = {
    "mx": (0, 50),
    "qx": (0, 1),
    "asfr": (0, 1),
    "tfr": (0, 20),
    "children_ever_born": (0, 20),
    "mean_age": (10, 65),
    "modal_age": (10, 65),
    "variance": (0, 750),
    "third_moment": (-inf, inf),
    "crude_birth_rate": (0, 0.2),
    "rate": (-0.99, 0.99),
    "standard_error": (0, 0.5),
    "migrants": (-inf, inf),
    "migration_rate": (-2, 2),
    "sex_ratio": (0.5, 2),
}
# Above the first figure, a value is hardly per person. If that is common, and the largest value lies in the
# range that follows, only the unit at the end makes sense of the table.
_UNIT_SIGNS = {
    "asfr": (1, (35, 600), 1000),
    "mx": (3, (90, 2000), 1000),
    "qx": (1, (150, 1000), 1000),
    "crude_birth_rate": (1, (7, 70), 1000),
    "rate": (0.3, (1, 40), 100),
    "sex_ratio": (2, (80, 140), 100),
    "migration_rate": (0.5, (inf, inf), 1000),
}
RATES = (*_UNIT_SIGNS, "standard_error", "share")
_COMMON = 0.25


class UnclearUnit(ValueError):
    pass


def limits(measure: str) -> tuple[float, float]:
    return _POSSIBLE.get(measure, (0, inf))


def evident_base(measure: str, values: Floats) -> int | None:
    """How many persons some rates are per; None if there are none to tell by. One slip decides nothing."""
    sizes = np.abs(values[np.isfinite(values) & (values != 0)])
    if not len(sizes):
        return None
    if measure not in _UNIT_SIGNS:
        return 1
    threshold, (lowest, highest), base = _UNIT_SIGNS[measure]
    if (sizes > threshold).mean() < _COMMON:
        return 1
    if (sizes > threshold).mean() > 0.4 and lowest <= sizes.max() <= highest:
        return base
    raise UnclearUnit(f"values of {measure} up to {sizes.max():g} leave their unit unclear")
