"""A dataset's summary tables as one Excel workbook."""

from typing import Any

from popmomentum.pipeline.jobs import Task
from popmomentum.report.workbook import write_workbook


def run(task: Task) -> dict[str, Any]:
    tables = {name: path for name, (path,) in task.inputs.items()}
    write_workbook(task.folder / task.arguments["files"][0], task.dataset, task.settings, tables)
    return {}
