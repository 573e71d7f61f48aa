"""The one frame that every reader gives and every first stage takes: a row for each value read.

Values are in persons, per person, or fractions, and per year: readers undo thousands, rates per 1,000,
per cent and five-year totals. A value that the publisher marks as unavailable is NaN.

Once settled, the rows of a series (region, year, sex, measure, flow, direction, and OLD_TERRITORY) hold no
repeats and no overlapping age groups, and an ALL_AGES row remains only in a series with no ages.
Undercoverage is the exception: its rows may overlap, since the most specific one applies.
"""

from collections.abc import Iterable
from enum import IntFlag, auto

import numpy as np
import pandas as pd

EVERY_REGION = ""
EVERY_YEAR = 0
ALL_AGES = -9
UNKNOWN_AGE = -8
BORN_IN_YEAR = -1  # only with Trait.AGE_AT_START; its width is 1
OPEN = 0  # the width of an open group, of ALL_AGES and of UNKNOWN_AGE

MEASURES = {
    "population": ("population",),
    "mortality": ("deaths", "exposure", "mx", "qx", "lx", "Lx", "ax"),
    # `share` is an age pattern without a level: a group's fraction of the TFR.
    "fertility": ("asfr", "births", "share", "tfr", "mean_age", "modal_age", "variance", "third_moment"),
    "births": ("births", "crude_birth_rate"),
    "undercoverage": ("rate", "standard_error"),
    # `asfr` and `mx` are a flow's own rates. `migration_rate` is per person of the whole population.
    "migration": ("migrants", "migration_rate", "relative_fertility", "asfr", "mx"),
    "sex_ratio_at_birth": ("sex_ratio", "births"),
}
COUNTS = ("population", "deaths", "exposure", "births", "migrants")

COLUMNS = {
    "region": "category",
    "year": "int32",
    "sex": "category",  # female, male or both; both where a source has no sexes
    "age": "int16",
    "width": "int16",
    "measure": "category",
    "value": "float64",
    "flow": "category",  # flow, direction and scope are "" outside migration
    "direction": "category",
    "scope": "category",
    "traits": "uint16",
    "file": "category",  # as the config gives it, relative to the project
    "sheet": "category",  # a workbook's sheet or an archive's member; otherwise ""
    "line": "int32",  # from 1, as an editor or a spreadsheet counts
    "column": "int16",  # from 1
}


class Trait(IntFlag):
    """What a later stage must know about a value."""

    JANUARY = auto()  # a count on 1 January
    OLD_TERRITORY = auto()  # that count before a change of territory, as in `1949-`
    AGE_AT_START = auto()  # age at the start of the year, half a year below age at the event
    ADJUSTED = auto()  # an official estimate, adjusted for undercoverage already
    UNADJUSTED_RATE = auto()  # a published rate that rests on unadjusted counts
    CENSUS_TRANSITION = auto()  # migrants over five years, by age at their end; not yet annual
    PROJECTED = auto()
    CORRECTED = auto()  # replaced by the config's `corrections`
    INVALID = auto()  # a bad cell under `on_invalid: skip`; its value is NaN


def has_trait(rows: pd.DataFrame, trait: Trait) -> np.ndarray:
    return rows["traits"].to_numpy() & trait.value != 0


def no_observations() -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in COLUMNS.items()})


def join_observations(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Frames end to end. `pandas.concat` would turn differing categories into plain text."""
    filled = [part for part in parts if len(part)]
    if not filled:
        return no_observations()
    return pd.DataFrame(
        {
            name: pd.api.types.union_categoricals([part[name] for part in filled], sort_categories=True)
            if dtype == "category"
            else np.concatenate([part[name].to_numpy() for part in filled])
            for name, dtype in COLUMNS.items()
        },
        copy=False,
    )
