"""Tables as compressed JSON, small enough to send by e-mail."""

import base64
import json
import zlib
from typing import Any

import numpy as np
import pandas as pd

_DIGITS = 6


def packed(content: Any) -> str:
    text = (
        content if isinstance(content, str) else json.dumps(content, separators=(",", ":"), allow_nan=False)
    )
    return base64.b64encode(zlib.compress(text.encode(), 3)).decode()


def columns(rows: pd.DataFrame) -> dict[str, list[Any]]:
    return {str(name): _values(column) for name, column in rows.items()}


def columns_by_region(rows: pd.DataFrame) -> dict[str, dict[str, list[Any]]]:
    rows = rows.sort_values("region", kind="stable")
    whole = columns(rows.drop(columns="region"))
    return {
        str(region): {name: values[at[0] : at[-1] + 1] for name, values in whole.items()}
        for region, at in rows.groupby("region", observed=True).indices.items()
    }


def _values(column: pd.Series) -> list[Any]:
    """Numbers keep six significant digits, and persons are never rounded beyond the unit."""
    if column.dtype.kind == "f":
        size = np.log10(np.clip(column.abs(), 1e-9, None))
        scale = 10.0 ** np.maximum(_DIGITS - 1 - np.floor(size), 0)
        column = (column * scale).round() / scale
    return (column.astype(object).where(column.notna(), None) if column.hasnans else column).tolist()
