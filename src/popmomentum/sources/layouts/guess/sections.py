"""Labels that are printed once for many rows: in a row of their own, or above blank cells."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.frames.observations import COUNTS
from popmomentum.sources.formats.sheet import Chunk, fill_down, is_filled, is_text
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.sex_and_age import is_total, read_age, read_sex
from popmomentum.sources.labels.words import mentions, take, words
from popmomentum.sources.layouts.dimensions import SECTION, SheetColumn
from popmomentum.sources.layouts.guess.body import Rows, sort_rows
from popmomentum.sources.layouts.guess.broken_names import BrokenNames
from popmomentum.sources.layouts.guess.centred_labels import CentredLabels
from popmomentum.sources.layouts.guess.compound_headings import split_sex_and_name
from popmomentum.sources.layouts.guess.corners import Corner
from popmomentum.sources.layouts.guess.grid import Grid
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.guess.over_ages import MeasuresOverAges
from popmomentum.sources.layouts.guess.stray_labels import StrayLabels
from popmomentum.sources.layouts.titles import read_title

Level = tuple[int, str]  # the column in which a section's heading stands, and its key
NAMES = "names"  # in place of a key, for headings that say nothing known
_MEASURES = "measures"  # in place of a key, for rows of a measure that head its ages
_NOTE = re.compile(r"[*#†_©]|--|\(?\d\)? \D", re.IGNORECASE)
_ZERO_OR_BLANK = re.compile(r"(0([.,]0+)?)?")
_LONGEST_NAME = 80  # characters


class _Start(NamedTuple):
    """The heading of a section."""

    row: int
    level: Level
    label: str


@dataclass
class Sections:
    """Gives each level of sections a column of its own, after the table's."""

    grid: Grid
    labels: list[int]
    values: list[int]
    role: str | None
    ages: int | None  # the column of ages, among which "Males" may head a section and give its total
    filled_down: list[int]
    over_ages: MeasuresOverAges | None
    unlabelled: list[int]  # the lines of stray numbers below the table, which get a warning as unused
    has_compound_headings: bool  # among the ages, such as "Total Male Malays"
    stray_labels: StrayLabels | CentredLabels | None
    broken_names: list[BrokenNames] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    _first_labels: dict[Level, str] = field(default_factory=dict)  # those that stand above the header

    @property
    def needed_columns(self) -> tuple[int, ...]:
        """Return the columns that `reshape` looks at, whether or not they are read."""
        if self.levels or self.stray_labels or self.broken_names:
            return tuple(self.grid.sample.columns)
        return (0, *self.labels[:1])

    def find_levels(self) -> list[SheetColumn]:
        """Find the levels of sections in the sample, and return the column that each gets."""
        sample = self.grid.sample
        rows = sort_rows(sample, self.grid.header, self.labels, self.values, self.grid.corner)
        last = rows.last_numbers
        self.levels = list(
            dict.fromkeys(start.level for start in self._find_starts(sample, rows) if start.row < last)
        )
        if not self.levels:
            return []
        if self.grid.corner is not None:
            self._first_labels = self._read_first_corner(self.grid.corner)
        elif self.grid.first_section:
            self._first_labels = {(0, NAMES): self.grid.first_section}
        elif rows.repeats_header:
            self._first_labels = self._find_first_labels()
        shaped = next(self.reshape(iter([sample]))).columns
        columns = []
        for index, (_, key) in enumerate(self.levels, len(self.grid.columns)):
            column = SheetColumn(index, [], shaped[index].filter(self.grid.is_data), SECTION)
            column.key = {NAMES: None, _MEASURES: "title"}.get(key, key)
            columns.append(column)
        return columns

    def reshape(self, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
        """Yield the chunks with every row's own labels, and with the rows that are not data marked."""
        places = {level: index for index, level in enumerate(self.levels, len(self.grid.columns))}
        # By column, the last label of the chunk before.
        above = {index: self._first_labels.get(level, "") for level, index in places.items()}
        for names in self.broken_names:
            chunks = map(names.join, chunks)
        if self.stray_labels:
            chunks = map(self.stray_labels.move, chunks)
        for chunk in chunks:
            rows = sort_rows(chunk, self.grid.header, self.labels, self.values, self.grid.corner)
            if self.unlabelled:
                rows.aside |= np.isin(chunk.lines, self.unlabelled)
            rows.aside[self._find_spacers(chunk, rows)] = True
            columns = dict(chunk.columns)
            starts = self._find_starts(chunk, rows) if places else []
            for level, index in places.items():
                labels = {start.row: start.label for start in starts if start.level == level}
                rows.aside[list(labels)] |= ~rows.has_numbers[list(labels)]
                columns[index] = _spread(labels, above[index], len(chunk.lines))
            for index in self.filled_down:
                if index in columns:
                    is_label = is_filled(columns[index]) & ~rows.aside
                    columns[index] = fill_down(columns[index], is_label, above.get(index, ""))
            for index in (*places.values(), *self.filled_down):
                if index in columns and len(chunk.lines):
                    above[index] = columns[index][-1].as_py()
            yield replace(chunk, columns=columns, aside=rows.aside, next_table=rows.next_table)

    def _find_spacers(self, chunk: Chunk, rows: Rows) -> list[int]:
        """Return the rows of a table by age that have no label, and only zeros that a formula has left."""
        if self.ages not in chunk.columns:
            return []
        is_bare = rows.has_numbers.copy()
        for index in self.labels:
            if index in chunk.columns and is_bare.any():
                is_bare &= ~is_filled(chunk.columns[index])
        values = [index for index in self.values if index in chunk.columns]
        return [
            row
            for row in np.flatnonzero(is_bare).tolist()
            if all(_ZERO_OR_BLANK.fullmatch(chunk.text(row, index)) for index in values)
        ]

    def _read_first_corner(self, corner: Corner) -> dict[Level, str]:
        """Return the section that the header's own corner names, at the level of the later corners."""
        text = self.grid.header[corner.row][corner.column]
        if corner.key:
            return {(corner.column, corner.key): text} if text else self._find_first_in_titles(corner)
        key, label = _read_heading_of_section(text, self.role)
        level = corner.column, str(key)
        if level not in self.levels:
            level = next((other for other in self.levels if other[0] == corner.column), level)
        return {level: label}

    def _find_first_in_titles(self, corner: Corner) -> dict[Level, str]:
        """Where the first table's corner is blank, its year or sex may stand alone just above it."""
        title = next((row for row in reversed(self.grid.titles) if any(row)), [])
        cells = list(filter(None, title))
        if len(cells) == 1 and "problem" not in STRICT[str(corner.key)](cells[0]):
            return {(corner.column, str(corner.key)): cells[0]}
        return {}

    def _find_first_labels(self) -> dict[Level, str]:
        """Where each section repeats the header, the first one's name is the last of the titles."""
        title = next((row for row in reversed(self.grid.titles) if any(row)), [])
        if caption := _join_caption(dict(enumerate(title))):
            key, label = _read_heading_of_section(caption[1], self.role)
            return {(caption[0], str(key)): label}
        return {(index, NAMES): cell for index, cell in enumerate(title) if cell}

    def _find_starts(self, chunk: Chunk, rows: Rows) -> list[_Start]:
        """Return the headings of a chunk's sections, in order within each level."""
        found = self._find_headings(chunk, rows)
        read = {text: _read_heading_of_section(text, self.role) for _, text in found.values()}
        keys_in: dict[int, set[str | None]] = {}  # by column, those that its headings give
        for index, text in found.values():
            keys_in.setdefault(index, set()).add(None if is_total(text) else read[text][0])
        starts = self._split_compound_headings(chunk, rows)
        taken = {start.row for start in starts}
        key_of_corners = self.grid.corner.key if self.grid.corner else None
        for row in sorted(found.keys() - taken):
            index, text = found[row]
            key, label = _place_total(text, keys_in[index], self.role) or read[text]
            if row in rows.corners and key_of_corners:
                key, label = key_of_corners, text  # if it is none, it is refused and not passed over
            if key:
                starts.append(_Start(row, (index, key), label))
            if row in rows.corners:  # a new table is in none of the last one's sections
                starts += [_Start(row, level, "") for level in self.levels if level[0] != index]
        starts.sort(key=lambda start: start.row)
        return starts + self._find_measures_over_ages(chunk)

    def _find_measures_over_ages(self, chunk: Chunk) -> list[_Start]:
        if not self.over_ages:
            return []
        level = self.over_ages.column, _MEASURES
        return [_Start(row, level, label) for row, label in self.over_ages.find_headings(chunk).items()]

    def _find_headings(self, chunk: Chunk, rows: Rows) -> dict[int, tuple[int, str]]:
        """Return, by row, the column and text of whatever may head a section."""
        found = self._find_among_ages(chunk, rows) | self._find_lone_cells(chunk, rows)
        found |= _find_captions(chunk, rows, found)
        if (corner := self.grid.corner) is not None:
            found |= {row: (corner.column, chunk.text(row, corner.column)) for row in rows.corners}
        return found

    def _split_compound_headings(self, chunk: Chunk, rows: Rows) -> list[_Start]:
        """Return two headings, a sex and a name, for each row such as "Total Male Malays" among the ages."""
        if self.ages is None or not self.has_compound_headings:
            return []
        starts = []
        for row in np.flatnonzero(rows.has_numbers).tolist():
            if parts := split_sex_and_name(chunk.text(row, self.ages)):
                starts.append(_Start(row, (self.ages, "sex"), parts[0]))
                starts.append(_Start(row, (self.ages, NAMES), parts[1]))
        return starts

    def _find_lone_cells(self, chunk: Chunk, rows: Rows) -> dict[int, tuple[int, str]]:
        """Return, by row, the column and text of a cell that stands alone. An age with no values is none."""
        found = {}
        for row in rows.lone:
            for index in chunk.columns:
                text = chunk.text(row, index)
                if text and (index != self.ages or is_total(text) or "problem" in read_age(text)):
                    found[row] = index, text
                if text:
                    break
        return found

    def _find_among_ages(self, chunk: Chunk, rows: Rows) -> dict[int, tuple[int, str]]:
        """Return rows such as "Males, 500", if ages follow each. A list of them is no heading."""
        if self.ages is None or not is_text(cells := chunk.columns[self.ages]):
            return {}
        names = [label for label in pc.unique(cells).to_pylist() if label and heads_ages(label)]
        if not names:
            return {}
        is_name = pc.is_in(cells, pa.array(names, cells.type)).to_numpy(False)
        heads = np.flatnonzero(is_name & rows.has_numbers).tolist()
        # A lone name heads the ages only if it is a sex and stands above them all.
        is_sex_on_top = "problem" not in read_sex(names[0]) and heads[:1] == [rows.has_numbers.argmax()]
        if 1 in np.diff(heads) or (len(names) == 1 and not is_sex_on_top):
            return {}
        # Where each sex has its total in its heading, the only "Total" is that of both.
        totals = [label for label in pc.unique(cells).to_pylist() if label and is_total(label)]
        total_rows = np.flatnonzero(pc.is_in(cells, pa.array(totals, cells.type)).to_numpy(False)).tolist()
        if len(heads) == 2 and len(total_rows) == 1 and all(mentions("sexes", name) for name in names):
            heads += total_rows
        return {row: (self.ages, chunk.text(row, self.ages)) for row in heads}


def _find_captions(chunk: Chunk, rows: Rows, lone: dict[int, tuple[int, str]]) -> dict[int, tuple[int, str]]:
    """Return rows such as "AREA # 02, Birch", each as its first column and "AREA: Birch".

    Below such areas, a name that stands alone and only once is one more, as a closing "SUMMARY" is.
    """
    found = {}
    for row in rows.pairs:
        if caption := _join_caption({index: chunk.text(row, index) for index in chunk.columns}):
            found[row] = caption
    areas = {index for index, text in found.values() if key_named(text.partition(":")[0]) == "region"}
    uses = Counter(lone.values())
    for row, (index, text) in lone.items():
        if index in areas and uses[index, text] == 1 and _read_heading_of_section(text, None)[0] == NAMES:
            found[row] = index, f"region: {text}"
    return found


def _join_caption(cells: dict[int, str]) -> tuple[int, str] | None:
    """Return a row's first column and "name: label", if it has only a key's name and a label."""
    filled = [(index, text) for index, text in sorted(cells.items()) if text]
    if len(filled) != 2:
        return None
    (index, name), (_, label) = filled
    is_numbered, name = name[-1].isdigit(), name.rstrip("0123456789#: ")
    # "Age, Sex" is a row of the header.
    is_caption = key_named(name) in ("region", *STRICT) and (is_numbered or not key_named(label))
    return (index, f"{name}: {label}") if is_caption else None


def _place_total(text: str, keys: set[str | None], role: str | None) -> tuple[str, str] | None:
    """Return the key and label of a total, which is of whatever `keys` its column's other headings give."""
    if "sex" in keys and is_total(text):
        return "sex", text
    if "age" in keys and is_total(text.rpartition(" - ")[2]):
        return "age", "total"
    if is_total(text):
        return NAMES, text
    if NAMES in keys and _names_everyone(text, role):
        return NAMES, "Total"
    return None


def _names_everyone(text: str, role: str | None) -> bool:
    """Return whether a heading is a total and a measure and no more, as "All live births" is."""
    heading = read_heading(text, role)
    return (
        heading.is_total
        and not heading.rest
        and heading.facts.keys() == {"measure"}
        and (heading.facts["measure"] in COUNTS)
    )


def _spread(labels: dict[int, str], above: str, length: int) -> pa.Array:
    """Return each row's section, given the rows at which sections start and the one that is under way."""
    section = np.searchsorted(list(labels), np.arange(length), side="right")
    return pa.array([above, *labels.values()], pa.string()).take(section)


def _read_heading_of_section(text: str, role: str | None) -> tuple[str | None, str]:
    """Return the key that a lone cell gives and its label. The key of a footnote is None."""
    if _says_only_continued(text):
        return None, text
    name, _, label = text.partition(":")
    if label and (key := key_named(name)):
        return None if key in ("ignore", "remark") else key, label.strip()
    if key := next((key for key, read in STRICT.items() if "problem" not in read(text)), None):
        is_stray = len(text) < 2 or (key == "age" and text.isdecimal())
        return None if is_stray else key, text
    if _NOTE.match(text) or key_named(text):
        return None, text
    if read_title(text, role):
        return "title", text
    return NAMES if len(text) < _LONGEST_NAME else None, text


def _says_only_continued(text: str) -> bool:
    """Return whether a line is such as "Table 5.2 (continued)", and so leaves the sections as they are."""
    asides, rest = take("asides", words(text), "continued")
    return bool(asides) and not re.search(r"[^\W\d]{2}", take("titles", rest)[1])


def heads_ages(label: str) -> bool:
    """Return whether a label among ages is a sex or a name, and so may head a section."""
    label = label.strip()
    if re.search(r"\d", label) or len(label) < 2 or key_named(label):
        return False
    is_age = "problem" not in read_age(label)
    return not is_age and ("problem" not in read_sex(label) or not read_heading(label, None).facts)
