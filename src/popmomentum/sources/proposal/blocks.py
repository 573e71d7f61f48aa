"""The `blocks` that read a file as the guess does."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import pandas as pd

from popmomentum.config.blocks import KEYS, Rectangle, StatedBlock, name_column
from popmomentum.config.load import format_value
from popmomentum.frames.observations import COLUMNS, MOVES, Trait
from popmomentum.sources.account import ReadTable
from popmomentum.sources.cells.unused import read_column_headings
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import ADDED_UP, PART, Facts, merge_facts
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.constants import list_markings, write_constants
from popmomentum.sources.layouts.publishers.eurostat import with_keys_apart
from popmomentum.sources.layouts.stated import Labels, make_reader
from popmomentum.sources.layouts.surroundings import Surroundings
from popmomentum.sources.proposal.rows import GuessedRows, Run, Stated, make_keys, say_the_same

Block = dict[str, Any]  # as the config has it
_HEADER_ROWS = 8  # that are tried for each key, from the nearest up
_ASSUMED = Trait.UNIT_ASSUMED | Trait.DATE_ASSUMED | Trait.SEX_ASSUMED | Trait.AGE_ASSUMED
_ORDER = ["sheet", "values", *KEYS, "others", "publisher", "marked"]


def propose_blocks(sheets: list[Sheet], tables: list[ReadTable]) -> list[Block]:
    """Return the blocks that state the layouts by which a file's tables were read."""
    by_name = {sheet.name: with_keys_apart(sheet) for sheet in sheets}
    blocks: dict[str, Block] = {}
    for table in tables:
        if table.request.block is not None:
            found = [table.request.block.model_dump(mode="json", exclude_defaults=True)]
        elif any((cells["skip"] == "").any() for cells in table.chunks):
            found = list(_propose_for_table(by_name[table.sheet.name], table))
        else:
            found = []
        blocks |= {str(block): block for block in found}  # two roles may read one table alike
    return list(blocks.values())


def format_blocks(blocks: list[Block]) -> str:
    """Return blocks as YAML, one to a line."""
    return "\n".join(["blocks:", *(f"  - {format_value(block)}" for block in blocks)])


def give_the_same_rows(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    """Return whether two readings have the same observations from the same cells, whatever they assumed."""

    def arrange(rows: pd.DataFrame) -> pd.DataFrame:
        rows = rows.astype({name: "str" for name, kind in COLUMNS.items() if kind == "category"})
        rows = rows.assign(traits=rows["traits"].astype(int) & ~_ASSUMED.value)
        return rows.sort_values(list(COLUMNS), ignore_index=True)

    return arrange(first).equals(arrange(second))


def _propose_for_table(sheet: Sheet, table: ReadTable) -> Iterator[Block]:
    used = sorted(
        {column - 1 for cells in table.chunks for column in cells["column"][cells["skip"] == ""].unique()}
    )
    header: Surroundings | None = None
    for run in GuessedRows(sheet, table).list_runs():
        if header is None:
            header = Surroundings(
                sheet, Rectangle(0, used[-1], run.first_row, run.first_row), sheet.title, set()
            )
        for _, neighbours in groupby(enumerate(used), key=lambda pair: pair[1] - pair[0]):
            facts = {column: _gather_facts(table, run, column) for _, column in neighbours}
            for columns, stated in _state_columns(facts, table, header):
                yield _assemble(table, run, columns, stated)


def _gather_facts(table: ReadTable, run: Run, column: int) -> Facts:
    """Return all that is said of a column's values in a run, but for what its columns of labels say."""
    common = {name: fact for name, fact in table.layout.common.items() if name not in run.told - {*ADDED_UP}}
    facts = merge_facts(common, run.facts, table.layout.values[column])
    if table.counts_women and table.request.role in ("fertility", "births"):
        facts = merge_facts(facts, {"traits": Trait.SEX_ASSUMED})
    return facts


def _state_columns(
    facts: dict[int, Facts], table: ReadTable, header: Surroundings
) -> Iterator[tuple[list[int], Stated]]:
    """Yield some neighbouring columns in groups, each with its constants and its rows of labels.

    A key that varies is read from a row of the header if one says just that. Otherwise it parts the groups.
    """
    constants: dict[int, Stated] = {
        column: {**write_constants(said), "marked": list_markings(said)} for column, said in facts.items()
    }
    for name in dict.fromkeys(name for stated in constants.values() for name in stated):
        texts = {column: stated.get(name) for column, stated in constants.items()}
        if name == "marked" or None in texts.values() or len({*texts.values()}) == 1:
            continue
        if row := _find_header_row(name, texts, facts, table, header):
            for stated in constants.values():
                stated[name] = {"row": row}
    for stated, columns in groupby(constants, key=constants.__getitem__):
        yield list(columns), stated


def _find_header_row(
    name: str, texts: dict[int, Any], facts: dict[int, Facts], table: ReadTable, header: Surroundings
) -> int | None:
    """Return the row whose labels give a key as its constants would, and say nothing else that is not so."""
    key = None if name.startswith(PART) else name
    for row in header.list_rows_above()[:_HEADER_ROWS]:
        printed = {column: label for column, label in header.list_row_labels(row).items() if column in texts}
        labels = Labels(name.removeprefix(PART), key, list(dict.fromkeys(printed.values())))
        read = make_reader(labels, make_keys(table, labels.members if key == "year" else []))
        said = {column: read(label) for column, label in printed.items()}
        if all(
            write_constants(said[column]).get(name) == text
            and say_the_same(merge_facts(facts[column], said[column]), facts[column])
            for column, text in texts.items()
        ):
            return row
    return None


def _assemble(table: ReadTable, run: Run, columns: list[int], stated: Stated) -> Block:
    """Return the block of some columns in a run."""
    block = dict(stated)
    for name, places in run.columns.items():
        given = [block[name], *places] if name in block else places
        block[name] = given[0] if len(given) == 1 else given
    if "destination" in block:
        if "origin" not in block:
            block["origin"] = block.pop("region", None)
        for name, implied in (("flow", MOVES), ("direction", "out"), ("scope", "internal")):
            if block.get(name) == implied:
                del block[name]
    others = {name.removeprefix(PART): block.pop(name) for name in list(block) if name.startswith(PART)}
    others = {
        f"{name} {number + 1}" if number else name: at
        for name, given in others.items()
        for number, at in enumerate(given if isinstance(given, list) else [given])
    }
    block |= {
        "sheet": table.sheet.name,
        "values": f"{name_column(columns[0])}{run.first_row}:{name_column(columns[-1])}{run.last_row or ''}",
        "others": others | _state_chosen(table, [*block, *others]),
        "publisher": table.layout.publisher,
    }
    block = {name: block[name] for name in _ORDER if block.get(name)}
    StatedBlock.model_validate(block)
    return block


def _state_chosen(table: ReadTable, stated: list[str]) -> dict[str, str]:
    """Return a constant for each dimension that `where` names, and that no column of labels stands for.

    The guess has chosen within it already, but `where` must still find it.
    """
    known = set(map(words, stated))
    for column, *_ in table.layout.labels:
        if column < len(table.layout.column_names):
            headings = read_column_headings(table.sheet, table.layout, column)
            known |= {str(column + 1), *map(words, headings[-1:])}
    return {
        name: labels[0] for name, labels in table.request.source.where.items() if words(name) not in known
    }
