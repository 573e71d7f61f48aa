"""A dataset's report."""

from pathlib import Path
from typing import Any

from popmomentum.report.page import report_page
from popmomentum.report.results import Results
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    task.outputs[0].write_text(report_page(results_of(task)), encoding="utf-8", newline="\n")
    return {}


def results_of(task: Task) -> Results:
    files: dict[str, list[Path]] = {name.removeprefix("ready/"): paths for name, paths in task.inputs.items()}
    return Results(task.arguments["manifest"], task.settings, files, task.arguments["figures"])
