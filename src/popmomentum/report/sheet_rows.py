"""A table's rows as a worksheet's XML, a column at a time. Cell by cell takes ten times as long."""

import re
from collections.abc import Iterator
from xml.sax.saxutils import escape

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

_ROWS_AT_ONCE = 10_000
# ECMA-376 writes what XML cannot hold as _xHHHH_, and so too the start of a text that looks like that.
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def rows_as_xml(table: pa.Table) -> Iterator[bytes]:
    """From the second row on. A null has no cell, and a text stays text, whatever it looks like."""
    for first in range(0, len(table), _ROWS_AT_ONCE):
        rows = table.slice(first, _ROWS_AT_ONCE)
        numbers = pa.array(np.arange(len(rows)) + first + 2).cast(pa.string())
        cells = (
            _joined(f'<c r="{xl_col_to_name(index)}', numbers, *_content(column.combine_chunks()))
            for index, column in enumerate(rows.columns)
        )
        lines = _joined('<row r="', numbers, '">', *cells, "</row>", null_handling="skip")
        yield "".join(lines.to_pylist()).encode()


def _content(values: pa.Array) -> tuple[str, pa.Array, str]:
    if pa.types.is_string(values.type):
        encoded = values.dictionary_encode()
        texts = pa.array(map(_escaped, encoded.dictionary.to_pylist()), pa.string())
        return '" t="inlineStr"><is><t xml:space="preserve">', texts.take(encoded.indices), "</t></is></c>"
    if pa.types.is_boolean(values.type):
        return '" t="b"><v>', values.cast(pa.int8()).cast(pa.string()), "</v></c>"
    return '"><v>', values.cast(pa.string()), "</v></c>"


def _escaped(text: str) -> str:
    return escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", text))


def _joined(*parts: str | pa.Array, null_handling: str = "emit_null") -> pa.Array:
    return pc.binary_join_element_wise(*parts, "", null_handling=null_handling)
