"""The moments of fertility by age, and the criteria by which they point to one of Pearson's curves."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import total, weighted_total

_NEAR = 0.02  # the operational limit in Verma and others, after Mitra


def compute_moments(rates: Floats, ages: AgeGrid) -> dict[str, Floats]:
    """Return the TFR, the mean age and the central moments, which are NaN for rates with no spread.

    They are taken over the groups' midpoints, with Sheppard's corrections in groups wider than a year.
    """
    births = rates * ages.widths
    tfr = total(births)
    shares = births / tfr[:, None]
    mean = weighted_total(shares, ages.midpoints)
    distance = ages.midpoints - mean[:, None]
    second = weighted_total(shares, distance**2)
    third = weighted_total(shares, distance**3)
    fourth = weighted_total(shares, distance**4)
    width = ages.widths[0]
    if width > 1:
        fourth = fourth - second * width**2 / 2 + 7 * width**4 / 240
        second = second - width**2 / 12
    has_spread = second > 1e-9
    return {
        "tfr": tfr,
        "mean_age": mean,
        "variance": np.where(has_spread, second, np.nan),
        "third_moment": np.where(has_spread, third, np.nan),
        "fourth_moment": np.where(has_spread, fourth, np.nan),
    }


def modal_age(rates: Floats, ages: AgeGrid) -> Floats:
    """Return the age at the top of the parabola through the highest rate and its neighbours."""
    rows, peak = np.arange(len(rates)), rates.argmax(axis=-1)
    padded = np.pad(rates, ((0, 0), (1, 1)))
    before, top, after = padded[rows, peak], padded[rows, peak + 1], padded[rows, peak + 2]
    return ages.midpoints[peak] + ages.widths[0] * ratio(after - before, 2 * (2 * top - before - after))


def kappa(beta1: Floats, beta2: Floats) -> Floats:
    """Return Pearson's criterion; NaN on the Type III line, where it is infinite.

    `beta1` is the square of the skewness, and `beta2` the kurtosis.
    """
    return ratio(beta1 * (beta2 + 3) ** 2, 4 * (4 * beta2 - 3 * beta1) * (2 * beta2 - 3 * beta1 - 6), np.nan)


def apply_criteria(curve: str, beta1: Floats, beta2: Floats) -> dict[str, np.ndarray]:
    """Return whether each criterion with limits for the curve accepts it (Verma and others, section 1.3)."""
    k = kappa(beta1, beta2)
    on_type_iii_line = np.abs(2 * beta2 - 3 * beta1 - 6) < _NEAR
    flat_topped = (beta2 > 2) & (beta2 < 3)
    symmetric = beta1 < _NEAR
    normal_peak = np.abs(beta2 - 3) < _NEAR
    accepted = {
        "I": {"kappa": k <= -_NEAR},
        "II": {
            "kappa": (np.abs(k) < _NEAR) & (beta2 < 3),
            "mitra": symmetric & (beta2 < 3 - _NEAR),
            "stuart_ord": symmetric & flat_topped,
        },
        "III": {
            "kappa": (k <= -_NEAR) | on_type_iii_line,
            "mitra": on_type_iii_line,
            "stuart_ord": (beta1 > 0) & (beta1 < 1.8) & flat_topped,
        },
        "normal": {
            "kappa": np.abs(k) < _NEAR,
            "mitra": symmetric & normal_peak,
            "stuart_ord": symmetric & normal_peak,
        },
    }
    return accepted.get(curve, {})
