"""Demographic checks of the population."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.validation.check import Check, RelatedTables, series_sum


def _adjustment_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    counted = rows["population"] * (1 - rows["undercoverage_rate"])
    return (counted - rows["smoothed"]) / np.maximum(rows["smoothed"], 1)


def _men_per_woman(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    """Return a region-year's men per woman in its first row of men, and 1 in the others, to warn once."""
    is_male = rows["sex"] == "male"
    men = series_sum(rows, REGION_YEAR, rows["population"] * is_male)
    women = series_sum(rows, REGION_YEAR, rows["population"] * (rows["sex"] == "female"))
    return np.where((rows["age"] == 0) & is_male & (women > 0), men / women, 1)


def _years_outside_period(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    """Return how far the middle of the row's year lies outside the period of its events; negative within."""
    half_length = rows["years"] / 2
    between_middles = (rows["start"] + half_length - rows["year"] - 0.5).abs()
    return (between_middles - half_length).fillna(0)


_ADJUSTMENT_IS_EXACT = Check(
    "population x (1 - undercoverage) gives the enumerated count, or the smoothed",
    _adjustment_error,
    low=-1e-9,
    high=1e-9,
)

PERIOD_HOLDS_YEAR = Check("the period of the events overlaps the row's year", _years_outside_period, high=0.5)


CHECKS: dict[str, list[Check]] = {
    "population": [
        _ADJUSTMENT_IS_EXACT,
        Check("there are 0.75 to 1.3 men per woman", _men_per_woman, low=0.75, high=1.3, severity="warning"),
    ],
    "member_population": [_ADJUSTMENT_IS_EXACT],
    "original_counts": [
        Check("a count is dated in or after its year", lambda rows, _: rows["date"] - rows["year"], low=0)
    ],
    "region_members": [
        Check(
            "no region is its own member",
            lambda rows, _: rows["region"].astype("str") == rows["member"].astype("str"),
            high=0,
        )
    ],
}
