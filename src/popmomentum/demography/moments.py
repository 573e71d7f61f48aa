"""The moments of fertility by age, and the criteria by which they point to one of Pearson's curves."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import total, weighted_total

_NEAR = 0.02  # the operational limit in Verma and others, after Mitra


def moments(rates: Floats, ages: AgeGrid) -> dict[str, Floats]:
    """Moments over the groups' midpoints, with Sheppard's corrections in groups wider than a year."""
    births = rates * ages.widths
    tfr = total(births)
    shares = births / tfr[:, None]
    mean = weighted_total(shares, ages.midpoints)
    distance = ages.midpoints - mean[:, None]
    second, third, fourth = (weighted_total(shares, distance**power) for power in (2, 3, 4))
    if (width := ages.widths[0]) > 1:
        fourth = fourth - second * width**2 / 2 + 7 * width**4 / 240
        second = second - width**2 / 12
    has_spread = second > 1e-9
    second, third, fourth = (np.where(has_spread, each, np.nan) for each in (second, third, fourth))
    return {"tfr": tfr, "mean_age": mean, "variance": second, "third_moment": third, "fourth_moment": fourth}


def modal_age(rates: Floats, ages: AgeGrid) -> Floats:
    """The top of the parabola through the highest rate and its neighbours."""
    padded, peak = np.pad(rates, ((0, 0), (1, 1))), rates.argmax(axis=-1)
    before, top, after = (padded[np.arange(len(rates)), peak + offset] for offset in range(3))
    return ages.midpoints[peak] + ages.widths[0] * ratio(after - before, 2 * (2 * top - before - after))


def kappa(beta1: Floats, beta2: Floats) -> Floats:
    """Pearson's criterion; NaN on the Type III line, where it is infinite."""
    return ratio(beta1 * (beta2 + 3) ** 2, 4 * (4 * beta2 - 3 * beta1) * (2 * beta2 - 3 * beta1 - 6), np.nan)


def criteria(curve: str, beta1: Floats, beta2: Floats) -> dict[str, np.ndarray]:
    """Whether each criterion that has limits for the curve accepts it (Verma and others, section 1.3)."""
    k, off_line = kappa(beta1, beta2), 2 * beta2 - 3 * beta1 - 6
    flat_topped = (beta2 > 2) & (beta2 < 3)
    symmetric, normal_peak = beta1 < _NEAR, np.abs(beta2 - 3) < _NEAR
    accepted = {
        "I": {"kappa": k <= -_NEAR},
        "II": {
            "kappa": (np.abs(k) < _NEAR) & (beta2 < 3),
            "mitra": symmetric & (beta2 < 3 - _NEAR),
            "stuart_ord": symmetric & flat_topped,
        },
        "III": {
            "kappa": (k <= -_NEAR) | (np.abs(off_line) < _NEAR),
            "mitra": np.abs(off_line) < _NEAR,
            "stuart_ord": (beta1 > 0) & (beta1 < 1.8) & flat_topped,
        },
        "normal": {
            "kappa": np.abs(k) < _NEAR,
            "mitra": symmetric & normal_peak,
            "stuart_ord": symmetric & normal_peak,
        },
    }
    return accepted.get(curve, {})
