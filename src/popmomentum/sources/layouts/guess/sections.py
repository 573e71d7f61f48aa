"""Labels that are printed once for many rows: in a row of their own, or above blank cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.sources.formats.sheet import Chunk, fill_down, is_filled, is_text
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.sex_and_age import is_total, read_age, read_sex
from popmomentum.sources.layouts.dimensions import SECTION, SheetColumn
from popmomentum.sources.layouts.guess.body import Rows, sort_rows
from popmomentum.sources.layouts.guess.grid import Grid
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.titles import read_title

Level = tuple[int, str]  # the column in which a section's heading stands, and its key
NAMES = "names"  # in place of a key, for headings that say nothing known
_NOTE = re.compile(r"[*#†_©]|--|\(?\d\)? \D", re.IGNORECASE)


@dataclass
class Sections:
    """Gives each level of sections a column of its own, after the table's."""

    grid: Grid
    labels: list[int]
    values: list[int]
    role: str | None
    ages: int | None  # the column of ages, among which "Males" may head a section and give its total
    filled_down: list[int]
    levels: list[Level] = field(default_factory=list)
    _first: dict[Level, str] = field(default_factory=dict)

    def find_levels(self) -> list[SheetColumn]:
        sample = self.grid.sample
        rows = sort_rows(sample, self.grid.header, self.labels, self.values)
        last = rows.has_numbers.nonzero()[0].max(initial=-1)
        self.levels = list(
            dict.fromkeys(level for row, level, _ in self._headings(sample, rows) if row < last)
        )
        if not self.levels:
            return []
        # Where each section repeats the header, the first one's name stands above it.
        titles = [row for row in self.grid.titles if any(row)] if rows.repeats_header else []
        self._first = {(index, NAMES): cell for row in titles[-1:] for index, cell in enumerate(row) if cell}
        shaped, columns = next(self.reshape(iter([sample]))).columns, []
        for index, (_, key) in enumerate(self.levels, len(self.grid.columns)):
            columns.append(SheetColumn(index, [], shaped[index].filter(self.grid.is_data), SECTION))
            columns[-1].key = None if key == NAMES else key
        return columns

    def reshape(self, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
        places = {level: index for index, level in enumerate(self.levels, len(self.grid.columns))}
        above = {index: self._first.get(level, "") for level, index in places.items()}
        for chunk in chunks:
            rows, columns = sort_rows(chunk, self.grid.header, self.labels, self.values), dict(chunk.columns)
            starts: dict[int, dict[int, str]] = {index: {} for index in places.values()}
            for row, level, text in list(self._headings(chunk, rows)) if places else ():
                if level in places:
                    starts[places[level]][row] = text
                    rows.aside[row] |= not rows.has_numbers[row]
            for index, texts in starts.items():
                labels = [above[index], *texts.values()]
                section = np.searchsorted(list(texts), np.arange(len(chunk.lines)), side="right")
                columns[index], above[index] = pa.array(labels, pa.string()).take(section), labels[-1]
            for index in (each for each in self.filled_down if each in columns and len(chunk.lines)):
                is_label = is_filled(columns[index]) & ~rows.aside
                columns[index] = fill_down(columns[index], is_label, above.get(index, ""))
                above[index] = columns[index][-1].as_py()
            yield replace(chunk, columns=columns, aside=rows.aside, next_table=rows.next_table)

    def _headings(self, chunk: Chunk, rows: Rows) -> Iterator[tuple[int, Level, str]]:
        found = self._among_ages(chunk, rows)
        for row in rows.lone:
            for index in chunk.columns:
                text = chunk.text(row, index)
                if text and (index != self.ages or is_total(text) or "problem" in read_age(text)):
                    found[row] = index, text
        read = {text: self._read(text) for _, text in found.values()}
        by_sex = {index for index, text in found.values() if read[text][0] == "sex" and not is_total(text)}
        for row, (index, text) in sorted(found.items()):
            key, label = read[text]
            if is_total(text):  # of whatever the other headings in its column divide
                key = "sex" if index in by_sex else NAMES
            if key:
                yield row, (index, key), label

    def _among_ages(self, chunk: Chunk, rows: Rows) -> dict[int, tuple[int, str]]:
        """Rows such as "Males, 500", if ages follow each. A list of them is no heading."""
        if self.ages is None or not is_text(cells := chunk.columns[self.ages]):
            return {}
        texts = pa.array(
            [each for each in pc.unique(cells).to_pylist() if each and heads_ages(each)], cells.type
        )
        if len(texts) < 2:
            return {}
        heads = np.flatnonzero(pc.is_in(cells, texts).to_numpy(False) & rows.has_numbers).tolist()
        return {} if 1 in np.diff(heads) else {row: (self.ages, chunk.text(row, self.ages)) for row in heads}

    def _read(self, text: str) -> tuple[str | None, str]:
        """The key that a lone cell gives, if it is no footnote, and its label."""
        name, _, label = text.partition(":")
        if label and (key := key_named(name)):
            return None if key in ("ignore", "remark") else key, label.strip()
        if key := next((key for key, read in STRICT.items() if "problem" not in read(text)), None):
            return key if len(text) > 1 and not (key == "age" and text.isdecimal()) else None, text
        if _NOTE.match(text) or key_named(text):
            return None, text
        return "title" if read_title(text, self.role) else NAMES if len(text) < 80 else None, text


def heads_ages(label: str) -> bool:
    """Among ages, a sex or a name."""
    label = label.strip()
    if re.search(r"\d", label) or len(label) < 2 or key_named(label):
        return False
    is_age = "problem" not in read_age(label)
    return not is_age and ("problem" not in read_sex(label) or not read_heading(label, None).facts)


def is_filled_down(column: SheetColumn, inner: SheetColumn, may_be_blank: bool) -> bool:
    """Whether blank cells mean "as above": each label is then printed once, at the top of its rows."""
    filled = is_filled(column.cells)
    if not len(filled) or filled.mean() > 0.5 or not filled[0] or not is_filled(inner.cells)[filled].all():
        return False
    in_a_row = filled[1:] & filled[:-1]
    same = pc.equal(column.cells[1:], column.cells[:-1]).fill_null(False).to_numpy(False)
    return not (in_a_row & (same | may_be_blank)).any()
