"""Demographic checks of the stable model's tables."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, look_up
from popmomentum.validation.check import Check, RelatedTables, series_sum


def _aligned_persons_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    """Return, at age 0, the relative errors in a region-year's women and in its men, added up."""
    counted = related["population"].groupby(REGION_YEAR_SEX, observed=True)["population"].sum().reset_index()
    is_first = rows["age"] == 0
    keys = rows.loc[is_first, REGION_YEAR]
    errors = np.zeros(len(rows))
    for sex, column in (("female", "women"), ("male", "men")):
        aligned = series_sum(rows, REGION_YEAR, rows[column])[is_first]
        error = np.abs(aligned / look_up(keys.assign(sex=sex), counted, "population") - 1)
        errors[is_first] += np.where(np.isnan(aligned), 0, error)
    return errors


def _lotka_residual(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    """Return Lotka's sum less 1, worked out afresh from the long table, sharing no code with the solver."""
    schedules = related["schedules"]
    fertile = schedules[schedules["fertility"] > 0]
    rate = look_up(fertile[REGION_YEAR], rows, "intrinsic_growth_rate")
    sex_ratio = look_up(fertile[REGION_YEAR], rows, "sex_ratio_at_birth")
    midpoint = fertile["age"] + fertile["width"].astype(float) / 2
    terms = np.exp(-rate * midpoint) * fertile["female_years"] * fertile["fertility"] / (1 + sex_ratio)
    sums = fertile.assign(term=terms).groupby(REGION_YEAR, observed=True)["term"].sum().reset_index()
    return look_up(rows[REGION_YEAR], sums, "term") - 1


def _share_error(rows: pd.DataFrame, _: RelatedTables) -> np.ndarray:
    sums = [series_sum(rows, REGION_YEAR_SEX, rows[name]) for name in ("observed", "stable", "stationary")]
    return np.abs(np.array(sums) - 1).max(axis=0)


def _size_error(rows: pd.DataFrame, related: RelatedTables) -> np.ndarray:
    """Return, at age 0, the relative errors in a region-year's Q and in its S1, added up."""
    # A region-year's last row of momentum is of both sexes, or else of women alone.
    momentum = related["momentum"].drop_duplicates(REGION_YEAR, keep="last")
    is_first = rows["age"].to_numpy() == 0
    errors = np.zeros(len(rows))
    for name in ("q", "s1"):
        sums = series_sum(rows, REGION_YEAR, rows[name])[is_first]
        errors[is_first] += np.abs(sums / look_up(rows.loc[is_first, REGION_YEAR], momentum, name) - 1)
    return errors


def _product_error(rows: pd.DataFrame, _: RelatedTables) -> pd.Series:
    return rows["nonstable"] * rows["stable"] * rows["offset"] / rows["total"] - 1


CHECKS: dict[str, list[Check]] = {
    "schedules": [
        Check("aligning the ages keeps every person", _aligned_persons_error, low=-1e-9, high=1e-9)
    ],
    "schedule_constants": [
        Check("the count reaches age 50", lambda rows, _: rows["counted_to"], low=50),
    ],
    "intrinsic_rates": [
        Check("r solves Lotka's equation", _lotka_residual, low=-1e-12, high=1e-12),
        Check(
            "r has the sign of NRR - 1",
            lambda rows, _: rows["intrinsic_growth_rate"] * (rows["nrr"] - 1),
            low=-1e-24,
        ),
        Check("the NRR does not exceed the GRR", lambda rows, _: rows["nrr"] / rows["grr"], high=1.001),
        Check(
            "a generation lasts 10 to 65 years", lambda rows, _: rows["generation_length"], low=10, high=65
        ),
    ],
    "age_structure": [
        Check("each age distribution sums to 1", _share_error, high=1e-9),
        Check("Q and S1 are the sums of their age groups", _size_error, high=1e-9),
    ],
    "momentum": [
        Check("nonstable x stable x offset = total", _product_error, low=-1e-12, high=1e-12),
        Check(
            "total = S1 / P",
            lambda rows, _: rows["s1"] / rows["population"] / rows["total"] - 1,
            low=-1e-12,
            high=1e-12,
        ),
    ],
    "transition": [
        Check(
            "ln(NRR) / 30 has the sign of r",
            lambda rows, _: rows["approximate_growth_rate"] * rows["intrinsic_growth_rate"],
            low=-1e-24,
        ),
    ],
    "associations": [
        Check(
            "a correlation has three years or more",
            lambda rows, _: rows["correlation"].notna() & (rows["years"] < 3),
            high=0,
        ),
    ],
}
