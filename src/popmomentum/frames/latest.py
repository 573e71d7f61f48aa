"""The year that projections and figures start from: the last observed, or else the first projected."""

import numpy as np
import pandas as pd


def select_latest_year(rows: pd.DataFrame, year: str = "year") -> pd.DataFrame:
    """Return the rows of the last observed year, or else of the first projected. `year` names its column."""
    observed_years = rows.loc[~rows["projected"].astype(bool), year]
    chosen_year = observed_years.max() if len(observed_years) else rows[year].min()
    return rows[rows[year] == chosen_year]


def select_latest_by_region(rows: pd.DataFrame) -> pd.DataFrame:
    """Return one row for each region: of its last observed year, or else of its first projected."""
    preference = np.where(rows["projected"], -rows["year"], rows["year"])
    order = np.argsort(preference, kind="stable")
    return rows.iloc[order].drop_duplicates("region", keep="last").sort_index()
