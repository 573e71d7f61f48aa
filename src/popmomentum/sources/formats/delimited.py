"""Text files as sheets: their delimiter, their cells, and every row's line."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from popmomentum.errors import InputError
from popmomentum.sources.formats.sheet import HEAD_ROWS, Chunk, Row, Sheet, as_text, check_extent
from popmomentum.sources.formats.text import Bytes, Text, count_bytes

_HEAD_BYTES, _SAMPLE_BYTES, _BLOCK_BYTES = 2**18, 2**20, 2**24
_DELIMITERS = "\t;|,"  # in order of preference, since commas also occur within cells


def text_sheet(file: str, name: str, read: Bytes, encoding: str | None) -> Sheet:
    """Return the sheet of a text file, or of an archive's member with a name."""
    text = Text(f"{file} ({name})" if name else file, read, encoding)
    with closing(text.read_blocks(_HEAD_BYTES)) as blocks:
        delimiter = _guess_delimiter(next((block for _, block in blocks), b""))

    def from_line(above: int) -> Sheet:
        head = _read_head(text, delimiter, above)
        cells = [list(map(as_text, row)) for _, row in head]
        body = partial(_read_body, text, delimiter, [line for line, _ in head])
        return Sheet(file, name, cells, body, delimiter, text.assumptions, from_line)

    return from_line(0)


def _read_head(text: Text, delimiter: str, above: int) -> list[Row]:
    """Return the first rows below a line."""
    head: list[Row] = []
    size = 0
    for line, block in text.read_below(above, _HEAD_BYTES):
        check_extent(text.title, _count_columns(block, delimiter))
        head += islice(_parse_rows(block, line, delimiter, text.title), HEAD_ROWS - len(head))
        size += len(block)
        if len(head) == HEAD_ROWS or size > _SAMPLE_BYTES:
            break
    check_extent(text.title, longest_cell=max((len(cell) for _, row in head for cell in row), default=0))
    return head


def _read_body(
    text: Text,
    delimiter: str,
    head_lines: list[int],
    header: int,
    width: int,
    used: list[int],
    sample: bool = False,
) -> Iterator[Chunk]:
    """Yield the rows after one of the head's, whose rows start at `head_lines`."""
    if header + 1 >= len(head_lines):
        return
    for line, block in text.read_below(head_lines[header + 1] - 1, _SAMPLE_BYTES if sample else _BLOCK_BYTES):
        if block := block.rstrip(b"\n\x1a"):
            chunk = _parse_regular(block, line, delimiter, width, used)
            chunk = chunk or Chunk.of(list(_parse_rows(block, line, delimiter, text.title)), width, used)
            lengths = (pc.max(pc.binary_length(cells)).as_py() or 0 for cells in chunk.columns.values())
            check_extent(text.title, longest_cell=max(lengths, default=0))
            yield chunk


def _guess_delimiter(start: bytes) -> str:
    """Return the delimiter that a first line such as `sep=;` declares, or else the one that most lines have.

    It is the space where quoted labels are parted by spaces, or where numbers stand in padded columns.
    """
    text = re.sub(r'"[^"]*"', "\0", start[: 4 * _SAMPLE_BYTES].decode(errors="ignore"))
    if declared := re.match(r"sep=(.)\n", text):
        return declared[1]
    lines = text.split("\n", HEAD_ROWS)[:HEAD_ROWS]

    def count_lines(pattern: str) -> int:
        return sum(bool(re.search(pattern, line)) for line in lines)

    counts = {mark: count_lines(re.escape(mark)) for mark in _DELIMITERS}
    most = max(counts.values())
    if count_lines(r"^\0( \0)* [-\d.\0]") > max(1, most):
        return " "
    if most <= 2 and count_lines(r"\S +\S") > 4 and count_lines(r"\d  +[\d.]"):
        return " "
    return next(mark for mark, count in counts.items() if count >= 0.6 * most)


def _count_columns(block: bytes, delimiter: str) -> int:
    """Return the most cells that a line may have, without parsing it."""
    if delimiter == " ":
        block = re.sub(rb"[ \t]+", b" ", block)
    return 1 + max(line.count(delimiter.encode()) for line in block.split(b"\n"))


def _parse_rows(block: bytes, line: int, delimiter: str, title: str) -> Iterator[Row]:
    """Yield the rows of a block that starts at a line, however ragged they are."""
    text = block.decode()
    if delimiter == " " and '"' not in text:
        yield from enumerate((row.split() for row in text.split("\n")), line)
        return
    reader, before = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True), 0
    try:
        for cells in reader:
            # A quoted cell may hold line breaks, but not whole rows of the table.
            if reader.line_num > before + 1 and any(_holds_rows(cell, delimiter) for cell in cells):
                raise csv.Error
            yield line + before, cells
            before = reader.line_num
    except csv.Error as error:
        if "field limit" in str(error) and reader.line_num == before + 1:
            check_extent(f"{title}, line {line + before}", longest_cell=csv.field_size_limit())
        raise InputError(f"{title}, line {line + before}: a quote is never closed.") from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return bool(re.search(rf"{re.escape(delimiter)}[-\d.,]+\n", cell))


def _parse_regular(block: bytes, line: int, delimiter: str, width: int, used: list[int]) -> Chunk | None:
    """Return a block's cells the quick way, or None unless it has one whole row on every line."""
    if delimiter == " " and b'"' not in block:
        block, delimiter = b"\n".join(b"\t".join(row.split()) for row in block.split(b"\n")), "\t"
    elif delimiter == " " or f'{delimiter} "'.encode() in block[:_HEAD_BYTES]:
        return None
    names = [str(index) for index in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(block),
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            pyarrow.csv.ParseOptions(delimiter=delimiter),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                include_columns=[names[index] for index in used],
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != count_bytes("\n", block) + 1:
        return None
    columns = {index: column.combine_chunks() for index, column in zip(used, table.columns, strict=True)}
    return Chunk(np.arange(line, line + len(table), dtype=np.int32), columns)
