"""The one frame that every reader gives and every first stage takes: a row for each value read.

Values are in persons, per person, or fractions, and per year: readers undo thousands, rates per 1,000,
per cent and five-year totals. A value that the publisher marks as unavailable is NaN.

`begins` and `ends` date a value in decimal years: 2020.0 is 1 January 2020. They are equal for a population,
and NaN with EVERY_YEAR. `year` is the year under which results are given: a period's first, or the middle
one of three. In a yearly series, a count on 31 December is that of 1 January of the next year.

A move between two regions stands twice: `out` under its origin and `in` under its destination, each with the
other as `partner`. So a region's rows hold all of its moves. A rate of moving stands only under its origin.

Once deduplicated, the rows of a series (region, year, sex, measure, flow, direction, partner, and
OLD_TERRITORY) hold no repeats and no overlapping age groups, and an ALL_AGES row remains only in a series
with no ages. Undercoverage is the exception: its rows may overlap, since the most specific one applies.
"""

from collections.abc import Iterable
from enum import IntFlag, auto

import numpy as np
import pandas as pd

# Keys with a special meaning.
EVERY_REGION = ""
EVERY_YEAR = 0
ALL_AGES = -9
UNKNOWN_AGE = -8
BORN_IN_YEAR = -1  # only with Trait.AGE_AT_START; its width is 1, unless ages reached were grouped
MOVES = "internal migrants"  # the flow of rows with a partner, unless the source names it
OPEN = 0  # the width of an open group, of ALL_AGES and of UNKNOWN_AGE

# The measures that a source of each role may hold.
MEASURES = {
    "population": ("population",),
    "mortality": ("deaths", "exposure", "mx", "qx", "lx", "Lx", "ax"),
    # `share` is an age pattern without a level: a group's fraction of the TFR.
    # `children_ever_born` is the mean for a woman of the age group.
    "fertility": (
        "asfr",
        "births",
        "share",
        "tfr",
        "mean_age",
        "modal_age",
        "variance",
        "third_moment",
        "children_ever_born",
    ),
    "births": ("births", "crude_birth_rate"),
    "undercoverage": ("rate", "standard_error"),
    # `asfr` and `mx` are a flow's own rates. `migration_rate` is per person of the whole population.
    "migration": ("migrants", "migration_rate", "relative_fertility", "asfr", "mx"),
    "sex_ratio_at_birth": ("sex_ratio", "births"),
}
ALL_MEASURES = tuple(sorted({measure for measures in MEASURES.values() for measure in measures}))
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
    "begins": "float32",
    "ends": "float32",
    "code": "category",  # the publisher's own for the region; otherwise ""
    "partner": "category",  # the region at the other end of a move; otherwise ""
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
    AGGREGATE = auto()  # the publisher says that the region is a group of countries
    # Neither the file nor the config says, so a default stands:
    UNIT_ASSUMED = auto()  # persons, or the base that the size of the rates suggests
    DATE_ASSUMED = auto()  # mid-year for a population; for a period such as 1966-1971, its ends
    SEX_ASSUMED = auto()  # both sexes
    AGE_ASSUMED = auto()  # completed years at the count or the event
    MODELLED = auto()  # a model's estimate, with no count of events behind it


def has_trait(rows: pd.DataFrame, trait: Trait) -> np.ndarray:
    """Return whether each row has the trait, or any of several that are joined by `|`."""
    return (rows["traits"].to_numpy() & trait.value) != 0


def make_empty_observations() -> pd.DataFrame:
    return pd.DataFrame({name: pd.Series(dtype=dtype) for name, dtype in COLUMNS.items()})


def join_observations(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Return frames end to end. `pandas.concat` would turn differing categories into plain text."""
    filled = [part for part in parts if len(part)]
    if not filled:
        return make_empty_observations()
    columns: dict[str, pd.Categorical | np.ndarray] = {}
    for name, dtype in COLUMNS.items():
        pieces = [part[name] for part in filled]
        if dtype == "category":
            columns[name] = pd.api.types.union_categoricals(pieces, sort_categories=True)
        else:
            columns[name] = np.concatenate([piece.to_numpy() for piece in pieces])
    return pd.DataFrame(columns, copy=False)
