"""One run: what it was asked for, its jobs' work, and publishing the outcome."""

import json
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from popmomentum.errors import InputError
from popmomentum.pipeline import paths
from popmomentum.pipeline.failure import LAST_FAILURE, report_failure
from popmomentum.pipeline.jobs import build_task, check_sources, is_done, is_drawn, read_logs
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.pipeline.presentation import find_step
from popmomentum.pipeline.project import Project
from popmomentum.pipeline.publish import NOTHING_DRAWN, Publication, has_text
from popmomentum.pipeline.record import build_manifest
from popmomentum.pipeline.summary import summarise
from popmomentum.records.files import write_atomically
from popmomentum.tasks.failure import FULL_DISK, JobError, as_job_error
from popmomentum.tasks.workers import WORKERS

_STOPPED_SHORT = (
    "Nothing was published, as --until or --omit-from stopped the run before that. The work is kept. "
    "To publish a stage's tables, name it as a target."
)


class Run:
    def __init__(self, project: Project) -> None:
        self.project = project
        self.asked: dict[str, list[Step]] = {}  # by dataset, the steps that the targets name
        self.named_figures: list[str] = []
        self.changed: set[str] = set()  # the datasets whose results it has changed
        self._errors: dict[str, list[JobError]] = {}  # these may not have reached a log

    def ask(self, dataset: str, steps: Iterable[Step] = ()) -> None:
        """Record that a dataset, and some of its steps, are among the targets."""
        self.asked[dataset] = list(dict.fromkeys([*self.asked.get(dataset, []), *steps]))

    @contextmanager
    def lock_folder(self, say: Callable[[str], None]) -> Iterator[None]:
        """Keep other runs out. The system frees the lock when the process ends, however it ends."""
        paths.WORK.mkdir(parents=True, exist_ok=True)
        lock = FileLock(paths.LOCK)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            say("Another run is using this folder. Waiting for it to end.")
            lock.acquire()
        try:
            self._tidy_work()
            yield
        finally:
            lock.release()

    def do_job(self, dataset: str, name: str, shard: int | None, rule_files: Iterable[str]) -> None:
        """Have a worker do one job of a step, and write its log."""
        log: dict[str, Any]
        try:
            plan = self.project.plan(dataset)
            step = find_step(plan, name)
            assert step
            task = build_task(plan, step, shard, rule_files)
            log = WORKERS.run(
                replace(task, arguments={**task.arguments, **_describe_work_before(plan, step)})
            )
            check_sources(plan, step)
            log["fingerprint"] = plan.fingerprint(step)
        except Exception as error:
            failure = as_job_error(error)
            log = {"message": failure.message, "details": failure.details}
            self._errors.setdefault(dataset, []).append(failure)
            raise failure from None
        finally:
            path = Path(paths.log(name).format(dataset=dataset, shard=shard))
            path.write_text(json.dumps(log, ensure_ascii=False), encoding="utf-8")

    def finish(self, all_or_none: bool, stops_short: bool, say: Callable[[str], None]) -> str:
        """Publish each dataset, say what was built, and return what went wrong: nothing if all went well.

        A run that `stops_short`, by --until or --omit-from, only completes what its jobs began to publish.
        """
        failures = []
        for dataset in self.project.datasets:
            if dataset not in self.asked and dataset not in self._errors:
                continue
            if failure := self._report_failure(dataset):
                failures.append(failure)
            if stops_short and dataset not in self.changed:
                continue
            try:
                if summary := self.publish(dataset, all_or_none):
                    say(summary)
            except InputError as error:
                failures.append(str(error))
        if stops_short:
            if not self.changed and not failures:
                say(_STOPPED_SHORT)
        else:
            failures = failures or self._list_empty_figures()
            if FULL_DISK not in failures:
                self.write_index()
                self.project.save()
        if self._has_new_report():
            say(f"Open {paths.INDEX} to read the reports.")
        return "\n\n".join(dict.fromkeys(failures))

    def publish(self, dataset: str, all_or_none: bool) -> str:
        """Publish the steps that were asked for and have passed. Return a summary if anything changed."""
        asked = self.asked.get(dataset)
        if not asked:
            return ""
        plan = self.project.plan(dataset)
        done = [step for step in asked if is_done(plan, step)]
        results = [step for step in done if step.artefact]
        if not results or (all_or_none and len(done) < len(asked)):
            return ""
        publication = Publication(plan, results, self.project.digests)
        if publication.install():
            self.changed.add(dataset)
        for folder in plan.locate(paths.work("shards")).glob("*"):
            if folder.name.isdigit() and int(folder.name) >= plan.shards.count:
                shutil.rmtree(folder)
        if dataset not in self.changed:
            return ""
        return summarise(publication.manifest, results, publication.list_outdated())

    def write_index(self) -> None:
        from popmomentum.report.index import render_index  # slow to import

        page = render_index(paths.RESULTS, self.project.datasets)
        if page is not None and not has_text(Path(paths.INDEX), page):
            write_atomically(Path(paths.INDEX), page, paths.SCRATCH)

    def _tidy_work(self) -> None:
        """Remove what earlier runs left behind."""
        # The last three hold the work of release 1.0, in another layout.
        for name in (paths.SCRATCH.name, "jobs", "run", "scratch"):
            if name not in self.project.datasets:
                shutil.rmtree(paths.WORK / name, ignore_errors=True)

    def _report_failure(self, dataset: str) -> str:
        """Return what to say of a dataset's failed jobs, if any. On a cluster, only their logs tell."""
        if fault := self.project.find_fault(dataset):
            return report_failure(dataset, [JobError(str(fault))])
        plan = self.project.plan(dataset)
        steps = dict.fromkeys(step for asked in self.asked.get(dataset, []) for step in asked.ancestry)
        logs = [log for step in steps for log in read_logs(plan, step)]
        errors = [JobError(log["message"], log["details"]) for log in logs if "message" in log]
        errors += self._errors.get(dataset, [])
        if errors:
            return report_failure(dataset, errors)
        (paths.RESULTS / dataset / LAST_FAILURE).unlink(missing_ok=True)
        return ""

    def _list_empty_figures(self) -> list[str]:
        """Return a message for each figure that was a target, and had nothing to show."""
        return [NOTHING_DRAWN.format(file=file) for file in self.named_figures if not Path(file).exists()]

    def _has_new_report(self) -> bool:
        return any(step.name == "report" for dataset in self.changed for step in self.asked[dataset])


def _describe_work_before(plan: Plan, step: Step) -> dict[str, Any]:
    """Return the arguments of a task that its fingerprint covers already, through the steps before it."""
    if step.task == "ingest":
        return {"inventory": plan.inventory}
    if step.task == "export":
        return {"lineage": plan.lineage(step)}
    if step.kind == "report":
        shown = list(step.inputs.values())
        drawn = [result for result in shown if result.kind == "figure" and is_drawn(plan, result)]
        figures = {figure.name: read_logs(plan, figure)[0]["facts"] for figure in drawn}
        return {"manifest": build_manifest(plan, shown), "figures": figures}
    return {}
