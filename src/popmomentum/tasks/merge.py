"""Shards of a table, merged into the order of its keys with only a window of rows in memory."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.feather

from popmomentum.frames.observations import EVERY_REGION
from popmomentum.tasks.arrow_files import widen_codes

WINDOW_ROWS = 262_144
_LARGE_REGION = 2000  # rows, which are quicker to copy as a slice than one by one


class _Shard:
    """A file that is read from front to back. It is not kept open, since there may be thousands."""

    def __init__(self, path: Path) -> None:
        self._path, self._next_batch = path, 0
        with pa.ipc.open_file(path) as file:
            self._held = file.schema.empty_table()

    def count_rows_by_region(self) -> dict[str, int]:
        regions = pyarrow.feather.read_table(self._path, columns=["region"])["region"].combine_chunks()
        sizes = np.bincount(regions.indices.to_numpy(), minlength=len(regions.dictionary))
        return dict(zip(regions.dictionary.to_pylist(), sizes.tolist(), strict=True))

    def take(self, rows: int) -> pa.Table:
        """Return the next rows."""
        parts = [self._held]
        with pa.OSFile(str(self._path)) as source, pa.ipc.open_file(source) as file:
            while sum(map(len, parts)) < rows:
                parts.append(pa.Table.from_batches([file.get_batch(self._next_batch)]))
                self._next_batch += 1
        table = pa.concat_tables(parts)
        self._held = table.slice(rows)
        return widen_codes(table.slice(0, rows))


def merge_shards(paths: Sequence[Path], by_region: bool) -> Iterator[pa.Table]:
    """Yield windows of rows in order, at least one. They break alike for any number of shards."""
    if not by_region:
        table = widen_codes(pyarrow.feather.read_table(paths[0]))
        for start in range(0, max(len(table), 1), WINDOW_ROWS):
            yield table.slice(start, WINDOW_ROWS)
        return
    shards = [_Shard(path) for path in paths]
    regions = _locate_regions(shards)
    if not regions:
        yield shards[0].take(0)
        return
    owners, sizes = np.array(regions, dtype=np.int64).T
    windows = (np.cumsum(sizes) - sizes) // WINDOW_ROWS
    for window in np.unique(windows):
        yield _read_regions(shards, owners[windows == window], sizes[windows == window])


def _read_regions(shards: list[_Shard], owners: np.ndarray, sizes: np.ndarray) -> pa.Table:
    """Return the next regions in order, given each one's shard and number of rows."""
    wanted = np.bincount(owners, sizes).astype(int)
    rows = pa.concat_tables(shards[owner].take(wanted[owner]) for owner in np.flatnonzero(wanted))
    if len(shards) == 1:
        return rows
    # The rows are now shard by shard, and each region's start is where its shard's earlier regions end.
    order, starts = np.argsort(owners, kind="stable"), np.empty_like(sizes)
    starts[order] = np.cumsum(sizes[order]) - sizes[order]
    if sizes.mean() > _LARGE_REGION:
        return pa.concat_tables(map(rows.slice, starts, sizes))
    new_starts = np.cumsum(sizes) - sizes
    return rows.combine_chunks().take(np.repeat(starts - new_starts, sizes) + np.arange(len(rows)))


def _locate_regions(shards: list[_Shard]) -> list[tuple[int, int]]:
    """Return each region's shard and number of rows, in the order of their names."""
    found: dict[str, tuple[int, int]] = {}
    for number, shard in enumerate(shards):
        for region, size in shard.count_rows_by_region().items():
            if region not in found:
                found[region] = number, size
            elif region == EVERY_REGION:
                shard.take(size)  # skips its copy of rows that every shard has
            else:
                raise RuntimeError(f"two shards have rows for {region}")
    return [found[region] for region in sorted(found)]
