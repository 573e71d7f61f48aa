"""Shards of a table, merged into the order of its keys with only a window of rows in memory."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.feather

from popmomentum.frames.observations import EVERY_REGION
from popmomentum.tasks.arrow_files import widened

WINDOW_ROWS = 262_144
_LONG_RUN = 2000  # rows


class _Shard:
    """A file that is read from front to back. It is not kept open, since there may be thousands."""

    def __init__(self, path: Path) -> None:
        self._path, self._next_batch = path, 0
        with pa.ipc.open_file(path) as file:
            self._held = file.schema.empty_table()

    def region_sizes(self) -> dict[str, int]:
        regions = pyarrow.feather.read_table(self._path, columns=["region"])["region"].combine_chunks()
        sizes = np.bincount(regions.indices.to_numpy(), minlength=len(regions.dictionary))
        return dict(zip(regions.dictionary.to_pylist(), sizes.tolist(), strict=True))

    def take(self, rows: int) -> pa.Table:
        parts = [self._held]
        with pa.OSFile(str(self._path)) as source, pa.ipc.open_file(source) as file:
            while sum(map(len, parts)) < rows:
                parts.append(pa.Table.from_batches([file.get_batch(self._next_batch)]))
                self._next_batch += 1
        table = pa.concat_tables(parts)
        self._held = table.slice(rows)
        return widened(table.slice(0, rows))


def windows(paths: Sequence[Path], by_region: bool) -> Iterator[pa.Table]:
    """Runs of rows, at least one. Where they break depends on the rows alone, not on the shards."""
    if not by_region:
        table = widened(pyarrow.feather.read_table(paths[0]))
        yield from (table.slice(start, WINDOW_ROWS) for start in range(0, len(table) or 1, WINDOW_ROWS))
        return
    shards = [_Shard(path) for path in paths]
    regions = _regions_in_order(shards)
    if not regions:
        yield shards[0].take(0)
    sizes = np.array([size for _, size in regions], dtype=np.int64)
    numbers = (np.cumsum(sizes) - sizes) // WINDOW_ROWS
    for _, members in groupby(zip(numbers, regions, strict=True), lambda each: each[0]):
        owners, counts = np.array([region for _, region in members]).T
        wanted = np.bincount(owners, counts).astype(int)
        rows = pa.concat_tables(shards[owner].take(wanted[owner]) for owner in np.flatnonzero(wanted))
        if len(shards) > 1:
            order, starts = np.argsort(owners, kind="stable"), np.empty_like(counts)
            starts[order] = np.cumsum(counts[order]) - counts[order]
            rows = _runs(rows, starts, counts)
        yield rows


def _runs(rows: pa.Table, starts: np.ndarray, counts: np.ndarray) -> pa.Table:
    """Long runs are quicker to copy whole, and short ones row by row."""
    if counts.mean() > _LONG_RUN:
        return pa.concat_tables(map(rows.slice, starts, counts))
    places = np.repeat(starts - np.cumsum(counts) + counts, counts) + np.arange(len(rows))
    return rows.combine_chunks().take(places)


def _regions_in_order(shards: list[_Shard]) -> list[tuple[int, int]]:
    """Each region's shard and number of rows."""
    found: dict[str, tuple[int, int]] = {}
    for number, shard in enumerate(shards):
        for region, size in shard.region_sizes().items():
            if region not in found:
                found[region] = number, size
            elif region == EVERY_REGION:
                shard.take(size)
            else:
                raise RuntimeError(f"two shards have rows for {region}")
    return [found[region] for region in sorted(found)]
