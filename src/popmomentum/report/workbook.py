"""Summary tables as an Excel workbook, with a sheet that explains their columns."""

from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq
import xlsxwriter

from popmomentum.catalog import TABLES
from popmomentum.config.dataset import Dataset

_MOST_ROWS = 200_000
# Text stays text, whatever it looks like.
_OPTIONS = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}


def write_workbook(path: Path, name: str, settings: Dataset, tables: Mapping[str, Path]) -> None:
    with xlsxwriter.Workbook(path, _OPTIONS) as book:
        # A fixed date keeps the bytes the same for the same results.
        book.set_properties({"title": name, "created": datetime(2000, 1, 1, tzinfo=UTC)})
        bold, guide = book.add_format({"bold": True}), book.add_worksheet("columns")
        about = " ".join([f"{name}.", *["Constructed data."] * settings.constructed, settings.description])
        lines: list[tuple[str, ...]] = [(about,), (), ("sheet", "column", "meaning", "unit", "formula")]
        for table, file in tables.items():
            lines.append((table, "", TABLES[table].meaning))
            if pq.read_metadata(file).num_rows > _MOST_ROWS:
                lines.append(
                    (table, "", f"Left out, as it has over {_MOST_ROWS:,} rows: see the folder tables/.")
                )
                continue
            lines += [
                (table, each.name, each.meaning, each.unit, each.formula) for each in TABLES[table].columns
            ]
            _write_table(book.add_worksheet(table), pq.read_table(file).to_pydict(), bold)
        for row, cells in enumerate(lines):
            for column, cell in enumerate(cells):
                guide.write_string(row, column, cell, bold if row <= 2 else None)
        for column, width in enumerate((22, 28, 80, 22, 80)):
            guide.set_column(column, column, width)


def _write_table(sheet: Any, columns: dict[str, list[Any]], bold: Any) -> None:
    writers = {
        str: sheet.write_string,
        bool: sheet.write_boolean,
        int: sheet.write_number,
        float: sheet.write_number,
    }
    for column, (name, values) in enumerate(columns.items()):
        sheet.write_string(0, column, name, bold)
        sheet.set_column(
            column, column, 28 if name in ("region", "scenario", "flow") else max(11, len(name) + 3)
        )
        for row, value in enumerate(values, 1):
            if value is not None:
                writers[type(value)](row, column, value)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(values), len(columns) - 1)
