"""Summary tables as an Excel workbook, with a sheet that explains their columns."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import UTC, datetime
from io import BytesIO
from itertools import chain
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter
from xlsxwriter.utility import xl_range

from popmomentum.catalog import TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.report.flags import Flags
from popmomentum.report.sheet_rows import rows_as_xml

_MOST_ROWS = 200_000
_WARNINGS = "warnings"
_WARNINGS_MEANING = (
    "The warnings on this row's figures, from the sources, stages and checks behind the table; empty if none"
)
_WIDTHS = {"region": 28, "scenario": 28, "flow": 28, _WARNINGS: 80}


def write_workbook(
    path: Path, name: str, settings: Dataset, tables: Mapping[str, Path], flags: Flags
) -> None:
    sizes = {table: pq.read_metadata(file).num_rows for table, file in tables.items()}
    sheets = {
        table: _read_with_warnings(table, tables[table], flags)
        for table in tables
        if sizes[table] <= _MOST_ROWS
    }
    parts = {f"xl/worksheets/sheet{number}.xml": rows for number, rows in enumerate(sheets.values(), 2)}
    outline = ZipFile(_outline(name, settings, tables, sheets))
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=1) as book:
        for part in outline.namelist():
            text = outline.read(part)
            with book.open(part, "w") as file:
                file.writelines(_with_rows(text, parts[part]) if part in parts else [text])


def _read_with_warnings(table: str, file: Path, flags: Flags) -> pa.Table:
    rows = pq.read_table(file)
    texts = [" ".join(warnings) or None for warnings in flags.texts_by_row(table, rows.to_pandas())]
    return rows.append_column(_WARNINGS, pa.array(texts, pa.string()))


def _outline(name: str, settings: Dataset, tables: Iterable[str], sheets: Mapping[str, pa.Table]) -> BytesIO:
    """The workbook without the tables' rows."""
    with xlsxwriter.Workbook(outline := BytesIO(), {"in_memory": True}) as book:
        # A fixed date keeps the bytes the same for the same results.
        book.set_properties({"title": name, "created": datetime(2000, 1, 1, tzinfo=UTC)})
        bold, guide = book.add_format({"bold": True}), book.add_worksheet("columns")
        about = " ".join([f"{name}.", *["Constructed data."] * settings.constructed, settings.description])
        lines: list[tuple[str, ...]] = [(about,), (), ("sheet", "column", "meaning", "unit", "formula")]
        for table in tables:
            lines.append((table, "", TABLES[table].meaning))
            if table not in sheets:
                lines.append(
                    (table, "", f"Left out, as it has over {_MOST_ROWS:,} rows: see the folder tables/.")
                )
                continue
            lines += [
                (table, each.name, each.meaning, each.unit, each.formula) for each in TABLES[table].columns
            ]
            lines.append((table, _WARNINGS, _WARNINGS_MEANING))
            _write_header(book.add_worksheet(table), sheets[table], bold)
        for row, cells in enumerate(lines):
            for column, cell in enumerate(cells):
                guide.write_string(row, column, cell, bold if row <= 2 else None)
        for column, width in enumerate((22, 28, 80, 22, 80)):
            guide.set_column(column, column, width)
    return outline


def _write_header(sheet: Any, rows: pa.Table, bold: Any) -> None:
    for column, name in enumerate(rows.column_names):
        sheet.write_string(0, column, name, bold)
        sheet.set_column(column, column, _WIDTHS.get(name, max(11, len(name) + 3)))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), rows.num_columns - 1)


def _with_rows(sheet: bytes, rows: pa.Table) -> Iterator[bytes]:
    extent = f'<dimension ref="{xl_range(0, 0, len(rows), rows.num_columns - 1)}"/>'
    header, end, rest = re.sub(b"<dimension .*?>", extent.encode(), sheet).partition(b"</sheetData>")
    return chain([header], rows_as_xml(rows), [end, rest])
