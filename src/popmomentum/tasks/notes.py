"""The table `notes`, gathered from every source, stage and validation."""

from typing import Any

from popmomentum.stages.coverage.notes import gather_notes
from popmomentum.tasks.arrow_files import read_frame
from popmomentum.tasks.stage import write_validated
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    files = [file for name, paths in task.inputs.items() if name.startswith("notes/") for file in paths]
    tables = {name: read_frame(paths) for name, paths in task.inputs.items() if not name.startswith("notes/")}
    write_validated(task, {"notes": gather_notes(read_frame(files), tables, task.settings.projection)}, {})
    return {}
