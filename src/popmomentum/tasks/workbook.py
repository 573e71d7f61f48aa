"""A dataset's summary tables as one Excel workbook."""

from typing import Any

import pyarrow.parquet as pq

from popmomentum.report.flags import Flags
from popmomentum.report.workbook import write_workbook
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    tables = task.exported
    warnings = pq.read_table(tables.pop("notes"), filters=[("kind", "==", "warning")]).to_pandas()
    flags = Flags(warnings, task.arguments["stages_behind"], task.settings)
    write_workbook(task.outputs[0], task.dataset, task.settings, tables, flags)
    return {}
