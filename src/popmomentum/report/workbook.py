"""Summary tables as an Excel workbook, with a sheet that explains their columns."""

from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
import xlsxwriter

from popmomentum.catalog import TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.report.flags import Flags

_MOST_ROWS = 200_000
_WARNINGS = "warnings"
_WARNINGS_MEANING = (
    "The warnings on this row's figures, from the sources, stages and checks behind the table; empty if none"
)
_WIDTHS = {"region": 28, "scenario": 28, "flow": 28, _WARNINGS: 80}
_GUIDE_WIDTHS = (22, 28, 80, 22, 80)
_GUIDE_HEADER_ROWS = 3


def write_workbook(
    path: Path, name: str, settings: Dataset, tables: Mapping[str, Path], flags: Flags
) -> None:
    """Write a sheet for each of the Parquet files in `tables` that is short enough."""
    shown = [table for table, file in tables.items() if pq.read_metadata(file).num_rows <= _MOST_ROWS]
    with xlsxwriter.Workbook(path, {"constant_memory": True, "nan_inf_to_errors": True}) as book:
        # A fixed date keeps the bytes the same for the same results.
        book.set_properties({"title": name, "created": datetime(2000, 1, 1, tzinfo=UTC)})
        bold = book.add_format({"bold": True})
        lines = _explain_columns(name, settings, list(tables), shown)
        _write_guide(book.add_worksheet("columns"), lines, bold)
        for table in shown:
            _write_table(book.add_worksheet(table), _read_with_warnings(table, tables[table], flags), bold)


def _explain_columns(
    name: str, settings: Dataset, tables: list[str], shown: list[str]
) -> list[tuple[str, ...]]:
    """Return the rows of the sheet `columns`."""
    about = f"{name}. Constructed data." if settings.constructed else f"{name}."
    lines: list[tuple[str, ...]] = [
        (f"{about} {settings.description}",),
        (),
        ("sheet", "column", "meaning", "unit", "formula"),
    ]
    for table in tables:
        lines.append((table, "", TABLES[table].meaning))
        if table not in shown:
            lines.append(
                (table, "", f"Left out, as it has over {_MOST_ROWS:,} rows: see the folder tables/.")
            )
            continue
        for column in TABLES[table].columns:
            lines.append((table, column.name, column.meaning, column.unit, column.formula))
        lines.append((table, _WARNINGS, _WARNINGS_MEANING))
    return lines


def _write_guide(sheet: Any, lines: list[tuple[str, ...]], bold: Any) -> None:
    for column, width in enumerate(_GUIDE_WIDTHS):
        sheet.set_column(column, column, width)
    for row, cells in enumerate(lines):
        for column, cell in enumerate(cells):
            sheet.write_string(row, column, cell, bold if row < _GUIDE_HEADER_ROWS else None)


def _read_with_warnings(table: str, file: Path, flags: Flags) -> pa.Table:
    rows = pq.read_table(file)
    texts = [" ".join(warnings) or None for warnings in flags.find_texts_by_row(table, rows.to_pandas())]
    return rows.append_column(_WARNINGS, pa.array(texts, pa.string()))


def _write_table(sheet: Any, rows: pa.Table, bold: Any) -> None:
    """Fill a sheet. A null has no cell, and a text stays text, whatever it looks like."""
    for column, name in enumerate(rows.column_names):
        sheet.write_string(0, column, name, bold)
        sheet.set_column(column, column, _WIDTHS.get(name, max(11, len(name) + 3)))
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), rows.num_columns - 1)
    for row, values in enumerate(zip(*rows.to_pydict().values(), strict=True), start=1):
        for column, value in enumerate(values):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif value is not None:
                sheet.write_number(row, column, value)
