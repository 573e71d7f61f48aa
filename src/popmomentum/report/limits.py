"""Which regions and years of a large dataset the pages hold."""

import numpy as np
import pandas as pd

from popmomentum.frames.latest import latest_by_region
from popmomentum.report.results import Results

MOST_REGIONS = 4000
MOST_REGION_YEARS = 8000
MOST_ROWS_BY_AGE = 400_000
MOST_PROJECTED_ROWS = 120_000


def within_limits(results: Results, rows: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The rows that fit, and a sentence for each cut. Years go before regions do."""
    by_age = results.row_count("age_structure") / max(results.row_count("intrinsic_rates"), 1)
    room = int(min(MOST_REGION_YEARS, MOST_ROWS_BY_AGE / max(by_age, 1)))
    regions, said = rows["region"].nunique(), []
    if regions > (most := min(room, MOST_REGIONS)):
        rows = most_populous(results, rows, most)
        which = "the most populous" if "population" in rows else "the first"
        said.append(f"This page holds {most:,} of the {regions:,} regions: {which}, and those in focus.")
    if len(rows) > room:
        each = room // rows["region"].nunique()
        rows = _even_years(rows, each)
        said.append(
            f"Each region has at most {each:,} of its years here, evenly spaced from its latest observed "
            "year."
            if each > 1
            else "Each region has only its latest observed year here."
        )
    return rows, said


def most_populous(results: Results, rows: pd.DataFrame, most: int = MOST_REGIONS) -> pd.DataFrame:
    """The rows of so many regions, with those in focus."""
    sizes = rows.assign(size=rows.get("population", 0.0)).groupby("region")["size"].max()
    sizes[sizes.index.isin(results.settings.focus)] = np.inf
    return rows[rows["region"].isin(sizes.sort_values(ascending=False, kind="stable").index[:most])]


def fullest(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with momentum, and all rows of the regions that have none."""
    if "total" not in rows:
        return rows
    has = rows["total"].notna()
    return rows[has | ~has.groupby(rows["region"]).transform("any")]


def _even_years(rows: pd.DataFrame, most: int) -> pd.DataFrame:
    rows = fullest(rows)
    by_region = rows.groupby("region")["year"]
    place, step = by_region.cumcount(), -(-by_region.transform("size") // most)
    latest = (
        place.where(rows.index.isin(latest_by_region(rows).index)).groupby(rows["region"]).transform("max")
    )
    return rows[(place - latest) % step == 0]


def projected_years(projection: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The regions and years at which projections are kept: every few steps, and the last."""
    years = projection[["region", "year"]].drop_duplicates().sort_values(["region", "year"])
    step = -(-len(projection) // MOST_PROJECTED_ROWS)
    if step < 2:
        return years, []
    by_region = years.groupby("region")
    kept = (by_region.cumcount() % step == 0) | (by_region.cumcount(ascending=False) == 0)
    return years[kept], [f"Projections are shown at one step in {step}."]
