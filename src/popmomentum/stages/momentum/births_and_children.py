"""A region-year's births, set against the children that it counts."""

import numpy as np
import pandas as pd

from popmomentum.demography.schedules import Schedules
from popmomentum.frames.notes import Notes

_STANDARD_DEVIATIONS = 3  # a smaller difference may be chance
# Between the girls that the births give and those counted, by the width of the youngest group. Births can
# change more over five years than in one.
_WIDEST_USUAL_RATIO = {1: 1.3, 5: 1.45}


def warn_if_births_and_children_differ(keys: pd.DataFrame, schedules: Schedules, notes: Notes) -> None:
    """Warn where the year's births would give far more or fewer girls than the youngest group has."""
    expected = schedules.births / (1 + schedules.sex_ratio) * schedules.female_years[:, 0]
    counted = schedules.women[:, 0]
    width = schedules.ages.widths[0]
    widest_ratio = _WIDEST_USUAL_RATIO[int(width)]
    # One year's births stand for all the years of the group, and so does the chance in them.
    chance = _STANDARD_DEVIATIONS * np.sqrt(counted + expected * width)
    text = (
        "Its fertility gives far more births than its count of the youngest children suggests. Students or "
        "other young women with few children, missed children or a wrong level of fertility can do this."
    )
    notes.add("warning", text, keys[(expected > widest_ratio * counted) & (expected - counted > chance)])
    text = (
        "Its fertility gives far fewer births than its count of the youngest children suggests. Births may "
        "be missing, or families with young children have moved in."
    )
    notes.add("warning", text, keys[(counted > widest_ratio * expected) & (counted - expected > chance)])
