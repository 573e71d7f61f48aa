"""A table or a source's observations, merged from its shards into the files that are published."""

import json
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from popmomentum.catalog import STAGES, TABLES
from popmomentum.pipeline.csv_files import append_csv
from popmomentum.pipeline.jobs import Task
from popmomentum.pipeline.merge import windows
from popmomentum.validation.result import merge_reports

_BY_REGION = {table for stage in STAGES.values() if stage.by_region for table in stage.makes}


def run(task: Task) -> dict[str, Any]:
    name = next(iter(task.inputs))
    paths = {Path(file).suffix: task.folder / file for file in task.arguments["files"]}
    for path in paths.values():
        path.parent.mkdir(exist_ok=True)
    parts = windows(task.inputs[name], by_region=name in _BY_REGION or name not in TABLES)
    first = next(parts)
    schema = _schema(first.schema, name, task)
    # Measured values seldom repeat, so a dictionary of them costs time and saves nothing.
    repeating = [field.name for field in schema if field.type != pa.float64()]
    with ExitStack() as stack:
        parquet = stack.enter_context(pq.ParquetWriter(paths[".parquet"], schema, use_dictionary=repeating))
        csv = stack.enter_context(paths[".csv"].open("wb")) if ".csv" in paths else None
        for rows in chain([first], parts):
            parquet.write_table(rows.cast(schema).combine_chunks())
            if csv:
                append_csv(rows, csv, header=rows is first)
    if ".json" not in paths:
        return {}
    report = merge_reports([json.loads(path.read_bytes()) for path in task.inputs["reports"]])
    text = json.dumps(report, indent=1, ensure_ascii=False)
    paths[".json"].write_text(text + "\n", encoding="utf-8", newline="\n")
    return {"rows": report["rows"]}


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
