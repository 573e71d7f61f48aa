"""A project folder: its plans, which of their jobs are done, and doing the others."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from popmomentum.config.load import load_config
from popmomentum.errors import InputError
from popmomentum.pipeline.code import code_digest, package_version
from popmomentum.pipeline.jobs import Job, Task
from popmomentum.pipeline.plan import Plan
from popmomentum.pipeline.presentation import plan_presentation
from popmomentum.pipeline.record import build_manifest
from popmomentum.pipeline.store import Store
from popmomentum.pipeline.workers import Workers
from popmomentum.records.files import digest_of

CONFIG = "config.yaml"
CHANGED_MIDWAY = "The sources, config.yaml or results/ changed during the run. Run the same command again."


class Project:
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        self.datasets = load_config(path / CONFIG).datasets
        self.store = Store(self.path)
        self.workers = Workers()
        self._plans: dict[str, Plan] = {}

    def plan(self, dataset: str) -> Plan:
        """Made when first needed, so that one dataset's missing file does not hold up another's results."""
        if dataset not in self._plans:
            try:
                plan = Plan(self.path, dataset, self.datasets[dataset], self.store.digests)
            except InputError as error:
                raise InputError(f"Dataset {dataset}: {error}") from None
            plan_presentation(plan)
            self._plans[dataset] = plan
        return self._plans[dataset]

    def survey(self, jobs: Iterable[Job], check: bool) -> bool:
        """Take up the receipts of some jobs and of all before them. True if none is missing."""
        done = self.store.receipts
        steps = dict.fromkeys(step for job in jobs for step in job.ancestry)
        for step in steps:
            if step not in done and all(parent in done for parent in step.parents):
                self.store.find(step, self._key(step, self._arguments(step)), check)
        return all(step in done for step in steps)

    def perform(self, job: Job, forced: bool = False) -> bool:
        """Do a job. False if there was no need, as the jobs before it gave the same files as last time."""
        if not self.survey(job.parents, check=False):
            raise InputError(CHANGED_MIDWAY)
        plan, arguments = self.plan(job.dataset), self._arguments(job)
        key = self._key(job, arguments)
        if not forced and self.store.find(job, key, check=True):
            return False
        inputs = {name: list(map(self.store.path, pieces)) for name, pieces in job.needs.items()}
        draft = self.store.draft()
        try:
            task = Task(
                job.task, self.path, job.dataset, plan.settings, plan.shards, inputs, arguments, draft
            )
            facts = self.workers.run(task)
            if any(plan.source_digest(file) != plan.source_files[file]["sha256"] for file in job.sources):
                raise InputError(CHANGED_MIDWAY)
            self.store.commit(job, key, draft, facts)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
        return True

    def _arguments(self, job: Job) -> dict[str, Any]:
        """A job's own, and what it writes about the work before it."""
        plan, arguments = self.plan(job.dataset), dict(job.arguments)
        if job.product:
            arguments["files"] = job.product.files
        if job.task == "export":
            arguments["lineage"] = plan.lineage(job)
        if job.task == "page":
            drawn = {
                each.product.name: self.store.receipts[each]["facts"] for each in job.parents if each.product
            }
            arguments["figures"] = {name: facts for name, facts in drawn.items() if "title" in facts}
            arguments["manifest"] = build_manifest(plan, self.store.receipts, job.parents)
        return arguments

    def _key(self, job: Job, arguments: dict[str, Any]) -> str:
        receipts, plan = self.store.receipts, self.plan(job.dataset)
        inputs = {
            name: [receipts[by]["files"].get(file) for by, file in each] for name, each in job.needs.items()
        }
        sources = {file: plan.source_files[file]["sha256"] for file in job.sources}
        software = [code_digest(job.modules), *map(package_version, job.packages)]
        return digest_of([job.name, job.settings, arguments, inputs, sources, software])
