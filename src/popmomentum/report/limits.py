"""Which regions and years of a large dataset the pages hold."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popmomentum.frames.latest import select_latest_by_region
from popmomentum.report.results import Results

MOST_REGIONS = 4000
MOST_REGION_YEARS = 8000  # that can be chosen, each with its findings and its ages
MOST_SERIES_ROWS = 40_000
MOST_ROWS_BY_AGE = 400_000
MOST_PROJECTED_ROWS = 80_000
_AGE_COLUMNS = ["region", "year", "sex", "age", "width", "observed", "stable", "stationary"]


@dataclass(frozen=True)
class PageRows:
    """The rows of measures that the explorer has room for."""

    selectable: pd.DataFrame  # of the region-years that a reader can choose
    series: pd.DataFrame  # of those that charts over time go through
    omissions: list[str]  # sentences that say what was left out


def apply_limits(results: Results, all_rows: pd.DataFrame) -> PageRows:
    """Return the rows of measures that fit a page. Years are given up before regions are."""
    rows = keep_most_populous(results, all_rows)
    omissions = []
    if len(rows) < len(all_rows):
        which = "the most populous" if "population" in rows else "the first"
        omissions.append(
            f"This page holds {rows['region'].nunique():,} of the {all_rows['region'].nunique():,} regions: "
            f"{which}, and those in focus."
        )
    series = _thin_years(rows, MOST_SERIES_ROWS)
    selectable = _thin_years(rows, MOST_REGION_YEARS)
    for thinned, use in ((selectable, "can be chosen"), (series, "are in its charts over time")):
        if len(thinned) < len(rows):
            most_years = thinned.groupby("region").size().max()
            omissions.append(
                f"At most {most_years:,} of each region's years {use}, evenly spaced from its latest "
                "observed year."
            )
    return PageRows(selectable, series, omissions)


def keep_most_populous(results: Results, rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of as many regions as a page holds, with those in focus."""
    sizes = rows.assign(size=rows.get("population", 0.0)).groupby("region")["size"].max()
    sizes[sizes.index.isin(results.settings.focus)] = np.inf
    largest = sizes.sort_values(ascending=False, kind="stable").index[:MOST_REGIONS]
    return rows[rows["region"].isin(largest)]


def prefer_years_with_momentum(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with momentum, and all rows of the regions that have none."""
    if "total" not in rows:
        return rows
    has_momentum = rows["total"].notna()
    region_has_momentum = has_momentum.groupby(rows["region"]).transform("any")
    return rows[has_momentum | ~region_has_momentum]


def _thin_years(rows: pd.DataFrame, most_rows: int) -> pd.DataFrame:
    """Return evenly spaced years of each region, among them its latest observed, if there are too many."""
    if len(rows) <= most_rows:
        return rows
    rows = prefer_years_with_momentum(rows)
    by_region = rows.groupby("region")["year"]
    most_years = most_rows // by_region.ngroups
    stride = -(-by_region.transform("size") // most_years)  # rounded up
    position = by_region.cumcount()
    is_latest = rows.index.isin(select_latest_by_region(rows).index)
    latest_position = position.where(is_latest).groupby(rows["region"]).transform("max")
    return rows[(position - latest_position) % stride == 0]


def read_age_structure(results: Results) -> tuple[pd.DataFrame, list[str]]:
    """Return the shares by age, and a sentence if there were so many that they are in five-year groups."""
    parts, is_grouped = [], False
    if results.has_table("age_structure"):
        for batch in results.read_batches("age_structure", _AGE_COLUMNS):
            parts.append(batch)
            if sum(map(len, parts)) > MOST_ROWS_BY_AGE and (batch["width"] < 5).any():
                parts = [_group_by_five_years(pd.concat(parts))]
                is_grouped = True
    ages = pd.concat(parts) if parts else pd.DataFrame(columns=_AGE_COLUMNS)
    if is_grouped:
        return _group_by_five_years(ages), ["Ages are added up to groups of five years."]
    return ages, []


def _group_by_five_years(ages: pd.DataFrame) -> pd.DataFrame:
    is_open = ages["width"].isna()
    group_start = ages["age"].where(is_open, ages["age"] // 5 * 5)
    is_first = (group_start.diff() != 0).to_numpy()  # rows are sorted, and each sex ends in an open group
    sums = {
        name: np.add.reduceat(ages[name].to_numpy(float, na_value=np.nan), np.flatnonzero(is_first))
        for name in ("width", "observed", "stable", "stationary")
    }
    return ages[is_first].assign(**sums)


def choose_projection_stride(projection: pd.DataFrame) -> int:
    """Return the smallest n for which one row in n of a projection fits a page."""
    return max(math.ceil(len(projection) / MOST_PROJECTED_ROWS), 1)


def thin_projected_years(rows: pd.DataFrame, run_keys: list[str], stride: int) -> pd.DataFrame:
    """Return one year in `stride` of each region's projections, and the last."""
    by_run = rows.groupby(["region", *run_keys])
    is_last = by_run.cumcount(ascending=False) == 0
    return rows[(by_run.cumcount() % stride == 0) | is_last]
