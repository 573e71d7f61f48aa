"""One stage, on one shard or on the whole dataset. Its tables are written only if they pass validation."""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

import pandas as pd

from popmomentum.catalog import STAGES, is_sharded
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.stages.runner import run_stage
from popmomentum.tasks.arrow_files import RegionFilter, read_input, write_frame
from popmomentum.tasks.failure import FailedValidation
from popmomentum.tasks.tally import tally_notes
from popmomentum.tasks.task import Task
from popmomentum.validation.suite import validate


class _Inputs(Mapping[str, pd.DataFrame]):
    """A stage's inputs. Each is read when it is first used, so a stage with nothing to do costs nothing."""

    def __init__(self, task: Task) -> None:
        self._paths = task.inputs
        self._read = cache(lambda name: read_input(name, task.inputs[name], _choose_regions(task, name)))

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self._read(name)

    def __contains__(self, name: object) -> bool:
        return name in self._paths

    def __iter__(self) -> Iterator[str]:
        return iter(self._paths)

    def __len__(self) -> int:
        return len(self._paths)


def run(task: Task) -> dict[str, Any]:
    inputs = _Inputs(task)
    tables, notes = run_stage(task.arguments["stage"], inputs, task.settings)
    notes = pd.concat([notes, *write_validated(task, tables, inputs)])[notes.columns]
    write_frame(notes, task.outputs[-1])
    return {"notes": tally_notes(notes)}


def write_validated(task: Task, tables: Tables, inputs: Inputs) -> list[pd.DataFrame]:
    """Write each table that passes, with its validation as metadata, and return their warnings."""
    warnings, related = [], ChainMap(tables, inputs)  # type: ignore[arg-type]
    for (name, frame), path in zip(tables.items(), task.outputs, strict=False):
        validation = validate(name, frame, related, task.settings.expectations.get(name, []))
        if not validation.passed:
            raise FailedValidation(validation.message, validation.report)
        metadata = {
            "report": validation.report,
            "suite": validation.suite,
            "warnings": len(validation.warnings),
        }
        write_frame(frame, path, metadata)
        warnings.append(validation.warnings)
    return warnings


def _choose_regions(task: Task, name: str) -> RegionFilter | None:
    """Return a test of which regions of an input the stage gets, or None for all that its files hold."""
    if task.shard is not None:
        if is_sharded(name) or "sources/" in name:
            return None
        return lambda region: task.shards.assign(region) == task.shard
    regions = STAGES[task.arguments["stage"]].reads_regions(task.settings)
    if regions is None:
        return None
    wanted = set(regions)
    for region in regions:
        wanted.update(task.settings.combine_regions.get(region, ()))
    return lambda region: region in wanted
