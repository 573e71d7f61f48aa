"""A dataset's report."""

from typing import Any

from popmomentum.pipeline.jobs import Task
from popmomentum.report.page import report_page
from popmomentum.report.results import Results


def run(task: Task) -> dict[str, Any]:
    results = Results(task.arguments["manifest"], task.settings, task.inputs, task.arguments["figures"])
    (task.folder / task.arguments["files"][0]).write_text(
        report_page(results), encoding="utf-8", newline="\n"
    )
    return {}
