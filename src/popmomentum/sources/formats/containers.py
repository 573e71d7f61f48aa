"""Opening a file, by its content, as sheets: text, gzip, zip, a workbook, a cube or a data frame."""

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
from popmomentum.sources.formats.delimited import Bytes, text_sheet
from popmomentum.sources.formats.json_stat import read_json_stat
from popmomentum.sources.formats.pc_axis import read_pc_axis
from popmomentum.sources.formats.sheet import Sheet, sheet_of_batches
from popmomentum.sources.formats.workbooks import workbook_sheets

LARGEST_FILE = 20 * 10**9  # also once unpacked
LARGEST_WORKBOOK = 2 * 10**9  # unpacked; it is held in memory
LARGEST_CUBE = 5 * 10**8  # PC-Axis, JSON-stat and R files, likewise
LARGEST_EXPANSION = 200
_ALWAYS_ALLOWED = 10**8  # bytes unpacked, whatever the expansion
_PARQUET_ROWS = 500_000
_PACKED: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
_R_MARKS = (b"RDX2\n", b"RDX3\n", b"X\n\0\0\0")
_CUBE = re.compile(
    rb'\s*([{\[]\s*["{]|(CHARSET|AXIS-VERSION|CODEPAGE|LANGUAGE|CREATION-DATE|MATRIX|DECIMALS) ?='
    rb'|[A-Z][A-Z-]+ ?= ?"[^"]*"\s*;)'  # PC-Axis may start with any keyword
)
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, lzma.LZMAError, EOFError, pa.ArrowInvalid)


def open_sheets(path: Path, source: Source) -> list[Sheet]:
    file = source.path
    with _opening(file):
        size = path.stat().st_size
        _check_size(file, size, size)
        with path.open("rb") as stream:
            start = stream.read(2**12)
        if start.startswith(b"PK\x03\x04"):
            return _zipped(path, source, size)
        if start.startswith(b"PAR1"):
            return [_parquet(path, file)]
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            return workbook_sheets(path, file, partial(_chosen, source=source))
        if start.startswith(b"<stata_dta>") or path.suffix.lower() == ".dta":
            return [stata_sheet(path, file)]
        opener = next((each for mark, each in _PACKED.items() if start.startswith(mark)), open)
        if opener is gzip.open:
            with path.open("rb") as stream:
                # Its last bytes give its size, less any multiple of 4 GB; a file cut short has none.
                stream.seek(-min(4, size), 2)
                if _expansion_passed(size, int.from_bytes(stream.read(), "little")):
                    deque(_pieces(partial(gzip.open, path), file, size, 2**22), 0)
        return _by_content("", partial(_pieces, partial(opener, path, "rb"), file, size), source)


def _by_content(name: str, read: Bytes, source: Source) -> list[Sheet]:
    file, start = source.path, next(read(2**12), b"").removeprefix(codecs.BOM_UTF8)
    is_r, is_cube = start.startswith(_R_MARKS), _CUBE.match(start)
    if start.lstrip()[:1] == b"<" and re.search(rb"<(html|table|\?xml|!doctype)", start.lower()):
        raise InputError(f"{file}: this is a web page or XML, not a table. Save it as CSV or xlsx.")
    if not is_r and not is_cube:
        return [text_sheet(file, name, read, source.encoding)]
    content = bytearray()
    for piece in read(2**24):
        content += piece
        _check_size(file, len(content), len(content), LARGEST_CUBE)
    found = r_sheets(bytes(content), file) if is_r else _read_cube(bytes(content), file, source.encoding)
    chosen = _chosen([each.name for each in found], source) if not name else [each.name for each in found]
    return [each for each in found if each.name in chosen]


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
    if times := _expansion_passed(packed, unpacked):
        raise InputError(f"{file}: it unpacks to over {times} times its size, the limit.")


def _expansion_passed(packed: int, unpacked: int) -> int | None:
    """Beyond a gigabyte, half the usual expansion is allowed."""
    times = LARGEST_EXPANSION // (2 if unpacked > 10**9 else 1)
    return times if unpacked > max(_ALWAYS_ALLOWED, times * packed) else None


def _pieces(opener: Callable[[], Any], file: str, packed: int, size: int) -> Iterator[bytes]:
    unpacked = 0
    with _opening(file), opener() as stream:
        while piece := stream.read(size):
            unpacked += len(piece)
            _check_size(file, packed, unpacked)
            yield piece


def _zipped(path: Path, source: Source, size: int) -> list[Sheet]:
    with zipfile.ZipFile(path) as archive:
        names, unpacked = archive.namelist(), sum(member.file_size for member in archive.infolist())
    is_workbook = bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(names))
    _check_size(source.path, size, unpacked, LARGEST_WORKBOOK if is_workbook else LARGEST_FILE)
    if is_workbook:
        return workbook_sheets(path, source.path, partial(_chosen, source=source))

    @contextmanager
    def member(name: str) -> Iterator[IO[bytes]]:
        with zipfile.ZipFile(path) as archive, archive.open(name) as stream:
            yield stream

    tables = [name for name in sorted(names) if name.lower().endswith((".csv", ".tsv", ".txt", ".px"))]
    tables = [name for name in tables if "metadata" not in name.lower() and "__MACOSX" not in name]
    if not tables:
        raise InputError(f"{source.path}: this zip holds no CSV, TSV or text table.")
    read = {name: partial(_pieces, partial(member, name), source.path, size) for name in tables}
    return [sheet for name in _chosen(tables, source) for sheet in _by_content(name, read[name], source)]


def _chosen(names: list[str], source: Source) -> list[str]:
    if source.sheet is not None and source.sheet not in names:
        hint = suggest(source.sheet, names) or f" It has {', '.join(names)}."
        raise InputError(f'{source.path}: there is no sheet "{source.sheet}".{hint}')
    return [name for name in names if source.sheet in (None, name)]


def _parquet(path: Path, file: str) -> Sheet:
    import pyarrow.parquet as pq

    def batches() -> Iterator[list[pa.Array]]:
        with _opening(file), pq.ParquetFile(path) as parquet:
            yield from (batch.columns for batch in parquet.iter_batches(_PARQUET_ROWS))

    return sheet_of_batches(file, pq.read_schema(path).names, batches)
