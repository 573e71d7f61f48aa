"""Text files as sheets: their encoding, their delimiter, and every row's line."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from popmomentum.errors import InputError
from popmomentum.sources.formats.sheet import HEAD_ROWS, Chunk, Row, Sheet, as_text, check_extent

Bytes = Callable[[int], Iterator[bytes]]  # the file from its start, in pieces of a given size

_HEAD_BYTES, _SAMPLE_BYTES, _BLOCK_BYTES, _LONGEST_LINE = 2**18, 2**20, 2**24, 2**24
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Bytes that Windows-1252 lacks, or more of its special characters in a row than a Western language has.
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}")
# In order of preference, since commas and spaces also occur within cells.
_DELIMITERS = {"\t": r"\t", ";": ";", "|": r"\|", ",": ",", " ": r"\S +\S"}


def text_sheet(file: str, name: str, read: Bytes, encoding: str | None) -> Sheet:
    title = f"{file} ({name})" if name else file
    text = _Text(title, read, encoding)
    with closing(text.blocks(_HEAD_BYTES)) as blocks:
        delimiter = _delimiter(next((block for _, block in blocks), b""))

    def from_line(above: int) -> Sheet:
        head: list[Row] = []
        size = 0
        for line, block in text.below(above, _HEAD_BYTES):
            check_extent(
                title, max(row.count(delimiter.encode()) for row in _fields_of(block, delimiter)) + 1
            )
            head += islice(text.rows(block, line, delimiter), HEAD_ROWS - len(head))
            if len(head) == HEAD_ROWS or (size := size + len(block)) > _SAMPLE_BYTES:
                break

        def body(header: int, width: int, used: list[int], sample: bool = False) -> Iterator[Chunk]:
            if header + 1 >= len(head):
                return
            for line, block in text.below(head[header + 1][0] - 1, _SAMPLE_BYTES if sample else _BLOCK_BYTES):
                if block := block.rstrip(b"\n\x1a"):
                    chunk = _regular(block, line, delimiter, width, used)
                    chunk = chunk or Chunk.of(list(text.rows(block, line, delimiter)), width, used)
                    lengths = (pc.max(pc.binary_length(each)).as_py() or 0 for each in chunk.columns.values())
                    check_extent(title, longest_cell=max(lengths, default=0))
                    yield chunk

        check_extent(title, longest_cell=max((len(cell) for _, row in head for cell in row), default=0))
        cells = [list(map(as_text, row)) for _, row in head]
        return Sheet(file, name, cells, body, delimiter, text.assumptions, from_line)

    return from_line(0)


def _fields_of(block: bytes, delimiter: str) -> list[bytes]:
    """Lines in which each delimiter parts two cells."""
    return (re.sub(rb"[ \t]+", b" ", block) if delimiter == " " else block).split(b"\n")


class _Text:
    def __init__(self, title: str, read: Bytes, encoding: str | None) -> None:
        self._title, self._read, self._encoding = title, read, encoding
        self.assumptions: list[str] = []

    def blocks(self, size: int) -> Generator[tuple[range, bytes], None, None]:
        """UTF-8 with plain line feeds, in runs of whole rows, each after the lines that end in it."""
        held, line, has_utf8 = b"", 1, False
        for piece, is_last in _with_end(self._transcoded(size)):
            held += piece
            cut = len(held) if is_last else max(held.rfind(b"\n"), held.rfind(b"\r", 0, -2)) + 1
            inside_quotes = (
                not is_last and b'"' in held and _count('"', held, cut) % 2 and len(held) < 2 * size
            )
            if len(held) - cut > _LONGEST_LINE:
                limit = f"the limit of {_LONGEST_LINE >> 20} MB, so it is not a table"
                raise InputError(f"{self._title}, line {line}: this line never ends within {limit}.")
            if cut and not inside_quotes:
                block, held = held[:cut], held[cut:]
                if b"\r" in block:
                    block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
                block, has_utf8 = self._as_utf8(block, line, has_utf8)
                lines = range(line, line + _count("\n", block))
                yield lines, block.removeprefix(codecs.BOM_UTF8)
                line = lines.stop

    def below(self, above: int, size: int) -> Iterator[tuple[int, bytes]]:
        """The blocks after a line, each with the number of its first."""
        for lines, block in self.blocks(size):
            if lines.start > above:
                yield lines.start, block
            elif lines.stop > above:
                yield above + 1, block.split(b"\n", above + 1 - lines.start)[-1]

    def rows(self, block: bytes, line: int, delimiter: str) -> Iterator[Row]:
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
                check_extent(f"{self._title}, line {line + before}", longest_cell=csv.field_size_limit())
            raise InputError(f"{self._title}, line {line + before}: a quote is never closed.") from None

    def _transcoded(self, size: int) -> Iterator[bytes]:
        decoder = None
        try:
            for number, piece in enumerate(self._read(size)):
                if number == 0 and (encoding := self._encoding or _marked_encoding(piece)):
                    decoder = codecs.getincrementaldecoder(encoding)()
                yield decoder.decode(piece).encode() if decoder else piece
            if decoder:
                decoder.decode(b"", final=True)
        except (UnicodeError, LookupError, TypeError) as error:
            raise InputError(f"{self._title}: cannot decode the text ({error}). Check `encoding`.") from None

    def _as_utf8(self, block: bytes, line: int, has_utf8: bool) -> tuple[bytes, bool]:
        if b"\0" in block:
            raise InputError(f"{self._title}: this is not a table of text. Save it as CSV, xlsx or Parquet.")
        if block.isascii():
            return block, has_utf8
        try:
            block.decode()
            return block, True
        except UnicodeDecodeError as error:
            place = f"{self._title}, line {line + len(block[: error.start + 1].splitlines()) - 1}"
            if has_utf8 or not block.decode(errors="ignore").isascii() or _NOT_WESTERN.search(block):
                raise InputError(
                    f"{place}: the text's encoding is unclear. Save it as UTF-8, or set `encoding`."
                ) from None
        self.assumptions[:] = ["It is not UTF-8, and is read as Windows-1252; `encoding` names another."]
        return block.decode("cp1252").encode(), False


def _count(mark: str, block: bytes, end: int = -1) -> int:
    """Several times faster than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8, end) == ord(mark)))


def _with_end(pieces: Iterator[bytes]) -> Iterator[tuple[bytes, bool]]:
    current = next(pieces, b"")
    for following in pieces:
        yield current, False
        current = following
    yield current, True


def _holds_rows(cell: str, delimiter: str) -> bool:
    return bool(re.search(rf"{re.escape(delimiter)}[-\d.,]+\n", cell))


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    pairs = start[:400]
    for zeros, encoding in ((pairs[1::2], "utf-16-le"), (pairs[::2], "utf-16-be")):
        if 0.8 * len(zeros) < zeros.count(0) and pairs.count(0) < 0.6 * len(pairs):
            return encoding
    return None


def _delimiter(start: bytes) -> str:
    text = re.sub(r'"[^"]*"', "\0", start[: 4 * _SAMPLE_BYTES].decode(errors="ignore"))
    if declared := re.match(r"sep=(.)\n", text):
        return declared[1]
    lines = text.split("\n", HEAD_ROWS)[:HEAD_ROWS]
    counts = {mark: sum(bool(re.search(find, line)) for line in lines) for mark, find in _DELIMITERS.items()}
    spaced = counts.pop(" ")
    if sum(bool(re.match(r"\0( \0)* [-\d.\0]", line)) for line in lines) > max(1, *counts.values()):
        return " "
    if spaced > 4 and max(counts.values()) <= 2 and any(re.search(r"\d  +[\d.]", line) for line in lines):
        return " "
    return next(mark for mark, count in counts.items() if count >= 0.6 * max(counts.values()))


def _regular(block: bytes, line: int, delimiter: str, width: int, used: list[int]) -> Chunk | None:
    """The quick way, for a block with one whole row on every line."""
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
    if len(table) != _count("\n", block) + 1:
        return None
    columns = {index: column.combine_chunks() for index, column in zip(used, table.columns, strict=True)}
    return Chunk(np.arange(line, line + len(table), dtype=np.int32), columns)
