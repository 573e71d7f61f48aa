"""Tables as compressed JSON, small enough to send by e-mail."""

import base64
import zlib
from typing import Any

import numpy as np
import pandas as pd
from pydantic_core import to_json

_DIGITS = 6


def packed(content: Any) -> str:
    """Text as it is, and anything else as JSON."""
    text = content.encode() if isinstance(content, str) else to_json(content, inf_nan_mode="null")
    return base64.b64encode(zlib.compress(text, 4)).decode()


def columns(rows: pd.DataFrame) -> dict[str, list[Any]]:
    return {str(name): _values(column).tolist() for name, column in rows.items()}


class ByRegion:
    """A table's columns, one region at a time, since Python's own numbers take much memory."""

    def __init__(self, rows: pd.DataFrame) -> None:
        self._places = rows.groupby("region").indices
        self._columns = {str(name): _values(column) for name, column in rows.drop(columns="region").items()}

    def __getitem__(self, region: str) -> dict[str, list[Any]]:
        at = self._places.get(region, [])
        return {name: values[at].tolist() for name, values in self._columns.items()}


def _values(column: pd.Series) -> np.ndarray:
    """Numbers keep six significant digits, and persons are never rounded beyond the unit."""
    if column.dtype.kind == "f":
        size = np.log10(np.clip(column.abs(), 1e-9, None))
        scale = 10.0 ** np.maximum(_DIGITS - 1 - np.floor(size), 0)
        return ((column * scale).round() / scale).to_numpy(float, na_value=np.nan)
    codes, distinct = pd.factorize(column)  # so that equal values are one object; -1 is for null
    return np.array([*distinct.tolist(), None], dtype=object)[codes]
