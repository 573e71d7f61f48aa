"""What the pages and figures may claim of the tables' rows."""

from collections.abc import Mapping

import pandas as pd

# What to tell the reader about a flow that was not counted by age, by its flag in the table `spe_flows`.
AGE_CAVEATS = {
    "modelled": "Migrants' ages are modelled, not counted, and other ages would give other figures.",
    "derived": (
        "Migrants' ages are derived from two counts of the population, and hold every error in those. So is "
        "their number, as a yearly mean, unless a source gives it."
    ),
}


def select_whole_population(momentum: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of both sexes; or of women, in the region-years that have no men."""
    is_both_sexes = momentum["sex"] == "both"
    is_only_row = ~momentum.duplicated(["region", "year"], keep=False)
    return momentum[is_both_sexes | is_only_row]


def drop_modelled_intervals(intervals: pd.DataFrame) -> pd.DataFrame:
    """Return the intervals that may be shown.

    An interval is for chance in counted events, so projected and modelled rates have none.
    """
    return intervals[~intervals["modelled"]]


def find_aggregates(coverage: pd.DataFrame) -> set[str]:
    """Return the regions that are sums of others, and so are neither ranked nor counted among them."""
    return set(coverage.loc[coverage["aggregate"], "region"])


def drop_aggregates(tables: Mapping[str, pd.DataFrame], name: str) -> pd.DataFrame:
    """Return the rows of the named table, less those of regions that are sums of others."""
    aggregates = find_aggregates(tables["coverage"]) if "coverage" in tables else set()
    rows = tables[name]
    return rows[~rows["region"].isin(aggregates)]
