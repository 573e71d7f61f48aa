"""Checks of a census's quality, and of what mending it changes."""

import numpy as np
import pandas as pd

from popmomentum.catalog.census import MENDING_INPUTS
from popmomentum.demography.heaping import HIGHEST_USUAL_WHIPPLE
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.validation.check import Check, RelatedTables, series_sum


def _change_in_total(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    """Return the relative change that smoothing makes in each sex's total."""
    before = series_sum(rows, REGION_YEAR_SEX, rows["enumerated"])
    after = series_sum(rows, REGION_YEAR_SEX, rows["smoothed"])
    return (after - before) / np.maximum(before, 1)


def _accuracy_index_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    index = 3 * rows["sex_ratio_score"] + rows["age_ratio_female"] + rows["age_ratio_male"]
    return index - rows["age_sex_accuracy"]


def _restored_children_error(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    rate = rows["undercoverage_rate"]
    restored = rows["counted"] / (1 - rate)
    return np.where(rate == 0, 0, restored / rows["expected"] - 1)


def _sum_of_effects_error(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    """Return what the corrections' effects leave unexplained, relative to the adjusted result."""
    effects = rows[[f"by_{correction}" for correction in MENDING_INPUTS]]
    explained = effects.sum(axis=1)
    # A correction after which a result is missing for a time leaves its neighbours null.
    has_every_effect = effects.dropna(axis=1, how="all").notna().all(axis=1)
    error = (explained + rows["difference"]) / np.maximum(rows["adjusted"].abs(), 1)
    return np.where(has_every_effect & (explained != 0), error, 0)


def _difference_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    return rows["unadjusted"] - rows["adjusted"] - rows["difference"]


CHECKS: dict[str, list[Check]] = {
    "census_quality": [
        Check("the index is the sum of its scores", _accuracy_index_error, low=-1e-9, high=1e-9)
    ],
    "smoothed_ages": [Check("smoothing keeps each sex's total", _change_in_total, low=-1e-9, high=1e-9)],
    "missed_children": [
        Check(
            "a rate that is applied gives the expected children",
            _restored_children_error,
            low=-1e-9,
            high=1e-9,
        )
    ],
    "completeness": [
        Check(
            "a completeness that is applied is 30% to 125%",
            lambda rows, _: rows["completeness"].where(rows["applied"], 1),
            low=0.3,
            high=1.25,
        )
    ],
    "completeness_by_age": [
        Check(
            "every fitted age has its point", lambda rows, _: rows["fitted"] & rows["balance"].isna(), high=0
        )
    ],
    "death_adjustment": [
        Check("deaths are divided by 0.3 to 1.5", lambda rows, _: rows["completeness"], low=0.3, high=1.5)
    ],
    "parity_ratios": [
        Check(
            "a factor that is applied is 0.75 to 2.5",
            lambda rows, _: rows["factor"].where(rows["applied"], 1),
            low=0.75,
            high=2.5,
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
        Check("the steps add up to adjusted - unadjusted", _sum_of_effects_error, low=-1e-9, high=1e-9),
        Check(
            "the difference is unadjusted - adjusted",
            _difference_error,
            low=0,
            high=0,
        ),
    ],
}
