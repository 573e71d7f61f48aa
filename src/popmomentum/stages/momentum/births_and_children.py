"""A region-year's births, set against the children that it counts."""

import numpy as np
import pandas as pd

from popmomentum.demography.schedules import Schedules
from popmomentum.frames.notes import Notes

_CHANCE = 3  # standard deviations
# Of the children that the births give to those counted. Births can change more over five years than in one.
_WIDEST_USUAL_RATIO = {1: 1.3, 5: 1.45}


def warn_of_births(keys: pd.DataFrame, given: Schedules, notes: Notes) -> None:
    """Warn where the year's births would give far more or fewer girls than the youngest group has."""
    expected = given.births / (1 + given.sex_ratio) * given.female_years[:, 0]
    counted, widest = given.women[:, 0], _WIDEST_USUAL_RATIO[int(given.ages.widths[0])]
    # One year's births stand for all the years of the group, and so does the chance in them.
    chance = _CHANCE * np.sqrt(counted + expected * given.ages.widths[0])
    text = (
        "Its fertility gives far more births than its count of the youngest children suggests. Students or "
        "other young women with few children, missed children or a wrong level of fertility can do this."
    )
    notes.add("warning", text, keys[(expected > widest * counted) & (expected - counted > chance)])
    text = (
        "Its fertility gives far fewer births than its count of the youngest children suggests. Births may "
        "be missing, or families with young children have moved in."
    )
    notes.add("warning", text, keys[(counted > widest * expected) & (counted - expected > chance)])
