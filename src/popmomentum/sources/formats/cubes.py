"""A cube, which lists each dimension's labels and then every value, as a long table."""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

import numpy as np
import pyarrow as pa

from popmomentum.errors import InputError
from popmomentum.sources.formats.sheet import Sheet, sheet_of_batches

MOST_VALUES = 50_000_000
_BATCH_ROWS = 500_000

# The columns that a dimension gives, by heading: its labels, and perhaps their codes or units.
Axis = dict[str, list[str]]


def count_cells(axes: list[Axis], file: str) -> int:
    """Return the number of a cube's cells, or refuse a cube that has too many."""
    size = prod(_list_lengths(axes))
    if size > MOST_VALUES:
        raise InputError(f"{file}: it has {size:,} cells, and the limit is {MOST_VALUES:,}. Download fewer.")
    return size


def flatten_cube(file: str, axes: list[Axis], values: pa.Array, titles: list[str]) -> Sheet:
    """Return a sheet with a row for each value. The last axis changes fastest."""
    size = count_cells(axes, file)
    if len(values) != size:
        raise InputError(f"{file}: it has {len(values):,} values for {size:,} cells. Fetch or save it again.")

    def read_batches() -> Iterator[list[pa.Array]]:
        for start in range(0, size, _BATCH_ROWS):
            cells = np.arange(start, min(start + _BATCH_ROWS, size))
            columns = []
            for axis, positions in zip(axes, np.unravel_index(cells, _list_lengths(axes)), strict=True):
                columns += [pa.array(labels, pa.string()).take(positions) for labels in axis.values()]
            yield [*columns, values[start : start + _BATCH_ROWS]]

    names = [*(name for axis in axes for name in axis), "value"]
    return replace(sheet_of_batches(file, names, read_batches), titles=titles, decimal=".")


def join_reference_periods(periods: list[str]) -> str:
    """Return the contents' reference periods as one title, which dates nothing if they name several days."""
    if not all(periods):
        return ""
    return "; ".join(dict.fromkeys(periods))


def _list_lengths(axes: list[Axis]) -> list[int]:
    return [len(next(iter(axis.values()))) for axis in axes]
