"""Doing a job, and its log: the fingerprint that it ran under, its files' checksums, and what it found."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from popmomentum.errors import InputError
from popmomentum.pipeline import paths
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.tasks.task import Task, shard_file

Log = dict[str, Any]
_CHANGED_MIDWAY = "{} changed during the run. Run the same command again."


def read_log(path: str) -> Log:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(Path(path).read_bytes()))
    return {}


def logs_of(plan: Plan, step: Step) -> list[Log]:
    """One for each shard."""
    return [read_log(path) for path in plan.expand(paths.log(step.name))]


def is_done(plan: Plan, step: Step) -> bool:
    return all(log.get("fingerprint") == plan.fingerprint(step) for log in logs_of(plan, step))


def places(plan: Plan, step: Step, name: str, shard: int | None = None) -> list[str]:
    """Where one of a step's inputs lies."""
    patterns = [paths.made(name)] if step.inputs[name].task == "stage" else step.inputs[name].outputs
    return [path for pattern in patterns for path in plan.expand(pattern, shard)]


def task_for(plan: Plan, step: Step, shard: int | None, given: Iterable[str], **arguments: Any) -> Task:
    """`given` are the files that the rule names. Its fingerprint is right only if they are the step's."""
    inputs = {name: places(plan, step, name, shard) for name in step.inputs}
    outputs = [path for pattern in step.outputs for path in plan.expand(pattern, shard)]
    if odd := set(outputs).union(*inputs.values()) ^ (set(given) - set(step.sources)):
        raise InputError(f"The rule for {step.name} and the catalog disagree on {', '.join(sorted(odd))}.")
    return Task(
        step.task,
        plan.name,
        plan.settings,
        plan.shards,
        shard,
        {name: _by_shard(plan, name, found, shard) for name, found in inputs.items()},
        list(map(Path, outputs)),
        bool(step.artefact),
        {**step.arguments, **arguments},
    )


def check_sources(plan: Plan, step: Step) -> None:
    for file in step.sources:
        if plan.source_digest(file) != plan.lineage(step)["sources"][file]:
            raise InputError(_CHANGED_MIDWAY.format(file))


def _by_shard(plan: Plan, name: str, found: Sequence[str], shard: int | None) -> list[Path]:
    """A source's observations are a folder, since the number of shards is not known to the rule."""
    if not name.removeprefix("notes/").startswith("sources/"):
        return list(map(Path, found))
    shards = range(plan.shards.count) if shard is None else [shard]
    return [shard_file(Path(found[0]), each, name.startswith("notes/")) for each in shards]
