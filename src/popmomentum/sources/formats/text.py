"""A text file's bytes as blocks of whole rows in UTF-8, whatever its encoding and its line ends."""

import codecs
from collections.abc import Callable, Generator, Iterator

import numpy as np

from popmomentum.errors import InputError
from popmomentum.sources.formats.encodings import NAMES, WESTERN, guess_encoding

Bytes = Callable[[int], Iterator[bytes]]  # the file from its start, in pieces of a given size

_LONGEST_LINE = 2**24
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Text:
    """A file that may be read from its start any number of times. `assumptions` grows as it is read."""

    def __init__(self, title: str, read: Bytes, encoding: str | None) -> None:
        self.title, self._read, self._encoding = title, read, encoding
        self._guessed: str | None = None
        self.assumptions: list[str] = []

    def read_blocks(self, size: int) -> Generator[tuple[range, bytes], None, None]:
        """Yield runs of whole rows with plain line feeds, each after the lines that end in it."""
        held, line, has_utf8 = b"", 1, False
        for piece, is_last in _mark_last(self._read_pieces(size)):
            held += piece
            if is_last:  # PX-Web ends some downloads with a NUL
                held = held.removesuffix(b"\0")
            cut = len(held) if is_last else max(held.rfind(b"\n"), held.rfind(b"\r", 0, -2)) + 1
            if len(held) - cut > _LONGEST_LINE:
                limit = f"the limit of {_LONGEST_LINE >> 20} MB, so it is not a table"
                raise InputError(f"{self.title}, line {line}: this line never ends within {limit}.")
            may_wait = not is_last and len(held) < 2 * size
            if not cut or (may_wait and b'"' in held and count_bytes('"', held, cut) % 2):
                continue
            block, held = held[:cut], held[cut:]
            if b"\r" in block:
                block = block.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            block, has_utf8 = self._convert_to_utf8(block, line, has_utf8)
            lines = range(line, line + count_bytes("\n", block))
            yield lines, block.removeprefix(codecs.BOM_UTF8)
            line = lines.stop

    def read_below(self, above: int, size: int) -> Iterator[tuple[int, bytes]]:
        """Yield the blocks after a line, each with the number of its first."""
        for lines, block in self.read_blocks(size):
            if lines.start > above:
                yield lines.start, block
            elif lines.stop > above:
                yield above + 1, block.split(b"\n", above + 1 - lines.start)[-1]

    def _read_pieces(self, size: int) -> Iterator[bytes]:
        """Yield the file in pieces, which are UTF-8 if its encoding is stated or marked at its start."""
        decoder = None
        try:
            for number, piece in enumerate(self._read(size)):
                if number == 0 and (encoding := self._encoding or find_marked_encoding(piece)):
                    decoder = codecs.getincrementaldecoder(encoding)()
                yield decoder.decode(piece).encode() if decoder else piece
            if decoder:
                decoder.decode(b"", final=True)
        except (UnicodeError, LookupError, TypeError) as error:
            raise InputError(f"{self.title}: cannot decode the text ({error}). Check `encoding`.") from None

    def _convert_to_utf8(self, block: bytes, line: int, has_utf8: bool) -> tuple[bytes, bool]:
        """Return a block as UTF-8, and whether the file has had letters that were UTF-8 already."""
        if b"\0" in block:
            raise InputError(f"{self.title}: this is not a table of text. Save it as CSV, xlsx or Parquet.")
        if block.isascii():
            return block, has_utf8
        try:
            block.decode()
        except UnicodeDecodeError as error:
            text = None if has_utf8 else self._decode_by_guess(block)
            if text is None:
                line += len(block[: error.start + 1].splitlines()) - 1
                raise InputError(
                    f"{self.title}, line {line}: the text's encoding is unclear. Save it as UTF-8, or set "
                    f"`encoding` to one such as {', '.join(NAMES)}."
                ) from None
            return text.encode(), False
        return block, True

    def _decode_by_guess(self, block: bytes) -> str | None:
        """Return a block's text, or None if its encoding is unclear or is not that of the earlier blocks."""
        # Windows-1252 is only the default, which a later block may yet disprove.
        encoding = guess_encoding(block) if self._guessed in (None, WESTERN) else self._guessed
        if encoding is None or self._guessed not in (None, encoding):
            return None
        is_partly_utf8 = encoding == WESTERN and not block.decode(errors="ignore").isascii()
        if is_partly_utf8:
            return None
        try:
            text = block.decode(encoding)
        except UnicodeDecodeError:
            return None
        if self._guessed is None:
            self.assumptions.append(describe_guess(encoding))
        self._guessed = encoding
        return text


def describe_guess(encoding: str) -> str:
    return f"It is not UTF-8, and is read as {NAMES[encoding]}; `encoding` names another."


def count_bytes(mark: str, block: bytes, end: int = -1) -> int:
    """Return how often a character occurs before `end`, several times faster than `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8, end) == ord(mark)))


def find_marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte order mark gives, or UTF-16 if every second byte is a zero."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    pairs = start[:400]
    for halves, encoding in ((pairs[1::2], "utf-16-le"), (pairs[::2], "utf-16-be")):
        if halves.count(0) > 0.8 * len(halves) and pairs.count(0) < 0.6 * len(pairs):
            return encoding
    return None


def _mark_last(pieces: Iterator[bytes]) -> Iterator[tuple[bytes, bool]]:
    current = next(pieces, b"")
    for following in pieces:
        yield current, False
        current = following
    yield current, True
