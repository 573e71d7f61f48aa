"""Years whose death rates stand well above those around them, as in war or an epidemic."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.keys import REGION_YEAR

RECENT = 3  # years; a crisis can last so long
_EXCESS = 0.12  # in the logarithm of the death rates
_CHANCE = 3.5  # standard errors; more than 3, as the lowest of several years is the measure
_FASTEST_DECLINE = 0.04  # a year
_MOST_PROGRESS = 0.1  # less than _EXCESS, so that a year with no rise at all is no crisis


def find_crises(yearly: pd.DataFrame) -> pd.DataFrame:
    """Return the region-years of crisis, from summaries of life tables that are not pooled.

    A year's `level` is set against the lowest of the last few years, and against a line from the year before
    to the next.
    """
    years = yearly.astype({"region": "str", "year": "int64"}).groupby(REGION_YEAR, as_index=False)
    years = years.agg({"level": "mean", "variance": "mean", "sex": "size"})
    of_region = years.groupby("region")[["year", "level"]]
    before, after = of_region.shift(1), of_region.shift(-1)
    along = (years["year"] - before["year"]) / (after["year"] - before["year"])
    progress = (along * (before["level"] - after["level"])).fillna(0)
    expected = before["level"] - progress.clip(0, _MOST_PROGRESS)
    expected = expected.fillna(after["level"] + _FASTEST_DECLINE * (after["year"] - years["year"]))
    for back in range(2, RECENT + 1):
        earlier = of_region.shift(back)
        expected = np.fmin(expected, earlier["level"].where(years["year"] - earlier["year"] <= RECENT))
    excess = years["level"] - expected
    # The years that it is set against have fewer deaths, and so more chance in them.
    variance = years["variance"] / years["sex"] * (1 + np.exp(excess))
    return years.loc[excess > _EXCESS + _CHANCE * np.sqrt(variance), REGION_YEAR]


def variance_of_level(rates: Floats, person_years: Floats) -> Floats:
    """Return the variance that chance gives to the logarithm of a sum of rates; 0 with no population."""
    is_counted = person_years.sum(axis=-1) > 0
    variance = ratio(ratio(rates, person_years).sum(axis=-1), rates.sum(axis=-1) ** 2)
    return np.where(is_counted & (variance == 0), 1, variance)


def crisis_within(tables: pd.DataFrame, crises: pd.DataFrame, pool_years: int) -> Floats:
    """Return the nearest year of crisis among those that each life table rests on; NaN if there is none."""
    rows = tables[REGION_YEAR].astype({"region": "str", "year": "int64"}).reset_index(drop=True)
    found = pd.merge_asof(
        rows.reset_index().sort_values("year"),
        crises.assign(crisis=crises["year"].astype(float)).sort_values("year"),
        on="year",
        by="region",
        direction="nearest",
        tolerance=pool_years // 2,
    )
    return found.sort_values("index")["crisis"].to_numpy()
