"""What the pages and figures may claim of the tables' rows."""

from collections.abc import Mapping

import pandas as pd

# By the flag of a flow that was not counted by age.
AGES_REST_ON = {
    "modelled": "Migrants' ages are modelled, not counted, and other ages would give other figures.",
    "derived": (
        "Migrants' ages are derived from two counts of the population, and hold every error in those. So is "
        "their number, as a yearly mean, unless a source gives it."
    ),
}


def of_everyone(momentum: pd.DataFrame) -> pd.DataFrame:
    """The rows of both sexes; or of women, in the region-years that have no men."""
    both = momentum["sex"] == "both"
    return momentum[both | ~momentum.duplicated(["region", "year"], keep=False)]


def real_intervals(intervals: pd.DataFrame) -> pd.DataFrame:
    """An interval is for chance in counted events, so projected and modelled rates have none."""
    return intervals[~intervals["modelled"]]


def aggregates(coverage: pd.DataFrame) -> set[str]:
    """The regions that are sums of others, and so are neither ranked nor counted among them."""
    return set(coverage.loc[coverage["aggregate"], "region"])


def without_aggregates(tables: Mapping[str, pd.DataFrame], name: str) -> pd.DataFrame:
    sums = aggregates(tables["coverage"]) if "coverage" in tables else set()
    return tables[name][~tables[name]["region"].isin(sums)]
