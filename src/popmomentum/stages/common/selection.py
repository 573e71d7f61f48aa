"""Choosing rows."""

import numpy as np
import pandas as pd

from popmomentum.config.base import Years
from popmomentum.frames.keys import positions
from popmomentum.frames.observations import ALL_AGES, EVERY_REGION, EVERY_YEAR


def in_years(frame: pd.DataFrame, years: Years | None, reach: int = 0) -> np.ndarray:
    """Which rows lie within `reach` of the dataset's years, or hold for every year."""
    if years is None or frame.empty:
        return np.ones(len(frame), dtype=bool)
    steps = range(-reach, reach + 1)
    kept = [year for year in frame["year"].unique() if any(year + step in years for step in steps)]
    return frame["year"].isin([EVERY_YEAR, *kept]).to_numpy()


def keep_years(frame: pd.DataFrame, years: Years | None, reach: int = 0) -> pd.DataFrame:
    return frame if years is None else frame[in_years(frame, years, reach)]


def rows_by_age(rows: pd.DataFrame, *measures: str) -> pd.DataFrame:
    return rows[rows["measure"].isin(measures) & (rows["age"] != ALL_AGES)]


def rows_for_all_ages(rows: pd.DataFrame, *measures: str) -> pd.DataFrame:
    return rows[rows["measure"].isin(measures) & (rows["age"] == ALL_AGES)]


def is_specific(frame: pd.DataFrame) -> pd.Series:
    """Which rows are about one region in one year."""
    return (frame["region"] != EVERY_REGION) & (frame["year"] != EVERY_YEAR)


def most_specific(
    keys: pd.DataFrame, among: pd.DataFrame, years: tuple[int, ...] = (EVERY_YEAR,)
) -> np.ndarray:
    """For each region-year, the row of `among` that applies to it, or -1.

    The region's rows come before those for every region, and its own year before each of `years`.
    """
    found = np.full(len(keys), -1)
    for region in (keys["region"], EVERY_REGION):
        for year in (keys["year"], *years):
            candidate = positions(pd.DataFrame({"region": region, "year": year}, index=keys.index), among)
            found = np.where(found < 0, candidate, found)
    return found
