"""Labels that are out of their place in a column of regions, each of which is printed once for its rows."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.sources.formats.sheet import Chunk, is_filled, is_text
from popmomentum.sources.labels.sex_and_age import read_sex
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.grid import Grid
from popmomentum.sources.layouts.titles import read_title


@dataclass(frozen=True)
class StrayLabels:
    """Moves them to where the other regions have theirs. The country at the top is often set out apart."""

    regions: int
    sexes: int

    def move(self, chunk: Chunk) -> Chunk:
        """Return a chunk with every sex in the column of sexes, and every region beside its first row."""
        columns = dict(chunk.columns)
        if not is_text(columns[self.regions]) or not is_text(columns[self.sexes]):
            return chunk
        regions, sexes = columns[self.regions].to_pylist(), columns[self.sexes].to_pylist()
        sizes = np.sum([is_filled(cells) for cells in columns.values()], axis=0)
        for row in np.flatnonzero(is_filled(columns[self.regions]) & ~is_filled(columns[self.sexes]))[::-1]:
            label = chunk.text(row, self.regions)
            if sizes[row] > 1 and len(label) > 1 and "problem" not in read_sex(label):
                regions[row], sexes[row] = "", label
            elif sizes[row] == 1 and row + 1 < len(sizes) and not read_title(label, None):
                is_above_sex = sexes[row + 1] and not (regions[row + 1] or "").strip()
                if is_above_sex:
                    regions[row], regions[row + 1] = "", label
        columns[self.regions] = pa.array(regions, pa.string())
        columns[self.sexes] = pa.array(sexes, pa.string())
        return replace(chunk, columns=columns)


def move_stray_labels(grid: Grid, columns: list[SheetColumn]) -> tuple[Grid, StrayLabels | None]:
    """Return the grid with such labels in their places, and what moves them, if there are any."""
    keyed = {column.key: column for column in columns}
    if "region" not in keyed or "sex" not in keyed or keyed["region"].index > keyed["sex"].index:
        return grid, None
    regions, sexes = keyed["region"], keyed["sex"]
    if not regions.members or not is_text(regions.cells) or is_filled(regions.cells).mean() > 0.75:
        return grid, None
    stray = StrayLabels(regions.index, sexes.index)
    sample = stray.move(grid.sample)
    before, after = (pc.fill_null(chunk.columns[regions.index], "") for chunk in (grid.sample, sample))
    if before.to_pylist() == after.to_pylist():
        return grid, None
    for column in (regions, sexes):
        column.replace_cells(sample.columns[column.index].filter(grid.is_data))
    return replace(grid, sample=sample), stray
