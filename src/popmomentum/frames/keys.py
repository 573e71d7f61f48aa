"""Finding and matching the rows of long frames by their keys."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats

REGION_YEAR = ["region", "year"]
REGION_YEAR_SEX = ["region", "year", "sex"]


def series_ids(frame: pd.DataFrame, keys: Sequence[str]) -> np.ndarray:
    """An integer for each row, equal where the keys are equal, and ordered as they are."""
    ids = np.zeros(len(frame), dtype=np.int64)
    for key in keys:
        codes, size = _ordered_codes(frame[key])
        if ids.max(initial=0) > np.iinfo(np.int64).max // (size + 2):
            ids = np.unique(ids, return_inverse=True)[1]
        ids *= size + 1
        ids += codes
        ids += 1
    return ids


def _ordered_codes(column: pd.Series) -> tuple[np.ndarray, int]:
    """Codes that sort as the values do, with -1 for a null, and a number above them all."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.codes.to_numpy(), len(column.cat.categories)
    # Years and ages are their own codes, which spares hashing them.
    if column.dtype == np.int32 and len(column) and column.min() >= 0 and (last := column.max()) < 10_000:
        return column.to_numpy(), int(last) + 1
    codes, distinct = pd.factorize(column, sort=True)
    return codes, len(distinct)


def positions(keys: pd.DataFrame, among: pd.DataFrame) -> np.ndarray:
    """For each row of `keys`, the row of `among` that has the same keys, or -1. `among` has no repeats."""
    if keys.empty or among.empty:
        return np.full(len(keys), -1)
    wanted, known = np.zeros(len(keys), dtype=np.int64), np.zeros(len(among), dtype=np.int64)
    for name in keys.columns:
        (codes, distinct), (own_codes, own_distinct) = _factorized(among[name]), _factorized(keys[name])
        translated = np.append(distinct.get_indexer(own_distinct), -1)[own_codes]
        wanted, known = wanted * (len(distinct) + 1) + translated + 1, known * (len(distinct) + 1) + codes + 1
    return pd.Index(known).get_indexer(wanted)


def _factorized(column: pd.Series) -> tuple[np.ndarray, pd.Index]:
    if isinstance(values := column.array, pd.Categorical):
        return values.codes.astype(np.int64), values.categories
    codes, distinct = values.factorize()
    return codes, pd.Index(np.asarray(distinct))


def look_up(keys: pd.DataFrame, table: pd.DataFrame, column: str) -> Floats:
    """A column's value for each row of `keys`; NaN where the table lacks the row."""
    return np.append(table[column].to_numpy(dtype=float, na_value=np.nan), np.nan)[positions(keys, table)]


def is_among(keys: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    if keys.empty or others.empty:
        return np.zeros(len(keys), dtype=bool)
    return positions(keys, others[list(keys.columns)].drop_duplicates()) >= 0
