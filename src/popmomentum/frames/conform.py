"""Giving a stage's frame the columns, types and order that its table declares."""

import numpy as np
import pandas as pd

from popmomentum.catalog.spec import Column, Table
from popmomentum.frames.keys import series_ids, sorting

# Without nulls, and with them.
_DTYPES = {
    "int": (np.dtype("int32"), pd.Int32Dtype()),
    "flag": (np.dtype("bool"), pd.BooleanDtype()),
    "float": (np.dtype("float64"),) * 2,
}


def conform(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Text is categorical, ordered as declared or else by code point, and rows are sorted by the keys."""
    frame = typed(frame, table)
    return frame.iloc[sorting(series_ids(frame, table.key_names))].reset_index(drop=True)


def typed(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    if frame.empty:
        frame = pd.DataFrame(columns=[column.name for column in table.columns])
    return pd.DataFrame({each.name: _typed(frame[each.name], each) for each in table.columns}, copy=False)


def _typed(values: pd.Series, column: Column) -> pd.Series:
    if column.dtype == "text":
        values = values if isinstance(values.dtype, pd.CategoricalDtype) else values.astype("category")
        held = values.dtype.categories
        is_in_order = tuple(held) == column.values if column.values else held.is_monotonic_increasing
        if held.dtype == "str" and is_in_order:
            return values
        # Undeclared texts stay, so that validation can name them.
        others = sorted(set(held) - set(column.values))
        return values.cat.set_categories(pd.Index([*column.values, *others], dtype="str"))
    dtype = _DTYPES[column.dtype][column.nullable]
    return values if values.dtype == dtype else values.astype(dtype)
