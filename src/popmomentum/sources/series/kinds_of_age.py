"""Choosing between the two definitions of age where a file gives the same people by both."""

import numpy as np
import pandas as pd

from popmomentum.frames.keys import REGION_YEAR_SEX, encode_keys
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, UNKNOWN_AGE, Trait, has_trait

_SERIES = [*REGION_YEAR_SEX, "measure", "flow", "direction", "partner", "file"]
_NO_VALUE, _TOTAL_ONLY, _BY_AGE = range(3)


def choose_kind_of_age(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows with one definition of age in each series.

    Completed years are read, unless only the ages reached in the year have values by age, or any value.
    Ages reached are those at the start of the year by now.
    """
    is_reached = has_trait(rows, Trait.AGE_AT_START)
    is_completed = ~has_trait(rows, Trait.AGE_AT_START | Trait.AGE_ASSUMED)
    if not is_reached.any() or not is_completed.any():
        return rows
    series = pd.factorize(encode_keys(rows, _SERIES))[0]
    is_by_age = ~rows["age"].isin((ALL_AGES, UNKNOWN_AGE)).to_numpy()
    has_value = rows["value"].notna().to_numpy() | has_trait(rows, Trait.INVALID)
    detail = np.select([has_value & is_by_age, has_value], [_BY_AGE, _TOTAL_ONLY], _NO_VALUE)

    def find_detail(is_of_kind: np.ndarray) -> np.ndarray:
        """Return, for each row, the most detail that its series has in one kind of age; -1 if it lacks it."""
        most = np.full(series.max() + 1, -1)
        np.maximum.at(most, series[is_of_kind], detail[is_of_kind])
        return most[series]

    # The age -1 is one at the start of the year in any table, and is no second definition.
    reached = find_detail(is_reached & (rows["age"] != BORN_IN_YEAR).to_numpy())
    completed = find_detail(is_completed)
    has_both = (reached >= 0) & (completed >= 0)
    is_dropped = has_both & np.where(reached > completed, is_completed, is_reached)
    text = "Of its two definitions of age, completed years are read, not the ages reached in the year."
    notes.add("note", text, rows[is_dropped & is_reached])
    return rows[~is_dropped]
