"""A dataset's explorer."""

from pathlib import Path
from typing import Any

from popmomentum.report.explorer import explorer_page
from popmomentum.tasks.report import results_of
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    page = explorer_page(results_of(task), Path(task.settings.map) if task.settings.map else None)
    task.outputs[0].write_text(page, encoding="utf-8", newline="\n")
    return {}
