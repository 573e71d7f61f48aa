"""Pearson's curves for fertility, each a row of mean, standard deviation, skewness and kurtosis."""

import numpy as np
from scipy import special

from popmomentum.demography.ages import AgeGrid, Floats, ratio, regroup
from popmomentum.demography.schedules import total

MODEL_AGES = AgeGrid.of(range(10, 55), 55)
# Below this, the gamma's shape is so large that its series in the skewness is the more accurate.
_SLIGHT_SKEW = 2e-3
_LEAST_WITHIN_AGES = 0.5


def by_moments(curve: str, mean: Floats, variance: Floats, third: Floats, kurtosis: Floats) -> Floats:
    deviation = np.sqrt(np.where(variance > 0, variance, np.nan))
    return constrained(curve, np.column_stack([mean, deviation, third / deviation**3, kurtosis]))


def constrained(curve: str, shapes: Floats) -> Floats:
    """With the skewness and kurtosis that the type fixes."""
    shapes = shapes.copy()
    if curve in ("II", "normal"):
        shapes[:, 2] = 0
    if curve in ("III", "normal"):
        shapes[:, 3] = 3 + 1.5 * shapes[:, 2] ** 2
    return shapes


def by_mean_and_mode(mean: Floats, mode: Floats, first: float, end: float) -> Floats:
    """The three-parameter Type I, a beta between fixed ages; NaN where no bell has this mean and mode."""
    centre, peak = ((each - first) / (end - first) for each in (mean, mode))
    size = ratio(1 - 2 * peak, centre - peak, np.nan)
    size = np.where((size * centre > 1) & (size * (1 - centre) > 1) & (size > 0), size, np.nan)
    spread = np.where(np.isnan(size), np.nan, centre * (1 - centre))
    skewness = 2 * (1 - 2 * centre) * np.sqrt((size + 1) / spread) / (size + 2)
    kurtosis = 3 * (size + 1) * (2 + (size - 6) * spread) / (spread * (size + 2) * (size + 3))
    return np.column_stack([mean, (end - first) * np.sqrt(spread / (size + 1)), skewness, kurtosis])


def beta_exponents(shapes: Floats) -> tuple[Floats, Floats, Floats]:
    """A beta's two exponents, and its range in standard deviations; NaN where no beta has the moments."""
    skewness, kurtosis = shapes[:, 2], shapes[:, 3]
    above_limit, below_line = kurtosis - skewness**2 - 1, 6 + 3 * skewness**2 - 2 * kurtosis
    size = np.where((above_limit > 0) & (below_line > 1e-9), ratio(6 * above_limit, below_line), np.nan)
    root = np.sqrt((size + 2) ** 2 * skewness**2 + 16 * (size + 1))
    # The smaller exponent, in a form that does not cancel near the Type III line.
    smaller = 8 * size * (size + 1) / (root * (root + (size + 2) * np.abs(skewness)))
    first = np.where(skewness >= 0, smaller, size - smaller)
    return first, np.where(skewness >= 0, size - smaller, smaller), root / 2


def cumulative(curve: str, shapes: Floats, ages: Floats) -> Floats:
    """The share of the whole curve below each exact age."""
    z = (ages - shapes[:, :1]) / shapes[:, 1:2]
    if curve == "normal":
        return special.ndtr(z)
    if curve == "III":
        return _shifted_gamma(z, shapes[:, 2])
    a, b, span = (each[:, None] for each in beta_exponents(shapes))
    return special.betainc(a, b, np.clip(a / (a + b) + z / span, 0, 1))


def _shifted_gamma(z: Floats, skewness: Floats) -> Floats:
    below = np.full(z.shape, np.nan)
    for rows, integral in (
        (skewness >= _SLIGHT_SKEW, special.gammainc),
        (skewness <= -_SLIGHT_SKEW, special.gammaincc),
    ):
        root = 2 / skewness[rows, None]
        below[rows] = integral(root**2, np.maximum(root * (root + z[rows]), 0))
    slight = np.abs(skewness) < _SLIGHT_SKEW
    g, x = skewness[slight, None], z[slight]
    edgeworth = g / 6 * (x**2 - 1) + g**2 * ((x**3 - 3 * x) / 16 + (x**5 - 10 * x**3 + 15 * x) / 72)
    below[slight] = special.ndtr(x) - np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi) * edgeworth
    return below


def shares(curve: str, shapes: Floats, ages: AgeGrid) -> Floats:
    """Each group's share of the TFR; NaN where the curve does not exist, or lies mostly outside the ages."""
    parts = np.maximum(np.diff(cumulative(curve, shapes, np.array(ages.bounds)), axis=-1), 0)
    within = total(parts)
    return parts / np.where(within >= _LEAST_WITHIN_AGES, within, np.nan)[:, None]


def single_years(ages: AgeGrid) -> AgeGrid:
    return AgeGrid.of(np.arange(ages.bounds[0], ages.bounds[-1]), ages.bounds[-1])


def in_groups(by_single_year: Floats, ages: AgeGrid) -> Floats:
    return regroup(by_single_year, single_years(ages), ages)


def dissimilarity(observed: Floats, fitted: Floats) -> Floats:
    """Half the sum of absolute differences between two distributions, in per cent."""
    return 50 * total(np.abs(observed - fitted))


def outline(curve: str, shapes: Floats) -> np.ndarray:
    """Bell, J or U."""
    if curve in ("III", "normal"):
        return np.where(np.abs(shapes[:, 2]) >= 2, "J", "bell")
    a, b, _ = beta_exponents(shapes)
    return np.array(["bell", "J", "U"])[(a <= 1).astype(int) + (b <= 1)]
