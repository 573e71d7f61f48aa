"""One stage, on one shard or on the whole dataset. Its tables are written only if they pass validation."""

import json
from collections.abc import Callable
from typing import Any

import pandas as pd

from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.pipeline.failure import FailedValidation
from popmomentum.pipeline.frames import read_input, write_frame
from popmomentum.pipeline.jobs import Task
from popmomentum.pipeline.tally import tally_notes
from popmomentum.stages.runner import run_stage
from popmomentum.validation.suite import validate


def run(task: Task) -> dict[str, Any]:
    inputs = {name: read_input(name, paths, _wanted(task, name)) for name, paths in task.inputs.items()}
    tables, notes = run_stage(task.arguments["stage"], inputs, task.settings)
    warnings = write_validated(task, tables, inputs)
    all_warnings = pd.concat([notes[:0], *warnings.values()])[notes.columns]
    write_frame(notes, task.folder / "notes.arrow")
    write_frame(all_warnings, task.folder / "warnings.arrow")
    counts = {name: len(each) for name, each in warnings.items()}
    return {"notes": tally_notes(pd.concat([notes, all_warnings])), "warnings": counts}


def write_validated(task: Task, tables: Tables, inputs: Inputs) -> Tables:
    """Each table's warnings."""
    warnings = {}
    for name, frame in tables.items():
        validation = validate(name, frame, {**inputs, **tables})
        if not validation.passed:
            raise FailedValidation(validation.message, validation.report)
        write_frame(frame, task.folder / f"{name}.arrow")
        (task.folder / f"{name}.json").write_text(json.dumps(validation.report))
        warnings[name] = validation.warnings
    return warnings


def _wanted(task: Task, name: str) -> Callable[[str], bool] | None:
    """Which regions of an input the stage gets; None for all that its files hold."""
    if name in task.arguments.get("unsplit", ()):
        return lambda region: task.shards.of(region) == task.arguments["shard"]
    if (regions := task.arguments.get("regions")) is None:
        return None
    members = (member for region in regions for member in task.settings.combine_regions.get(region, ()))
    return {*regions, *members}.__contains__
