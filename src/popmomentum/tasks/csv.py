"""A table's CSV, from its Parquet file."""

from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from popmomentum.tasks.csv_files import append_csv
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    ((path, *_),) = task.inputs.values()
    texts = [field.name for field in pq.read_schema(path) if field.type == pa.string()]
    with pq.ParquetFile(path, read_dictionary=texts) as parquet, task.outputs[0].open("wb") as file:
        for group in range(parquet.num_row_groups):
            append_csv(parquet.read_row_group(group, use_threads=False), file, header=group == 0)
    return {}
