"""Opening a file as sheets, by its content: text, gzip, zip, a workbook, a web page, a cube or a frame."""

import bz2
import codecs
import gzip
import lzma
import re
import zipfile
import zlib
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

import pyarrow as pa

from popmomentum.config.sources import Source
from popmomentum.errors import InputError, suggest
from popmomentum.sources.formats.data_frames import r_sheets, stata_sheet
from popmomentum.sources.formats.delimited import text_sheet
from popmomentum.sources.formats.json_stat import read_json_stat
from popmomentum.sources.formats.markup import is_markup, read_markup
from popmomentum.sources.formats.pc_axis import read_pc_axis
from popmomentum.sources.formats.sdmx_csv import blank_deletions
from popmomentum.sources.formats.sheet import Sheet, sheet_of_batches
from popmomentum.sources.formats.text import Bytes
from popmomentum.sources.formats.workbooks import workbook_sheets

LARGEST_FILE = 20 * 10**9  # also once unpacked
LARGEST_WORKBOOK = 2 * 10**9  # unpacked; it is held in memory
LARGEST_CUBE = 5 * 10**8  # PC-Axis, JSON-stat and R files, likewise
LARGEST_MARKUP = 10**8  # web pages and XML, which are also slow to parse
LARGEST_EXPANSION = 200
_ALWAYS_ALLOWED = 10**8  # bytes unpacked, whatever the expansion
_PARQUET_ROWS = 500_000
_EARLY_EXCEL = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")  # their first record
_PACKED: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_R_MARKS = (b"RDX2\n", b"RDX3\n", b"X\n\0\0\0")
_CUBE = re.compile(
    rb'\s*([{\[]\s*["{]|(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGE|CREATION-DATE|MATRIX|DECIMALS) ?='
    rb'|[A-Z][A-Z-]+ ?= ?"[^"]*"\s*;)'  # PC-Axis may start with any keyword
)
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, pa.ArrowInvalid)


def open_sheets(path: Path, source: Source) -> list[Sheet]:
    """Return a file's sheets, or the one that `sheet` names. Most are read only as they are used."""
    file = source.path
    with _opening(file):
        size = path.stat().st_size
        _check_size(file, size, size)
        with path.open("rb") as stream:
            start = stream.read(2**12)
        if start.startswith(b"PK\x03\x04"):
            return _open_zip(path, source, size)
        if start.startswith(b"PAR1"):
            return [_open_parquet(path, file)]
        if start.startswith(_EARLY_EXCEL):
            raise InputError(
                f"{source.path}: this is a sheet of Excel 4 or older. Open it and save it as xlsx."
            )
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return workbook_sheets(path, file, partial(_choose_sheets, source=source))
        if start.startswith(b"<stata_dta>") or path.suffix.lower() == ".dta":
            return [stata_sheet(path, file)]
        opener = next((opener for mark, opener in _PACKED.items() if start.startswith(mark)), open)
        if opener is gzip.open:
            _check_gzip(path, file, size)
        return _open_by_content("", partial(_read_pieces, partial(opener, path, "rb"), file, size), source)


def _check_gzip(path: Path, file: str, size: int) -> None:
    """Unpack a file that claims to be too large, so that it is refused before any of it is parsed."""
    with path.open("rb") as stream:
        # Its last bytes give its size, less any multiple of 4 GB; a file cut short has none.
        stream.seek(-min(4, size), 2)
        claimed = int.from_bytes(stream.read(), "little")
    if _find_passed_expansion(size, claimed):
        deque(_read_pieces(partial(gzip.open, path), file, size, 2**22), 0)


def _open_by_content(member: str, read: Bytes, source: Source) -> list[Sheet]:
    """Return the sheets of a file that is unpacked, or of an archive's member."""
    file, start = source.path, next(read(2**12), b"").removeprefix(codecs.BOM_UTF8)
    if start.startswith(_R_MARKS):
        sheets = r_sheets(_read_whole(read, file, LARGEST_CUBE), file)
    elif _CUBE.match(start):
        sheets = _read_cube(_read_whole(read, file, LARGEST_CUBE), file, source.encoding)
    elif is_markup(start):
        sheets = read_markup(_read_whole(read, file, LARGEST_MARKUP), file, source.encoding)
    else:
        return [blank_deletions(text_sheet(file, member, read, source.encoding))]
    if member:  # `sheet` has named it already
        return sheets
    chosen = _choose_sheets([sheet.name for sheet in sheets], source)
    return [sheet for sheet in sheets if sheet.name in chosen]


def _read_whole(read: Bytes, file: str, limit: int) -> bytes:
    content = bytearray()
    for piece in read(2**24):
        content += piece
        _check_size(file, len(content), len(content), limit)
    return bytes(content)


def _read_cube(content: bytes, file: str, encoding: str | None) -> list[Sheet]:
    try:
        if content.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] in b"{[":
            return read_json_stat(content, file, encoding)
        return [read_pc_axis(content, file, encoding)]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)[:200]
        raise InputError(f"{file}: it cannot be read as PC-Axis or JSON-stat ({cause}).") from None


@contextmanager
def _opening(file: str) -> Iterator[None]:
    """Turn the errors of opening and unpacking a file into messages."""
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"{file}: it is damaged or cut short ({error}). Fetch or save it again.") from None
    except OSError as error:
        raise InputError(f"{file}: {error.strerror or error}.") from None
    except RuntimeError as error:
        raise InputError(f"{file}: cannot unpack it ({error}). Unpack it first.") from None


def _check_size(file: str, packed: int, unpacked: int, limit: int = LARGEST_FILE) -> None:
    if unpacked > limit:
        raise InputError(f"{file}: it holds more than the limit of {limit / 1e9:g} GB. Split it by region.")
    if times := _find_passed_expansion(packed, unpacked):
        raise InputError(f"{file}: it unpacks to over {times} times its size, the limit.")


def _find_passed_expansion(packed: int, unpacked: int) -> int | None:
    """Return the limit of expansion that a file passes, if any. Beyond a gigabyte it is half the usual."""
    times = LARGEST_EXPANSION // (2 if unpacked > 10**9 else 1)
    return times if unpacked > max(_ALWAYS_ALLOWED, times * packed) else None


def _read_pieces(opener: Callable[[], Any], file: str, packed: int, size: int) -> Iterator[bytes]:
    unpacked = 0
    with _opening(file), opener() as stream:
        while piece := stream.read(size):
            unpacked += len(piece)
            _check_size(file, packed, unpacked)
            yield piece


def _open_zip(path: Path, source: Source, size: int) -> list[Sheet]:
    with zipfile.ZipFile(path) as archive:
        names, unpacked = archive.namelist(), sum(member.file_size for member in archive.infolist())
    is_workbook = bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(names))
    _check_size(source.path, size, unpacked, LARGEST_WORKBOOK if is_workbook else LARGEST_FILE)
    if is_workbook:
        return workbook_sheets(path, source.path, partial(_choose_sheets, source=source))

    @contextmanager
    def open_member(name: str) -> Iterator[IO[bytes]]:
        with zipfile.ZipFile(path) as archive, archive.open(name) as stream:
            yield stream

    tables = [name for name in sorted(names) if name.lower().endswith((".csv", ".tsv", ".txt", ".px"))]
    tables = [name for name in tables if "metadata" not in name.lower() and "__MACOSX" not in name]
    if not tables:
        raise InputError(f"{source.path}: this zip holds no CSV, TSV or text table.")
    read = {name: partial(_read_pieces, partial(open_member, name), source.path, size) for name in tables}
    chosen = _choose_sheets(tables, source)
    return [sheet for name in chosen for sheet in _open_by_content(name, read[name], source)]


def _choose_sheets(names: list[str], source: Source) -> list[str]:
    if source.sheet is not None and source.sheet not in names:
        hint = suggest(source.sheet, names) or f" It has {', '.join(names)}."
        raise InputError(f'{source.path}: there is no sheet "{source.sheet}".{hint}')
    return [name for name in names if source.sheet in (None, name)]


def _open_parquet(path: Path, file: str) -> Sheet:
    import pyarrow.parquet as pq

    def batches() -> Iterator[list[pa.Array]]:
        with _opening(file), pq.ParquetFile(path) as parquet:
            yield from (batch.columns for batch in parquet.iter_batches(_PARQUET_ROWS))

    return sheet_of_batches(file, pq.read_schema(path).names, batches)
