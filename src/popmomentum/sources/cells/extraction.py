"""A chunk of a sheet as one row for each value, with the facts that its labels give."""

import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.frames.observations import ALL_AGES, EVERY_YEAR, OPEN
from popmomentum.sources.formats.sheet import Chunk, as_text, is_filled
from popmomentum.sources.labels.facts import ADDED_UP, PART, Facts, Mark
from popmomentum.sources.labels.sex_and_age import is_total
from popmomentum.sources.layouts.dimensions import may_be_mistyped_number
from popmomentum.sources.layouts.layout import Layout

_TEXTS = (
    "region",
    "code",
    "partner",
    "sex",
    "measure",
    "flow",
    "direction",
    "scope",
    "scenario",
    "skip",
    "problem",
)
_NUMBERS = {"year": EVERY_YEAR, "age": ALL_AGES, "width": OPEN, "years": 1, "unavailable": 0}
_FRACTIONS = ("times", "per", "day", "start")
_UNSET = -100
_FOOTNOTE = re.compile(r"(sources?|notes?|footnotes?)\b.{0,3}:|[*#†]|\(?\d\) ", re.IGNORECASE)
_OVERLONG = "it has more cells than the header; a label or number that holds the delimiter needs quotes"
NOT_DATA = "a blank row, a title or a footnote"
UNLABELLED_TOTAL = "a total that lacks its labels"

Arrays = dict[str, np.ndarray]


class Cells:
    """Reads each distinct label once, and spreads what it says over the cells with NumPy."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._codes: dict[str, dict[str, int]] = {name: {"": 0} for name in _TEXTS}
        self._read: dict[tuple[int, ...], dict[str, Facts]] = {columns: {} for columns in layout.labels}
        self.remarks: dict[tuple[str, str], None] = {}
        self.is_passed_over = np.zeros(0, dtype=bool)  # by row of the latest chunk, whether it is NOT_DATA
        self._common = self._as_arrays([self._taken(layout.common)])
        of_columns = self._as_arrays(list(map(self._taken, layout.values.values())))
        self._of_columns = {name: each[:, None] for name, each in of_columns.items()}

    def extract(self, chunk: Chunk) -> tuple[pd.DataFrame, pa.Array]:
        """Return the cells, column by column, with a `value` where the file has numbers; and their text."""
        columns = list(self._layout.values)
        # A fact stays as small as what it varies by: one value, one for each row, or one for each column.
        facts = dict(self._common)
        for labelled in self._layout.labels:
            _overlay(facts, self._of_labels(chunk, labelled))
        is_other, is_sum = self._find_other_rows(facts, chunk)
        self.is_passed_over = is_other & ~is_sum
        _overlay(facts, self._of_columns)
        for reason, rows in ((NOT_DATA, self.is_passed_over), (UNLABELLED_TOTAL, is_sum)):
            if rows.any():
                _overlay(facts, {"skip": np.where(rows, self._code("skip", reason), _UNSET)})

        def spread(values: np.ndarray) -> np.ndarray:
            return np.broadcast_to(values, (len(columns), len(chunk.lines))).reshape(-1)

        frame: dict[str, Any] = {
            "line": spread(chunk.lines),
            "column": spread(np.array(columns, np.int16)[:, None] + 1),
        }
        unset = np.array([_UNSET], dtype=np.int32)
        for name, codes in self._codes.items():
            kind = np.int8 if len(codes) < 127 else np.int32
            given = spread(np.maximum(facts.get(name, unset), 0).astype(kind)).copy()
            frame[name] = pd.Categorical.from_codes(given, pd.Index(list(codes), dtype="str"), validate=False)
        from_zero = [*ADDED_UP, *(name for name in ("month", "quarter") if name in facts)]
        for name, default in (_NUMBERS | dict.fromkeys(from_zero, 0)).items():
            frame[name] = spread(np.where(facts.get(name, unset) == _UNSET, default, facts.get(name, unset)))
        frame["traits"] = frame["traits"].copy()  # corrections write to it
        frame |= {name: spread(facts.get(name, np.full(1, np.nan, np.float32))) for name in _FRACTIONS}
        texts, numbers = zip(*(split_text_and_numbers(chunk, index) for index in columns), strict=True)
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
        arrays = self._as_arrays([known[label] for label in distinct])
        return {name: each[:1] if (each == each[0]).all() else each[index] for name, each in arrays.items()}

    def _taken(self, facts: Facts) -> Facts:
        for name, kind in (("note", "assumption"), ("warning", "warning")):
            if name in facts and "skip" not in facts:
                self.remarks[kind, facts[name]] = None
        return facts

    def _code(self, name: str, text: str) -> int:
        codes = self._codes.setdefault(name, {"": 0})
        return codes.setdefault(text, len(codes))

    def _as_arrays(self, several: list[Facts]) -> Arrays:
        arrays: Arrays = {}
        for name in sorted({name for facts in several for name in facts} - {"note", "warning"}):
            if name in _FRACTIONS:
                arrays[name] = np.array([facts.get(name, np.nan) for facts in several], dtype=np.float32)
            elif name in (*_TEXTS, "printed") or name.startswith(PART):
                codes = [self._code(name, facts[name]) if name in facts else _UNSET for facts in several]
                arrays[name] = np.array(codes, dtype=np.int32)
            else:
                unset = 0 if name in ADDED_UP else _UNSET
                arrays[name] = np.array([facts.get(name, unset) for facts in several], dtype=np.int32)
        return arrays

    def _find_other_rows(self, rows: Arrays, chunk: Chunk) -> tuple[np.ndarray, np.ndarray]:
        """Return whether each row is no data, and whether it is a total. A row too long gets a problem."""
        layout = self._layout
        if chunk.overlong is not None:
            _overlay(rows, {"problem": np.where(chunk.overlong, self._code("problem", _OVERLONG), _UNSET)})
        problem = np.broadcast_to(rows.get("problem", 0), chunk.lines.shape)
        is_unread = problem > 0
        has_values = np.any([is_filled(chunk.columns[index]) for index in layout.values], axis=0)
        is_other = ~has_values & is_unread
        if not has_values.all():
            label_count = sum(is_filled(chunk.columns[index]) for index in {*layout.used} - {*layout.values})
            is_other |= ~has_values & (label_count <= 1)
        is_sum = has_values & is_unread & (rows.get("marks", 0) & Mark.TOTAL.value > 0)
        if chunk.overlong is not None:
            is_sum &= ~chunk.overlong
        if chunk.aside is not None:
            is_other, is_sum = is_other | chunk.aside, is_sum & ~chunk.aside
        problems, first_column = list(self._codes["problem"]), min(chunk.columns)
        for row in np.flatnonzero(is_unread & ~is_other & ~is_sum).tolist():
            first = chunk.text(row, first_column)
            is_header = first == layout.column_names[first_column] != ""
            has_digits = any(may_be_mistyped_number(chunk.text(row, index)) for index in layout.values)
            is_sum[row] = is_total(first) and "blank" in problems[problem[row]]
            is_other[row] = is_header or bool(_FOOTNOTE.match(first)) or not has_digits
        return is_other | is_sum, is_sum


def _overlay(below: Arrays, above: Arrays) -> None:
    """Put facts over others, as `merge_facts` does."""
    for name, values in above.items():
        if name not in below:
            below[name] = values
        elif name in ADDED_UP:
            below[name] = below[name] | values
        else:
            below[name] = np.where(
                np.isnan(values) if name in _FRACTIONS else values == _UNSET, below[name], values
            )


def split_text_and_numbers(chunk: Chunk, index: int) -> tuple[pa.Array, np.ndarray]:
    """Return a column's cells that are text, and those that the file holds as numbers."""
    column = chunk.columns[index]
    if any(test(column.type) for test in (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal)):
        return pa.nulls(len(column), pa.string()), column.cast(pa.float64(), safe=False).to_numpy(False)
    if index in chunk.numbers:
        return pc.if_else(np.isnan(chunk.numbers[index]), column, None), chunk.numbers[index]
    return column.cast(pa.string()), np.full(len(column), np.nan)
