"""Writing CSV that keeps every digit and that a spreadsheet cannot take for formulas."""

from pathlib import Path
from typing import BinaryIO

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

_FORMULA_START = r"^([=+\-@\t\r])"


def write_csv(rows: pd.DataFrame | pa.Table, path: Path) -> None:
    with path.open("wb") as file:
        append_csv(rows, file, header=True)


def append_csv(rows: pd.DataFrame | pa.Table, file: BinaryIO, header: bool) -> None:
    """Write rows to an open file. Text that starts as a formula does gets an apostrophe in front."""
    table = pa.Table.from_pandas(rows, preserve_index=False) if isinstance(rows, pd.DataFrame) else rows
    names = _escape_formulas(pa.array(table.column_names, pa.string())).to_pylist()
    safe = pa.table([_escape_formulas(column.combine_chunks()) for column in table.columns], names)
    pyarrow.csv.write_csv(safe, file, pyarrow.csv.WriteOptions(include_header=header))


def _escape_formulas(values: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(values.type):
        return _escape_formulas(values.dictionary).take(values.indices)
    if pa.types.is_string(values.type) or pa.types.is_large_string(values.type):
        return pc.replace_substring_regex(values, _FORMULA_START, r"'\1")
    return values
