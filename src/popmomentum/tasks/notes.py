"""The table `notes`, gathered from every source, stage and validation."""

from itertools import chain
from typing import Any

from popmomentum.catalog import TABLES
from popmomentum.frames.conform import conform
from popmomentum.tasks.arrow_files import read_frame
from popmomentum.tasks.stage import write_validated
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    notes = read_frame(list(chain(*task.inputs.values()))).drop_duplicates()
    write_validated(task, {"notes": conform(notes, TABLES["notes"])}, {})
    return {}
