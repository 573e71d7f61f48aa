"""The layout of a block that the user has stated. Nothing else in its sheet is looked at."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from popmomentum.config.blocks import (
    OPEN_CHOICE,
    LabelsAt,
    StatedBlock,
    name_column,
    parse_column,
    parse_rectangle,
)
from popmomentum.config.sources import Source
from popmomentum.errors import InputError, suggest
from popmomentum.frames.observations import ALL_MEASURES, MEASURES
from popmomentum.sources.formats.rows import number_rows
from popmomentum.sources.formats.sheet import Chunk, Sheet, fill_down, is_filled
from popmomentum.sources.labels.dates import periods_in
from popmomentum.sources.labels.facts import PART, Facts, merge_facts
from popmomentum.sources.labels.key_names import key_named
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.constants import read_day, read_exactly, read_markings
from popmomentum.sources.layouts.dimensions import Dimension
from popmomentum.sources.layouts.keys import OPTIONAL, USUAL_MEASURES, Keys
from popmomentum.sources.layouts.layout import Conventions, Layout, Reader, Request
from popmomentum.sources.layouts.publishers.conventions import find_conventions
from popmomentum.sources.layouts.surroundings import Surroundings, keep_rows

# What is taken for a key from a heading that says several things, such as "Women, 2020".
_IN_HEADINGS = {"year": ("year", "start", "years", "day"), "sex": ("sex",), "age": ("age", "width")}


class Labels(Dimension):
    """The labels of a key, or of another dimension. They stand in a column or in a row, or there is one."""

    def __init__(self, name: str, key: str | None, members: list[str]) -> None:
        super().__init__(name, key)
        self.members = members
        self.column: int | None = None
        self.by_column: dict[int, str] = {}  # in a row: the label over each column of values
        self.fill = True
        self.is_constant = False  # the config gives it, so it is in no publisher's words
        self.aliases = {words(name)}  # by which options may name it

    def answers_to(self, name: str) -> bool:
        return words(name) in self.aliases

    def add_aliases(self, headings: Iterable[str]) -> None:
        """Let options name a column of labels by its letters, its position or any of its headings."""
        assert self.column is not None
        self.aliases.update(words(text) for text in headings if text and not text.isdecimal())
        self.aliases.update([name_column(self.column).lower(), str(self.column + 1)])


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
    """Return the layout that a block states. Labels overrule constants."""
    title = f"{sheet.title}, block {block.values}"
    _check_keys(block, request, title)
    places = [*(at for _, at in block.list_places()), *block.others.values()]
    around = Surroundings(sheet, block.rectangle, title, {row for at in places if (row := _find_row(at))})
    conventions = find_conventions(block.publisher, sheet, request) if block.publisher else Conventions()
    dimensions = _locate_dimensions(block, request.source, conventions, around)
    periods = periods_in(label for labels in dimensions if labels.key == "year" for label in labels.members)
    keys = Keys(request, conventions, periods)
    readers, label_keys = _make_column_readers(dimensions, keys)
    common = merge_facts(
        {} if block.measure else {"measure": request.source.measure or USUAL_MEASURES[str(request.role)]},
        read_markings(block.marked),
        _read_single_labels(dimensions, keys, Keys(request, Conventions(), periods), title),
    )
    filled = [labels.column for labels in dimensions if labels.column is not None and labels.fill]
    chosen = [labels for labels in dimensions if keys.is_chosen(labels)]
    return Layout(
        name="stated in `blocks`",
        header=-1,
        column_names=[""] * around.width,
        labels=readers,
        values=_read_rows_of_labels(dimensions, keys, around),
        common=common,
        decimal=conventions.decimal,
        flags=conventions.flags,
        label_keys=label_keys,
        publisher=block.publisher,
        reshape=partial(
            _cut_block, sheet, block, [column for columns in readers for column in columns], filled
        ),
        offered=" ".join(f'"{labels.name}" has {", ".join(labels.members[:12])}.' for labels in chosen),
    )


def make_reader(labels: Labels, keys: Keys) -> Reader:
    """Return what reads a dimension's labels: as the config's words, as its key's, or within a heading."""
    if labels.key == "date":
        return lambda label: read_day(keys.meant(labels, label)) if label else {}
    read = keys.reader(labels, may_be_blank=not labels.fill)

    def read_label(label: str, *others: str) -> Facts:
        facts = read(label, *others)
        if keys.is_chosen(labels) and "skip" in facts:
            return facts
        if labels.column is None and (exact := read_exactly(labels.key, keys.meant(labels, label))):
            return exact
        if "problem" in facts and labels.column is None and labels.key in _IN_HEADINGS:
            said = keys.heading(label).facts
            if labels.key in said:
                return {name: said[name] for name in (*_IN_HEADINGS[labels.key], "marks") if name in said}
        return facts

    return read_label


def _check_keys(block: StatedBlock, request: Request, title: str) -> None:
    """Refuse a block whose measure is unknown, or that lacks a key which its role needs."""
    source, role = request.source, request.role
    measure = block.measure or source.measure or USUAL_MEASURES.get(str(role))
    if measure is None:
        raise InputError(
            f"{title}: give its `measure`, one of {', '.join(MEASURES.get(str(role), ALL_MEASURES))}."
        )
    for key, at in block.list_places():
        if isinstance(at, str) and at.startswith(OPEN_CHOICE):
            raise InputError(f"{title}: put its {key} in place of {OPEN_CHOICE}.")
    if isinstance(measure, str) and measure not in ALL_MEASURES:
        raise InputError(f'{title}: "{measure}" is not a measure.{suggest(measure, ALL_MEASURES)}')
    if block.width and not all(isinstance(at, LabelsAt) and at.column for at in (block.age, block.width)):
        raise InputError(f"{title}: `width` and `age` must both be columns.")
    # A measure's labels may name other keys too, as "Women aged 20-24" does.
    if role is not None and isinstance(measure, str):
        _require_keys(block, source, role, measure, title)


def _require_keys(block: StatedBlock, source: Source, role: str, measure: str, title: str) -> None:
    stated = {
        "region": block.region or block.origin or source.region,
        "year": block.year or source.year,
        "age": block.age,
    }
    if measure in ("migrants", "migration_rate"):
        stated["direction"] = block.direction or block.flow or block.origin or source.direction
    for key, given in stated.items():
        if not given and key not in OPTIONAL.get(role, ()):
            raise InputError(f"{title}: give its `{key}`, as a constant or as a column, a row or a cell.")


def _find_row(at: str | LabelsAt | None) -> int | None:
    """Return the row that a key is read from, if it is read from a row or a cell."""
    if not isinstance(at, LabelsAt):
        return None
    return parse_rectangle(at.cell).first_row if at.cell else at.row


def _locate_dimensions(
    block: StatedBlock, source: Source, conventions: Conventions, around: Surroundings
) -> list[Labels]:
    """Return a block's keys, its other dimensions, and the columns that `where` and `sum_over` name."""
    dimensions = [_locate(key, key, at, around) for key, at in block.list_places()]
    for name, at in block.others.items():
        # A publisher's own keys, such as a column of symbols, are among them.
        key = name if name in (*conventions.readers, "multiplier") else None
        dimensions.append(_locate(name, key, at, around))
    for option, names in (("where", source.where), ("sum_over", source.sum_over)):
        for name in names:
            named = [labels for labels in dimensions if words(labels.name) == words(name)]
            if not named and not any(labels.answers_to(name) for labels in dimensions):
                named = [_locate_by_name(name, option, around)]
                dimensions += named
            for labels in dimensions:
                if named and labels not in named:  # a name of its own comes before another's heading
                    labels.aliases.discard(words(name))
                elif option == "sum_over" and labels.answers_to(name):
                    labels.name, labels.key = name, None
    return dimensions


def _locate(name: str, key: str | None, at: str | LabelsAt, around: Surroundings) -> Labels:
    if isinstance(at, str):
        labels = Labels(name, key, [at])
        labels.is_constant = True
        return labels
    if at.column is not None:
        labels = _locate_in_column(name, key, around.require_column(parse_column(at.column)), around)
    elif at.row is not None:
        by_column = around.list_row_labels(at.row, at.fill)
        labels = Labels(name, key, list(dict.fromkeys(filter(None, by_column.values()))))
        labels.by_column = by_column
    else:
        cell = parse_rectangle(str(at.cell))
        text = around.require_row(cell.first_row)[around.require_column(cell.first_column)]
        if not text:
            raise InputError(f"{around.title}: the cell {at.cell}, which is to give the {name}, is empty.")
        labels = Labels(name, key, [text])
    labels.fill = at.fill
    return labels


def _locate_in_column(name: str, key: str | None, column: int, around: Surroundings) -> Labels:
    labels = Labels(name, key, around.list_labels(column))
    labels.column = column
    labels.add_aliases({around.require_row(row)[column] for row in around.list_rows_above()})
    return labels


def _locate_by_name(name: str, option: str, around: Surroundings) -> Labels:
    """Return the column that `where` or `sum_over` names, by letters, position or a heading above."""
    for row in around.list_rows_above():
        for column, cell in enumerate(around.rows[row]):
            if cell and not cell.isdecimal() and words(cell) == words(name):
                return _locate_in_column(name, None, column, around)
    for column in range(around.width):
        if name in (name_column(column), str(column + 1)):
            return _locate_in_column(name, None, column, around)
    headings = [cell for row in around.list_rows_above() for cell in around.rows[row] if cell]
    raise InputError(
        f'{around.title}: `{option}` names "{name}", which is not there.{suggest(name, headings)}'
    )


def _make_column_readers(
    dimensions: list[Labels], keys: Keys
) -> tuple[dict[tuple[int, ...], Reader], dict[tuple[int, ...], str]]:
    """Return a layout's `labels` and `label_keys`. An age takes its width, and some names a code."""
    columns = {labels.key: labels.column for labels in dimensions if labels.column is not None}
    companions = {"age": "width", "region": "code" if keys.conventions.region_needs_code else ""}
    readers: dict[tuple[int, ...], list[Reader]] = {}
    label_keys: dict[tuple[int, ...], str] = {}
    for labels in dimensions:
        if labels.column is None or labels.key == "width":
            continue
        companion = companions.get(str(labels.key), "")
        place = (labels.column, columns[companion]) if companion in columns else (labels.column,)
        readers.setdefault(place, []).append(make_reader(labels, keys))
        label_keys[place] = labels.key or PART + labels.name
    return {place: partial(_read_as_each, several) for place, several in readers.items()}, label_keys


def _read_as_each(readers: list[Reader], *labels: str) -> Facts:
    """Return what a label says of each key that its column gives."""
    return merge_facts(*(read(*labels) for read in readers))


def _read_single_labels(dimensions: list[Labels], keys: Keys, plain_keys: Keys, title: str) -> Facts:
    """Return what a block's constants and single cells say."""
    common: Facts = {}
    for labels in dimensions:
        if labels.column is None and not labels.by_column:
            facts = make_reader(labels, plain_keys if labels.is_constant else keys)(labels.members[0])
            if "problem" in facts:
                raise InputError(f"{title}: {facts['problem']}.")
            common = merge_facts(common, facts)
    return common


def _read_rows_of_labels(dimensions: list[Labels], keys: Keys, around: Surroundings) -> dict[int, Facts]:
    """Return, for each column of values, what the block's rows of labels say of it."""
    values: dict[int, Facts] = {column: {} for column in around.rectangle.columns}
    for labels in dimensions:
        if not labels.by_column:
            continue
        read = make_reader(labels, keys)
        for column, label in labels.by_column.items():
            facts = read(label)
            if "problem" in facts:
                advice = (
                    "" if "`labels`" in facts["problem"] or not label else " `labels` says what it means."
                )
                raise InputError(f"{around.title}, column {name_column(column)}: {facts['problem']}.{advice}")
            values[column] = merge_facts(values[column], facts)
    return values


def _cut_block(
    sheet: Sheet, block: StatedBlock, label_columns: list[int], filled: list[int], chunks: Iterator[Chunk]
) -> Iterator[Chunk]:
    """Yield a block's rows from the chunks of its sheet. A blank in `filled` is the label above."""
    rectangle, above = block.rectangle, dict.fromkeys(filled, "")
    last_row = rectangle.last_row or np.inf
    for rows, chunk in number_rows(sheet, chunks):
        columns = dict(chunk.columns)
        for column in above:
            is_label = is_filled(columns[column])
            for row in np.flatnonzero(is_label & (rows < rectangle.first_row))[-1:].tolist():
                if key_named(chunk.text(row, column)):  # the column's heading is not its first label
                    is_label[: row + 1], above[column] = False, ""
            columns[column] = fill_down(columns[column], is_label, above[column])
            above[column] = columns[column][-1].as_py()
        # A row with no values is data, and unavailable, only if it has a last label of its own.
        own = [*rectangle.columns, *([max(label_columns)] if label_columns else [])]
        is_blank = ~np.any([is_filled(chunk.columns[column]) for column in own], axis=0)
        inside = (rows >= rectangle.first_row) & (rows <= last_row)
        yield keep_rows(replace(chunk, columns=columns, aside=is_blank), inside)
        if rows[-1] >= last_row:
            return
