"""A dataset's explorer."""

from pathlib import Path
from typing import Any

from popmomentum.report.explorer import render_explorer
from popmomentum.tasks.report import open_results
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    page = render_explorer(open_results(task), Path(task.settings.map) if task.settings.map else None)
    task.outputs[0].write_text(page, encoding="utf-8", newline="\n")
    return {}
