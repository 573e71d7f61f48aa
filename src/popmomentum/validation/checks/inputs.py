"""Demographic checks of the population, life tables and fertility."""

import numpy as np
import pandas as pd

from popmomentum.keys import REGION_YEAR, REGION_YEAR_SEX
from popmomentum.validation.check import Check, Related, series_sum


def _adjustment_error(rows: pd.DataFrame, _: Related) -> pd.Series:
    counted = rows["population"] * (1 - rows["undercoverage_rate"])
    return (counted - rows["enumerated"]) / np.maximum(rows["enumerated"], 1)


def _men_per_woman(rows: pd.DataFrame, _: Related) -> np.ndarray:
    men, women = (
        series_sum(rows, REGION_YEAR, rows["population"] * (rows["sex"] == sex)) for sex in ("male", "female")
    )
    return np.where((rows["age"] == 0) & (rows["sex"] == "male") & (women > 0), men / women, 1)


def _rise_in_survivors(rows: pd.DataFrame, _: Related) -> np.ndarray:
    return np.where(rows["age"] == 0, 0, rows["lx"].diff())


def _width(rows: pd.DataFrame) -> np.ndarray:
    return rows["width"].to_numpy(dtype=float, na_value=np.inf)


def _expectancy_error(rows: pd.DataFrame, _: Related) -> np.ndarray:
    return np.where(rows["age"] == 0, rows["ex"] - series_sum(rows, REGION_YEAR_SEX, rows["Lx"]), 0)


def _old_age_expectancy(rows: pd.DataFrame, _: Related) -> np.ndarray:
    return np.where(rows["age"] >= 80, rows["ex"], 0)


def _tfr(rows: pd.DataFrame, _: Related) -> np.ndarray:
    return series_sum(rows, REGION_YEAR, rows["asfr"] * _width(rows))


def _tfr_once(rows: pd.DataFrame, related: Related) -> np.ndarray:
    return np.where(rows["age"] == 25, _tfr(rows, related), 2)


_ADJUSTED = Check(
    "population x (1 - undercoverage) gives the enumerated count", _adjustment_error, -1e-9, 1e-9
)

CHECKS: dict[str, list[Check]] = {
    "population": [
        _ADJUSTED,
        Check(
            "undercoverage is between -10% and 25%",
            lambda rows, _: rows["undercoverage_rate"],
            -0.1,
            0.25,
            "warning",
        ),
        Check("there are 0.75 to 1.3 men per woman", _men_per_woman, 0.75, 1.3, "warning"),
    ],
    "member_population": [_ADJUSTED],
    "age_heaping": [
        Check(
            "Whipple's index shows no heaping on 0 and 5 (at most 1.25)",
            lambda rows, _: rows["whipple"],
            high=1.25,
            severity="warning",
        ),
        Check(
            "Myers' index shows no heaping on final digits (at most 5)",
            lambda rows, _: rows["myers"],
            high=5,
            severity="warning",
        ),
    ],
    "life_tables": [
        Check("survivors start at 1", lambda rows, _: np.where(rows["age"] == 0, rows["lx"], 1), 1, 1),
        Check("survivors never rise with age", _rise_in_survivors, high=0),
        Check(
            "those who die live no longer than their age group",
            lambda rows, _: rows["ax"] / _width(rows),
            high=1,
        ),
        # The allowance is for the rounding of published columns.
        Check(
            "person-years do not exceed width x survivors",
            lambda rows, _: rows["Lx"] / _width(rows) - rows["lx"],
            high=1e-3,
        ),
        Check("life expectancy at birth is the sum of Lx", _expectancy_error, -1e-9, 1e-9),
        Check(
            "life expectancy at birth is 25 to 100 years",
            lambda rows, _: np.where(rows["age"] == 0, rows["ex"], 50),
            25,
            100,
            "warning",
        ),
        Check(
            "life expectancy from age 80 on is at most 19 years",
            _old_age_expectancy,
            high=19,
            severity="warning",
        ),
    ],
    "fertility": [
        Check("the TFR is above 0 and at most 20", _tfr, np.finfo(float).tiny, 20),
        Check("the TFR is 0.7 to 8.3", _tfr_once, 0.7, 8.3, "warning"),
    ],
}
