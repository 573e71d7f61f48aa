"""The words in which workflow/rules/ is written."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from math import ceil
from pathlib import Path
from typing import Any

from snakemake.io import ancient, report, temp
from snakemake_interface_common.exceptions import WorkflowError

from popmomentum.catalog import MAKERS, STAGES, TABLES
from popmomentum.pipeline import paths
from popmomentum.pipeline.jobs import is_done, is_drawn, list_input_paths
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.pipeline.presentation import REPORT, find_step
from popmomentum.pipeline.publish import publish_file
from popmomentum.pipeline.snakemake_patches import SnakemakePatches
from popmomentum.pipeline.targets import NAMED_TARGETS, list_published_with, require_step
from popmomentum.records.files import is_dated_in_future
from popmomentum.records.manifest import MANIFEST
from popmomentum.tasks.failure import as_job_error

Wildcards = Any
Files = Callable[[Wildcards], list[Any]]


def made(name: str) -> Any:
    """Return a stage's output. Its only table, if no stage reads it, is not kept beside its Parquet file."""
    if name in TABLES and name in MAKERS and len(MAKERS[name].makes) == 1:
        is_read = any(name in stage.inputs for stage in STAGES.values())
        if not is_read:
            return temp(paths.made(name))
    return paths.made(name)


def table(name: str) -> str:
    """Return an earlier stage's table, as an input."""
    return paths.made(name)


def source(role: str) -> str:
    """Return a role's observations, with the notes of their reading, as an input."""
    return paths.made(f"sources/{role}")


def notes(stage: str) -> str:
    """Return an earlier stage's notes, as an input."""
    return paths.made(f"notes/{stage}")


class Rules:
    """The words that need the config. A step's name, such as `tables/{table}`, may have wildcards.

    Most return a function of a job's wildcards, as Snakemake takes for inputs and parameters.
    """

    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._snakemake = SnakemakePatches(workflow, config)
        self._run = self._snakemake.run
        self._project = self._run.project
        self.sized = {"mem_mb": self._estimate_megabytes, "runtime": self._estimate_minutes}

    def optional(self, pattern: str, to: str | None = None) -> Files:
        """Return an input where the dataset has it; with `to`, only where the config has that stage use it.

        A stage that is not split by region gets every shard's file.
        """

        def list_files(wildcards: Wildcards) -> list[Any]:
            plan = self._project.plan(wildcards.dataset)
            available = plan.steps[to].inputs if to else plan.makers
            if pattern in map(paths.made, available):
                return plan.expand(pattern, _get_shard(wildcards))
            return []

        return list_files

    def every_shard(self, pattern: str) -> Files:
        """Return all the parts of a table, for a job that looks over all regions."""
        return self.optional(pattern)

    def inputs_of(self, name: str) -> Files:
        """Return all the inputs of a step, for a rule whose inputs differ from job to job."""

        def list_files(wildcards: Wildcards) -> list[Any]:
            if self._project.find_fault(wildcards.dataset):
                return []
            plan, step = self._find_step(name, wildcards)
            files = []
            for input_name in step.inputs:
                files += list_input_paths(plan, step, input_name)
            return list(dict.fromkeys(files))

        return list_files

    def raw_files(self, name: str) -> Files:
        """Return a step's raw files. They are `ancient`, as their content decides, through the fingerprint.

        Snakemake fails a job that has an input dated in the future, so it is not told of such a file.
        """

        def list_files(wildcards: Wildcards) -> list[Any]:
            _, step = self._find_step(name, wildcards)
            return [ancient(file) for file in step.sources if not is_dated_in_future(Path(file))]

        return list_files

    def fingerprint(self, name: str) -> Callable[[Wildcards], str]:
        """Return a step's fingerprint or, where its dataset has no plan, the reason."""

        def compute(wildcards: Wildcards) -> str:
            if fault := self._project.find_fault(wildcards.dataset):
                return str(fault)
            plan, step = self._find_step(name, wildcards)
            return plan.fingerprint(step)

        return compute

    def run_step(
        self, name: str, inputs: Iterable[str], outputs: Iterable[str], wildcards: Wildcards
    ) -> None:
        """Do one job: the module of `tasks` that the step names, in a worker."""
        name = name.format_map(dict(wildcards.items()))
        with _hide_traceback():
            self._run.do_job(wildcards.dataset, name, _get_shard(wildcards), [*inputs, *outputs])

    def published_with(self, wildcards: Wildcards) -> list[Any]:
        """Return a finished file of each other step that is published with a result."""
        plan = self._project.plan(wildcards.dataset)
        steps = list_published_with(plan, require_step(plan, wildcards.file))
        self._snakemake.ask(plan, steps)
        files: list[Any] = []
        for step in steps:
            if wildcards.file not in step.files:
                files += map(ancient, plan.expand(step.outputs[0]))  # their dates say nothing of this one
        return files

    def publish_file(self, ready: str, final: str, wildcards: Wildcards) -> None:
        self._run.changed.add(wildcards.dataset)
        with _hide_traceback():
            publish_file(ready, final)

    def write_manifest(self, wildcards: Wildcards) -> None:
        with _hide_traceback():
            self._run.publish(wildcards.dataset, all_or_none=False)

    def write_index(self) -> None:
        with _hide_traceback():
            self._run.write_index()

    def results(self, target: str) -> Files:
        """Return a named target's files, in every dataset, or in the one that the wildcards name."""

        def list_files(wildcards: Wildcards) -> list[Any]:
            datasets = [wildcards.dataset] if wildcards.get("dataset") else self._project.datasets
            return [file for dataset in datasets for file in self._ask_for_results(dataset, target)]

        return list_files

    def records(self, wildcards: Wildcards) -> list[str]:
        """Return the manifests and the index of the reports, unless `popmomentum run` writes those."""
        manifests = self._list_in_every_dataset(MANIFEST)
        if not manifests or self._snakemake.publishes_at_end:
            return []
        return [*manifests, paths.INDEX]

    def reports(self, wildcards: Wildcards) -> list[str]:
        return self._list_in_every_dataset(REPORT)

    def _list_in_every_dataset(self, file: str) -> list[str]:
        planned = [name for name in self._project.datasets if not self._project.find_fault(name)]
        return [paths.published(file).format(dataset=name) for name in planned]

    def _ask_for_results(self, dataset: str, target: str) -> list[Any]:
        """Record a named target's steps in a dataset as asked for, and return their files."""
        files: list[Any] = [paths.CHECKED.format(dataset=dataset)]
        if self._project.find_fault(dataset):
            self._run.ask(dataset)
            return files
        plan = self._project.plan(dataset)
        steps = [step for step in plan.results if step.kind in NAMED_TARGETS[target]]
        self._snakemake.ask(plan, [plan.steps["check_config"], *steps])
        for step in steps:
            if self._snakemake.publishes_at_end or self._may_be_empty(plan, step):
                files += plan.expand(step.outputs[0])
                continue
            for file in step.files:
                final = paths.published(file).format(dataset=dataset)
                if file == REPORT or file.endswith(".png"):
                    final = report(final, category=dataset, labels={"result": step.name})
                files.append(final)
        return files

    def _may_be_empty(self, plan: Plan, step: Step) -> bool:
        """Return whether a step is a figure that may be blank. The manifest's job publishes those."""
        if step.kind != "figure":
            return False
        if self._snakemake.is_working:
            return not (is_done(plan, step) and is_drawn(plan, step))
        return not plan.locate(paths.published(step.files[0])).exists()

    def _find_step(self, name: str, wildcards: Wildcards) -> tuple[Plan, Step]:
        plan, name = self._project.plan(wildcards.dataset), name.format_map(dict(wildcards.items()))
        return plan, find_step(plan, name) or require_step(plan, name)

    def _estimate_megabytes(self, wildcards: Wildcards) -> int:
        plan = self._project.plan(wildcards.dataset)
        return 1000 + ceil(20 * plan.megabytes / plan.shards.count)

    def _estimate_minutes(self, wildcards: Wildcards) -> int:
        plan = self._project.plan(wildcards.dataset)
        megabytes = plan.megabytes
        if _get_shard(wildcards) is not None:
            megabytes /= plan.shards.count
        return 10 + ceil(megabytes / 20)


def _get_shard(wildcards: Wildcards) -> int | None:
    return int(wildcards.shard) if wildcards.get("shard") else None


@contextmanager
def _hide_traceback() -> Iterator[None]:
    """Turn any error into Snakemake's own kind, which it prints without a traceback."""
    try:
        yield
    except Exception as error:
        raise WorkflowError(as_job_error(error).message) from None
