"""A column of measures in which ages are listed under the measure that they divide."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.sources.formats.sheet import Chunk, as_text, is_filled, is_text
from popmomentum.sources.labels.headings import Heading
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.keys import Keys

_MOST_LABELS = 300


@dataclass(frozen=True)
class MeasuresOverAges:
    column: int
    ages: list[str]  # the cells that give an age and no measure
    titles: dict[str, str]  # for a measure that ages follow, the title of their section

    def find_headings(self, chunk: Chunk) -> dict[int, str]:
        """Return, by row, the title of the section that it starts. Any other measure ends one."""
        cells = chunk.columns[self.column]
        is_age = pc.is_in(cells, pa.array(self.ages, cells.type)).to_numpy(False)
        rows = np.flatnonzero(is_filled(cells) & ~is_age).tolist()
        return {row: self.titles.get(chunk.text(row, self.column), "") for row in rows}


def find_measures_over_ages(columns: list[SheetColumn], sample: Chunk, keys: Keys) -> MeasuresOverAges | None:
    """Return how a column's ages get their measure, if a row of a measure has several ages just below it.

    The ages under a total fertility rate have the rates that it adds up.
    """
    column = next((column for column in columns if column.key == "measure" and is_text(column.cells)), None)
    if column is None or len(column.members) > _MOST_LABELS:
        return None
    said = {label: keys.heading(keys.meant(column, label)) for label in column.members}
    ages = {label for label, heading in said.items() if _is_only_age(heading)}
    if len(ages) < 2:
        return None
    cells = sample.columns[column.index].to_pylist()
    labels = list(map(as_text, cells))
    titles = {}
    for row, label in enumerate(labels[:-2]):
        measure = said[label].facts.get("measure") if label in said else None
        if measure and {labels[row + 1], labels[row + 2]} <= ages:
            titles[label] = "Age-specific fertility rates" if measure == "tfr" else keys.meant(column, label)
    if not titles:
        return None
    return MeasuresOverAges(column.index, [cell for cell in set(cells) if as_text(cell) in ages], titles)


def _is_only_age(heading: Heading) -> bool:
    return "age" in heading.facts and "measure" not in heading.facts and not heading.rest
