"""Between long frames and the dense arrays that the mathematics takes.

A long frame has a row for each age group. A series is the rows that share their other keys, such as one
region, year and sex. In a block, each series is one row of an array, with ages along it.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, regroup
from popmomentum.frames.keys import encode_keys, find_positions, find_sort_order
from popmomentum.frames.observations import OPEN

Inputs = Mapping[str, pd.DataFrame]  # what a stage reads, by name
Tables = dict[str, pd.DataFrame]  # what it returns, by name

_ABOVE_ANY_AGE = 512  # a multiplier that packs a number and an age, or a width, into one integer


@dataclass(frozen=True)
class Block:
    """Series that share their age groups: a row of `keys`, and of each array, for each series."""

    keys: pd.DataFrame
    starts: np.ndarray  # the first age of each group
    widths: np.ndarray  # OPEN for an open group
    values: Mapping[str, Floats]  # by column name, an array of series by age

    @classmethod
    def from_grid(cls, keys: pd.DataFrame, ages: AgeGrid, **values: Floats) -> "Block":
        """Return a block of arrays that lie on a grid's age groups."""
        widths = np.where(np.isinf(ages.widths), OPEN, ages.widths)
        return cls(keys, ages.starts.astype(int), widths.astype(int), values)

    def __getitem__(self, name: str) -> Floats:
        return self.values[name]

    @property
    def gap(self) -> int | None:
        """The first age at which a group ends and the next does not start; None if they all adjoin."""
        ends = (self.starts + self.widths)[:-1]
        is_gap = ends != self.starts[1:]
        return int(ends[is_gap][0]) if is_gap.any() else None

    @property
    def ages(self) -> AgeGrid:
        """The grid, for a block without a gap."""
        if self.widths[-1] == OPEN:
            return AgeGrid.of(self.starts, inf)
        return AgeGrid.of(self.starts, self.starts[-1] + self.widths[-1])

    def take(self, rows: np.ndarray) -> "Block":
        """Return the series at some positions."""
        keys = self.keys.iloc[rows].reset_index(drop=True)
        values = {name: array[rows] for name, array in self.values.items()}
        return Block(keys, self.starts, self.widths, values)

    def where(self, mask: np.ndarray | pd.Series) -> "Block":
        """Return the series for which the mask is true."""
        if mask.all():
            return self
        return self.take(np.flatnonzero(mask))


def split_into_blocks(frame: pd.DataFrame, keys: Sequence[str], columns: Sequence[str]) -> Iterator[Block]:
    """Yield some columns of a long frame, as one block for each set of age groups that occurs."""
    if frame.empty:
        return
    ids = encode_keys(frame, keys)
    ages = frame["age"].to_numpy(dtype=np.int32)
    widths = frame["width"].to_numpy(dtype=np.int32, na_value=OPEN)
    order = find_sort_order(ids * _ABOVE_ANY_AGE + ages)
    sorted_values = {name: frame[name].astype(float).to_numpy()[order] for name in columns}
    sorted_keys = frame[list(keys)].iloc[order]
    ages, widths = ages[order], widths[order]
    for rows in group_series_by_marks(ids[order], ages * _ABOVE_ANY_AGE + widths):
        if rows.size == len(frame):  # one block holds every row, and a copy is quicker than indexing
            values = {name: column.reshape(rows.shape).copy() for name, column in sorted_values.items()}
        else:
            values = {name: column[rows] for name, column in sorted_values.items()}
        yield Block(
            keys=sorted_keys.iloc[rows[:, 0]].reset_index(drop=True),
            starts=ages[rows[0]].astype(np.int64),
            widths=widths[rows[0]].astype(np.int64),
            values=values,
        )


def group_series_by_marks(ids: np.ndarray, marks: np.ndarray) -> Iterator[np.ndarray]:
    """Yield, for each set of series that have the same marks, a matrix of positions with a row a series.

    `ids` numbers the series of each row, and a series' rows must stand together. `marks` has an integer for
    each row, such as a code for its age group.
    """
    firsts = np.append(0, np.flatnonzero(ids[1:] != ids[:-1]) + 1)
    lengths = np.diff(firsts, append=len(ids))
    length = lengths[0]
    if (lengths == length).all() and (marks[length:] == marks[:-length]).all():
        yield np.arange(len(ids)).reshape(len(firsts), -1)
        return
    checksums = np.add.reduceat(pd.util.hash_array(marks.astype(np.int64)), firsts)
    for members in pd.Series(checksums).groupby(checksums).indices.values():
        yield firsts[members, None] + np.arange(lengths[members[0]])


def pair_blocks(block: Block, others: Iterable[Block]) -> Iterator[tuple[Block, Block]]:
    """Yield the block's series beside their matches in each other block, row for row.

    Series match on the other block's keys. Those with no match are left out.
    """
    for other in others:
        matches = find_positions(block.keys[list(other.keys.columns)], other.keys)
        has_match = matches >= 0
        if has_match.any():
            yield block.where(has_match), other.take(matches[has_match])


def gather_counts(keys: pd.DataFrame, source_blocks: Iterable[Block], column: str, ages: AgeGrid) -> Floats:
    """Return a column's counts for each row of `keys`, regrouped to `ages`; NaN where no block has them."""
    counts = np.full((len(keys), len(ages)), np.nan)
    for block in source_blocks:
        matches = find_positions(keys, block.keys)
        has_match = matches >= 0
        if has_match.any():
            counts[has_match] = regroup(block[column][matches[has_match]], block.ages, ages)
    return counts


def build_frame_by_age(keys: pd.DataFrame, ages: AgeGrid, **columns: np.ndarray) -> pd.DataFrame:
    """Return arrays of series by age as a long frame, with `age` and `width`. An open width is null."""
    repeated_keys = {name: key.array.repeat(len(ages)) for name, key in keys.items()}
    is_open = np.isinf(ages.widths)
    widths = np.where(is_open, OPEN, ages.widths).astype(np.int32)
    shape = (len(keys), len(ages))
    values = {
        "age": np.tile(ages.starts.astype(np.int32), len(keys)),
        "width": pd.arrays.IntegerArray(np.tile(widths, len(keys)), np.tile(is_open, len(keys))),
        **{name: np.broadcast_to(array, shape).flatten() for name, array in columns.items()},
    }
    return pd.DataFrame(repeated_keys | values, copy=False)


def stack(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Return frames end to end. With no rows it has no columns, and a stage may return that as a table."""
    filled = [frame for frame in frames if len(frame)]
    if not filled:
        return pd.DataFrame()
    return pd.concat(filled, ignore_index=True)
