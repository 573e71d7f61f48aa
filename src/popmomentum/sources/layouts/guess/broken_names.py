"""A name that is broken over two rows, with its values beside the second line."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from popmomentum.sources.formats.sheet import Chunk, is_filled, is_text
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.sex_and_age import is_total, read_age
from popmomentum.sources.labels.words import meaning, mentions
from popmomentum.sources.layouts.dimensions import SheetColumn, are_numbers
from popmomentum.sources.layouts.guess.grid import Grid


@dataclass(frozen=True)
class BrokenNames:
    """Joins the lines of such names in one column."""

    column: int
    first_value: int

    def find(self, chunk: Chunk) -> dict[int, str]:
        """Return each whole name, by the row of its second line."""
        cells = chunk.columns.get(self.column)
        if cells is None or not is_text(cells) or self.first_value not in chunk.columns:
            return {}
        has_value = are_numbers(chunk.columns[self.first_value])
        names = {}
        for row in np.flatnonzero(is_filled(cells)[:-1] & ~has_value[:-1] & has_value[1:]).tolist():
            first, second = chunk.text(row, self.column), chunk.text(row + 1, self.column)
            following = chunk.text(row + 2, self.column) if row + 2 < len(cells) else ""
            is_alone = sum(bool(chunk.text(row, index)) for index in chunk.columns) == 1
            if is_alone and _is_name(first) and _is_name(second) and _runs_on(first, second, following):
                names[row + 1] = first + second if re.search(r"\w-$", first) else f"{first} {second}"
        return names

    def join(self, chunk: Chunk) -> Chunk:
        """Return a chunk with each whole name beside its values, and a blank row above."""
        names = self.find(chunk)
        if not names:
            return chunk
        labels = chunk.columns[self.column].to_pylist()
        for row, name in names.items():
            labels[row - 1], labels[row] = "", name
        return replace(chunk, columns={**chunk.columns, self.column: pa.array(labels, pa.string())})


def _is_name(text: str) -> bool:
    """Return whether text has words, and is no age, sex, total, measure or heading of a column."""
    if not re.search(r"[^\W\d]{2}", text) or is_total(text) or key_named(text):
        return False
    return "problem" in read_age(text) and not read_heading(text, None).facts


def _runs_on(first: str, second: str, following: str) -> bool:
    """Return whether a line ends in a conjunction, a comma or a dash, or the next starts in lower case.

    Lower case shows nothing in a list of such labels, or in a kind of area such as "urban" or "c. Elm".
    """
    last_word = first.split()[-1]
    if first.endswith((",", "-", "–", "&")) or (last_word.islower() and meaning("conjunctions", last_word)):
        return True
    if first.endswith(":") or not first[0].isupper() or (following[:1].islower() and _is_name(following)):
        return False
    is_part = bool(mentions("other_things", second) or mentions("no_places", second))
    return second[0].islower() and not is_part and not second.split()[0].endswith(".")


def join_broken_names(
    grid: Grid, columns: list[SheetColumn], first_value: int
) -> tuple[Grid, list[BrokenNames], list[str]]:
    """Return the grid with such names whole, what joins them in each column, and the names."""
    joiners = []
    names: list[str] = []
    for column in columns:
        joiner = BrokenNames(column.index, first_value)
        if column.key in (None, "region", "origin", "destination", "age") and (
            found := joiner.find(grid.sample)
        ):
            grid = replace(grid, sample=joiner.join(grid.sample))
            column.replace_cells(grid.sample.columns[column.index].filter(grid.is_data))
            joiners.append(joiner)
            names += found.values()
    return grid, joiners, list(dict.fromkeys(names))
