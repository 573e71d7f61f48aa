"""Dashes in place of counts, where the file's own totals show that they stand for 0."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.frames.keys import encode_keys
from popmomentum.frames.observations import ALL_AGES
from popmomentum.sources.cells.defaults import Remarks
from popmomentum.sources.cells.numbers import DASH
from popmomentum.sources.labels.facts import PART

_NEVER_NEGATIVE = ("population", "deaths", "births")
_SERIES = ["region", "year", "date", "measure", "sex"]
_NOTE = "A dash is taken as 0, since the counts beside it add up exactly to their total; see `dash`."


def take_dashes_as_zero(cells: pd.DataFrame, texts: pa.Array, remarks: Remarks) -> pd.DataFrame:
    """Return the cells with 0 for each dash, if no total of all ages leaves room for more.

    Otherwise a dash may hide a count, and the cells are returned as they are.
    """
    if not cells["bad"].any():
        return cells
    bad = cells[cells["bad"] & cells["measure"].isin(_NEVER_NEGATIVE)]
    matches = pc.match_substring_regex(pc.utf8_trim_whitespace(texts.take(bad.index.to_numpy())), DASH)
    is_dash = cells.index.isin(bad.index[matches.fill_null(False).to_numpy(False)])
    if not is_dash.any() or not _totals_leave_no_room(cells, is_dash):
        return cells
    remarks["assumption", _NOTE] = None
    return cells.assign(value=cells["value"].mask(is_dash, 0), bad=cells["bad"] & ~is_dash)


def _totals_leave_no_room(cells: pd.DataFrame, is_dash: np.ndarray) -> bool:
    """Return whether each series that has a dash and a total adds up to it, and there is such a series."""
    others = [name for name in cells if name.startswith(PART) or name in ("month", "quarter")]
    series = encode_keys(cells.assign(date=pd.factorize(cells["begins"])[0]), [*_SERIES, *others])
    rows = cells[["age", "width", "value"]].assign(series=series, is_dash=is_dash)
    rows = rows[(cells["problem"] == "") & np.isin(series, series[is_dash])]
    is_total = rows["age"] == ALL_AGES
    totals = rows[is_total].groupby("series")["value"].sum(min_count=1)
    groups = rows[~is_total]
    sums = groups.groupby("series")["value"].sum()
    gaps = (totals - sums[groups.groupby("series")["is_dash"].any()]).dropna()
    return bool(len(gaps) and (gaps.abs() < 0.5).all())
