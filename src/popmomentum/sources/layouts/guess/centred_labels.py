"""Labels that stand on the middle row of their three: both sexes, men and women."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from popmomentum.sources.formats.sheet import Chunk, is_filled
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.grid import Grid

_SEXES = 3


@dataclass(frozen=True)
class CentredLabels:
    columns: tuple[int, ...]
    sexes: int
    first_sex: str

    def move(self, chunk: Chunk) -> Chunk:
        """Return a chunk with each such label one row higher, beside the first of its sexes."""
        count = len(chunk.lines)
        starts = np.array(
            [row for row in range(count - 1) if chunk.text(row, self.sexes) == self.first_sex], dtype=int
        )
        columns = dict(chunk.columns)
        for index in self.columns:
            blank = starts[~is_filled(columns[index])[starts]]
            order = np.arange(count)
            order[blank], order[blank + 1] = blank + 1, blank
            columns[index] = columns[index].take(pa.array(order))
        return replace(chunk, columns=columns)


def move_centred_labels(grid: Grid, columns: list[SheetColumn]) -> tuple[Grid, CentredLabels | None]:
    """Return the grid with such labels on their first rows, and what moves them, if there are any."""
    sexes = next((column for column in columns if column.key == "sex" and column.members), None)
    if sexes is None or len(sexes.cells) < 2 * _SEXES:
        return grid, None
    centred = [column for column in columns if column.index < sexes.index and _is_centred(column, sexes)]
    if not centred:
        return grid, None
    labels = CentredLabels(tuple(column.index for column in centred), sexes.index, sexes.members[0])
    sample = labels.move(grid.sample)
    for column in centred:
        column.replace_cells(sample.columns[column.index].filter(grid.is_data))
    return replace(grid, sample=sample), labels


def _is_centred(column: SheetColumn, sexes: SheetColumn) -> bool:
    """Return whether three sexes recur, and a column has a label beside the second of them alone."""
    cycle = sexes.cells[: 2 * _SEXES].to_pylist()
    if len(set(cycle)) != _SEXES or cycle[:_SEXES] != cycle[_SEXES:]:
        return False
    return list(is_filled(column.cells[: 2 * _SEXES])) == [False, True, False] * 2
