"""The year that projections and figures start from: the last observed, or else the first projected."""

import numpy as np
import pandas as pd


def latest(rows: pd.DataFrame, year: str = "year") -> pd.DataFrame:
    """All rows of that year."""
    observed = rows.loc[~rows["projected"].astype(bool), year]
    return rows[rows[year] == (observed.max() if len(observed) else rows[year].min())]


def latest_by_region(rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each region, each in its own such year."""
    order = np.argsort(np.where(rows["projected"], -rows["year"], rows["year"]), kind="stable")
    return rows.iloc[order].drop_duplicates("region", keep="last").sort_index()
