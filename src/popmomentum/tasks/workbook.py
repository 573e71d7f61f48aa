"""A dataset's summary tables as one Excel workbook."""

from typing import Any

from popmomentum.report.workbook import write_workbook
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    tables = {paths[0].stem: paths[0] for paths in task.inputs.values()}
    write_workbook(task.outputs[0], task.dataset, task.settings, tables)
    return {}
