"""Finding and matching the rows of long frames by their keys."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats

REGION_YEAR = ["region", "year"]
REGION_YEAR_SEX = ["region", "year", "sex"]
SEXES = ("female", "male")
_LONG = 5000  # rows


def series_ids(frame: pd.DataFrame, keys: Sequence[str]) -> np.ndarray:
    """An integer for each row, equal where the keys are equal, and ordered as they are."""
    ids, bound, ones = np.zeros(len(frame), dtype=np.int64), 1, 0
    for key in keys:
        codes, size = _ordered_codes(frame[key])
        if bound * (size + 1) > np.iinfo(np.int64).max:
            ids, bound, ones = np.unique(ids, return_inverse=True)[1], len(ids), 0
        ids *= size + 1
        ids += codes
        # Each code counts from 1, since a null's is -1.
        bound, ones = bound * (size + 1), ones * (size + 1) + 1
    ids += ones
    return ids


def sorting(ids: np.ndarray) -> np.ndarray | slice:
    """The index that puts rows in order. For rows that are, it copies nothing."""
    return np.argsort(ids, kind="stable") if (ids[1:] < ids[:-1]).any() else slice(None)


def distinct(frame: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """As `drop_duplicates`, and far quicker on a long table, whose equal keys stand together."""
    rows = frame[list(keys)]
    if len(rows) > _LONG:
        rows = rows[np.diff(series_ids(rows, keys), prepend=-1) != 0]
    return rows.drop_duplicates()


def _ordered_codes(column: pd.Series) -> tuple[np.ndarray, int]:
    """Codes that sort as the values do, with -1 for a null, and a number above them all."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.codes.to_numpy(), len(column.cat.categories)
    # Years and ages are their own codes, which spares hashing them.
    if column.dtype == np.int32 and len(column) and column.min() >= 0 and (last := column.max()) < 10_000:
        return column.to_numpy(), int(last) + 1
    codes, met = pd.factorize(column, sort=True)
    return codes, len(met)


def positions(keys: pd.DataFrame, among: pd.DataFrame) -> np.ndarray:
    """For each row of `keys`, the row of `among` that has the same keys, or -1. `among` has no repeats."""
    if keys.empty or among.empty:
        return np.full(len(keys), -1)
    wanted, known = np.zeros(len(keys), dtype=np.int64), np.zeros(len(among), dtype=np.int64)
    for name in keys.columns:
        (codes, met), (own_codes, own) = _factorized(among[name]), _factorized(keys[name])
        translated = np.append(met.get_indexer(own), -1)[own_codes]
        wanted, known = wanted * (len(met) + 1) + translated + 1, known * (len(met) + 1) + codes + 1
    return pd.Index(known).get_indexer(wanted)


def _factorized(column: pd.Series) -> tuple[np.ndarray, pd.Index]:
    if isinstance(values := column.array, pd.Categorical):
        return values.codes.astype(np.int64), values.categories
    codes, met = values.factorize()
    return codes, pd.Index(np.asarray(met))


def look_up(keys: pd.DataFrame, table: pd.DataFrame, column: str) -> Floats:
    """A column's value for each row of `keys`; NaN where the table lacks the row."""
    return np.append(table[column].to_numpy(dtype=float, na_value=np.nan), np.nan)[positions(keys, table)]


def is_among(keys: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    if keys.empty or others.empty:
        return np.zeros(len(keys), dtype=bool)
    return positions(keys, distinct(others, list(keys.columns))) >= 0
