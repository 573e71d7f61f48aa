"""The table of migration as arrays beside a batch of schedules."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.frames.keys import REGION_YEAR, is_among, positions
from popmomentum.stages.migration.flow_accounts import FLOW, signs


def are_arrivals(flows: pd.DataFrame) -> np.ndarray:
    """The flows in; or, in a region-year with none, the net flows that are positive."""
    is_in = (flows["direction"] == "in").to_numpy()
    has_in = is_among(flows[REGION_YEAR], flows[is_in])
    return is_in | (~has_in & (flows["direction"] == "net") & (flows["migrants"] > 0)).to_numpy()


def net_migrants(keys: pd.DataFrame, ages: AgeGrid, rows: pd.DataFrame) -> Floats:
    """By region-year, sex and age; 0 where there are no rows."""
    found = positions(rows[REGION_YEAR], keys)
    rows, found = rows[found >= 0], found[found >= 0]
    cells = (2 * found + (rows["sex"] == "male").to_numpy()) * len(ages) + np.searchsorted(
        ages.starts, rows["age"]
    )
    sums = np.bincount(cells, rows["migrants"] * signs(rows), minlength=len(keys) * 2 * len(ages))
    return sums.astype(float).reshape(len(keys), 2, len(ages))


def arrival_rows(rows: pd.DataFrame) -> pd.DataFrame:
    flows = rows.groupby(FLOW, observed=True)["migrants"].sum().reset_index()
    return rows[is_among(rows[FLOW], flows[are_arrivals(flows)])]
