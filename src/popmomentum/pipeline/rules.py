"""The words in which workflow/rules/ is written."""

from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from math import ceil
from pathlib import Path
from typing import Any

from snakemake.io import ancient, report, temp
from snakemake_interface_common.exceptions import WorkflowError

from popmomentum.catalog import MAKERS, STAGES, TABLES
from popmomentum.pipeline import paths
from popmomentum.pipeline.jobs import is_done, logs_of, places
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.pipeline.presentation import REPORT, step_for
from popmomentum.pipeline.publish import link
from popmomentum.pipeline.snakemake_patches import SnakemakePatches
from popmomentum.pipeline.targets import NAMED_TARGETS, published_with, step_of_file
from popmomentum.records.files import is_dated_in_future
from popmomentum.records.manifest import MANIFEST
from popmomentum.tasks.failure import as_job_error

Wildcards = Any
Files = Callable[[Wildcards], list[Any]]


def made(name: str) -> Any:
    """A stage's only table, if no other stage reads it, need not be kept beside its Parquet file."""
    is_last = name in TABLES and not any(name in stage.inputs for stage in STAGES.values())
    return (
        temp(paths.made(name))
        if is_last and name in MAKERS and len(MAKERS[name].makes) == 1
        else paths.made(name)
    )


def table(name: str) -> str:
    return paths.made(name)


def source(role: str) -> str:
    """A role's observations, with the notes of their reading."""
    return table(f"sources/{role}")


def notes(stage: str) -> str:
    return table(f"notes/{stage}")


class Rules:
    """The words that need the config. A step's name, such as `tables/{table}`, may have wildcards."""

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._snakemake = SnakemakePatches(workflow, config)
        self._run = self._snakemake.run
        self._project = self._run.project
        self.sized = {"mem_mb": self._megabytes, "runtime": self._minutes}

    def optional(self, *patterns: str, to: str | None = None) -> Files:
        """Inputs where the dataset has them; with `to`, only where the config has that stage use them.

        A stage that is not split by region gets every shard's file.
        """

        def files(wildcards: Wildcards) -> list[Any]:
            plan = self._project.plan(wildcards.dataset)
            had = set(map(paths.made, plan.steps[to].inputs if to else plan.makers))
            return [file for each in patterns if each in had for file in plan.expand(each, _shard(wildcards))]

        return files

    def every_shard(self, pattern: str) -> Files:
        return self.optional(pattern)

    def inputs_of(self, name: str) -> Files:
        """For a rule whose inputs differ from job to job."""

        def files(wildcards: Wildcards) -> list[Any]:
            if self._project.fault(wildcards.dataset):
                return []
            plan, step = self._step(name, wildcards)
            return list(dict.fromkeys(file for each in step.inputs for file in places(plan, step, each)))

        return files

    def raw_files(self, name: str) -> Files:
        """Ancient, as their content decides, through the fingerprint.

        Snakemake fails a job that has an input dated in the future, so it is not told of such a file.
        """

        def files(wildcards: Wildcards) -> list[Any]:
            sources = self._step(name, wildcards)[1].sources
            return [ancient(file) for file in sources if not is_dated_in_future(Path(file))]

        return files

    def fingerprint(self, name: str) -> Callable[[Wildcards], str]:
        def digest(wildcards: Wildcards) -> str:
            return str(
                self._project.fault(wildcards.dataset) or Plan.fingerprint(*self._step(name, wildcards))
            )

        return digest

    def run_step(
        self, name: str, inputs: Iterable[str], outputs: Iterable[str], wildcards: Wildcards
    ) -> None:
        with_values = name.format_map(dict(wildcards.items()))
        _plainly(self._run.perform, wildcards.dataset, with_values, _shard(wildcards), [*inputs, *outputs])

    def published_with(self, wildcards: Wildcards) -> list[Any]:
        plan = self._project.plan(wildcards.dataset)
        steps = published_with(plan, step_of_file(plan, wildcards.file))
        self._snakemake.ask(plan, steps)
        own = paths.ready(wildcards.file)
        return [file for each in steps if own not in each.outputs for file in plan.expand(each.outputs[0])]

    def publish_file(self, ready: str, final: str, wildcards: Wildcards) -> None:
        self._run.changed.add(wildcards.dataset)
        _plainly(link, ready, final)

    def write_manifest(self, wildcards: Wildcards) -> None:
        _plainly(self._run.publish, wildcards.dataset, False)

    def write_index(self) -> None:
        _plainly(self._run.write_index)

    def results(self, target: str) -> Files:
        """A named target's files, in every dataset, or in the one that the wildcards name."""

        def files(wildcards: Wildcards) -> list[Any]:
            datasets = [wildcards.dataset] if wildcards.get("dataset") else self._project.datasets
            return list(chain.from_iterable(self._results(dataset, target) for dataset in datasets))

        return files

    def records(self, wildcards: Wildcards) -> list[str]:
        """The manifests, and the index of the reports."""
        sound = [name for name in self._project.datasets if not self._project.fault(name)]
        manifests = [paths.published(MANIFEST).format(dataset=name) for name in sound]
        return [*manifests, paths.INDEX] if sound and not self._snakemake.together else []

    def reports(self, wildcards: Wildcards) -> list[str]:
        sound = (name for name in self._project.datasets if not self._project.fault(name))
        return [paths.published(REPORT).format(dataset=name) for name in sound]

    def _results(self, dataset: str, target: str) -> Iterable[Any]:
        yield paths.CHECKED.format(dataset=dataset)
        if self._project.fault(dataset):
            self._snakemake.ask_in_vain(dataset)
            return
        plan = self._project.plan(dataset)
        steps = [step for step in plan.results if step.kind in NAMED_TARGETS[target]]
        self._snakemake.ask(plan, [plan.steps["check_config"], *steps])
        for step in steps:
            if self._snakemake.together or not self._is_sure(plan, step):
                yield from plan.expand(step.outputs[0])
                continue
            for file in step.files:
                (final,) = plan.expand(paths.published(file))
                is_shown = file == REPORT or file.endswith(".png")
                yield report(final, category=dataset, labels={"result": step.name}) if is_shown else final

    def _is_sure(self, plan: Plan, step: Step) -> bool:
        """Only drawing tells if a figure has anything to show. Until then the manifest's job publishes it."""
        if step.kind != "figure" or not self._snakemake.is_working:
            return step.kind != "figure" or Path(*plan.expand(paths.published(step.files[0]))).exists()
        return is_done(plan, step) and "title" in logs_of(plan, step)[0]["facts"]

    def _step(self, name: str, wildcards: Wildcards) -> tuple[Plan, Step]:
        plan, name = self._project.plan(wildcards.dataset), name.format_map(dict(wildcards.items()))
        return plan, step_for(plan, name) or step_of_file(plan, name)

    def _megabytes(self, wildcards: Wildcards) -> int:
        plan = self._project.plan(wildcards.dataset)
        return 1000 + ceil(20 * plan.megabytes / plan.shards.count)

    def _minutes(self, wildcards: Wildcards) -> int:
        plan = self._project.plan(wildcards.dataset)
        return 10 + ceil(plan.megabytes / (1 if _shard(wildcards) is None else plan.shards.count) / 20)


def _shard(wildcards: Wildcards) -> int | None:
    return int(wildcards.shard) if wildcards.get("shard") else None


def _plainly(work: Callable[..., object], *arguments: Any) -> None:
    """Snakemake prints its own kind of error without a traceback."""
    try:
        work(*arguments)
    except Exception as error:
        raise WorkflowError(as_job_error(error).message) from None
