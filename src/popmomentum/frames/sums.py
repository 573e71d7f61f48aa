"""Weighted sums of series that may lie on different age groups: over regions, over years, between dates."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, regroup
from popmomentum.frames.blocks import Block, stack
from popmomentum.frames.keys import positions, series_ids

_LONGEST_SERIES = 20_000  # years


def listing(given: Sequence[Block]) -> pd.DataFrame:
    """Every series' keys, with the `block` and `row` that hold it."""
    listed = stack(each.keys.assign(block=n, row=np.arange(len(each.keys))) for n, each in enumerate(given))
    return listed if len(listed) else pd.DataFrame(columns=["region", "year", "sex", "block", "row"])


def summed(given: Sequence[Block], parts: pd.DataFrame, by: Sequence[str]) -> Iterator[Block]:
    """The sum of the `parts` that agree in `by`, on the age groups that they share.

    `parts` are rows of the listing, each with a `weight`. A sum has the keys of its first part, and the flags
    and traits of any.
    """
    if parts.empty:
        return
    ids = series_ids(parts, by)
    parts = parts.iloc[np.argsort(ids, kind="stable")]
    _, firsts, sums = np.unique(np.sort(ids), return_index=True, return_inverse=True)
    block, row, weight = (parts[name].to_numpy() for name in ("block", "row", "weight"))
    keys = parts.iloc[firsts].drop(columns=["block", "row", "weight"]).reset_index(drop=True)
    for name in [*keys.select_dtypes("bool"), *keys.columns.intersection(["traits"])]:
        keys[name] = np.bitwise_or.reduceat(parts[name].to_numpy(), firsts)
    uses = np.zeros((len(keys), len(given)), dtype=bool)
    uses[sums, block] = True
    kinds, kind = np.unique(uses, axis=0, return_inverse=True)
    for number, used in enumerate(np.flatnonzero(each).tolist() for each in kinds):
        ages, here = _shared([given[each].ages for each in used]), np.flatnonzero(kind[sums] == number)
        values = {}
        for name in given[used[0]].values:
            terms = np.empty((len(here), len(ages)))
            for each in used:
                own = block[here] == each
                terms[own] = regroup(given[each][name][row[here[own]]], given[each].ages, ages)
            terms *= weight[here, None]
            values[name] = np.add.reduceat(terms, np.flatnonzero(np.diff(sums[here], prepend=-1)))
        yield Block.on(keys[kind == number].reset_index(drop=True), ages, **values)


def _shared(grids: list[AgeGrid]) -> AgeGrid:
    """The finest groups that span all the grids, and cut through no group of any."""
    bounds = sorted({bound for grid in grids for bound in grid.bounds})
    for grid in grids:
        bounds = [x for x in bounds if x in grid.bounds or not grid.bounds[0] < x < grid.bounds[-1]]
    return AgeGrid(tuple(bounds))


def around(wanted: pd.DataFrame, known: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, Floats]:
    """The known rows on each side of each wanted `date`, and the later one's weight in a line between them.

    The other columns of `wanted` name the series. Beyond its ends both rows are the nearest, and for an
    unknown series they are -1.
    """
    names = list(wanted.columns.drop("date"))
    series = known[names].drop_duplicates()
    own, theirs = positions(wanted[names], series), positions(known[names], series)
    date, dates = wanted["date"].to_numpy(), np.append(known["date"].to_numpy(dtype=float), np.nan)
    order = np.lexsort((dates[:-1], theirs))
    axis, at = (theirs * _LONGEST_SERIES + dates[:-1])[order], own * _LONGEST_SERIES + date
    first, end = (np.searchsorted(theirs[order], own, side) for side in ("left", "right"))
    before, after = (
        np.append(order, -1)[np.where(own < 0, -1, np.clip(each, first, end - 1))]
        for each in (np.searchsorted(axis, at, "right") - 1, np.searchsorted(axis, at))
    )
    apart = dates[after] - dates[before]
    return before, after, (date - dates[before]) / np.where(apart > 0, apart, np.inf)


def between(known: pd.DataFrame, before: np.ndarray, after: np.ndarray, share: Floats) -> pd.DataFrame:
    """What `around` found, as weighted parts. Their index is the position of the wanted row."""
    rows = np.column_stack([before, after]).ravel()
    parts = known.iloc[rows].assign(weight=np.column_stack([1 - share, share]).ravel())
    parts.index = pd.Index(np.repeat(np.arange(len(share)), 2))
    return parts[parts["weight"] > 0]
