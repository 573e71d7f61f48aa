"""Checks of a census's quality, and of what mending it changes."""

import numpy as np
import pandas as pd

from popmomentum.catalog.census import STEPS
from popmomentum.demography.heaping import HIGHEST_USUAL_WHIPPLE
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.validation.check import Check, Related, series_sum


def _change_in_total(rows: pd.DataFrame, _: Related) -> np.ndarray:
    before, after = (series_sum(rows, REGION_YEAR_SEX, rows[name]) for name in ("enumerated", "smoothed"))
    return (after - before) / np.maximum(before, 1)


def _index_error(rows: pd.DataFrame, _: Related) -> pd.Series:
    return (
        3 * rows["sex_ratio_score"]
        + rows["age_ratio_female"]
        + rows["age_ratio_male"]
        - rows["age_sex_accuracy"]
    )


def _restoring_error(rows: pd.DataFrame, _: Related) -> np.ndarray:
    rate = rows["undercoverage_rate"]
    return np.where(rate == 0, 0, rows["counted"] / (1 - rate) / rows["expected"] - 1)


def _unexplained(rows: pd.DataFrame, _: Related) -> np.ndarray:
    steps = rows[[f"by_{step}" for step in STEPS]].sum(axis=1)
    # A step after which a result is missing for a time leaves its neighbours null.
    whole = rows[[f"by_{step}" for step in STEPS]].dropna(axis=1, how="all").notna().all(axis=1) & (
        steps != 0
    )
    return np.where(whole, (steps + rows["difference"]) / np.maximum(rows["adjusted"].abs(), 1), 0)


CHECKS: dict[str, list[Check]] = {
    "census_quality": [Check("the index is the sum of its scores", _index_error, -1e-9, 1e-9)],
    "smoothed_ages": [Check("smoothing keeps each sex's total", _change_in_total, -1e-9, 1e-9)],
    "missed_children": [
        Check("a rate that is applied gives the expected children", _restoring_error, -1e-9, 1e-9)
    ],
    "completeness": [
        Check(
            "a completeness that is applied is 30% to 125%",
            lambda rows, _: rows["completeness"].where(rows["applied"], 1),
            0.3,
            1.25,
        )
    ],
    "completeness_by_age": [
        Check(
            "every fitted age has its point", lambda rows, _: rows["fitted"] & rows["balance"].isna(), high=0
        )
    ],
    "death_adjustment": [
        Check("deaths are divided by 0.3 to 1.5", lambda rows, _: rows["completeness"], 0.3, 1.5)
    ],
    "parity_ratios": [
        Check(
            "a factor that is applied is 0.75 to 2.5",
            lambda rows, _: rows["factor"].where(rows["applied"], 1),
            0.75,
            2.5,
        )
    ],
    "age_heaping": [
        Check(
            "Whipple's index shows no heaping on 0 and 5 (at most 1.25)",
            lambda rows, _: rows["whipple"],
            high=HIGHEST_USUAL_WHIPPLE,
            severity="warning",
        ),
        Check(
            "Myers' index shows no heaping on final digits (at most 5)",
            lambda rows, _: rows["myers"],
            high=5,
            severity="warning",
        ),
    ],
    "undercoverage_effect": [
        Check("the steps add up to adjusted - unadjusted", _unexplained, -1e-9, 1e-9),
        Check(
            "the difference is unadjusted - adjusted",
            lambda rows, _: rows["unadjusted"] - rows["adjusted"] - rows["difference"],
            0,
            0,
        ),
    ],
}
