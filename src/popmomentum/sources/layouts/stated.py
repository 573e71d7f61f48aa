"""The layout of a block that the user has stated. Nothing else in its sheet is looked at."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow.compute as pc

from popmomentum.config.blocks import (
    KEYS,
    LabelsAt,
    StatedBlock,
    name_column,
    parse_column,
    parse_rectangle,
)
from popmomentum.config.sources import Source
from popmomentum.errors import InputError, suggest
from popmomentum.frames.observations import ALL_MEASURES, MEASURES
from popmomentum.sources.formats.rows import count_columns, number_rows, read_numbered_rows
from popmomentum.sources.formats.sheet import (
    HEAD_ROWS,
    SAMPLE_ROWS,
    Chunk,
    Sheet,
    as_text,
    fill_down,
    is_filled,
)
from popmomentum.sources.labels.dates import periods_in
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.dimensions import Dimension
from popmomentum.sources.layouts.keys import OPTIONAL, USUAL_MEASURES, Keys
from popmomentum.sources.layouts.layout import Conventions, Layout, Reader, Request


class _Labels(Dimension):
    """The labels of one key, or of what `where` or `sum_over` names. They are in a column, or `by_column`."""

    def __init__(self, name: str, key: str | None, column: int | None = None) -> None:
        super().__init__(name, key)
        self.column = column
        self.by_column: dict[int, str] = {}  # for each column of values
        self.members = []
        self.aliases = {words(name)}  # by which options may name it

    def answers_to(self, name: str) -> bool:
        return words(name) in self.aliases


class _Surroundings:
    """The cells that a block's keys are read from: the rows above it, and a sample of its own."""

    def __init__(self, sheet: Sheet, block: StatedBlock) -> None:
        self.rectangle, self.width = block.rectangle, count_columns(sheet)
        self.title = f"{sheet.title}, block {block.values}"
        self.rows: dict[int, list[str]] = {}
        self.first_rows: Chunk | None = None  # of the block, in all columns
        named = [_find_row(getattr(block, key)) for key in KEYS]
        self._read(sheet, {row for row in named if row is not None})
        self.require_column(self.rectangle.last_column)
        if self.first_rows is None:
            raise InputError(f"{self.title}: the sheet has no row {self.rectangle.first_row}.")

    def require_column(self, column: int) -> int:
        if column >= self.width:
            last = name_column(max(self.width - 1, 0))
            raise InputError(
                f"{self.title}: the sheet has no column {name_column(column)}. Its last is {last}."
            )
        return column

    def require_row(self, row: int) -> list[str]:
        if row not in self.rows:
            raise InputError(f"{self.title}: the sheet has no row {row}.")
        return self.rows[row]

    def list_rows_above(self) -> list[int]:
        """Return the numbers of the rows above the block, the nearest first."""
        return sorted((row for row in self.rows if row < self.rectangle.first_row), reverse=True)

    def list_labels(self, column: int) -> list[str]:
        """Return the different labels in a column of the block's first rows."""
        assert self.first_rows is not None
        texts = map(as_text, pc.unique(self.first_rows.columns[column]).to_pylist())
        return list(dict.fromkeys(filter(None, texts)))

    def _read(self, sheet: Sheet, named_rows: set[int]) -> None:
        first, last = self.rectangle.first_row, self.rectangle.last_row
        wanted = sorted({*named_rows, *range(max(first - HEAD_ROWS, 1), first)})
        sample_end = min(last or first + SAMPLE_ROWS, first + SAMPLE_ROWS)
        for rows, chunk in read_numbered_rows(sheet, list(range(self.width))):
            for position in np.flatnonzero(np.isin(rows, wanted)).tolist():
                self.rows[int(rows[position])] = [
                    chunk.text(position, column) for column in range(self.width)
                ]
            inside = (rows >= first) & (rows <= sample_end)
            if self.first_rows is None and inside.any():
                self.first_rows = _keep_rows(chunk, inside)
            if rows[-1] >= max([first, *wanted]):
                break


def pair_blocks(sheets: list[Sheet], source: Source) -> list[tuple[Sheet, StatedBlock | None]]:
    """Return each of a source's blocks with its sheet or, if it states none, each sheet with None."""
    if not source.blocks:
        return [(sheet, None) for sheet in sheets]
    by_name = {sheet.name: sheet for sheet in sheets}
    pairs: list[tuple[Sheet, StatedBlock | None]] = []
    for block in source.blocks:
        if block.sheet is None and len(sheets) == 1:
            pairs.append((sheets[0], block))
        elif block.sheet in by_name:
            pairs.append((by_name[block.sheet], block))
        else:
            raise InputError(
                f"{source.path}, block {block.values}: set `sheet` to one of {', '.join(by_name)}."
                f"{suggest(block.sheet or '', by_name)}"
            )
    return pairs


def state_layout(sheet: Sheet, request: Request, block: StatedBlock) -> Layout:
    """Return the layout that a block states."""
    source, around = request.source, _Surroundings(sheet, block)
    _check_keys(block, request, around.title)
    keyed = {key: _locate_key(key, getattr(block, key), around) for key in KEYS if getattr(block, key)}
    dimensions = list(keyed.values())
    for option, names in (("where", source.where), ("sum_over", source.sum_over)):
        for name in names:
            if not any(dimension.answers_to(name) for dimension in dimensions):
                dimensions.append(_locate_by_name(name, option, around))
    for name in source.sum_over:
        for dimension in dimensions:
            if dimension.answers_to(name):
                dimension.name, dimension.key = name, None

    years = keyed["year"].members if "year" in keyed else []
    keys = Keys(request, Conventions(), periods_in(years))
    in_columns = [dimension for dimension in dimensions if dimension.column is not None]
    label_columns = sorted({dimension.column for dimension in in_columns if dimension.column is not None})
    readers = {
        (column,): partial(
            _read_label, [keys.reader(labels) for labels in in_columns if labels.column == column]
        )
        for column in label_columns
    }
    values = _read_column_facts(
        [dimension for dimension in dimensions if dimension.column is None], keys, around
    )
    chosen = [dimension for dimension in dimensions if keys.is_chosen(dimension)]
    return Layout(
        name="stated in `blocks`",
        header=-1,
        column_names=[""] * around.width,
        labels=readers,
        values=values,
        common={} if block.measure else {"measure": source.measure or USUAL_MEASURES[str(request.role)]},
        decimal=None,
        reshape=partial(_cut_block, sheet, block, label_columns),
        offered=" ".join(f'"{labels.name}" has {", ".join(labels.members[:12])}.' for labels in chosen),
    )


def _check_keys(block: StatedBlock, request: Request, title: str) -> None:
    """Refuse a block whose measure is unknown, or that lacks a key which its role needs."""
    source, role = request.source, request.role
    measure = block.measure or source.measure or USUAL_MEASURES.get(str(role))
    if measure is None:
        raise InputError(
            f"{title}: give its `measure`, one of {', '.join(MEASURES.get(str(role), ALL_MEASURES))}."
        )
    if isinstance(measure, str) and measure not in ALL_MEASURES:
        raise InputError(f'{title}: "{measure}" is not a measure.{suggest(measure, ALL_MEASURES)}')
    if role is None:
        return
    stated = {
        "region": block.region or block.origin or source.region,
        "year": block.year or source.year,
        "age": block.age,
    }
    if role == "migration":
        stated["direction"] = block.direction or block.flow or block.origin
    for key, given in stated.items():
        if not given and key not in OPTIONAL.get(role, ()):
            raise InputError(f"{title}: give its `{key}`, as a constant or as a column, a row or a cell.")


def _find_row(at: str | LabelsAt | None) -> int | None:
    """Return the row that a key is read from, if it is read from a row or a cell."""
    if not isinstance(at, LabelsAt):
        return None
    return parse_rectangle(at.cell).first_row if at.cell else at.row


def _locate_key(key: str, at: str | LabelsAt, around: _Surroundings) -> _Labels:
    if isinstance(at, str):
        return _label_all(key, at, around)
    if at.column is not None:
        return _locate_in_column(key, key, around.require_column(parse_column(at.column)), around)
    if at.row is not None:
        return _locate_in_row(key, key, at.row, around)
    cell = parse_rectangle(str(at.cell))
    text = around.require_row(cell.first_row)[around.require_column(cell.first_column)]
    if not text:
        raise InputError(f"{around.title}: the cell {at.cell}, which is to give the {key}, is empty.")
    return _label_all(key, text, around)


def _label_all(key: str, text: str, around: _Surroundings) -> _Labels:
    labels = _Labels(key, key)
    labels.by_column, labels.members = dict.fromkeys(around.rectangle.columns, text), [text]
    return labels


def _locate_in_column(name: str, key: str | None, column: int, around: _Surroundings) -> _Labels:
    """Return a column's labels. Options may name it by its letters, its position or its nearest heading."""
    labels = _Labels(name, key, column)
    labels.members = around.list_labels(column)
    headings = [around.rows[row][column] for row in around.list_rows_above() if around.rows[row][column]]
    labels.aliases.update(map(words, [name_column(column), str(column + 1), *headings[:1]]))
    return labels


def _locate_in_row(name: str, key: str | None, row: int, around: _Surroundings) -> _Labels:
    """Return a row's labels over the values. A blank one is the nearest to its left."""
    labels, text = _Labels(name, key), ""
    for column, cell in enumerate(around.require_row(row)[: around.rectangle.last_column + 1]):
        text = cell or text
        if column >= around.rectangle.first_column:
            labels.by_column[column] = text
    labels.members = list(dict.fromkeys(filter(None, labels.by_column.values())))
    return labels


def _locate_by_name(name: str, option: str, around: _Surroundings) -> _Labels:
    """Return the column that `where` or `sum_over` names, by a heading above, letters or position."""
    for row in around.list_rows_above():
        for column, cell in enumerate(around.rows[row]):
            if cell and words(cell) == words(name):
                return _locate_in_column(name, None, column, around)
    for column in range(around.width):
        if name in (name_column(column), str(column + 1)):
            return _locate_in_column(name, None, column, around)
    headings = [cell for row in around.list_rows_above() for cell in around.rows[row] if cell]
    raise InputError(
        f'{around.title}: `{option}` names "{name}", which is not there.{suggest(name, headings)}'
    )


def _read_label(readers: list[Reader], label: str) -> Facts:
    """Return what a label says of each key that its column gives."""
    return merge_facts(*(read(label) for read in readers))


def _read_column_facts(dimensions: list[_Labels], keys: Keys, around: _Surroundings) -> dict[int, Facts]:
    """Return, for each column of values, what the block's constants, cells and rows of labels say of it."""
    values: dict[int, Facts] = {column: {} for column in around.rectangle.columns}
    for dimension in dimensions:
        read = keys.reader(dimension)
        for column, label in dimension.by_column.items():
            is_exact = dimension.key == "measure" and label in ALL_MEASURES and not keys.is_chosen(dimension)
            facts = {"measure": label} if is_exact else read(label)
            if "problem" in facts:
                raise InputError(f"{around.title}, column {name_column(column)}: {facts['problem']}.")
            values[column] = merge_facts(values[column], facts)
    return values


def _cut_block(
    sheet: Sheet, block: StatedBlock, label_columns: list[int], chunks: Iterator[Chunk]
) -> Iterator[Chunk]:
    """Yield a block's rows from the chunks of its whole sheet. A blank label becomes the one above."""
    rectangle, above = block.rectangle, dict.fromkeys(label_columns, "")
    last_row = rectangle.last_row or np.inf
    for rows, chunk in number_rows(sheet, chunks):
        columns = dict(chunk.columns)
        for column in label_columns:
            columns[column] = fill_down(columns[column], is_filled(columns[column]), above[column])
            above[column] = columns[column][-1].as_py()
        has_values = np.any([is_filled(chunk.columns[column]) for column in rectangle.columns], 0)
        inside = (rows >= rectangle.first_row) & (rows <= last_row)
        yield _keep_rows(replace(chunk, columns=columns, aside=~has_values), inside)
        if rows[-1] >= last_row:
            return


def _keep_rows(chunk: Chunk, is_kept: np.ndarray) -> Chunk:
    return Chunk(
        lines=chunk.lines[is_kept],
        columns={column: cells.filter(is_kept) for column, cells in chunk.columns.items()},
        numbers={column: numbers[is_kept] for column, numbers in chunk.numbers.items()},
        overlong=None if chunk.overlong is None else chunk.overlong[is_kept],
        aside=None if chunk.aside is None else chunk.aside[is_kept],
    )
