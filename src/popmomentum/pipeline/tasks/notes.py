"""The table `notes`, gathered from every source, stage and validation."""

from typing import Any

from popmomentum.catalog import TABLES
from popmomentum.frames.conform import conform
from popmomentum.pipeline.frames import read_frame
from popmomentum.pipeline.jobs import Task
from popmomentum.pipeline.tasks.stage import write_validated


def run(task: Task) -> dict[str, Any]:
    notes = conform(read_frame(task.inputs["notes"]).drop_duplicates(), TABLES["notes"])
    write_validated(task, {"notes": notes}, {})
    return {}
