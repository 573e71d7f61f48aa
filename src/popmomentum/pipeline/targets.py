"""From the targets on the command line to the jobs whose products are to be published."""

from collections.abc import Collection, Iterable
from pathlib import Path

from popmomentum.errors import InputError, suggest
from popmomentum.pipeline.jobs import Job
from popmomentum.pipeline.plan import Plan
from popmomentum.pipeline.presentation import INDEX, REPORT, job_for
from popmomentum.pipeline.project import Project
from popmomentum.pipeline.store import RESULTS
from popmomentum.records.manifest import MANIFEST, PROVENANCE

_TABLES = ("source", "intermediate", "table")
_EVERYTHING = (*_TABLES, "figure", "workbook", "report")
NAMED_TARGETS = {"all": _EVERYTHING, "tables": _TABLES, "figures": ("figure",), "report": _EVERYTHING}


def requested_jobs(project: Project, targets: Iterable[str]) -> dict[str, list[Job]]:
    """The jobs of each dataset that the targets concern."""
    found: dict[str, dict[Job, None]] = {}
    for target in targets:
        check_target(target, project.datasets)
        named = "all" if target == (RESULTS / INDEX).as_posix() else target
        if named in NAMED_TARGETS:
            jobs = {dataset: _named_jobs(project.plan(dataset), named) for dataset in project.datasets}
        else:
            _, dataset, file = Path(target).as_posix().split("/", 2)
            jobs = {dataset: _file_jobs(project.plan(dataset), file)}
        for dataset, each in jobs.items():
            found.setdefault(dataset, {}).update(dict.fromkeys(each))
    return {dataset: list(jobs) for dataset, jobs in found.items()}


def _named_jobs(plan: Plan, target: str) -> list[Job]:
    kinds = NAMED_TARGETS[target]
    return [
        job
        for job in plan.jobs.values()
        if job.rule == "focus" or (job.product and job.product.kind in kinds)
    ]


def check_target(target: str, datasets: Collection[str]) -> None:
    if target in NAMED_TARGETS or target == (RESULTS / INDEX).as_posix():
        return
    parts = Path(target).parts
    if len(parts) < 3 or parts[0] != RESULTS.name:
        example = f"{RESULTS}/{next(iter(datasets))}/{REPORT}"
        raise InputError(
            f'"{target}" is not a target.{suggest(target, NAMED_TARGETS)} '
            f"Name one of {', '.join(NAMED_TARGETS)}, or a result by its path, such as {example}."
        )
    if parts[1] not in datasets:
        raise InputError(f'{target}: config.yaml has no dataset "{parts[1]}".{suggest(parts[1], datasets)}')


def _file_jobs(plan: Plan, file: str) -> list[Job]:
    if file in (MANIFEST, PROVENANCE, REPORT):
        return _named_jobs(plan, "all")
    job = job_for(plan, file)
    if job is None or (job.product and file not in job.product.files):
        known = [name for each in plan.jobs.values() if each.product for name in each.product.files]
        raise InputError(
            f"{RESULTS}/{plan.name}/{file}: the sources and settings of {plan.name} give no such result."
            f"{suggest(file, known)}"
        )
    # `explain` needs the observations behind a table.
    ingests = [step for step in job.ancestry if step.task == "ingest" and job.task == "export"]
    return [*(plan.jobs["export", f"sources/{step.part}"] for step in ingests), job]
