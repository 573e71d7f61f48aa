"""Opening a file, by its content, as sheets: text, gzip, zip, an Excel workbook or Parquet."""

import gzip
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any

import pyarrow as pa

from popmomentum.config.sources import Source
from popmomentum.errors import InputError, suggest
from popmomentum.sources.delimited import text_sheet
from popmomentum.sources.sheet import Sheet, sheet_of_batches, sheet_of_rows

LARGEST_FILE = 20 * 10**9  # also once unpacked
LARGEST_WORKBOOK = 2 * 10**9  # unpacked; it is held in memory
LARGEST_EXPANSION = 200
_ALWAYS_ALLOWED = 10**8  # bytes unpacked, whatever the expansion
_PARQUET_ROWS = 500_000
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, pa.ArrowInvalid)


def sheets(path: Path, source: Source) -> list[Sheet]:
    file = source.path
    with _opening(file):
        size = path.stat().st_size
        _check_size(file, size, size)
        with path.open("rb") as stream:
            start = stream.read(8)
        if start.startswith(b"PK\x03\x04"):
            return _zipped(path, source, size)
        if start.startswith(b"PAR1"):
            return [_parquet(path, file)]
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(f"{file}: this is an old or locked Excel file. Save it as xlsx or CSV.")
        opener = partial(gzip.open if start.startswith(b"\x1f\x8b") else open, path, "rb")
        return [text_sheet(file, "", partial(_pieces, opener, file, size), source.encoding)]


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
    if unpacked > max(_ALWAYS_ALLOWED, LARGEST_EXPANSION * packed):
        raise InputError(f"{file}: it unpacks to over {LARGEST_EXPANSION} times its size, the limit.")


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
    is_workbook = "xl/workbook.xml" in names
    _check_size(source.path, size, unpacked, LARGEST_WORKBOOK if is_workbook else LARGEST_FILE)
    if is_workbook:
        return _workbook(path, source)

    @contextmanager
    def member(name: str) -> Iterator[IO[bytes]]:
        with zipfile.ZipFile(path) as archive, archive.open(name) as stream:
            yield stream

    tables = [name for name in sorted(names) if name.lower().endswith((".csv", ".tsv", ".txt"))]
    tables = [name for name in tables if "metadata" not in name.lower() and "__MACOSX" not in name]
    if not tables:
        raise InputError(f"{source.path}: this zip holds no CSV, TSV or text table.")
    read = {name: partial(_pieces, partial(member, name), source.path, size) for name in tables}
    return [text_sheet(source.path, name, read[name], source.encoding) for name in _chosen(tables, source)]


def _chosen(names: list[str], source: Source) -> list[str]:
    if source.sheet is not None and source.sheet not in names:
        hint = suggest(source.sheet, names) or f" It has {', '.join(names)}."
        raise InputError(f'{source.path}: there is no sheet "{source.sheet}".{hint}')
    return [name for name in names if source.sheet in (None, name)]


def _workbook(path: Path, source: Source) -> list[Sheet]:
    import openpyxl

    with path.open("rb") as stream, warnings.catch_warnings(action="ignore"):
        try:
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
            grids = {}
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs write a wrong extent
                if source.sheet in (None, sheet.title):
                    grids[sheet.title] = [list(map(_cell_value, row)) for row in sheet.iter_rows()]
        except (KeyError, ValueError, TypeError, SyntaxError) as error:
            raise InputError(f"{source.path}: the workbook is damaged ({error}). Save it again.") from None
    names = _chosen([sheet.title for sheet in book.worksheets], source)
    return [sheet_of_rows(source.path, name, list(enumerate(grids[name], 1))) for name in names]


def _cell_value(cell: Any) -> Any:
    """A cell shown as 3.4% holds 0.034, and must not be divided again under a heading in per cent."""
    if type(cell.value) in (int, float) and cell.number_format.endswith("%"):
        return f"{cell.value * 100:.12e}%"
    return cell.value


def _parquet(path: Path, file: str) -> Sheet:
    import pyarrow.parquet as pq

    def batches() -> Iterator[list[pa.Array]]:
        with _opening(file), pq.ParquetFile(path) as parquet:
            yield from (batch.columns for batch in parquet.iter_batches(_PARQUET_ROWS))

    return sheet_of_batches(file, pq.read_schema(path).names, batches)
