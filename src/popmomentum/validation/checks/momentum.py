"""Demographic checks of the stable model's tables."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, look_up
from popmomentum.validation.check import Check, Related, series_sum


def _kept_persons(rows: pd.DataFrame, related: Related) -> np.ndarray:
    counts = related["population"]
    counted = counts.groupby(REGION_YEAR_SEX, observed=True)["population"].sum().reset_index()
    keys, errors = rows.loc[rows["age"] == 0, REGION_YEAR], np.zeros(len(rows))
    for sex, name in (("female", "women"), ("male", "men")):
        aligned = series_sum(rows, REGION_YEAR, rows[name])[rows["age"] == 0]
        error = np.abs(aligned / look_up(keys.assign(sex=sex), counted, "population") - 1)
        errors[rows["age"] == 0] += np.where(np.isnan(aligned), 0, error)
    return errors


def _lotka_residual(rows: pd.DataFrame, related: Related) -> np.ndarray:
    """Worked out afresh from the long table, sharing no code with the solver."""
    ages = related["schedules"]
    ages = ages[ages["fertility"] > 0]
    rate, sex_ratio = (
        look_up(ages[REGION_YEAR], rows, name) for name in ("intrinsic_growth_rate", "sex_ratio_at_birth")
    )
    midpoint = ages["age"] + ages["width"].astype(float) / 2
    terms = ages.assign(
        term=np.exp(-rate * midpoint) * ages["female_years"] * ages["fertility"] / (1 + sex_ratio)
    )
    sums = terms.groupby(REGION_YEAR, observed=True)["term"].sum().reset_index()
    return look_up(rows[REGION_YEAR], sums, "term") - 1


def _share_error(rows: pd.DataFrame, _: Related) -> np.ndarray:
    sums = [series_sum(rows, REGION_YEAR_SEX, rows[name]) for name in ("observed", "stable", "stationary")]
    return np.abs(np.array(sums) - 1).max(axis=0)


def _size_error(rows: pd.DataFrame, related: Related) -> np.ndarray:
    """A region-year's last row of momentum is of both sexes, or else of women alone."""
    whole, firsts = related["momentum"].drop_duplicates(REGION_YEAR, keep="last"), rows["age"].to_numpy() == 0
    errors = np.zeros(len(rows))
    for name in ("q", "s1"):
        sums = series_sum(rows, REGION_YEAR, rows[name])[firsts]
        errors[firsts] += np.abs(sums / look_up(rows.loc[firsts, REGION_YEAR], whole, name) - 1)
    return errors


def _product_error(rows: pd.DataFrame, _: Related) -> pd.Series:
    return rows["nonstable"] * rows["stable"] * rows["offset"] / rows["total"] - 1


CHECKS: dict[str, list[Check]] = {
    "schedules": [Check("aligning the ages keeps every person", _kept_persons, -1e-9, 1e-9)],
    "schedule_constants": [
        Check("the count reaches age 50", lambda rows, _: rows["counted_to"], low=50),
    ],
    "intrinsic_rates": [
        Check("r solves Lotka's equation", _lotka_residual, -1e-12, 1e-12),
        Check(
            "r has the sign of NRR - 1",
            lambda rows, _: rows["intrinsic_growth_rate"] * (rows["nrr"] - 1),
            low=-1e-24,
        ),
        Check("the NRR does not exceed the GRR", lambda rows, _: rows["nrr"] / rows["grr"], high=1.001),
        Check("a generation lasts 10 to 65 years", lambda rows, _: rows["generation_length"], 10, 65),
    ],
    "age_structure": [
        Check("each age distribution sums to 1", _share_error, high=1e-9),
        Check("Q and S1 are the sums of their age groups", _size_error, high=1e-9),
    ],
    "momentum": [
        Check("nonstable x stable x offset = total", _product_error, -1e-12, 1e-12),
        Check(
            "total = S1 / P",
            lambda rows, _: rows["s1"] / rows["population"] / rows["total"] - 1,
            -1e-12,
            1e-12,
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
