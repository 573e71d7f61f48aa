"""Years whose death rates stand well above those around them, as in war or an epidemic."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.keys import REGION_YEAR

LONGEST_CRISIS = 3  # years
_CRISIS_EXCESS = 0.12  # in the logarithm of the death rates
_STANDARD_ERRORS = 3.5  # more than 3, as the lowest of several years is the measure
_FASTEST_DECLINE = 0.04  # a year
_LARGEST_EXPECTED_FALL = 0.1  # less than _CRISIS_EXCESS, so that a year with no rise at all is no crisis


def find_crises(summaries: pd.DataFrame) -> pd.DataFrame:
    """Return the region-years of crisis, from summaries of life tables that are not pooled."""
    years = (
        summaries.astype({"region": "str", "year": "int64"})
        .groupby(REGION_YEAR, as_index=False)
        .agg(level=("level", "mean"), variance=("variance", "mean"), sexes=("sex", "size"))
    )
    excess = years["level"] - _expected_level(years)
    # The years that it is set against have fewer deaths, and so more chance in them.
    variance = years["variance"] / years["sexes"] * (1 + np.exp(excess))
    return years.loc[excess > _CRISIS_EXCESS + _STANDARD_ERRORS * np.sqrt(variance), REGION_YEAR]


def _expected_level(years: pd.DataFrame) -> pd.Series:
    """Return the `level` of mortality that each year's neighbours suggest.

    It is the lowest of the last few years, or of a line from the year before to the next. A region's first
    year takes the next one's level, plus the fastest usual decline.
    """
    by_region = years.groupby("region")[["year", "level"]]
    before, after = by_region.shift(1), by_region.shift(-1)
    share_elapsed = (years["year"] - before["year"]) / (after["year"] - before["year"])
    fall = (share_elapsed * (before["level"] - after["level"])).fillna(0)
    expected = before["level"] - fall.clip(0, _LARGEST_EXPECTED_FALL)
    expected = expected.fillna(after["level"] + _FASTEST_DECLINE * (after["year"] - years["year"]))
    for lag in range(2, LONGEST_CRISIS + 1):
        earlier = by_region.shift(lag)
        is_recent = years["year"] - earlier["year"] <= LONGEST_CRISIS
        expected = np.fmin(expected, earlier["level"].where(is_recent))
    return expected


def variance_of_level(rates: Floats, person_years: Floats) -> Floats:
    """Return the variance that chance gives to the logarithm of a sum of rates.

    It is 0 with no population, and 1 for a population with no deaths.
    """
    is_counted = person_years.sum(axis=-1) > 0
    variance = ratio(ratio(rates, person_years).sum(axis=-1), rates.sum(axis=-1) ** 2)
    return np.where(is_counted & (variance == 0), 1, variance)


def find_nearest_crisis(tables: pd.DataFrame, crises: pd.DataFrame, pool_years: int) -> Floats:
    """Return the nearest year of crisis among those that each life table rests on; NaN if there is none."""
    rows = tables[REGION_YEAR].astype({"region": "str", "year": "int64"}).reset_index(drop=True)
    matches = pd.merge_asof(
        rows.reset_index().sort_values("year"),
        crises.assign(crisis=crises["year"].astype(float)).sort_values("year"),
        on="year",
        by="region",
        direction="nearest",
        tolerance=pool_years // 2,
    )
    return matches.sort_values("index")["crisis"].to_numpy()
