"""One run: what it was asked for, its jobs' work, and publishing the outcome."""

import json
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from popmomentum.errors import InputError
from popmomentum.pipeline import paths
from popmomentum.pipeline.failure import LAST_FAILURE, describe_failure
from popmomentum.pipeline.jobs import check_sources, is_done, logs_of, task_for
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.pipeline.presentation import step_for
from popmomentum.pipeline.project import Project
from popmomentum.pipeline.publish import Publication, holds, nothing_drawn
from popmomentum.pipeline.record import build_manifest
from popmomentum.pipeline.summary import summarise
from popmomentum.records.files import is_dated_in_future, write_atomically
from popmomentum.tasks.failure import FULL_DISK, JobError, as_job_error
from popmomentum.tasks.workers import WORKERS

_STOPPED_SHORT = (
    "Nothing was published, as --until or --omit-from stopped the run before that. The work is kept. "
    "To publish a stage's tables, name it as a target."
)


class Run:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.asked: dict[str, dict[Step, None]] = {}
        self.unsaved: dict[str, list[JobError]] = {}  # errors that may not have reached a log
        self.named_figures: list[str] = []
        self.changed: set[str] = set()

    @contextmanager
    def alone(self, say: Callable[[str], None]) -> Iterator[None]:
        """Take the folder. The system frees the lock when the process ends, however it ends."""
        paths.WORK.mkdir(parents=True, exist_ok=True)
        lock = FileLock(paths.LOCK)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            say("Another run is using this folder. Waiting for it to end.")
            lock.acquire()
        try:
            # The others hold the work of release 1.0, in another layout.
            for name in {paths.SCRATCH.name, "jobs", "run", "scratch"} - self.project.datasets.keys():
                shutil.rmtree(paths.WORK / name, ignore_errors=True)
            # Snakemake fails a job whose output is older than an input.
            for path in filter(is_dated_in_future, paths.WORK.rglob("*")):
                os.utime(path)
            yield
        finally:
            lock.release()

    def perform(self, dataset: str, name: str, shard: int | None, files: Iterable[str]) -> None:
        """Do one job, and write its log."""
        log: dict[str, Any]
        try:
            plan = self.project.plan(dataset)
            step = step_for(plan, name)
            assert step
            log = WORKERS.run(task_for(plan, step, shard, files, **self._arguments(plan, step)))
            check_sources(plan, step)
            log["fingerprint"] = plan.fingerprint(step)
        except Exception as error:
            failure = as_job_error(error)
            log = {"message": failure.message, "details": failure.details}
            self.unsaved.setdefault(dataset, []).append(failure)
            raise failure from None
        finally:
            path = Path(paths.log(name).format(dataset=dataset, shard=shard))
            path.write_text(json.dumps(log, ensure_ascii=False), encoding="utf-8")

    def finish(self, whole: bool, stops_short: bool, say: Callable[[str], None]) -> str:
        """Publish, and say what was built. What went wrong is returned."""
        failures = []
        for dataset in filter({*self.asked, *self.unsaved}.__contains__, self.project.datasets):
            failures.append(self._failure(dataset))
            if stops_short and dataset not in self.changed:
                continue
            try:
                summary = self.publish(dataset, whole)
            except InputError as error:
                failures.append(str(error))
                continue
            if summary:
                say(summary)
        if not stops_short and not any(failures):
            failures = [str(nothing_drawn(file)) for file in self.named_figures if not Path(file).exists()]
        if stops_short and not self.changed and not any(failures):
            say(_STOPPED_SHORT)
        if not stops_short and FULL_DISK not in failures:
            self.write_index()
            self.project.save()
        if any(step.name == "report" for name in self.changed for step in self.asked[name]):
            say(f"Open {paths.INDEX} to read the reports.")
        return "\n\n".join(filter(None, dict.fromkeys(failures)))

    def publish(self, dataset: str, whole: bool) -> str:
        """Publish what has passed, or with `whole` nothing unless all has. The summary is returned."""
        if not self.asked.get(dataset):
            return ""
        plan = self.project.plan(dataset)
        done = [step for step in self.asked[dataset] if is_done(plan, step)]
        steps = [
            step for step in done if step.artefact and (not whole or len(done) == len(self.asked[dataset]))
        ]
        if not steps:
            return ""
        publication = Publication(plan, steps, self.project.digests)
        if publication.install():
            self.changed.add(dataset)
        for folder in Path(*plan.expand(paths.work("shards"))).glob("*"):
            if folder.name.isdigit() and int(folder.name) >= plan.shards.count:
                shutil.rmtree(folder)
        return (
            summarise(publication.manifest, steps, publication.outdated()) if dataset in self.changed else ""
        )

    def _failure(self, dataset: str) -> str:
        """What to say of a dataset's failed jobs. On a cluster, only their logs know of them."""
        if fault := self.project.fault(dataset):
            return describe_failure(dataset, [JobError(str(fault))])
        plan = self.project.plan(dataset)
        steps = dict.fromkeys(each for step in self.asked.get(dataset, ()) for each in step.ancestry)
        logs = [log for step in steps for log in logs_of(plan, step)]
        errors = [JobError(log["message"], log["details"]) for log in logs if "message" in log]
        if errors := errors + self.unsaved.get(dataset, []):
            return describe_failure(dataset, errors)
        (paths.RESULTS / dataset / LAST_FAILURE).unlink(missing_ok=True)
        return ""

    def write_index(self) -> None:
        from popmomentum.report.index import index_page

        page = index_page(paths.RESULTS, self.project.datasets)
        if page is not None and not holds(Path(paths.INDEX), page):
            write_atomically(Path(paths.INDEX), page, paths.SCRATCH)

    def _arguments(self, plan: Plan, step: Step) -> dict[str, Any]:
        """What a job is told of the work before it."""
        if step.task == "ingest":
            return {"inventory": plan.inventory}
        if step.task == "export":
            return {"lineage": plan.lineage(step)}
        if step.kind != "report":
            return {}
        shown = list(step.inputs.values())
        facts = {each.name: logs_of(plan, each)[0]["facts"] for each in shown if each.kind == "figure"}
        drawn = {name: each for name, each in facts.items() if "title" in each}
        return {"manifest": build_manifest(plan, shown), "figures": drawn}
