"""Filters on the rows of observations and tables: by year, by measure and by how specific they are."""

import numpy as np
import pandas as pd

from popmomentum.config.base import Years
from popmomentum.frames.keys import find_positions
from popmomentum.frames.observations import ALL_AGES, EVERY_REGION, EVERY_YEAR


def is_in_years(frame: pd.DataFrame, years: Years | None, reach: int = 0) -> np.ndarray:
    """Return which rows lie within `reach` years of the dataset's years, or hold for every year."""
    if years is None or frame.empty:
        return np.ones(len(frame), dtype=bool)
    offsets = range(-reach, reach + 1)
    wanted = [year for year in frame["year"].unique() if any(year + offset in years for offset in offsets)]
    return frame["year"].isin([EVERY_YEAR, *wanted]).to_numpy()


def keep_years(frame: pd.DataFrame, years: Years | None, reach: int = 0) -> pd.DataFrame:
    """Return the rows that `is_in_years` marks."""
    if years is None:
        return frame
    return frame[is_in_years(frame, years, reach)]


def keep_rows_by_age(rows: pd.DataFrame, *measures: str) -> pd.DataFrame:
    """Return the measures' rows, other than totals over all ages."""
    return rows[rows["measure"].isin(measures) & (rows["age"] != ALL_AGES)]


def keep_rows_for_all_ages(rows: pd.DataFrame, *measures: str) -> pd.DataFrame:
    """Return the measures' rows that are not divided by age."""
    return rows[rows["measure"].isin(measures) & (rows["age"] == ALL_AGES)]


def is_specific(frame: pd.DataFrame) -> pd.Series:
    """Return which rows are about one region in one year."""
    return (frame["region"] != EVERY_REGION) & (frame["year"] != EVERY_YEAR)


def find_most_specific(
    keys: pd.DataFrame, candidates: pd.DataFrame, fallback_years: tuple[int, ...] = (EVERY_YEAR,)
) -> np.ndarray:
    """Return, for each region-year, the position of the candidate that applies to it, or -1.

    The region's rows come before those for every region, and its own year before each of `fallback_years`.
    """
    best = np.full(len(keys), -1)
    for region in (keys["region"], EVERY_REGION):
        for year in (keys["year"], *fallback_years):
            wanted = pd.DataFrame({"region": region, "year": year}, index=keys.index)
            best = np.where(best < 0, find_positions(wanted, candidates), best)
    return best
