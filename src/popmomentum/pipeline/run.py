"""One run: what it was asked for, what of that is left to do, and publishing the outcome."""

import shutil
from collections.abc import Callable
from pathlib import Path

from filelock import FileLock, Timeout

from popmomentum.errors import InputError
from popmomentum.pipeline.failure import LAST_FAILURE
from popmomentum.pipeline.jobs import Job
from popmomentum.pipeline.markers import RUN
from popmomentum.pipeline.presentation import INDEX
from popmomentum.pipeline.project import CHANGED_MIDWAY, Project
from popmomentum.pipeline.publish import Publication
from popmomentum.pipeline.store import RESULTS
from popmomentum.pipeline.summary import summarise
from popmomentum.pipeline.targets import requested_jobs
from popmomentum.records.files import write_atomically
from popmomentum.report.index import index_page


class Run:
    def __init__(self, project: Project, targets: list[str], say: Callable[[str], None]) -> None:
        self._project, self._targets, self._say = project, targets, say
        self._lock = FileLock(project.store.root / "lock", thread_local=False)
        self.requests = requested_jobs(project, targets)
        self.forced: set[Job] = set()
        self.pending: set[Job] = set()
        self.unpublished: list[str] = []
        self.has_work = False

    def begin(self) -> None:
        """Take the folder for this run. The system frees the lock when the process ends, however it ends."""
        store = self._project.store
        store.root.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            self._say("Another run is using this folder. Waiting for it to end.")
            self._lock.acquire()
        for leftover in (self._project.path / RUN, store.scratch):
            shutil.rmtree(leftover, ignore_errors=True)

    def survey(self, is_forced: Callable[[Job], bool]) -> None:
        for dataset, jobs in self.requests.items():
            self._project.survey(jobs, check=self._lock.is_locked)
            for step in dict.fromkeys(step for job in jobs for step in job.ancestry):
                if is_forced(step):
                    self.forced.add(step)
                is_done = step in self._project.store.receipts and step not in self.forced
                if not is_done or not self.pending.isdisjoint(step.parents):
                    self.pending.add(step)
            if (
                not self.pending.isdisjoint(jobs)
                or not Publication(self._project, dataset, jobs).is_in_place()
            ):
                self.unpublished.append(dataset)
        for job in self.pending:
            self._project.store.receipts.pop(job, None)
        self.has_work = bool(self.unpublished) or self._new_index() is not None
        if self._lock.is_locked and not self.has_work:
            self._check_targets()
            self._tidy()

    def publish(self, dataset: str) -> None:
        jobs = self.requests[dataset]
        if not self._project.survey(jobs, check=False):
            raise InputError(CHANGED_MIDWAY)
        publication = Publication(self._project, dataset, jobs)
        publication.install()
        (publication.folder / LAST_FAILURE).unlink(missing_ok=True)
        self._project.store.prune(dataset, self._project.plan(dataset).jobs.values())
        self._say(summarise(publication.manifest, jobs, publication.outdated()))

    def finish(self) -> None:
        if page := self._new_index():
            write_atomically(self._project.path / RESULTS / INDEX, page, self._project.store.scratch)
        self._check_targets()
        self._tidy()
        if any(job.rule == "page" for jobs in self.requests.values() for job in jobs):
            self._say(f"Open {RESULTS / INDEX} to read the reports.")

    def _tidy(self) -> None:
        for dataset in self.requests:
            (self._project.path / RESULTS / dataset / LAST_FAILURE).unlink(missing_ok=True)
        self._project.store.digests.save(self._project.store.scratch)

    def _new_index(self) -> str | None:
        """The index of the reports, unless it stands as it should."""
        path, page = (
            self._project.path / RESULTS / INDEX,
            index_page(self._project.path / RESULTS, self._project.datasets),
        )
        return None if page is None or (path.is_file() and path.read_bytes() == page.encode()) else page

    def _check_targets(self) -> None:
        for target in self._targets:
            if "/figures/" in target and not Path(target).exists():
                raise InputError(f"{target}: the tables hold nothing to draw in this figure.")
