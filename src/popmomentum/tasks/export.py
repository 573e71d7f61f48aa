"""A table or a source's observations, merged from its shards into the files that are published."""

import json
from base64 import b64encode
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from popmomentum.catalog import TABLES, is_sharded
from popmomentum.tasks.arrow_files import read_metadata
from popmomentum.tasks.merge import WINDOW_ROWS, merge_shards
from popmomentum.tasks.task import Task
from popmomentum.validation.result import merge_reports


def run(task: Task) -> dict[str, Any]:
    ((name, paths),) = task.inputs.items()
    _write_parquet(task, name, paths)
    if name not in TABLES:
        return {}
    validations = [read_metadata(path) for path in paths]
    report = merge_reports([shard["report"] for shard in validations])
    _, suite_file, report_file = task.outputs
    _write_json(suite_file, validations[0]["suite"])
    _write_json(report_file, report)
    warnings = sum(shard["warnings"] for shard in validations)
    return {"validation": {"passed": True, "rows": report["rows"], "warnings": warnings}}


def _write_json(path: Path, content: Any) -> None:
    path.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8", newline="\n")


def _write_parquet(task: Task, name: str, paths: list[Path]) -> None:
    parts = merge_shards(paths, by_region=is_sharded(name) or name not in TABLES)
    first = next(parts)
    schema = _describe_schema(first.schema, name, task)
    # Texts go in as dictionaries, which is quicker; the schema that is stored has readers take them as plain.
    with pq.ParquetWriter(
        task.outputs[0], first.schema.remove_metadata(), **_choose_options(schema)
    ) as parquet:
        for rows in chain([first], parts):
            parquet.write_table(pa.table(list(map(_canonicalise, rows.columns)), rows.column_names))
        parquet.add_key_value_metadata({**schema.metadata, b"ARROW:schema": b64encode(schema.serialize())})


def _choose_options(schema: pa.Schema) -> dict[str, Any]:
    """Return the writer's options. A dictionary of numbers would save nothing that zstd does not."""
    encodings = {}
    if "line" in schema.names and schema.field("line").type == pa.int32():
        encodings["line"] = "DELTA_BINARY_PACKED"
    return {
        "use_dictionary": [field.name for field in schema if field.type == pa.string()],
        "max_rows_per_page": WINDOW_ROWS,
        "write_batch_size": 65_536,
        "column_encoding": encodings,
        "write_statistics": ["region", "year"],
        "compression": "zstd",
        "compression_level": 1,
        "store_schema": False,
    }


def _canonicalise(column: pa.ChunkedArray) -> pa.Array:
    """Return a column in one piece, whose dictionary has just the texts in use, whatever the shards."""
    values = column.combine_chunks()
    if not pa.types.is_dictionary(values.type):
        return values
    if len(values.dictionary) == 1 and values.null_count < len(values):
        return values
    used = pc.unique(values.indices).drop_null()
    new_codes = np.zeros(len(values.dictionary), dtype=np.int32)
    new_codes[used.to_numpy()] = np.arange(len(used))
    return pa.DictionaryArray.from_arrays(
        pa.array(new_codes).take(values.indices), values.dictionary.take(used)
    )


def _describe_schema(stored: pa.Schema, name: str, task: Task) -> pa.Schema:
    """Return the schema that readers see: plain strings, with units and provenance in the metadata."""
    columns = {column.name: column for column in TABLES[name].columns} if name in TABLES else {}
    described = {key: {"unit": column.unit, "meaning": column.meaning} for key, column in columns.items()}
    fields = [
        pa.field(
            field.name, getattr(field.type, "value_type", field.type), metadata=described.get(field.name)
        )
        for field in stored
    ]
    units = {key: column.unit for key, column in columns.items() if column.unit}
    about = {"dataset": task.dataset, "table": name, "units": units, **task.arguments["lineage"]}
    return pa.schema(fields, {"popmomentum": json.dumps(about, ensure_ascii=False)})
