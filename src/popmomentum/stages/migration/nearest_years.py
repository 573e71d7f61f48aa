"""The year that lends a region its schedules, for years that have none."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR


def find_nearest_years(keys: pd.DataFrame, among: pd.DataFrame) -> pd.DataFrame:
    """Return each key with its region's nearest year in `among`: the earlier of two, or -1 if it has none."""
    types = {"region": "str", "year": "int64"}
    wanted, available = keys[REGION_YEAR].astype(types), among[REGION_YEAR].astype(types)
    matches = pd.merge_asof(
        wanted.assign(position=np.arange(len(keys))).sort_values("year"),
        available.assign(nearest=available["year"]).sort_values("year"),
        on="year",
        by="region",
        direction="nearest",
    )
    years = matches.sort_values("position")["nearest"].fillna(-1)
    return keys[REGION_YEAR].assign(year=years.to_numpy(dtype="int32"))
