"""A job's task, and its log: the fingerprint that it ran under, its files' checksums, and what it found."""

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


def read_log(path: str) -> Log:
    """Return a job's log, which is empty if it is missing or damaged."""
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(Path(path).read_bytes()))
    return {}


def read_logs(plan: Plan, step: Step) -> list[Log]:
    """Return the logs of a step's jobs, one for each shard."""
    return [read_log(path) for path in plan.expand(paths.log(step.name))]


def is_done(plan: Plan, step: Step) -> bool:
    """Return whether all of a step's jobs have run on the present sources, settings and code."""
    return all(log.get("fingerprint") == plan.fingerprint(step) for log in read_logs(plan, step))


def is_drawn(plan: Plan, step: Step) -> bool:
    """Return whether a figure's job, which has run, found anything to draw."""
    return "title" in read_logs(plan, step)[0]["facts"]


def list_input_paths(plan: Plan, step: Step, name: str, shard: int | None = None) -> list[str]:
    """Return the paths of one of a step's inputs, for one shard or for all."""
    maker = step.inputs[name]
    patterns = [paths.made(name)] if maker.task == "stage" else maker.outputs
    return [path for pattern in patterns for path in plan.expand(pattern, shard)]


def build_task(plan: Plan, step: Step, shard: int | None, rule_files: Iterable[str]) -> Task:
    """Return a job's task for a worker. `rule_files` are the inputs and outputs that its rule names."""
    inputs = {name: list_input_paths(plan, step, name, shard) for name in step.inputs}
    outputs = [path for pattern in step.outputs for path in plan.expand(pattern, shard)]
    # The fingerprint is that of the step, so it would not cover a rule's other files.
    disputed = set(outputs).union(*inputs.values()) ^ (set(rule_files) - set(step.sources))
    if disputed:
        raise InputError(
            f"The rule for {step.name} and the catalog disagree on {', '.join(sorted(disputed))}. "
            "`make rules` writes the rules anew."
        )
    return Task(
        module=step.task,
        dataset=plan.name,
        settings=plan.settings,
        shards=plan.shards,
        shard=shard,
        inputs={name: _list_shard_files(plan, name, found, shard) for name, found in inputs.items()},
        outputs=list(map(Path, outputs)),
        is_result=bool(step.artefact),
        arguments=step.arguments,
    )


def check_sources(plan: Plan, step: Step) -> None:
    """Refuse a job's work if one of its raw files has changed since the run was planned."""
    for file in step.sources:
        if plan.source_digest(file) != plan.lineage(step)["sources"][file]:
            raise InputError(f"{file} changed during the run. Run the same command again.")


def _list_shard_files(plan: Plan, name: str, input_paths: Sequence[str], shard: int | None) -> list[Path]:
    """Return an input's files. A source's lie in a folder, as its rule does not know the number of shards."""
    if not name.removeprefix("notes/").startswith("sources/"):
        return list(map(Path, input_paths))
    shards = range(plan.shards.count) if shard is None else [shard]
    return [shard_file(Path(input_paths[0]), number, name.startswith("notes/")) for number in shards]
