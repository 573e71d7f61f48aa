"""Demographic checks of the life tables."""

import numpy as np
import pandas as pd

from popmomentum.catalog.usual import LIFE_EXPECTANCY
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.validation.check import Check, RelatedTables, series_sum
from popmomentum.validation.checks.population import PERIOD_HOLDS_YEAR

_USUAL_EXPECTANCY = 50


def _rise_in_survivors(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    return np.where(rows["age"] == 0, 0, rows["lx"].diff())


def _get_widths(rows: pd.DataFrame) -> np.ndarray:
    """Return the widths of the age groups; infinity for the open group."""
    return rows["width"].to_numpy(dtype=float, na_value=np.inf)


def _share_of_group_lived(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    return rows["ax"] / _get_widths(rows)


def _expectancy_error(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    return np.where(rows["age"] == 0, rows["ex"] - series_sum(rows, REGION_YEAR_SEX, rows["Lx"]), 0)


def _expectancy_at_birth(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    """Return life expectancy at age 0, and a usual value at other ages, so that they pass."""
    return np.where(rows["age"] == 0, rows["ex"], _USUAL_EXPECTANCY)


def _old_age_expectancy(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    return np.where(rows["age"] >= 80, rows["ex"], 0)


CHECKS: dict[str, list[Check]] = {
    "life_tables": [
        Check(
            "survivors start at 1", lambda rows, _: np.where(rows["age"] == 0, rows["lx"], 1), low=1, high=1
        ),
        Check("person_years is Lx", lambda rows, _: rows["person_years"] - rows["Lx"], low=0, high=0),
        Check("survivors never rise with age", _rise_in_survivors, high=0),
        Check(
            "those who die live no longer than their age group",
            _share_of_group_lived,
            high=1,
        ),
        # The allowance is for the rounding of published columns.
        Check(
            "person-years do not exceed width x survivors",
            lambda rows, _: rows["Lx"] / _get_widths(rows) - rows["lx"],
            high=1e-3,
        ),
        Check("life expectancy at birth is the sum of Lx", _expectancy_error, low=-1e-9, high=1e-9),
        Check(
            LIFE_EXPECTANCY.claim,
            _expectancy_at_birth,
            low=LIFE_EXPECTANCY.low,
            high=LIFE_EXPECTANCY.high,
            severity="warning",
        ),
        Check(
            "life expectancy from age 80 on is at most 19 years",
            _old_age_expectancy,
            high=19,
            severity="warning",
        ),
    ],
    "mortality_basis": [PERIOD_HOLDS_YEAR],
}
