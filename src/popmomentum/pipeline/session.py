"""What the Snakefile calls. Snakemake orders and runs the jobs; checksums decide which of them are needed."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from math import ceil
from pathlib import Path
from typing import Any

from popmomentum.errors import InputError
from popmomentum.pipeline import markers
from popmomentum.pipeline.console import Console
from popmomentum.pipeline.failure import as_job_error, describe_failures
from popmomentum.pipeline.jobs import Job
from popmomentum.pipeline.presentation import REPORT, job_for
from popmomentum.pipeline.project import CONFIG, Project
from popmomentum.pipeline.run import Run
from popmomentum.pipeline.store import RESULTS

Wildcards = Any
_BASE_MEGABYTES, _MEGABYTES_PER_SOURCE_MEGABYTE = 1000, 20


class Session:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._console = Console(verbose="--verbose" in sys.argv, quiet=bool(workflow.output_settings.quiet))
        if workflow.is_main_process:
            self._console.attach(workflow)

    @cached_property
    def _project(self) -> Project:
        return Project(Path())

    @cached_property
    def _run(self) -> Run:
        """Snakemake knows its targets only once it has read the Snakefile."""
        asked, is_real = self._workflow.dag_settings, self._workflow.executor_plugin is not None
        with self._reported():
            run = Run(self._project, sorted(asked.targets) or ["all"], self._console.say)
            if is_real and not self._workflow.dryrun:
                run.begin()
            # A graph of the workflow shows every job, whether or not it is done.
            run.survey(lambda job: not is_real or asked.forceall or job.rule in asked.forcerun)
        return run

    def outstanding(self, wildcards: Wildcards) -> list[Any]:
        if any(word.partition("=")[0] == "--report" for word in sys.argv):
            return [] if wildcards.get("file") else list(self._for_snakemake_report())
        if not self._run.has_work:
            return [CONFIG]
        if file := wildcards.get("file"):
            self._to_make([f"{RESULTS}/{file}"])
        return self._to_make([markers.FINISHED])

    def unpublished(self, wildcards: Wildcards) -> list[str]:
        return self._to_make([markers.PUBLISHED.format(dataset=each) for each in self._run.unpublished])

    def unfinished_products(self, wildcards: Wildcards) -> list[str]:
        return self._markers(self._run.requests[wildcards.dataset])

    def unfinished_before(self, rule: str) -> Callable[[Wildcards], list[str]]:
        # On a cluster, a job's own process is started only when those before it are done.
        is_main = self._workflow.is_main_process
        return lambda wildcards: self._markers(self._job(rule, wildcards).parents) if is_main else []

    def megabytes(self, rule: str) -> Callable[[Wildcards], int]:
        return lambda wildcards: (
            _BASE_MEGABYTES + ceil(_MEGABYTES_PER_SOURCE_MEGABYTE * self._job(rule, wildcards).megabytes)
        )

    def minutes(self, rule: str) -> Callable[[Wildcards], int]:
        def declared(wildcards: Wildcards) -> int:
            job = self._job(rule, wildcards)
            shards = 1 if job.part.isdigit() else self._project.plan(job.dataset).shards.count
            return 10 + ceil(job.megabytes * shards / 20)

        return declared

    def perform(self, rule: str, wildcards: Wildcards, log: str) -> None:
        job = self._job(rule, wildcards)
        outcome: dict[str, str | bool] = {}
        try:
            forced = self._workflow.is_main_process and job in self._run.forced
            outcome = {"reused": not self._project.perform(job, forced)}
        except Exception as error:
            failure = as_job_error(error)
            outcome = {"message": failure.message, "details": failure.details}
            self._console.errors.append(failure.message)
            raise failure from None
        finally:
            Path(log).write_text(json.dumps(outcome), encoding="utf-8")

    def publish(self, dataset: str) -> None:
        with self._noted():
            self._run.publish(dataset)

    def finish(self) -> None:
        with self._noted():
            self._run.finish()

    def start(self) -> None:
        self._console.jobs_have_begun = True

    def explain_failure(self) -> None:
        self._console.fail(describe_failures(self._project.path, markers.RUN / "logs", self._console.errors))

    def _job(self, rule: str, wildcards: Wildcards) -> Job:
        plan = self._project.plan(wildcards.dataset)
        job = plan.jobs.get((rule, wildcards.part)) or job_for(plan, f"figures/{wildcards.part}")
        assert job
        return job

    def _markers(self, jobs: list[Job]) -> list[str]:
        pending = (job for job in jobs if job in self._run.pending)
        return self._to_make([markers.marker(job.rule, job.dataset, job.part) for job in pending])

    def _to_make(self, files: list[str]) -> list[str]:
        """A stale result may exist, and so may the last run's markers, which a dry run does not clear."""
        self._workflow.dag.forcefiles.update(files)
        return files

    def _for_snakemake_report(self) -> Iterator[Any]:
        from snakemake.io import report

        with self._reported():
            for dataset in self._project.datasets:
                folder = RESULTS / dataset
                if not (folder / REPORT).is_file():
                    raise InputError(
                        f"{folder / REPORT}: missing. Run the pipeline before asking for its report."
                    )
                yield report(str(folder / REPORT), category=dataset, labels={"result": "report"})
                for path in sorted((folder / "figures").rglob("*.png")):
                    name = path.relative_to(folder / "figures").with_suffix("").as_posix()
                    yield report(str(path), category=dataset, labels={"result": name})

    @contextmanager
    def _reported(self) -> Iterator[None]:
        """For a failure before any job has started."""
        try:
            yield
        except Exception as error:
            self._console.fail(as_job_error(error).message)
            raise

    @contextmanager
    def _noted(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            self._console.errors.append(as_job_error(error).message)
            raise
