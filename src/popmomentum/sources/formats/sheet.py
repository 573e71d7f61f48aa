"""A grid of cells, whatever kind of file it came from."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any, Protocol

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.errors import InputError
from popmomentum.sources.labels.words import tidied

HEAD_ROWS = 200
SAMPLE_ROWS = 20_000
MOST_COLUMNS = 16_384
LONGEST_CELL = 32_767  # characters

Row = tuple[int, Sequence[Any]]  # a line's number and its cells


@dataclass(frozen=True)
class Chunk:
    """Some rows below a header, by column."""

    lines: np.ndarray
    columns: dict[int, pa.Array]
    # A workbook's column may mix text with numbers, which have no decimal mark to be misread.
    numbers: dict[int, np.ndarray] = field(default_factory=dict)
    overlong: np.ndarray | None = None  # the rows with cells beyond the header's last
    aside: np.ndarray | None = None  # the rows that are known not to be data
    next_table: int | None = None  # the line after which a table with another header starts

    @classmethod
    def of(cls, rows: Sequence[Row], width: int, used: Iterable[int]) -> "Chunk":
        columns = {
            index: pa.array([row[index] if index < len(row) else "" for _, row in rows], pa.string())
            for index in used
        }
        overlong = np.array([any(map(as_text, row[width:])) for _, row in rows], dtype=bool)
        return cls(np.array([line for line, _ in rows], dtype=np.int32), columns, overlong=overlong)

    def text(self, row: int, column: int) -> str:
        return as_text(self.columns[column][row].as_py())


class Body(Protocol):
    def __call__(self, header: int, width: int, used: list[int], sample: bool = False) -> Iterator[Chunk]:
        """Yield the rows after one of the head's. A sample's first chunk is small, and quick to get."""


@dataclass(frozen=True)
class Sheet:
    file: str
    name: str  # of a workbook's sheet or an archive's member; otherwise ""
    head: list[list[str]]  # the first rows
    body: Body
    delimiter: str = ""
    assumptions: list[str] = field(default_factory=list)  # these may grow while the body is read
    after: "Callable[[int], Sheet] | None" = None  # the rest, below a line
    titles: Sequence[str] = ()  # those that the format keeps apart from the cells
    decimal: str | None = None  # the mark that the format fixes
    has_twins: bool = False  # other sheets have its headings, so its name tells them apart
    twins: tuple[str, ...] = ()  # the names of all those sheets, with its own
    hides_per_cents: bool = False  # a cell shown as 3.4% cannot be told from 0.034
    is_hidden: bool = False
    # By line and column from 1, what a cell that is shown in thousands, say, holds for each 1 that it shows.
    scales: Mapping[tuple[int, int], float] = field(default_factory=dict)
    descriptions: Mapping[int, str] = field(default_factory=dict)  # of columns, where the format has them

    @property
    def has_names(self) -> bool:
        """Whether the format keeps the columns' names apart from the rows. They are then the head's first."""
        return self.after is None

    @property
    def title(self) -> str:
        return f"{self.file} ({self.name})" if self.name else self.file

    def text_above(self, row: int) -> str:
        return " ".join(cell for cells in self.head[:row] for cell in cells if cell)


def as_text(cell: Any) -> str:
    """Return a cell as a label: 2020.0 is "2020", a date has no time, and a missing value is blank."""
    if isinstance(cell, str):
        return tidied(cell) if cell else cell
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def is_text(column: pa.Array) -> bool:
    return bool(pa.types.is_string(column.type) or pa.types.is_large_string(column.type))


def is_filled(column: pa.Array) -> np.ndarray:
    if is_text(column):
        return pc.not_equal(pc.ascii_trim_whitespace(column), "").fill_null(False).to_numpy(False)
    return column.is_valid().to_numpy(False)


def fill_down(column: pa.Array, is_label: np.ndarray, above: str) -> pa.Array:
    """Return each row's own label, or else the nearest above. `above` is the last of the chunk before."""
    labels = pc.if_else(is_label, column.cast(pa.string()), None)
    return pc.fill_null_forward(labels).fill_null(above)


def check_extent(place: str, columns: int = 0, longest_cell: int = 0) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(
            f"{place}: it has {columns:,} columns, and the limit is {MOST_COLUMNS:,}. Make it long."
        )
    if longest_cell > LONGEST_CELL:
        raise InputError(f"{place}: a cell is longer than the limit of {LONGEST_CELL:,} characters.")


def sheet_of_rows(
    file: str, name: str, rows: list[list[Any]], scales: Mapping[tuple[int, int], float]
) -> Sheet:
    """Return the sheet of a workbook's rows, which are all of one length."""

    @cache
    def read_column(index: int) -> tuple[pa.Array, np.ndarray]:
        """Return a column's cells as text, and as numbers where they are."""
        cells = [row[index] for row in rows]
        texts = {cell: as_text(cell) for cell in set(cells)}
        check_extent(f"{file} ({name})", longest_cell=max(map(len, texts.values())))
        numbers = np.array([cell if type(cell) in (int, float) else np.nan for cell in cells], dtype=float)
        return pa.array([texts[cell] for cell in cells], pa.string()), numbers

    def from_line(start: int) -> Sheet:
        def body(header: int, width: int, used: list[int], sample: bool = False) -> Iterator[Chunk]:
            part = slice(start + header + 1, start + header + 1 + SAMPLE_ROWS if sample else None)
            texts = {index: read_column(index)[0][part] for index in used}
            numbers = {index: read_column(index)[1][part] for index in used}
            yield Chunk(np.arange(1, len(rows) + 1, dtype=np.int32)[part], texts, numbers)

        head = [list(map(as_text, cells)) for cells in rows[start : start + HEAD_ROWS]]
        return Sheet(file, name, head, body, after=from_line, scales=scales)

    return from_line(0)


def sheet_of_batches(file: str, names: list[str], batches: Callable[[], Iterable[list[pa.Array]]]) -> Sheet:
    """Return the sheet of columns that have names and types already. Their rows count from 1."""
    check_extent(file, len(names))
    first = [column[:SAMPLE_ROWS] for column in next(iter(batches()), [])]

    def body(header: int, width: int, used: list[int], sample: bool = False) -> Iterator[Chunk]:
        done = 0
        for columns in [first] if sample and first else batches():
            lines = np.arange(done + 1, done + len(columns[0]) + 1, dtype=np.int32)
            done += len(lines)
            yield Chunk(lines, {index: _decode(columns[index]) for index in used})

    rows = zip(*(column[:HEAD_ROWS].to_pylist() for column in first), strict=True)
    return Sheet(file, "", [list(map(as_text, row)) for row in (names, *rows)], body)


def sheet_of_frame(file: str, frame: pd.DataFrame) -> Sheet:
    """Return a frame's sheet, in which an index that has a name is a column."""
    frame = frame.reset_index(drop=None in frame.index.names or frame.index.name in frame)
    columns = [_convert_column(column) for _, column in frame.items()]
    return sheet_of_batches(file, list(map(str, frame.columns)), lambda: [columns] if columns else [])


def _convert_column(column: pd.Series) -> pa.Array:
    try:
        values = pa.array(column, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError):
        values = pa.array([None if pd.isna(cell) else as_text(cell) for cell in column], pa.string())
    return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values


def _decode(values: pa.Array) -> pa.Array:
    return values.dictionary_decode() if pa.types.is_dictionary(values.type) else values
