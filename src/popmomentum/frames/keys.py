"""Finding and matching the rows of long frames by their keys."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats

REGION_YEAR = ["region", "year"]
REGION_YEAR_SEX = ["region", "year", "sex"]
SEXES = ("female", "male")
_LONG_TABLE_ROWS = 5000
_ABOVE_ANY_YEAR = 10_000


def encode_keys(frame: pd.DataFrame, keys: Sequence[str]) -> np.ndarray:
    """Return an integer for each row, equal where the keys are equal, and ordered as they are.

    The integer has a digit for each key, in a base as large as that key needs.
    """
    ids = np.zeros(len(frame), dtype=np.int64)
    bound = 1  # above every id so far
    offset = 0  # a 1 in every digit, since a null's code is -1; added once, at the end
    for key in keys:
        codes, size = _encode_in_order(frame[key])
        base = size + 1
        if bound * base > np.iinfo(np.int64).max:
            # Another digit would overflow, so the ids give way to their ranks.
            ids = np.unique(ids, return_inverse=True)[1]
            bound, offset = len(ids), 0
        ids *= base
        ids += codes
        bound *= base
        offset = offset * base + 1
    ids += offset
    return ids


def find_sort_order(ids: np.ndarray) -> np.ndarray | slice:
    """Return the index that sorts the ids. If they are in order it is a slice, which copies nothing."""
    if (ids[1:] < ids[:-1]).any():
        return np.argsort(ids, kind="stable")
    return slice(None)


def select_distinct(frame: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Return the key columns without repeated rows.

    It is far quicker than `drop_duplicates` alone on a long table, whose equal keys stand together.
    """
    rows = frame[list(keys)]
    if len(rows) > _LONG_TABLE_ROWS:
        differs_from_last = np.diff(encode_keys(rows, keys), prepend=-1) != 0
        rows = rows[differs_from_last]
    return rows.drop_duplicates()


def _encode_in_order(column: pd.Series) -> tuple[np.ndarray, int]:
    """Return codes that sort as the values do, with -1 for a null, and a number above them all."""
    if isinstance(column.dtype, pd.CategoricalDtype):
        return column.cat.codes.to_numpy(), len(column.cat.categories)
    # Years and ages are their own codes, which spares hashing them.
    if column.dtype == np.int32 and len(column) and column.min() >= 0:
        largest = column.max()
        if largest < _ABOVE_ANY_YEAR:
            return column.to_numpy(), int(largest) + 1
    codes, uniques = pd.factorize(column, sort=True)
    return codes, len(uniques)


def find_positions(keys: pd.DataFrame, among: pd.DataFrame) -> np.ndarray:
    """Return, for each row of `keys`, the position of the row of `among` that has the same keys, or -1.

    Rows are compared on the columns of `keys`, in which `among` must have no repeats.
    """
    if keys.empty or among.empty:
        return np.full(len(keys), -1)
    wanted_ids = np.zeros(len(keys), dtype=np.int64)
    known_ids = np.zeros(len(among), dtype=np.int64)
    for name in keys.columns:
        known_codes, known_values = _factorize(among[name])
        wanted_codes, wanted_values = _factorize(keys[name])
        matches = known_values.get_indexer(wanted_values)
        matches[matches < 0] = len(known_values)  # a code that no known row has, not even one with a null
        as_known_codes = np.append(matches, -1)[wanted_codes]
        base = len(known_values) + 2
        wanted_ids = wanted_ids * base + as_known_codes + 1
        known_ids = known_ids * base + known_codes + 1
    return pd.Index(known_ids).get_indexer(wanted_ids)


def _factorize(column: pd.Series) -> tuple[np.ndarray, pd.Index]:
    """Return a code for each row, with -1 for a null, and the values that the codes stand for."""
    values = column.array
    if isinstance(values, pd.Categorical):
        return values.codes.astype(np.int64), values.categories
    codes, uniques = values.factorize()
    return codes, pd.Index(np.asarray(uniques))


def look_up(keys: pd.DataFrame, table: pd.DataFrame, column: str) -> Floats:
    """Return a column's value for each row of `keys`; NaN where the table lacks the row."""
    values = table[column].to_numpy(dtype=float, na_value=np.nan)
    return np.append(values, np.nan)[find_positions(keys, table)]  # position -1 takes the NaN


def is_among(keys: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    """Return, for each row of `keys`, whether any row of `others` has the same values in those columns."""
    if keys.empty or others.empty:
        return np.zeros(len(keys), dtype=bool)
    return find_positions(keys, select_distinct(others, list(keys.columns))) >= 0
