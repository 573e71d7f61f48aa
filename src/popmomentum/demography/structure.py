"""Measures of an age structure, from persons of both sexes by age."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import total

# The ages at which these begin.
WORKING_AGE = 15
OLD_AGE = 65


def broad_groups(persons: Floats, ages: AgeGrid) -> tuple[Floats, Floats, Floats]:
    """Return those aged 0-14, 15-64, and 65 and over; NaN for the last two if the open group is younger."""
    first_working, first_old = np.searchsorted(ages.starts, [WORKING_AGE, OLD_AGE])
    children = total(persons[..., :first_working])
    if first_old == len(ages):
        return children, np.full(children.shape, np.nan), np.full(children.shape, np.nan)
    return children, total(persons[..., first_working:first_old]), total(persons[..., first_old:])


def median_age(persons: Floats, ages: AgeGrid) -> Floats:
    """Return the median age, interpolated in its group; NaN if that is the open one, or there is nobody."""
    cumulative = np.cumsum(persons, axis=-1)
    half = cumulative[..., -1:] / 2
    group = (cumulative >= half).argmax(axis=-1)[..., None]
    in_group = np.take_along_axis(persons, group, axis=-1)
    above_median = np.take_along_axis(cumulative, group, axis=-1) - half
    widths = np.where(np.isinf(ages.widths), np.nan, ages.widths)
    return (ages.starts[group] + widths[group] * (1 - ratio(above_median, in_group, np.nan)))[..., 0]


def structure_indicators(persons: Floats, ages: AgeGrid) -> dict[str, Floats]:
    """Return the median age, the share of the old, and the dependency ratios, by their columns' names."""
    children, working, old = broad_groups(persons, ages)
    return {
        "median_age": median_age(persons, ages),
        "share_65_and_over": ratio(old, children + working + old, np.nan),
        "dependency_ratio": ratio(children + old, working, np.nan),
        "child_dependency_ratio": ratio(children, working, np.nan),
        "old_age_dependency_ratio": ratio(old, working, np.nan),
    }
