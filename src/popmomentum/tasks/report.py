"""A dataset's report."""

from pathlib import Path
from typing import Any

from popmomentum.report.page import render_report
from popmomentum.report.results import Results
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    task.outputs[0].write_text(render_report(open_results(task)), encoding="utf-8", newline="\n")
    return {}


def open_results(task: Task) -> Results:
    """Return the finished tables and figures that a page shows, with their manifest."""
    files: dict[str, list[Path]] = {name.removeprefix("ready/"): paths for name, paths in task.inputs.items()}
    return Results(task.arguments["manifest"], task.settings, files, task.arguments["figures"])
