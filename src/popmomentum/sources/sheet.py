"""A grid of cells, whatever kind of file it came from."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from popmomentum.sources.labels import tidied

HEAD_ROWS = 200

Row = tuple[int, Sequence[Any]]  # a line's number and its cells


@dataclass(frozen=True)
class Chunk:
    """Some rows below a header, by column."""

    lines: np.ndarray
    columns: dict[int, pa.Array]
    # A workbook's column may mix text with numbers, which have no decimal mark to be misread.
    numbers: dict[int, np.ndarray] = field(default_factory=dict)
    overlong: np.ndarray | None = None  # the rows with cells beyond the header's last

    @classmethod
    def of(cls, rows: Sequence[Row], width: int, used: Iterable[int], typed: bool = False) -> "Chunk":
        columns, numbers = {}, {}
        for index in used:
            cells = [row[index] if index < len(row) else "" for _, row in rows]
            columns[index] = pa.array(map(as_text, cells) if typed else cells, pa.string())
            if typed:
                numbers[index] = np.array([each if type(each) in (int, float) else np.nan for each in cells])
        overlong = np.array([any(map(as_text, row[width:])) for _, row in rows], dtype=bool)
        return cls(np.array([line for line, _ in rows], dtype=np.int32), columns, numbers, overlong)


@dataclass(frozen=True)
class Sheet:
    file: str
    name: str  # of a workbook's sheet or an archive's member; otherwise ""
    head: list[list[str]]  # the first rows
    # The rows after one of the head's, given the header's width and the columns wanted.
    body: Callable[[int, int, list[int]], Iterator[Chunk]]
    delimiter: str = ""
    assumptions: list[str] = field(default_factory=list)  # these may grow while the body is read

    @property
    def title(self) -> str:
        return f"{self.file} ({self.name})" if self.name else self.file

    def text_above(self, row: int) -> str:
        return " ".join(cell for cells in self.head[:row] for cell in cells if cell)


def as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return tidied(cell)
    if cell is None or cell != cell:
        return ""
    if isinstance(cell, date):
        return cell.isoformat()[:10]
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def sheet_of_rows(file: str, name: str, rows: list[Row]) -> Sheet:
    def body(header: int, width: int, used: list[int]) -> Iterator[Chunk]:
        yield Chunk.of(rows[header + 1 :], width, used, typed=True)

    return Sheet(file, name, [list(map(as_text, cells)) for _, cells in rows[:HEAD_ROWS]], body)


def sheet_of_batches(file: str, names: list[str], batches: Callable[[], Iterable[list[pa.Array]]]) -> Sheet:
    """Columns that have names and types already. Their rows count from 1."""

    def body(header: int, width: int, used: list[int]) -> Iterator[Chunk]:
        done = 0
        for columns in batches():
            lines = np.arange(done + 1, done + len(columns[0]) + 1, dtype=np.int32)
            done += len(lines)
            yield Chunk(lines, {index: _decoded(columns[index]) for index in used})

    first = next(iter(batches()), [])
    rows = zip(*(column[:HEAD_ROWS].to_pylist() for column in first), strict=True)
    return Sheet(file, "", [list(map(as_text, row)) for row in (names, *rows)], body)


def sheet_of_frame(file: str, frame: pd.DataFrame) -> Sheet:
    frame = frame.reset_index(drop=None in frame.index.names or frame.index.name in frame)
    columns = [_from_pandas(column) for _, column in frame.items()]
    return sheet_of_batches(file, list(map(str, frame.columns)), lambda: [columns] if columns else [])


def _from_pandas(column: pd.Series) -> pa.Array:
    try:
        values = pa.array(column, from_pandas=True)
    except (pa.ArrowInvalid, pa.ArrowTypeError):
        values = pa.array([None if pd.isna(cell) else as_text(cell) for cell in column], pa.string())
    return values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values


def _decoded(values: pa.Array) -> pa.Array:
    return values.dictionary_decode() if pa.types.is_dictionary(values.type) else values
