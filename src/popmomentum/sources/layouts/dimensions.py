"""The ways in which a table's values differ: by a column of labels, a row of the header, or a caption."""

import re
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.sources.formats.sheet import as_text, is_text
from popmomentum.sources.labels.words import meaning, words

_DIGITS = "[.,]?\\d([\\d.,'’ \u00a0\u202f\u2009]*\\d)?\\.?([eE][-+]?\\d+)?"
NUMBER = rf"""^\s*(=")?['(]?[-+−–]?{_DIGITS}[")]?\s*([%‰*]|[a-zA-Z]|\([a-z]\))?\s*$"""
NO_NUMBER = r"^\s*(\.{1,6}t?|…|:[ @a-zA-Z]*|[-–—]|NA|#?N/A|[nN]a[nN])\s*$"
is_number, is_no_number = re.compile(NUMBER).match, re.compile(NO_NUMBER).match
SECTION, HEADING = "section", "heading"  # the names of dimensions that have none
_CELLS_JUDGED, _MOST_CODES, _MOST_STRAY_LETTERS = 60, 40, 8


class Kinds(NamedTuple):
    numbers: int
    words: int


class Dimension:
    """A set of labels. Its `key` is what they give, such as "age", or None if that is not known."""

    members: list[str]  # the distinct labels, in the order of the file

    def __init__(self, name: str, key: str | None = None) -> None:
        self.name, self.key = name, key
        self.deaf_to: set[str] = set()  # names that are another dimension's exactly

    def answers_to(self, name: str) -> bool:
        """Return whether a name in the config means this dimension."""
        return name not in self.deaf_to and words(name) in {words(self.name), self.key}


class HeaderRow(Dimension):
    """A row of the header, with a label for each column of values; or a caption, with one for all."""

    def __init__(self, name: str, labels: dict[int, str], key: str | None = None) -> None:
        super().__init__(name, key)
        self.labels = labels
        self.members = list(filter(None, dict.fromkeys(labels.values())))


class SheetColumn(Dimension):
    """A column, with its cell in each row of the header and a sample of its data."""

    def __init__(self, index: int, headings: list[str], cells: pa.Array, name: str = "") -> None:
        self.index, self.headings, self.cells = index, headings, cells
        self.heading = next(filter(None, reversed(headings)), "")
        self.is_forced = False  # the config names it
        self.why_ignored = ""
        self.is_read_elsewhere = False
        super().__init__(name or self.heading or f"column {index + 1}")

    def ignore(self, reason: str) -> None:
        """Leave the column unread. With no reason, the user is warned of its numbers."""
        self.key, self.why_ignored = "ignore", reason

    def hand_over(self) -> None:
        """Leave the column to what reads it in another way: its sections, or the next panel."""
        self.key, self.is_read_elsewhere = "ignore", True

    def replace_cells(self, cells: pa.Array) -> None:
        self.cells = cells
        for name in ("members", "kinds"):
            vars(self).pop(name, None)

    def answers_to(self, name: str) -> bool:
        return name == str(self.index + 1) or super().answers_to(name)

    @cached_property
    def members(self) -> list[str]:  # type: ignore[override]
        return list(filter(None, dict.fromkeys(map(as_text, pc.unique(self.cells).to_pylist()))))

    @cached_property
    def kinds(self) -> Kinds:
        """Return how many of some distinct cells are numbers, and how many are words."""
        if not is_text(self.cells):
            count = len(self.cells) - self.cells.null_count
            return Kinds(0, count) if pa.types.is_temporal(self.cells.type) else Kinds(count, 0)
        distinct = pc.unique(self.cells)
        texts = [text for text in distinct[:: len(distinct) // _CELLS_JUDGED + 1].to_pylist() if text]
        others = [text for text in texts if not is_number(text)]
        return Kinds(len(texts) - len(others), sum(map(_is_word, others)))

    @property
    def is_numeric(self) -> bool:
        return self.kinds.numbers > self.kinds.words

    @property
    def may_be_labels(self) -> bool:
        """Return whether it has words that recur, or a few small codes, as RACE 1 to 6."""
        if not self.is_numeric:
            return any(self.kinds) and len(self.members) < max(1000, len(self.cells) / 2)
        is_few = len(pc.unique(self.cells)) <= min(_MOST_CODES, max(len(self.cells) // 2, 3))
        return is_few and all(label.isdecimal() and len(label) < 5 for label in self.members)

    def pairs_with(self, other: "SheetColumn") -> int:
        """Return how many different pairs of labels the two columns have."""
        table = pa.table({"own": self.cells, "other": other.cells})
        return int(table.group_by(["own", "other"], use_threads=False).aggregate([]).num_rows)


def _is_word(text: str) -> bool:
    """Return whether text is neither blank nor a stand-in for a number, such as ".." or "suppressed"."""
    return bool(text.strip()) and not is_no_number(text) and not meaning("missing", text)


def may_be_mistyped_number(text: str) -> bool:
    """Return whether text has digits and hardly a letter, unlike a footnote."""
    return any(map(str.isdigit, text)) and sum(map(str.isalpha, text)) <= _MOST_STRAY_LETTERS


def are_numbers(cells: pa.Array) -> np.ndarray:
    """Return which cells hold a number, or a symbol in place of one."""
    if not is_text(cells):
        return cells.is_valid().to_numpy(False)
    # Most cells are settled by this quick test.
    found = pc.ascii_is_decimal(pc.replace_substring(cells, ".", "")).fill_null(False).to_numpy(False)
    if (rest := np.flatnonzero(~found)).size:
        others = pc.match_substring_regex(cells.take(rest), f"{NUMBER}|{NO_NUMBER}")
        found[rest] = others.fill_null(False).to_numpy(False)
    return found
