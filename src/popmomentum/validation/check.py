"""How a demographic check is declared."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from popmomentum.frames.keys import encode_keys

RelatedTables = Mapping[str, pd.DataFrame]  # a stage's inputs and its other tables, by name


@dataclass(frozen=True)
class Check:
    """A quantity, one value for each row of a table, and the inclusive range that it must lie in.

    `quantity` gets the table and, by name, its stage's inputs and other tables. NaN fails, so a row that
    the check does not apply to must be given a value inside the range. An error marks the impossible and
    stops the table from being published; a warning marks the unusual.

    A quantity may be true or false, which counts as 1 or 0: `low=1` asks that it always holds, and `high=0`
    that it never does.
    """

    claim: str  # what holds for a sound row, such as "survivors never rise with age"
    quantity: Callable[[pd.DataFrame, RelatedTables], np.ndarray | pd.Series]
    low: float | None = None
    high: float | None = None
    severity: Literal["error", "warning"] = "error"


def series_sum(rows: pd.DataFrame, keys: Sequence[str], values: np.ndarray | pd.Series) -> np.ndarray:
    """Return, for each row of a sorted table, the sum of `values` over the rows that share its keys."""
    first_rows = np.flatnonzero(np.diff(encode_keys(rows, keys), prepend=-1))
    sums = np.add.reduceat(np.asarray(values, dtype=float), first_rows)
    return np.repeat(sums, np.diff(first_rows, append=len(rows)))
