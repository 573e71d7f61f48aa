"""What the pages and figures may claim of the tables' rows."""

import pandas as pd


def of_everyone(momentum: pd.DataFrame) -> pd.DataFrame:
    """The rows of both sexes; or of women, in the region-years that have no men."""
    both = momentum["sex"] == "both"
    return momentum[both | ~momentum.duplicated(["region", "year"], keep=False)]


def women_alone(momentum: pd.DataFrame) -> set[str]:
    """The regions whose momentum is of women alone."""
    return set(of_everyone(momentum).query("sex == 'female'")["region"])


def real_intervals(intervals: pd.DataFrame) -> pd.DataFrame:
    """An interval is for chance in counted events, so projected and modelled rates have none."""
    return intervals[~intervals.filter(["projected", "modelled"]).any(axis=1)]
