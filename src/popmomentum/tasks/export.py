"""A table or a source's observations, merged from its shards into the files that are published."""

import json
from base64 import b64encode
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from popmomentum.catalog import TABLES, is_sharded
from popmomentum.tasks.arrow_files import read_about
from popmomentum.tasks.merge import WINDOW_ROWS, windows
from popmomentum.tasks.task import Task
from popmomentum.validation.result import merge_reports


def run(task: Task) -> dict[str, Any]:
    ((name, paths),) = task.inputs.items()
    parts = windows(paths, by_region=is_sharded(name) or name not in TABLES)
    first = next(parts)
    schema = _schema(first.schema, name, task)
    # Texts go in as dictionaries, which is quicker; the schema that is stored has readers take them as plain.
    with pq.ParquetWriter(task.outputs[0], first.schema.remove_metadata(), **_options(schema)) as parquet:
        for rows in chain([first], parts):
            parquet.write_table(pa.table(list(map(_canonical, rows.columns)), rows.column_names))
        parquet.add_key_value_metadata({**schema.metadata, b"ARROW:schema": b64encode(schema.serialize())})
    if name not in TABLES:
        return {}
    shards = list(map(read_about, paths))
    report = merge_reports([each["report"] for each in shards])
    for path, content in zip(task.outputs[1:], (shards[0]["suite"], report), strict=True):
        path.write_text(
            json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8", newline="\n"
        )
    warnings = sum(each["warnings"] for each in shards)
    return {"validation": {"passed": True, "rows": report["rows"], "warnings": warnings}}


def _options(schema: pa.Schema) -> dict[str, Any]:
    """A dictionary of numbers would take time, and save nothing that zstd does not."""
    return {
        "use_dictionary": [each.name for each in schema if each.type == pa.string()],
        "max_rows_per_page": WINDOW_ROWS,
        "write_batch_size": 65_536,
        "column_encoding": {
            each.name: "DELTA_BINARY_PACKED"
            for each in schema
            if each.name == "line" and each.type == pa.int32()
        },
        "write_statistics": ["region", "year"],
        "compression": "zstd",
        "compression_level": 1,
        "store_schema": False,
    }


def _canonical(column: pa.ChunkedArray) -> pa.Array:
    """In one piece, and with a dictionary that says nothing of the shards: the texts in use, as they come."""
    values = column.combine_chunks()
    if not pa.types.is_dictionary(values.type):
        return values
    if len(values.dictionary) == 1 and values.null_count < len(values):
        return values
    used = pc.unique(values.indices).drop_null()
    places = np.zeros(len(values.dictionary), dtype=np.int32)
    places[used.to_numpy()] = np.arange(len(used))
    return pa.DictionaryArray.from_arrays(pa.array(places).take(values.indices), values.dictionary.take(used))


def _schema(stored: pa.Schema, name: str, task: Task) -> pa.Schema:
    """Plain strings, with units and provenance in the metadata."""
    columns = {column.name: column for column in TABLES[name].columns} if name in TABLES else {}
    described = {key: {"unit": each.unit, "meaning": each.meaning} for key, each in columns.items()}
    fields = [
        pa.field(
            field.name, getattr(field.type, "value_type", field.type), metadata=described.get(field.name)
        )
        for field in stored
    ]
    units = {key: column.unit for key, column in columns.items() if column.unit}
    about = {"dataset": task.dataset, "table": name, "units": units, **task.arguments["lineage"]}
    return pa.schema(fields, {"popmomentum": json.dumps(about, ensure_ascii=False)})
