"""Between long frames and the dense arrays that the mathematics takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, regroup
from popmomentum.frames.keys import positions, series_ids, sorting
from popmomentum.frames.observations import OPEN

Inputs = Mapping[str, pd.DataFrame]
Tables = dict[str, pd.DataFrame]


@dataclass(frozen=True)
class Block:
    """Series that share their age groups: a row of `keys`, and of each array, for each series."""

    keys: pd.DataFrame
    starts: np.ndarray
    widths: np.ndarray  # OPEN for an open group
    values: Mapping[str, Floats]

    @classmethod
    def on(cls, keys: pd.DataFrame, ages: AgeGrid, **values: Floats) -> "Block":
        widths = np.where(np.isinf(ages.widths), OPEN, ages.widths)
        return cls(keys, ages.starts.astype(int), widths.astype(int), values)

    def __getitem__(self, name: str) -> Floats:
        return self.values[name]

    @property
    def gap(self) -> int | None:
        """The first age after which the groups do not adjoin, if any."""
        ends = (self.starts + self.widths)[:-1]
        broken = ends != self.starts[1:]
        return int(ends[broken][0]) if broken.any() else None

    @property
    def ages(self) -> AgeGrid:
        """The grid, for a block without a gap."""
        return AgeGrid.of(self.starts, inf if self.widths[-1] == OPEN else self.starts[-1] + self.widths[-1])

    def take(self, rows: np.ndarray) -> "Block":
        keys = self.keys.iloc[rows].reset_index(drop=True)
        return Block(keys, self.starts, self.widths, {name: each[rows] for name, each in self.values.items()})

    def where(self, kept: np.ndarray | pd.Series) -> "Block":
        return self if kept.all() else self.take(np.flatnonzero(kept))


def blocks(frame: pd.DataFrame, keys: Sequence[str], columns: Sequence[str]) -> Iterator[Block]:
    """A table or observations by age, as one block for each set of age groups that occurs."""
    if frame.empty:
        return
    ids, ages = series_ids(frame, keys), frame["age"].to_numpy(dtype=np.int32)
    widths = frame["width"].to_numpy(dtype=np.int32, na_value=OPEN)
    order = sorting(ids * 512 + ages)
    values = {name: frame[name].astype(float).to_numpy()[order] for name in columns}
    labels, ages, widths = frame[list(keys)].iloc[order], ages[order], widths[order]
    for rows in alike(ids[order], ages * 512 + widths):
        is_all = rows.size == len(frame)
        yield Block(
            labels.iloc[rows[:, 0]].reset_index(drop=True),
            ages[rows[0]].astype(np.int64),
            widths[rows[0]].astype(np.int64),
            {
                name: each.reshape(rows.shape).copy() if is_all else each[rows]
                for name, each in values.items()
            },
        )


def alike(ids: np.ndarray, marks: np.ndarray) -> Iterator[np.ndarray]:
    """The rows, series by series, of each set with the same run of marks. A series' rows stand together."""
    firsts = np.append(0, np.flatnonzero(ids[1:] != ids[:-1]) + 1)
    lengths = np.diff(firsts, append=len(ids))
    if (lengths == lengths[0]).all() and (marks[lengths[0] :] == marks[: -lengths[0]]).all():
        yield np.arange(len(ids)).reshape(len(firsts), -1)
        return
    runs = np.add.reduceat(pd.util.hash_array(marks.astype(np.int64)), firsts)
    for members in pd.Series(runs).groupby(runs).indices.values():
        yield firsts[members, None] + np.arange(lengths[members[0]])


def paired(block: Block, others: Iterable[Block]) -> Iterator[tuple[Block, Block]]:
    """The block's series beside their matches in other blocks, row for row. Series with no match are left."""
    for other in others:
        found = positions(block.keys[list(other.keys.columns)], other.keys)
        if (found >= 0).any():
            yield block.where(found >= 0), other.take(found[found >= 0])


def gathered(keys: pd.DataFrame, given: Iterable[Block], column: str, ages: AgeGrid) -> Floats:
    """Each key's counts on some age groups; NaN where no block has them."""
    values = np.full((len(keys), len(ages)), np.nan)
    for block in given:
        found = positions(keys, block.keys)
        if (found >= 0).any():
            values[found >= 0] = regroup(block[column][found[found >= 0]], block.ages, ages)
    return values


def by_age(keys: pd.DataFrame, ages: AgeGrid, **columns: np.ndarray) -> pd.DataFrame:
    """Arrays of series by age as a long frame with `age` and `width`."""
    repeated = {name: each.array.repeat(len(ages)) for name, each in keys.items()}
    is_open = np.isinf(ages.widths)
    widths = np.where(is_open, OPEN, ages.widths).astype(np.int32)
    values = {
        "age": np.tile(ages.starts.astype(np.int32), len(keys)),
        "width": pd.arrays.IntegerArray(np.tile(widths, len(keys)), np.tile(is_open, len(keys))),
        **{name: np.broadcast_to(each, (len(keys), len(ages))).flatten() for name, each in columns.items()},
    }
    return pd.DataFrame(repeated | values, copy=False)


def stack(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Frames end to end. With none, a frame without columns, which a stage may return as an empty table."""
    filled = [frame for frame in frames if len(frame)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame()
