"""Which regions and years of a large dataset the pages hold."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popmomentum.frames.latest import latest_by_region
from popmomentum.report.results import Results

MOST_REGIONS = 4000
MOST_REGION_YEARS = 8000  # that can be chosen, each with its findings and its ages
MOST_SERIES_ROWS = 40_000
MOST_ROWS_BY_AGE = 400_000
MOST_PROJECTED_ROWS = 80_000
_AGES = ["region", "year", "sex", "age", "width", "observed", "stable", "stationary"]


@dataclass(frozen=True)
class Kept:
    rows: pd.DataFrame  # of the region-years that can be chosen
    series: pd.DataFrame  # of those that charts over time go through
    left_out: list[str]


def within_limits(results: Results, every: pd.DataFrame) -> Kept:
    """Years go before regions do."""
    rows, said = most_populous(results, every), []
    regions = rows["region"].nunique()
    if len(rows) < len(every):
        which = "the most populous" if "population" in rows else "the first"
        said.append(
            f"This page holds {regions:,} of the {every['region'].nunique():,} regions: {which}, and those "
            "in focus."
        )
    series, chosen = _even_years(rows, MOST_SERIES_ROWS), _even_years(rows, MOST_REGION_YEARS)
    for kept, words in ((chosen, "can be chosen"), (series, "are in its charts over time")):
        if len(kept) < len(rows):
            most = kept.groupby("region").size().max()
            said.append(
                f"At most {most:,} of each region's years {words}, evenly spaced from its latest observed "
                "year."
            )
    return Kept(chosen, series, said)


def most_populous(results: Results, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of as many regions as a page holds, with those in focus."""
    sizes = rows.assign(size=rows.get("population", 0.0)).groupby("region")["size"].max()
    sizes[sizes.index.isin(results.settings.focus)] = np.inf
    return rows[rows["region"].isin(sizes.sort_values(ascending=False, kind="stable").index[:MOST_REGIONS])]


def fullest(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with momentum, and all rows of the regions that have none."""
    if "total" not in rows:
        return rows
    has = rows["total"].notna()
    return rows[has | ~has.groupby(rows["region"]).transform("any")]


def _even_years(rows: pd.DataFrame, most: int) -> pd.DataFrame:
    if len(rows) <= most:
        return rows
    rows = fullest(rows)
    by_region = rows.groupby("region")["year"]
    place, step = by_region.cumcount(), -(-by_region.transform("size") // (most // by_region.ngroups))
    is_latest = rows.index.isin(latest_by_region(rows).index)
    return rows[(place - place.where(is_latest).groupby(rows["region"]).transform("max")) % step == 0]


def few_enough_ages(results: Results) -> tuple[pd.DataFrame, list[str]]:
    """Shares by age; in groups of five years, if there are too many."""
    parts, grouped = [], False
    for batch in results.batches("age_structure", _AGES) if results.has("age_structure") else ():
        parts.append(batch)
        if sum(map(len, parts)) > MOST_ROWS_BY_AGE and (batch["width"] < 5).any():
            parts, grouped = [_by_five_years(pd.concat(parts))], True
    ages = pd.concat(parts) if parts else pd.DataFrame(columns=_AGES)
    return (_by_five_years(ages), ["Ages are added up to groups of five years."]) if grouped else (ages, [])


def _by_five_years(ages: pd.DataFrame) -> pd.DataFrame:
    is_open = ages["width"].isna()
    start = ages["age"].where(is_open, ages["age"] // 5 * 5)
    first = (start.diff() != 0).to_numpy()  # rows are sorted, and each sex ends in an open group
    sums = {
        name: np.add.reduceat(ages[name].to_numpy(float, na_value=np.nan), np.flatnonzero(first))
        for name in ("width", "observed", "stable", "stationary")
    }
    return ages[first].assign(**sums)


def few_enough_steps(runs: pd.DataFrame, keys: list[str], step: int) -> pd.DataFrame:
    """Every so many steps of each run, and its last."""
    by_run = runs.groupby(["region", *keys])
    return runs[(by_run.cumcount() % step == 0) | (by_run.cumcount(ascending=False) == 0)]
