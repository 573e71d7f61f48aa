"""Giving a stage's frame the columns, types and order that its table declares."""

import numpy as np
import pandas as pd

from popmomentum.catalog.spec import Column, Table
from popmomentum.frames.keys import encode_keys, find_sort_order

_DTYPES = {"int": np.dtype("int32"), "flag": np.dtype("bool"), "float": np.dtype("float64")}
_NULLABLE_DTYPES = {"int": pd.Int32Dtype(), "flag": pd.BooleanDtype(), "float": np.dtype("float64")}


def conform(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Return a frame with the table's columns and types, and its rows sorted by the table's keys."""
    frame = cast_columns(frame, table)
    order = find_sort_order(encode_keys(frame, table.key_names))
    return frame.iloc[order].reset_index(drop=True)


def cast_columns(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Return the table's columns alone, in their declared order and types."""
    if frame.empty:
        frame = pd.DataFrame(columns=[column.name for column in table.columns])
    columns = {column.name: _cast_column(frame[column.name], column) for column in table.columns}
    return pd.DataFrame(columns, copy=False)


def _cast_column(values: pd.Series, column: Column) -> pd.Series:
    if column.dtype == "text":
        return _cast_text(values, column)
    dtype = _NULLABLE_DTYPES[column.dtype] if column.nullable else _DTYPES[column.dtype]
    if values.dtype == dtype:
        return values
    return values.astype(dtype)


def _cast_text(values: pd.Series, column: Column) -> pd.Series:
    """Return text as categories, in the column's declared order or else by code point."""
    if not isinstance(values.dtype, pd.CategoricalDtype):
        values = values.astype("category")
    categories = values.cat.categories
    if categories.dtype == "str" and _is_in_order(categories, column):
        return values
    # Undeclared texts stay, so that validation can name them.
    undeclared = sorted(set(categories) - set(column.values))
    return values.cat.set_categories(pd.Index([*column.values, *undeclared], dtype="str"))


def _is_in_order(categories: pd.Index, column: Column) -> bool:
    if column.values:
        return tuple(categories) == column.values
    return categories.is_monotonic_increasing
