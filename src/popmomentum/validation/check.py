"""How a demographic check is declared."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from popmomentum.frames.keys import series_ids

Related = Mapping[str, pd.DataFrame]


@dataclass(frozen=True)
class Check:
    """A quantity, one value for each row of a table, and the inclusive range that it must lie in.

    `quantity` gets the table and, by name, its stage's inputs and other tables. NaN fails, so a row that
    the check does not apply to must be given a value inside the range. An error marks the impossible and
    stops the table from being published; a warning marks the unusual.
    """

    claim: str  # what holds for a sound row, such as "survivors never rise with age"
    quantity: Callable[[pd.DataFrame, Related], np.ndarray | pd.Series]
    low: float | None = None
    high: float | None = None
    severity: Literal["error", "warning"] = "error"


def series_sum(rows: pd.DataFrame, keys: Sequence[str], values: np.ndarray | pd.Series) -> np.ndarray:
    """For each row of a sorted table, the sum of `values` over the rows that share its keys."""
    firsts = np.flatnonzero(np.diff(series_ids(rows, keys), prepend=-1))
    return np.repeat(
        np.add.reduceat(np.asarray(values, dtype=float), firsts), np.diff(firsts, append=len(rows))
    )
