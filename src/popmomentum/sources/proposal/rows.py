"""The rows of a guessed table as runs, within each of which one block can say what the guess says."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.config.blocks import KEYS, name_column
from popmomentum.sources.account import ReadTable
from popmomentum.sources.cells.extraction import NOT_DATA, UNLABELLED_TOTAL
from popmomentum.sources.formats.rows import count_columns, read_numbered_rows
from popmomentum.sources.formats.sheet import Chunk, Sheet, as_text
from popmomentum.sources.labels.dates import periods_in
from popmomentum.sources.labels.facts import PART, Facts, merge_facts
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import Conventions, Request
from popmomentum.sources.layouts.publishers.conventions import find_conventions
from popmomentum.sources.layouts.stated import Labels, make_reader

Place = tuple[int, ...]  # the columns that a label is read from
Stated = dict[str, Any]  # some keys of a block, as the config has them; PART starts another dimension's name
_COMPANIONS = {"age": "width", "region": "code"}  # the key of a label's second column
_NO_BEARING = ("note", "warning", "printed")


@dataclass
class Run:
    first_row: int
    last_row: int | None  # None at the end of the sheet
    columns: dict[str, list[Stated]]  # by key, the columns of labels that it is read from
    facts: Facts  # what is said of all its rows in other ways, as by the heading of a section
    told: set[str]  # the facts that `columns` give of every row


def make_keys(table: ReadTable, years: Iterable[str]) -> Keys:
    """Return what would read the labels of a block of a table, given those of its years."""
    publisher, request = table.layout.publisher, Request(table.request.source, table.request.role)
    conventions = find_conventions(publisher, table.sheet, request) if publisher else Conventions()
    return Keys(request, conventions, periods_in(years))


def say_the_same(first: Facts, second: Facts) -> bool:
    """Return whether two labels' facts would give the same observations."""
    for outcome in ("skip", "problem"):
        if outcome in first or outcome in second:
            return outcome in first and outcome in second
    names = (first.keys() | second.keys()) - {*_NO_BEARING}
    return all((first.get(name) or 0) == (second.get(name) or 0) for name in names)


class GuessedRows:
    """A guessed table's labels, row by row, beside what a block would make of the same cells."""

    def __init__(self, whole_sheet: Sheet, table: ReadTable) -> None:
        self._table, layout = table, table.layout
        self._cells = pd.concat(table.chunks)
        body = table.sheet.body(layout.header, len(layout.column_names), layout.used)
        self._guessed = _collect_texts(layout.reshape(body)).loc[self._cells["line"].unique()].sort_index()
        self._printed, self._row_of = _collect_printed(whole_sheet, layout.used)
        self._is_used = self._guessed.index.isin(self._cells.loc[self._cells["skip"] == "", "line"])
        passed_over = self._cells["skip"].isin([NOT_DATA, UNLABELLED_TOTAL])
        self._is_data = self._guessed.index.isin(self._cells.loc[~passed_over, "line"])

    def list_runs(self) -> Iterator[Run]:
        """Yield the runs that hold observations. Rows of numbers that the guess passed over part them."""
        layout, stated = self._table.layout, self._state_columns()
        is_data = self._is_data
        has_values = (self._guessed[list(layout.values)] != "").any(axis=1).to_numpy()
        # For each row and label: None where a block reads it as the guess does, and otherwise the label.
        odd = {place: self._list_odd_labels(place, stated.get(place)) for place in layout.labels}
        rows: list[int] = []
        signature: tuple[Any, ...] = ()
        for row in range(len(self._guessed)):
            own = tuple(labels[row] for labels in odd.values())
            if rows and (own != signature if is_data[row] else has_values[row] or self._looks_like_data(row)):
                yield from self._make_run(rows, signature, stated)
                rows = []
            if is_data[row]:
                rows.append(row)
                signature = own
        yield from self._make_run(rows, signature, stated)

    def _looks_like_data(self, row: int) -> bool:
        """Return whether a row with no values has several labels, and so might pass for unavailable data."""
        return sum(text != "" for text in self._printed.loc[self._guessed.index[row]]) > 1

    def _state_columns(self) -> dict[Place, Stated]:
        """Return the keys of a block for those labels that stand in the sheet's own columns."""
        layout = self._table.layout
        stated: dict[Place, Stated] = {}
        for place, key in layout.label_keys.items():
            if max(place) >= len(layout.column_names) or key in ("ignore", "remark", "title"):
                continue
            names = [key if key in KEYS or key.startswith(PART) else PART + key, _COMPANIONS.get(key, "")]
            stated[place] = {}
            for name, column in zip(names, place, strict=False):
                has_blanks = ((self._guessed[column] == "") & self._is_data).any()
                stated[place][name] = {
                    "column": name_column(column),
                    **({"fill": False} if has_blanks else {}),
                }
        return stated

    def _list_odd_labels(self, place: Place, stated: Stated | None) -> list[tuple[str, ...] | None]:
        layout, key = self._table.layout, self._table.layout.label_keys[place]
        guessed = list(zip(*(self._guessed[column] for column in place), strict=True))
        if stated is None:
            return [None if key in ("ignore", "remark") else labels for labels in guessed]
        printed = []
        for column, at in zip(place, stated.values(), strict=True):
            texts = self._printed[column]
            if at.get("fill", True):
                texts = texts.mask(texts == "").ffill().fillna("")
            printed.append(texts.loc[self._guessed.index])
        pairs = list(zip(guessed, zip(*printed, strict=True), strict=True))
        read = self._make_stated_reader(place, key, stated)
        is_same = {pair: say_the_same(layout.labels[place](*pair[0]), read(*pair[1])) for pair in set(pairs)}
        return [None if is_same[pair] else pair[0] for pair in pairs]

    def _make_stated_reader(self, place: Place, key: str, stated: Stated) -> Any:
        members = [text for text in self._guessed[place[0]].unique() if text]
        is_part = key.startswith(PART)
        labels = Labels(key.removeprefix(PART), None if is_part else key, members)
        labels.column, labels.fill = place[0], next(iter(stated.values())).get("fill", True)
        labels.add_aliases(row[place[0]] for row in self._table.header if place[0] < len(row))
        return make_reader(labels, make_keys(self._table, members if key == "year" else []))

    def _make_run(
        self, rows: list[int], signature: tuple[Any, ...], stated: dict[Place, Stated]
    ) -> Iterator[Run]:
        """Yield the run of some rows, unless none of them gives an observation."""
        used = [row for row in rows if self._is_used[row]]
        if not used:
            return
        first_row, last_row = (self._row_of[self._guessed.index[row]] for row in (rows[0], rows[-1]))
        run = Run(first_row, None if last_row == self._row_of.iloc[-1] else last_row, {}, {}, set())
        for (place, read), labels in zip(self._table.layout.labels.items(), signature, strict=True):
            if labels is not None:
                run.facts = merge_facts(run.facts, read(*labels))
            elif place in stated:
                for name, at in stated[place].items():
                    run.columns.setdefault(name, []).append(at)
                distinct = set(zip(*(self._guessed[column].iloc[used] for column in place), strict=True))
                run.told |= set.intersection(*({*read(*texts)} for texts in distinct))
        yield run


def _collect_texts(chunks: Iterable[Chunk]) -> pd.DataFrame:
    """Return the texts of some chunks, by line and column."""
    frames = []
    for chunk in chunks:
        texts = {}
        for column, cells in chunk.columns.items():
            codes, distinct = pd.factorize(np.array(cells.to_pylist(), dtype=object), use_na_sentinel=False)
            texts[column] = np.array(list(map(as_text, distinct)), dtype=object)[codes]
        frames.append(pd.DataFrame(texts, index=chunk.lines, dtype=object))
        if chunk.next_table:
            break
    return pd.concat(frames)


def _collect_printed(sheet: Sheet, columns: list[int]) -> tuple[pd.DataFrame, pd.Series]:
    """Return some columns of a whole sheet by line, and the row that each line is."""
    numbered = list(read_numbered_rows(sheet, [each for each in columns if each < count_columns(sheet)]))
    texts = _collect_texts(chunk for _, chunk in numbered)
    return texts, pd.Series(np.concatenate([rows for rows, _ in numbered]), texts.index)
