"""A dataset's summary tables as one Excel workbook."""

from typing import Any

from popmomentum.report.workbook import write_workbook
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    write_workbook(task.outputs[0], task.dataset, task.settings, task.exported)
    return {}
