"""Weighted sums of series that may lie on different age groups: over regions, over years, between dates."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, regroup
from popmomentum.frames.blocks import Block, stack
from popmomentum.frames.keys import encode_keys, find_positions

_ABOVE_ANY_DATE = 20_000  # years; series are laid this far apart on one axis, so that one search serves all


def list_series(blocks: Sequence[Block]) -> pd.DataFrame:
    """Return the keys of every series, with the positions of the `block` and the `row` that hold it."""
    series = stack(
        block.keys.assign(block=number, row=np.arange(len(block.keys))) for number, block in enumerate(blocks)
    )
    if len(series) == 0:
        return pd.DataFrame(columns=["region", "year", "sex", "block", "row"])
    return series


def sum_series(blocks: Sequence[Block], parts: pd.DataFrame, by: Sequence[str]) -> Iterator[Block]:
    """Yield the weighted sums of the `parts` that agree in `by`, on the age groups that they share.

    `parts` are rows from `list_series`, each with a `weight`. A sum has the keys of its first part, and the
    flags and traits of any. Sums that draw on the same blocks are yielded together.
    """
    if parts.empty:
        return
    ids = encode_keys(parts, by)
    parts = parts.iloc[np.argsort(ids, kind="stable")]
    _, first_parts, sum_of_part = np.unique(np.sort(ids), return_index=True, return_inverse=True)
    keys = _combine_keys(parts, first_parts)
    block_of_part = parts["block"].to_numpy()
    row_of_part = parts["row"].to_numpy()
    weights = parts["weight"].to_numpy()

    uses_block = np.zeros((len(keys), len(blocks)), dtype=bool)
    uses_block[sum_of_part, block_of_part] = True
    block_sets, set_of_sum = np.unique(uses_block, axis=0, return_inverse=True)
    for number, block_set in enumerate(block_sets):
        used = {position: blocks[position] for position in np.flatnonzero(block_set).tolist()}
        ages = _find_common_ages([block.ages for block in used.values()])
        members = np.flatnonzero(set_of_sum[sum_of_part] == number)
        sum_starts = np.flatnonzero(np.diff(sum_of_part[members], prepend=-1))
        values = {}
        for name in blocks[min(used)].values:
            terms = _gather_terms(used, name, block_of_part[members], row_of_part[members], ages)
            terms *= weights[members, None]
            values[name] = np.add.reduceat(terms, sum_starts)
        yield Block.from_grid(keys[set_of_sum == number].reset_index(drop=True), ages, **values)


def _combine_keys(parts: pd.DataFrame, first_parts: np.ndarray) -> pd.DataFrame:
    """Return each sum's keys: those of its first part, with the flags and traits of any."""
    keys = parts.iloc[first_parts].drop(columns=["block", "row", "weight"]).reset_index(drop=True)
    for name in [*keys.select_dtypes("bool"), *keys.columns.intersection(["traits"])]:
        keys[name] = np.bitwise_or.reduceat(parts[name].to_numpy(), first_parts)
    return keys


def _gather_terms(
    blocks: dict[int, Block], column: str, block_of_part: np.ndarray, row_of_part: np.ndarray, ages: AgeGrid
) -> Floats:
    """Return each part's values of a column, from its own block and row, regrouped to `ages`."""
    terms = np.empty((len(block_of_part), len(ages)))
    for position, block in blocks.items():
        is_in_block = block_of_part == position
        terms[is_in_block] = regroup(block[column][row_of_part[is_in_block]], block.ages, ages)
    return terms


def _find_common_ages(grids: list[AgeGrid]) -> AgeGrid:
    """Return the finest groups that span all the grids, and cut through no group of any."""
    bounds = sorted({bound for grid in grids for bound in grid.bounds})
    for grid in grids:
        first, end = grid.bounds[0], grid.bounds[-1]
        bounds = [bound for bound in bounds if bound in grid.bounds or not first < bound < end]
    return AgeGrid(tuple(bounds))


def find_neighbours(wanted: pd.DataFrame, known: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Return the positions of the known rows before and after each wanted `date`, and the later one's weight.

    The weight is that of linear interpolation. The other columns of `wanted` name the series. Beyond a
    series' ends both rows are the nearest, and for an unknown series they are -1.
    """
    names = list(wanted.columns.drop("date"))
    series = known[names].drop_duplicates()
    wanted_series = find_positions(wanted[names], series)
    known_series = find_positions(known[names], series)
    wanted_dates = wanted["date"].to_numpy()
    known_dates = known["date"].to_numpy(dtype=float)

    order = np.lexsort((known_dates, known_series))
    known_points = (known_series * _ABOVE_ANY_DATE + known_dates)[order]
    wanted_points = wanted_series * _ABOVE_ANY_DATE + wanted_dates
    first = np.searchsorted(known_series[order], wanted_series, "left")
    last = np.searchsorted(known_series[order], wanted_series, "right") - 1

    def find_rows(ranks: np.ndarray) -> np.ndarray:
        """Return the known rows at these ranks of `order`, each held within its own series."""
        return np.append(order, -1)[np.where(wanted_series < 0, -1, np.clip(ranks, first, last))]

    before = find_rows(np.searchsorted(known_points, wanted_points, "right") - 1)
    after = find_rows(np.searchsorted(known_points, wanted_points, "left"))
    dates = np.append(known_dates, np.nan)  # position -1 takes the NaN
    years_apart = dates[after] - dates[before]
    return before, after, (wanted_dates - dates[before]) / np.where(years_apart > 0, years_apart, np.inf)


def weight_neighbours(
    known: pd.DataFrame, before: np.ndarray, after: np.ndarray, share: Floats
) -> pd.DataFrame:
    """Return the rows that `find_neighbours` found, each with its `weight`, as parts for `sum_series`.

    `share` is the later row's weight. The index of the result is the position of the wanted row.
    """
    rows = np.column_stack([before, after]).ravel()
    parts = known.iloc[rows].assign(weight=np.column_stack([1 - share, share]).ravel())
    parts.index = pd.Index(np.repeat(np.arange(len(share)), 2))
    return parts[parts["weight"] > 0]
