"""Demographic checks of the population."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR
from popmomentum.validation.check import Check, Related, series_sum


def _adjustment_error(rows: pd.DataFrame, _: Related) -> pd.Series:
    counted = rows["population"] * (1 - rows["undercoverage_rate"])
    return (counted - rows["smoothed"]) / np.maximum(rows["smoothed"], 1)


def _men_per_woman(rows: pd.DataFrame, _: Related) -> np.ndarray:
    men, women = (
        series_sum(rows, REGION_YEAR, rows["population"] * (rows["sex"] == sex)) for sex in ("male", "female")
    )
    return np.where((rows["age"] == 0) & (rows["sex"] == "male") & (women > 0), men / women, 1)


_ADJUSTED = Check(
    "population x (1 - undercoverage) gives the enumerated count, or the smoothed",
    _adjustment_error,
    -1e-9,
    1e-9,
)

PERIOD_HOLDS_YEAR = Check(
    "the period of the events overlaps the row's year",
    lambda rows, _: (
        (rows["start"] + rows["years"] / 2 - rows["year"] - 0.5).abs() - rows["years"] / 2
    ).fillna(0),
    high=0.5,
)

CHECKS: dict[str, list[Check]] = {
    "population": [
        _ADJUSTED,
        Check("there are 0.75 to 1.3 men per woman", _men_per_woman, 0.75, 1.3, "warning"),
    ],
    "member_population": [_ADJUSTED],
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
