"""Demographic checks of the life tables."""

import numpy as np
import pandas as pd

from popmomentum.catalog.usual import LIFE_EXPECTANCY
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.validation.check import Check, Related, series_sum
from popmomentum.validation.checks.population import PERIOD_HOLDS_YEAR


def _rise_in_survivors(rows: pd.DataFrame, _: Related) -> np.ndarray:
    return np.where(rows["age"] == 0, 0, rows["lx"].diff())


def _width(rows: pd.DataFrame) -> np.ndarray:
    return rows["width"].to_numpy(dtype=float, na_value=np.inf)


def _expectancy_error(rows: pd.DataFrame, _: Related) -> np.ndarray:
    return np.where(rows["age"] == 0, rows["ex"] - series_sum(rows, REGION_YEAR_SEX, rows["Lx"]), 0)


def _old_age_expectancy(rows: pd.DataFrame, _: Related) -> np.ndarray:
    return np.where(rows["age"] >= 80, rows["ex"], 0)


CHECKS: dict[str, list[Check]] = {
    "life_tables": [
        Check("survivors start at 1", lambda rows, _: np.where(rows["age"] == 0, rows["lx"], 1), 1, 1),
        Check("person_years is Lx", lambda rows, _: rows["person_years"] - rows["Lx"], 0, 0),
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
            LIFE_EXPECTANCY.claim,
            lambda rows, _: np.where(rows["age"] == 0, rows["ex"], 50),
            LIFE_EXPECTANCY.low,
            LIFE_EXPECTANCY.high,
            "warning",
        ),
        Check(
            "life expectancy from age 80 on is at most 19 years",
            _old_age_expectancy,
            high=19,
            severity="warning",
        ),
    ],
    "mortality_basis": [
        PERIOD_HOLDS_YEAR,
    ],
}
