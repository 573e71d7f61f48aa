"""A chunk of a sheet as one row for each value, with the facts that its labels give."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.frames.observations import ALL_AGES, EVERY_YEAR, OPEN
from popmomentum.sources.labels import Facts
from popmomentum.sources.layout import Layout
from popmomentum.sources.sheet import Chunk, as_text

_TEXTS = ["region", "sex", "measure", "flow", "direction", "scope", "scenario", "skip", "problem"]
_TEXTS += ["code", "partner"]
_UNDATED = -99
_NUMBERS = {
    "year": EVERY_YEAR,
    "age": ALL_AGES,
    "width": OPEN,
    "years": 1,
    "month": _UNDATED,
    "unavailable": 0,
}
_ADDED_UP = ("traits", "total")
_UNSET = -100
_FOOTNOTE = re.compile(r"(sources?|notes?|footnotes?)\b.{0,3}:|[*#†]|\(?\d\) ", re.IGNORECASE)
_OVERLONG = "it has more cells than the header; a label or number that holds the delimiter needs quotes"
_NOT_DATA = "a blank row, a title, a total or a footnote"

Arrays = dict[str, np.ndarray]


class Cells:
    """Reads each distinct label once, and spreads what it says over the cells with NumPy."""

    def __init__(self, layout: Layout, rename: Callable[[str], str]) -> None:
        self._layout, self._rename = layout, rename
        self._codes: dict[str, dict[str, int]] = {name: {"": 0} for name in _TEXTS}
        self._read: dict[tuple[int, ...], dict[str, Facts]] = {columns: {} for columns in layout.labels}
        self.assumptions: dict[str, None] = {}
        self._common = self._as_arrays([self._taken({"sex": "both", **layout.common})])
        self._of_columns = self._as_arrays(list(map(self._taken, layout.values.values())))
        self.ended = False

    def of(self, chunk: Chunk) -> tuple[pd.DataFrame, pa.Array]:
        """The cells, column by column, with a `value` where the file has typed numbers; and their text."""
        size, columns = len(chunk.lines), list(self._layout.values)
        rows = {name: np.repeat(values, size) for name, values in self._common.items()}
        for labelled in self._layout.labels:
            _overlay(rows, self._of_labels(chunk, labelled))
        self._mark_other_rows(rows, chunk)
        cells = {name: np.tile(values, len(columns)) for name, values in rows.items()}
        _overlay(cells, {name: np.repeat(values, size) for name, values in self._of_columns.items()})

        frame: dict[str, Any] = {"scale": cells.get("scale", np.nan)}
        blank = np.full(size * len(columns), _UNSET, dtype=np.int32)
        for name in _TEXTS:
            names = pd.Index(list(self._codes[name]), dtype="str")
            frame[name] = pd.Categorical.from_codes(np.maximum(cells.get(name, blank), 0), names)
        for name, default in {**_NUMBERS, **dict.fromkeys(_ADDED_UP, 0)}.items():
            frame[name] = np.where(cells.get(name, blank) == _UNSET, default, cells.get(name, blank))
        frame |= {"line": np.tile(chunk.lines, len(columns)), "column": np.repeat(columns, size) + 1}
        texts, numbers = zip(*(_text_and_numbers(chunk, index) for index in columns), strict=True)
        return pd.DataFrame({**frame, "value": np.concatenate(numbers)}, copy=False), pa.concat_arrays(texts)

    def _of_labels(self, chunk: Chunk, columns: tuple[int, ...]) -> Arrays:
        labels = chunk.columns[columns[0]]
        if len(columns) > 1:
            parts = (chunk.columns[index].cast(pa.string()).fill_null("") for index in columns)
            labels = pc.binary_join_element_wise(*parts, "\x1f")
        elif pa.types.is_null(labels.type):
            labels = labels.cast(pa.string())
        encoded, known = labels.dictionary_encode(null_encoding="encode"), self._read[columns]
        distinct = encoded.dictionary.to_pylist()
        for label in distinct:
            if label not in known:
                texts = map(as_text, label.split("\x1f") if len(columns) > 1 else [label])
                known[label] = self._taken(self._layout.labels[columns](*texts))
        index = encoded.indices.to_numpy()
        return {name: each[index] for name, each in self._as_arrays([known[x] for x in distinct]).items()}

    def _taken(self, facts: Facts) -> Facts:
        if "note" in facts and "skip" not in facts:
            self.assumptions[facts["note"]] = None
        return {**facts, "region": self._rename(facts["region"])} if facts.get("region") else facts

    def _code(self, name: str, text: str) -> int:
        return self._codes[name].setdefault(text, len(self._codes[name]))

    def _as_arrays(self, several: list[Facts]) -> Arrays:
        arrays: Arrays = {}
        for name in {name for facts in several for name in facts} - {"note"}:
            if name == "scale":
                arrays[name] = np.array([facts.get(name, np.nan) for facts in several], dtype=float)
            elif name in _TEXTS:
                codes = [self._code(name, facts[name]) if name in facts else _UNSET for facts in several]
                arrays[name] = np.array(codes, dtype=np.int32)
            else:
                unset = 0 if name in _ADDED_UP else _UNSET
                arrays[name] = np.array([facts.get(name, unset) for facts in several], dtype=np.int32)
        return arrays

    def _mark_other_rows(self, rows: Arrays, chunk: Chunk) -> None:
        """Rows that are not data are left out, and those too long for the header cannot be read."""
        size = len(chunk.lines)
        problem = rows.setdefault("problem", np.full(size, _UNSET, dtype=np.int32))
        if chunk.overlong is not None:
            problem[chunk.overlong] = self._code("problem", _OVERLONG)
        filled = {index: _is_filled(column) for index, column in chunk.columns.items()}
        has_values = np.any([filled[index] for index in self._layout.values], axis=0)
        count = np.sum(list(filled.values()), axis=0)
        other = ~has_values & ((count <= 1) | (problem > 0)) | (problem > 0) & (rows.get("total", 0) > 0)
        if chunk.overlong is not None:
            other &= ~chunk.overlong | ~has_values
        if self._layout.ends_at_blank_row and (count == 0).any():
            other[(count == 0).argmax() :], self.ended = True, True
        for row in np.flatnonzero((problem > 0) & ~other).tolist():
            first = as_text(chunk.columns[min(chunk.columns)][row].as_py())
            cells = (as_text(chunk.columns[index][row].as_py()) for index in self._layout.values)
            is_header = first == self._layout.column_names[min(chunk.columns)]
            other[row] = is_header or bool(_FOOTNOTE.match(first)) or not re.search(r"\d", "".join(cells))
        _overlay(rows, {"skip": np.where(other, self._code("skip", _NOT_DATA), _UNSET)})


def _overlay(below: Arrays, above: Arrays) -> None:
    for name, values in above.items():
        if name not in below:
            below[name] = values
        elif name in _ADDED_UP:
            below[name] = below[name] | values
        elif name == "scale":
            both = np.nan_to_num(below[name], nan=1) * values
            below[name] = np.where(np.isnan(values), below[name], both)
        else:
            below[name] = np.where(values == _UNSET, below[name], values)


def _is_filled(column: pa.Array) -> np.ndarray:
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return pc.not_equal(pc.ascii_trim_whitespace(column), "").fill_null(False).to_numpy(False)
    return column.is_valid().to_numpy(False)


def _text_and_numbers(chunk: Chunk, index: int) -> tuple[pa.Array, np.ndarray]:
    column = chunk.columns[index]
    if any(test(column.type) for test in (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal)):
        return pa.nulls(len(column), pa.string()), column.cast(pa.float64(), safe=False).to_numpy(False)
    if index in chunk.numbers:
        return pc.if_else(np.isnan(chunk.numbers[index]), column, None), chunk.numbers[index]
    return column.cast(pa.string()), np.full(len(column), np.nan)
