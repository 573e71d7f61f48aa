"""Pearson's curves for fertility by age.

`curve` is the type: "I" (a beta), "II" (a symmetric beta), "III" (a gamma) or "normal". `shapes` has a row
for each fit: its mean, standard deviation, skewness and kurtosis.
"""

import numpy as np
from scipy import special

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.schedules import total

MODEL_AGES = AgeGrid.of(range(10, 55), 55)
# Below this, the gamma's shape is so large that its series in the skewness is the more accurate.
_SLIGHT_SKEW = 2e-3
_LEAST_WITHIN_AGES = 0.5  # the share of a curve that must lie within the age groups


def fit_by_moments(curve: str, mean: Floats, variance: Floats, third: Floats, kurtosis: Floats) -> Floats:
    """Return the shapes with these moments, as far as the type allows. `third` is the third central one."""
    deviation = np.sqrt(np.where(variance > 0, variance, np.nan))
    return constrain_to_type(curve, np.column_stack([mean, deviation, third / deviation**3, kurtosis]))


def constrain_to_type(curve: str, shapes: Floats) -> Floats:
    """Return a copy of the shapes, with the skewness and kurtosis that the type fixes."""
    shapes = shapes.copy()
    if curve in ("II", "normal"):
        shapes[:, 2] = 0
    if curve in ("III", "normal"):
        shapes[:, 3] = 3 + 1.5 * shapes[:, 2] ** 2
    return shapes


def fit_by_mean_and_mode(mean: Floats, mode: Floats, first: float, end: float) -> Floats:
    """Return the shapes of the three-parameter Type I, a beta between the ages `first` and `end`.

    All but the mean are NaN where no bell has this mean and mode.
    """
    centre = (mean - first) / (end - first)
    peak = (mode - first) / (end - first)
    size = ratio(1 - 2 * peak, centre - peak, np.nan)  # the sum of the beta's two exponents
    is_bell = (size * centre > 1) & (size * (1 - centre) > 1) & (size > 0)
    size = np.where(is_bell, size, np.nan)
    spread = np.where(np.isnan(size), np.nan, centre * (1 - centre))
    skewness = 2 * (1 - 2 * centre) * np.sqrt((size + 1) / spread) / (size + 2)
    kurtosis = 3 * (size + 1) * (2 + (size - 6) * spread) / (spread * (size + 2) * (size + 3))
    return np.column_stack([mean, (end - first) * np.sqrt(spread / (size + 1)), skewness, kurtosis])


def beta_exponents(shapes: Floats) -> tuple[Floats, Floats, Floats]:
    """Return a beta's two exponents and its range in standard deviations; NaN if no beta has the moments."""
    skewness, kurtosis = shapes[:, 2], shapes[:, 3]
    # A beta's kurtosis lies above the limit of all distributions, and below the Type III line.
    above_limit = kurtosis - skewness**2 - 1
    below_line = 6 + 3 * skewness**2 - 2 * kurtosis
    size = np.where((above_limit > 0) & (below_line > 1e-9), ratio(6 * above_limit, below_line), np.nan)
    root = np.sqrt((size + 2) ** 2 * skewness**2 + 16 * (size + 1))
    # The smaller exponent, in a form that does not cancel near the Type III line.
    smaller = 8 * size * (size + 1) / (root * (root + (size + 2) * np.abs(skewness)))
    larger = size - smaller
    return np.where(skewness >= 0, smaller, larger), np.where(skewness >= 0, larger, smaller), root / 2


def cumulative_share(curve: str, shapes: Floats, ages: Floats) -> Floats:
    """Return the share of the whole curve below each exact age."""
    z = (ages - shapes[:, :1]) / shapes[:, 1:2]
    if curve == "normal":
        return special.ndtr(z)
    if curve == "III":
        return _cumulative_gamma(z, shapes[:, 2])
    a, b, span = beta_exponents(shapes)
    a, b, span = a[:, None], b[:, None], span[:, None]
    return special.betainc(a, b, np.clip(a / (a + b) + z / span, 0, 1))


def _cumulative_gamma(z: Floats, skewness: Floats) -> Floats:
    """Return the share of a Type III curve below each of `z`, in standard deviations from its mean."""
    below = np.full(z.shape, np.nan)
    for rows, integral in (
        (skewness >= _SLIGHT_SKEW, special.gammainc),
        (skewness <= -_SLIGHT_SKEW, special.gammaincc),  # the mirror image of a gamma
    ):
        root = 2 / skewness[rows, None]
        below[rows] = integral(root**2, np.maximum(root * (root + z[rows]), 0))
    slight = np.abs(skewness) < _SLIGHT_SKEW
    g, x = skewness[slight, None], z[slight]
    edgeworth = g / 6 * (x**2 - 1) + g**2 * ((x**3 - 3 * x) / 16 + (x**5 - 10 * x**3 + 15 * x) / 72)
    below[slight] = special.ndtr(x) - np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi) * edgeworth
    return below


def shares_by_age(curve: str, shapes: Floats, ages: AgeGrid) -> Floats:
    """Return each group's share of the TFR; NaN if the curve does not exist, or is mostly at other ages."""
    parts = np.maximum(np.diff(cumulative_share(curve, shapes, np.array(ages.bounds)), axis=-1), 0)
    within = total(parts)
    return parts / np.where(within >= _LEAST_WITHIN_AGES, within, np.nan)[:, None]


def split_into_single_years(ages: AgeGrid) -> AgeGrid:
    """Return the single years of age that a closed grid covers."""
    return AgeGrid.of(np.arange(ages.bounds[0], ages.bounds[-1]), ages.bounds[-1])


def sum_into_groups(by_single_year: Floats, ages: AgeGrid) -> Floats:
    """Return the sums, in a closed grid's groups, of values at its single years."""
    return regroup(by_single_year, split_into_single_years(ages), ages)


def dissimilarity(observed: Floats, fitted: Floats) -> Floats:
    """Return half the sum of absolute differences between two distributions, in per cent."""
    return 50 * total(np.abs(observed - fitted))


def classify_shape(curve: str, shapes: Floats) -> np.ndarray:
    """Return "bell", "J" or "U" for each fit, as its curve is highest within, at one end or at both."""
    if curve in ("III", "normal"):
        return np.where(np.abs(shapes[:, 2]) >= 2, "J", "bell")
    a, b, _ = beta_exponents(shapes)
    high_ends = (a <= 1).astype(int) + (b <= 1)
    return np.array(["bell", "J", "U"])[high_ends]
