"""Measures of an age structure, from persons of both sexes by age."""

import numpy as np

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.schedules import total

WORKING_AGE, OLD_AGE = 15, 65


def broad_groups(persons: Floats, ages: AgeGrid) -> tuple[Floats, Floats, Floats]:
    """Those aged 0-14, 15-64, and 65 and over. NaN for the last two if the open group starts earlier."""
    working, old = np.searchsorted(ages.starts, [WORKING_AGE, OLD_AGE])
    known = 1 if old < len(ages) else np.nan
    return (
        total(persons[..., :working]),
        total(persons[..., working:old]) * known,
        total(persons[..., old:]) * known,
    )


def median_age(persons: Floats, ages: AgeGrid) -> Floats:
    """Interpolated within its group; NaN if that is the open one, or if there is nobody."""
    younger = np.cumsum(persons, axis=-1)
    half = younger[..., -1:] / 2
    group = (younger >= half).argmax(axis=-1)[..., None]
    within, reached = (np.take_along_axis(each, group, axis=-1) for each in (persons, younger))
    widths = np.where(np.isinf(ages.widths), np.nan, ages.widths)
    return (ages.starts[group] + widths[group] * (1 - ratio(reached - half, within, np.nan)))[..., 0]


def indicators(persons: Floats, ages: AgeGrid) -> dict[str, Floats]:
    children, working, old = broad_groups(persons, ages)
    return {
        "median_age": median_age(persons, ages),
        "share_65_and_over": ratio(old, children + working + old, np.nan),
        "dependency_ratio": ratio(children + old, working, np.nan),
        "child_dependency_ratio": ratio(children, working, np.nan),
        "old_age_dependency_ratio": ratio(old, working, np.nan),
    }
