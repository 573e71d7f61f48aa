"""Tables as compressed JSON, small enough to send by e-mail."""

import base64
import zlib
from typing import Any

import numpy as np
import pandas as pd
from pydantic_core import to_json

_SIGNIFICANT_DIGITS = 6
_COMPRESSION_LEVEL = 4


def pack(content: Any) -> str:
    """Return content compressed and in base 64: text as it is, and anything else as JSON."""
    encoded = content.encode() if isinstance(content, str) else to_json(content, inf_nan_mode="null")
    return base64.b64encode(zlib.compress(encoded, _COMPRESSION_LEVEL)).decode()


def list_columns(rows: pd.DataFrame) -> dict[str, list[Any]]:
    """Return a table as a list of values for each column, ready to be packed."""
    return {str(name): _prepare_values(column).tolist() for name, column in rows.items()}


class ColumnsByRegion:
    """A table's columns as lists, one region at a time, since Python's own numbers take much memory."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self._positions = rows.groupby("region").indices
        self._columns = {
            str(name): _prepare_values(column) for name, column in rows.drop(columns="region").items()
        }

    def __getitem__(self, region: str) -> dict[str, list[Any]]:
        positions = self._positions.get(region, [])
        return {name: values[positions].tolist() for name, values in self._columns.items()}


def _prepare_values(column: pd.Series) -> np.ndarray:
    """Return a column's values. Floats keep six significant digits, but are never rounded beyond the unit."""
    if column.dtype.kind == "f":
        exponent = np.floor(np.log10(np.clip(column.abs(), 1e-9, None)))
        scale = 10.0 ** np.maximum(_SIGNIFICANT_DIGITS - 1 - exponent, 0)
        return ((column * scale).round() / scale).to_numpy(float, na_value=np.nan)
    codes, distinct = pd.factorize(column)  # so that equal values are one object; -1 is for null
    return np.array([*distinct.tolist(), None], dtype=object)[codes]
