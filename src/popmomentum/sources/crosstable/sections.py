"""Labels that are printed once for many rows: in a row of their own, or above blank cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.sources.crosstable.grid import NO_NUMBER, NUMBER, Column, Grid, matches
from popmomentum.sources.crosstable.titles import read_title
from popmomentum.sources.dates import read_year
from popmomentum.sources.headings import key_named, read_heading
from popmomentum.sources.labels import is_total, read_age, read_sex
from popmomentum.sources.sheet import Chunk, is_filled, is_text
from popmomentum.sources.words import mentions

Level = tuple[int, str]  # the column in which a section's heading stands, and what it tells
TEXT = "text"
_NOTE = re.compile(r"(sources?|notes?|footnotes?)\b.{0,3}:|[*#†_]|--|\(?\d\)? \D", re.IGNORECASE)


@dataclass
class Sections:
    """Gives each level of sections a column of its own, after the table's."""

    grid: Grid
    labels: list[int]
    values: list[int]
    role: str | None
    ages: int | None = None  # the column of ages, among which "Males" may head a section and give its total
    filled_down: list[int] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)

    def columns(self) -> list[Column]:
        """The levels that the sample has."""
        sample = self.grid.sample
        rows = self._rows(sample)
        last = rows.numeric.nonzero()[0].max(initial=-1)
        found = [level for row, level, _ in self._headings(sample, rows) if row < last]
        self.levels = list(dict.fromkeys(found))
        is_data = self.grid.is_data & ~rows.aside
        shaped = next(self.reshape(iter([sample]))).columns if self.levels else {}
        width = len(self.grid.columns)
        return [
            Column(index, [], shaped[index].filter(self.grid.is_data), kind if kind != TEXT else None)
            for index, (_, kind) in enumerate(self.levels, width)
            if is_data.any()
        ]

    def reshape(self, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
        width = len(self.grid.columns)
        above = {index: self._first(level) for index, level in enumerate(self.levels, width)}
        for chunk in chunks:
            rows, columns = self._rows(chunk), dict(chunk.columns)
            starts: dict[int, dict[int, str]] = {
                index: {} for index in range(width, width + len(self.levels))
            }
            for row, level, text in self._headings(chunk, rows) if self.levels else ():
                if level in self.levels:
                    starts[width + self.levels.index(level)][row] = text
                    rows.aside[row] |= not rows.numeric[row]
            for index, texts in starts.items():
                places = np.searchsorted(list(texts), np.arange(len(chunk.lines)), side="right")
                columns[index] = pa.array([above[index], *texts.values()], pa.string()).take(places)
                above[index] = [above[index], *texts.values()][-1]
            for index in self.filled_down:
                kept = is_filled(columns[index]) & ~rows.aside
                cells = pc.if_else(kept, columns[index].cast(pa.string()), None)
                columns[index] = pc.fill_null_forward(cells).fill_null(above.get(index, ""))
                above[index] = columns[index][-1].as_py() if len(cells) else above.get(index, "")
            yield replace(chunk, columns=columns, aside=rows.aside, next_table=rows.next_table)

    def _first(self, level: Level) -> str:
        """The first section's heading may stand above the header, as the last of the titles."""
        lone = [
            (index, cell)
            for row in self.grid.titles
            if sum(map(bool, row)) == 1
            for index, cell in enumerate(row)
            if cell
        ]
        return next(
            (
                text
                for index, text in lone[-1:]
                if (index, self._kind(text)) == level == (index, TEXT) and self._repeats
            ),
            "",
        )

    @property
    def _repeats(self) -> bool:
        sample = self.grid.sample
        odd = np.flatnonzero(~self.grid.is_data)[:200].tolist()
        return any(self._is_repeat(sample, row) for row in odd)

    def _rows(self, chunk: Chunk) -> "_Rows":
        """Repeated headers and footnotes are set aside, and so is all that follows another header."""
        values = [index for index in self.values if index in chunk.columns]
        numeric = _is_number(chunk.columns[values[0]])
        if len(values) > 1 and (rest := np.flatnonzero(~numeric)).size:
            cells = pa.concat_arrays(
                [chunk.columns[index].take(rest).cast(pa.string()) for index in values[1:]]
            )
            numeric[rest] = _is_number(cells).reshape(-1, len(rest)).any(axis=0)
        rows = _Rows(numeric, np.zeros(len(numeric), dtype=bool))
        headed = np.zeros(len(numeric), dtype=bool)
        for index in self.labels[:1]:
            if is_text(cells := chunk.columns[index]):
                headed = pc.is_in(
                    cells, pa.array([row[index] for row in self.grid.as_printed], cells.type)
                ).to_numpy(False)
        if not (odd := np.flatnonzero(~numeric | headed)).size:
            return rows
        count = np.sum([is_filled(each.take(odd)) for each in chunk.columns.values()], axis=0)
        has_text = np.any([is_filled(chunk.columns[index].take(odd)) for index in values], axis=0)
        rows.lone = odd[count == 1].tolist()
        rows.aside[odd[count == 0]] = True
        for row in odd[has_text].tolist():
            if self._is_repeat(chunk, row):
                rows.aside[row], numeric[row] = True, False
            elif self._is_header(chunk, row, numeric[row]):
                before = np.flatnonzero(numeric[:row])
                if len(before):
                    rows.next_table = int(chunk.lines[before[-1]])
                    rows.aside[before[-1] + 1 :], numeric[before[-1] + 1 :] = True, False
                    return rows
        last = numeric.nonzero()[0].max(initial=-1)
        gaps = odd[(odd > last) & (count <= 1)]
        for row in range(gaps[0], len(numeric)) if len(gaps) else ():
            rows.aside[row] = not any(re.fullmatch(r"\S*\d\S*", chunk.text(row, index)) for index in values)
        return rows

    def _is_repeat(self, chunk: Chunk, row: int) -> bool:
        used = [index for index in chunk.columns if index < len(self.grid.columns)]
        return any(
            any(printed[n] for n in used) and all(chunk.text(row, n) == printed[n] for n in used)
            for printed in self.grid.as_printed
        )

    def _is_header(self, chunk: Chunk, row: int, is_numeric: bool) -> bool:
        """Of another table. It names a key, or has no label at all, beside headings of values."""
        labels = [
            text for index in self.labels if index in chunk.columns and (text := chunk.text(row, index))
        ]
        if labels and not all(key_named(each) for each in labels):
            return False
        texts = [text for index in self.values if index in chunk.columns and (text := chunk.text(row, index))]
        if is_numeric:
            return bool(labels or len(texts) > 1) and all(
                "problem" not in read_year(each) or (labels and "problem" not in read_age(each))
                for each in texts
            )
        known = [
            each for each in texts if read_heading(each, self.role).facts and not re.match(NO_NUMBER, each)
        ]
        return len(known) > (0 if labels else 1)

    def _headings(self, chunk: Chunk, rows: "_Rows") -> Iterator[tuple[int, Level, str]]:
        found = {
            row: next((index, text) for index in chunk.columns if (text := chunk.text(row, index)))
            for row in rows.lone
            if not rows.aside[row] and any(chunk.text(row, index) for index in chunk.columns)
        }
        if self.ages is not None:
            found = {row: each for row, each in found.items() if each[0] != self.ages or not _is_age(each[1])}
            found |= self._among_ages(chunk, self.ages, rows)
        kinds = {text: self._kind(text) for _, text in found.values()}
        for row, (index, text) in sorted(found.items()):
            if kind := kinds[text]:
                if is_total(text):  # of whatever the other headings in its column divide
                    kind = (
                        "sex"
                        if any(kinds[each] == "sex" for at, each in found.values() if at == index)
                        else TEXT
                    )
                yield row, (index, kind), text

    def _among_ages(self, chunk: Chunk, column: int, rows: "_Rows") -> dict[int, tuple[int, str]]:
        """Rows such as "Males, 500", if ages follow each. A list of them is no heading."""
        cells = chunk.columns[column]
        if not is_text(cells):
            return {}
        texts = [each for each in pc.unique(cells).to_pylist() if each and heads_ages(each.strip())]
        if not texts:
            return {}
        heads = np.flatnonzero(pc.is_in(cells, pa.array(texts, cells.type)).to_numpy(False) & rows.numeric)
        if len(heads) < 2 or (np.diff(heads) == 1).any():
            return {}
        return {row: (column, chunk.text(row, column)) for row in heads.tolist()}

    def _kind(self, text: str) -> str | None:
        if "problem" not in read_sex(text) and len(text) > 1:
            return "sex"
        if "problem" not in read_year(text):
            return "year"
        if (
            _NOTE.match(text)
            or key_named(text)
            or (
                mentions("keys", text.partition(":")[0], "ignore", "remark")
                and ":" in text
                and not read_title(text, self.role)
            )
        ):
            return None
        if _is_age(text) and not text.isdecimal():
            return "age"
        return "title" if read_title(text, self.role) else TEXT if len(text) < 80 else None


@dataclass
class _Rows:
    numeric: np.ndarray
    aside: np.ndarray
    lone: list[int] = field(default_factory=list)
    next_table: int | None = None


def heads_ages(label: str) -> bool:
    """Among ages, a sex or a name."""
    if "problem" not in (sex := read_sex(label)):
        return len(label) > 1 and (sex["sex"] != "both" or not _is_age(label))
    return (
        not re.search(r"\d", label)
        and not _is_age(label)
        and not read_heading(label, None).facts
        and not key_named(label)
    )


def _is_age(label: str) -> bool:
    return "problem" not in read_age(label)


def _is_number(cells: pa.Array) -> np.ndarray:
    """Or a symbol in place of one. Most cells are settled by a quick test."""
    if not is_text(cells):
        return cells.is_valid().to_numpy(False)
    found = pc.ascii_is_decimal(pc.replace_substring(cells, ".", "")).fill_null(False).to_numpy(False)
    if (rest := np.flatnonzero(~found)).size:
        found[rest] = matches(cells.take(rest), f"{NUMBER}|{NO_NUMBER}")
    return found


def is_filled_down(column: Column, inner: Column, may_be_blank: bool) -> bool:
    """Whether blank cells mean "as above": each label is then printed once, at the top of its rows."""
    filled = is_filled(column.cells)
    if filled.all() or not filled[0] or not is_filled(inner.cells)[filled].all():
        return False
    repeats = filled[1:] & filled[:-1]
    if may_be_blank:
        return not repeats.any()
    return not (
        repeats & pc.equal(column.cells[1:], column.cells[:-1]).fill_null(False).to_numpy(False)
    ).any()
