"""Demographic checks of the moments, Pearson curves, cohorts and projections of fertility."""

import numpy as np
import pandas as pd

from popmomentum.catalog.usual import TFR
from popmomentum.frames.keys import REGION_YEAR, look_up, series_ids
from popmomentum.validation.check import Check, Related, series_sum
from popmomentum.validation.checks.population import PERIOD_HOLDS_YEAR


def _tfr(rows: pd.DataFrame, _: Related) -> np.ndarray:
    return series_sum(rows, REGION_YEAR, rows["asfr"] * rows["width"].astype(float))


def _tfr_once(rows: pd.DataFrame, related: Related) -> np.ndarray:
    return np.where(rows["age"] == 25, _tfr(rows, related), 2)


def _keeps_tfr(table: str, keys: list[str]) -> Check:
    def error(rows: pd.DataFrame, related: Related) -> np.ndarray:
        firsts = np.flatnonzero(np.diff(series_ids(rows, keys), prepend=-1))
        tfr = look_up(rows[keys].iloc[firsts], related[table], "tfr")
        errors = np.add.reduceat(rows["asfr"].to_numpy(), firsts) / tfr - 1
        return np.repeat(errors, np.diff(firsts, append=len(rows)))

    return Check("the rates add up to the TFR", error, -1e-9, 1e-9)


def _is_whole(rows: pd.DataFrame, _: Related) -> pd.Series:
    has_curve = rows[["curve_mean", "curve_variance", "shape"]].notna().all(axis=1)
    return (has_curve == rows["admissible"]) & ((rows["reason"] == "") == rows["admissible"])


def _fall_within_cohort(rows: pd.DataFrame, _: Related) -> np.ndarray:
    return np.where(rows["age"] == rows["first_age"], 0, -rows["cumulative_fertility"].diff())


CHECKS: dict[str, list[Check]] = {
    "fertility": [
        Check("the TFR is above 0 and at most 20", _tfr, np.finfo(float).tiny, 20),
        Check(TFR.claim, _tfr_once, TFR.low, TFR.high, "warning"),
    ],
    "fertility_basis": [PERIOD_HOLDS_YEAR],
    "fertility_moments": [
        Check(
            "rates by age give a TFR and a mean age",
            lambda rows, _: rows["from_rates"] & rows[["tfr", "mean_age"]].isna().any(axis=1),
            high=0,
        ),
    ],
    "pearson": [
        Check("a curve has either a shape or a reason", _is_whole, low=1),
        Check(
            "at most one curve is selected",
            lambda rows, _: series_sum(rows, REGION_YEAR, rows["selected"]),
            high=1,
        ),
        Check(
            "a selected curve is admissible", lambda rows, _: rows["selected"] & ~rows["admissible"], high=0
        ),
        Check(
            "refinement never worsens a fit",
            lambda rows, _: (rows["dissimilarity"] - rows["unrefined_dissimilarity"]).fillna(0),
            high=1e-9,
        ),
        Check(
            "the selected curve misplaces at most 15% of fertility",
            lambda rows, _: rows["dissimilarity"].fillna(0) * rows["selected"],
            high=15,
            severity="warning",
        ),
    ],
    "fertility_fitted": [_keeps_tfr("pearson", [*REGION_YEAR, "curve"])],
    "cohort_fertility": [Check("a cohort's births never fall with age", _fall_within_cohort, high=1e-12)],
    "fertility_projection": [
        Check("the projected TFR is above 0", lambda rows, _: rows["tfr"] > 0, low=1),
    ],
    "fertility_projection_by_age": [_keeps_tfr("fertility_projection", ["scenario", *REGION_YEAR])],
}
