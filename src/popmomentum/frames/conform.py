"""Giving a stage's frame the columns, types and order that its table declares."""

import numpy as np
import pandas as pd

from popmomentum.catalog.spec import Column, Table
from popmomentum.frames.keys import series_ids


def conform(frame: pd.DataFrame, table: Table) -> pd.DataFrame:
    """Text is categorical, ordered as declared or else by code point, and rows are sorted by the keys."""
    if frame.empty:
        frame = pd.DataFrame(columns=[column.name for column in table.columns])
    typed = pd.DataFrame({each.name: _typed(frame[each.name], each) for each in table.columns}, copy=False)
    ids = series_ids(typed, table.key_names)
    if (np.diff(ids) < 0).any():
        typed = typed.iloc[np.argsort(ids, kind="stable")]
    return typed.reset_index(drop=True)


def _typed(values: pd.Series, column: Column) -> pd.Series:
    if column.dtype == "text":
        values = values.astype("category")
        if (
            not column.values
            and values.cat.categories.dtype == "str"
            and values.cat.categories.is_monotonic_increasing
        ):
            return values
        # Undeclared texts stay, so that validation can name them.
        others = sorted(set(values.cat.categories) - set(column.values))
        return values.cat.set_categories(pd.Index([*column.values, *others], dtype="str"))
    if column.dtype == "int":
        return values.astype("Int32" if column.nullable else "int32")
    if column.dtype == "flag":
        return values.astype("boolean" if column.nullable else "bool")
    return values.astype("float64")
