"""Which jobs must run again, by their logs and their files' content."""

import os
import time
from collections.abc import Mapping
from pathlib import Path

from popmomentum.pipeline import paths
from popmomentum.pipeline.jobs import Log
from popmomentum.pipeline.plan import Plan, Step
from popmomentum.records.files import Digests


def is_job_current(plan: Plan, step: Step, log: Log, digests: Digests) -> bool:
    """Return whether a job ran under its present fingerprint, and its files are as it left them."""
    return log.get("fingerprint") == plan.fingerprint(step) and not _list_changed(log["files"], digests)


def list_edited_results(plan: Plan, step: Step, log: Log, digests: Digests) -> list[str]:
    """Return a job's published files that differ from those that it wrote."""
    finals = [paths.published(file).format(dataset=plan.name) for file in step.files]
    changed = _list_changed(dict(zip(finals, log["files"].values(), strict=True)), digests)
    return [file for file in changed if Path(file).exists()]


def order_dates(plan: Plan, step: Step, dates: dict[Step, int]) -> None:
    """Date a step's outputs after its inputs and before now, and add their latest date to `dates`.

    Copying a folder scrambles dates. Snakemake would then redo sound work, or fail a job whose input is dated
    in the future. No stale job escapes by this, as fingerprints decide which those are.
    """
    earliest = dates[step] = max((dates[parent] for parent in step.inputs.values()), default=0)
    for pattern in step.outputs:
        for path in map(Path, plan.expand(pattern)):
            if path.is_dir():
                path /= ".snakemake_timestamp"  # by which Snakemake dates a folder
            if not path.exists():
                continue
            date = path.stat().st_mtime_ns
            if not earliest <= date <= time.time_ns():
                date = max(earliest, min(date, time.time_ns()))
                os.utime(path, ns=(date, date))
            dates[step] = max(dates[step], date)


def _list_changed(recorded: Mapping[str, str], digests: Digests) -> list[str]:
    return [file for file, digest in recorded.items() if digests(Path(file)) != digest]
