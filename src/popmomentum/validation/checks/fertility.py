"""Demographic checks of the moments, Pearson curves, cohorts and projections of fertility."""

import numpy as np
import pandas as pd

from popmomentum.catalog.usual import TFR
from popmomentum.frames.keys import REGION_YEAR, encode_keys, look_up
from popmomentum.validation.check import Check, RelatedTables, series_sum
from popmomentum.validation.checks.population import PERIOD_HOLDS_YEAR

_AGE_IN_EVERY_SERIES = 25
_USUAL_TFR = 2


def _tfr(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    return series_sum(rows, REGION_YEAR, rows["asfr"] * rows["width"].astype(float))


def _tfr_at_one_age(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    """Return the TFR in one row of each region-year and a usual value in the others, to warn only once."""
    return np.where(rows["age"] == _AGE_IN_EVERY_SERIES, _tfr(rows, related), _USUAL_TFR)


def _make_tfr_check(table: str, keys: list[str]) -> Check:
    """Return the check that rates by single year add up to the TFR which `table` has for the same keys."""

    def tfr_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
        first_rows = np.flatnonzero(np.diff(encode_keys(rows, keys), prepend=-1))
        tfr = look_up(rows[keys].iloc[first_rows], related[table], "tfr")
        errors = np.add.reduceat(rows["asfr"].to_numpy(), first_rows) / tfr - 1
        return np.repeat(errors, np.diff(first_rows, append=len(rows)))

    return Check("the rates add up to the TFR", tfr_error, low=-1e-9, high=1e-9)


def _has_shape_or_reason(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    """Return whether an admissible curve has a shape and no reason, and any other the reverse."""
    has_shape = rows[["curve_mean", "curve_variance", "shape"]].notna().all(axis=1)
    has_no_reason = rows["reason"] == ""
    return (has_shape == rows["admissible"]) & (has_no_reason == rows["admissible"])


def _fall_within_cohort(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    return np.where(rows["age"] == rows["first_age"], 0, -rows["cumulative_fertility"].diff())


CHECKS: dict[str, list[Check]] = {
    "fertility": [
        Check("the TFR is above 0 and at most 20", _tfr, low=np.finfo(float).tiny, high=20),
        Check(TFR.claim, _tfr_at_one_age, low=TFR.low, high=TFR.high, severity="warning"),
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
        Check("a curve has either a shape or a reason", _has_shape_or_reason, low=1),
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
    "fertility_fitted": [_make_tfr_check("pearson", [*REGION_YEAR, "curve"])],
    "cohort_fertility": [Check("a cohort's births never fall with age", _fall_within_cohort, high=1e-12)],
    "fertility_projection": [
        Check("the projected TFR is above 0", lambda rows, _: rows["tfr"] > 0, low=1),
    ],
    "fertility_projection_by_age": [_make_tfr_check("fertility_projection", ["scenario", *REGION_YEAR])],
}
