"""Between long frames and the dense arrays that the mathematics takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.observations import OPEN

REGION_YEAR = ["region", "year"]
REGION_YEAR_SEX = ["region", "year", "sex"]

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


def series_ids(frame: pd.DataFrame, keys: Sequence[str]) -> np.ndarray:
    """An integer for each row, equal where the keys are equal, and ordered as they are."""
    ids = np.zeros(len(frame), dtype=np.int64)
    for key in keys:
        column = frame[key]
        if isinstance(column.dtype, pd.CategoricalDtype):
            codes, size = column.cat.codes.to_numpy(), len(column.cat.categories)
        else:
            codes, distinct = pd.factorize(column, sort=True)
            size = len(distinct)
        if ids.max(initial=0) > np.iinfo(np.int64).max // (size + 2):
            ids = np.unique(ids, return_inverse=True)[1]
        ids = ids * (size + 1) + codes + 1
    return ids


def blocks(frame: pd.DataFrame, keys: Sequence[str], columns: Sequence[str]) -> Iterator[Block]:
    """A table or observations by age, as one block for each set of age groups that occurs."""
    if frame.empty:
        return
    ids, ages = series_ids(frame, keys), frame["age"].to_numpy(dtype=np.int64)
    order = np.argsort(ids * 512 + ages, kind="stable")
    ids, ages = ids[order], ages[order]
    widths = frame["width"].to_numpy(dtype=np.int64, na_value=OPEN)[order]
    firsts = np.flatnonzero(np.diff(ids, prepend=-1))
    lengths = np.diff(firsts, append=len(ids))
    grids = np.add.reduceat(pd.util.hash_array(ages * 512 + widths), firsts)
    values = {name: frame[name].to_numpy(dtype=float, na_value=np.nan) for name in columns}
    for members in pd.Series(grids).groupby(grids).indices.values():
        rows = firsts[members, None] + np.arange(lengths[members[0]])
        source_rows = order[rows]
        yield Block(
            frame[list(keys)].iloc[source_rows[:, 0]].reset_index(drop=True),
            ages[rows[0]],
            widths[rows[0]],
            {name: column[source_rows] for name, column in values.items()},
        )


def positions(keys: pd.DataFrame, among: pd.DataFrame) -> np.ndarray:
    """For each row of `keys`, the row of `among` that has the same keys, or -1. `among` has no repeats."""
    if keys.empty or among.empty:
        return np.full(len(keys), -1)
    wanted, known = np.zeros(len(keys), dtype=np.int64), np.zeros(len(among), dtype=np.int64)
    for name in keys.columns:
        codes, distinct = pd.factorize(among[name])
        own_codes, own_distinct = pd.factorize(keys[name])
        translated = pd.Index(np.asarray(distinct)).get_indexer(np.asarray(own_distinct))[own_codes]
        wanted, known = wanted * (len(distinct) + 1) + translated + 1, known * (len(distinct) + 1) + codes + 1
    return pd.Index(known).get_indexer(wanted)


def look_up(keys: pd.DataFrame, table: pd.DataFrame, column: str) -> Floats:
    """A column's value for each row of `keys`; NaN where the table lacks the row."""
    return np.append(table[column].to_numpy(dtype=float, na_value=np.nan), np.nan)[positions(keys, table)]


def is_among(keys: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    return positions(keys, others[list(keys.columns)].drop_duplicates()) >= 0


def paired(block: Block, others: Iterable[Block]) -> Iterator[tuple[Block, Block]]:
    """The block's series beside their matches in other blocks, row for row. Series with no match are left."""
    for other in others:
        found = positions(block.keys[list(other.keys.columns)], other.keys)
        if (found >= 0).any():
            yield block.where(found >= 0), other.take(found[found >= 0])


def by_age(keys: pd.DataFrame, ages: AgeGrid, **columns: np.ndarray) -> pd.DataFrame:
    """Arrays of series by age as a long frame with `age` and `width`."""
    frame = keys.iloc[np.repeat(np.arange(len(keys)), len(ages))].reset_index(drop=True)
    is_open = np.isinf(ages.widths)
    widths = np.where(is_open, OPEN, ages.widths).astype(np.int32)
    return frame.assign(
        age=np.tile(ages.starts.astype(np.int32), len(keys)),
        width=pd.arrays.IntegerArray(np.tile(widths, len(keys)), np.tile(is_open, len(keys))),
        **{name: np.broadcast_to(each, (len(keys), len(ages))).flatten() for name, each in columns.items()},
    )


def stack(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """Frames end to end. With none, a frame without columns, which a stage may return as an empty table."""
    filled = [frame for frame in frames if len(frame)]
    return pd.concat(filled, ignore_index=True) if filled else pd.DataFrame()
