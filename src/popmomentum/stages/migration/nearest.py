"""The year that lends a region its schedules, for years that have none."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR


def nearest_years(keys: pd.DataFrame, among: pd.DataFrame) -> pd.DataFrame:
    """Each key with its region's nearest year among others: the earlier of two, and -1 if there is none."""
    wanted, known = (each[REGION_YEAR].astype({"region": "str", "year": "int64"}) for each in (keys, among))
    found = pd.merge_asof(
        wanted.assign(place=np.arange(len(keys))).sort_values("year"),
        known.assign(nearest=known["year"]).sort_values("year"),
        on="year",
        by="region",
        direction="nearest",
    )
    return keys[REGION_YEAR].assign(
        year=found.sort_values("place")["nearest"].fillna(-1).to_numpy(dtype="int32")
    )
