"""The files by which Snakemake orders one run's jobs. Every run starts without any."""

from popmomentum.catalog import STAGES
from popmomentum.pipeline.store import WORK

RULES = ("ingest", "focus", *STAGES, "notes", "export", "largest", "figure", "workbook", "page")

RUN = WORK / "run"
PUBLISHED = (RUN / "published" / "{dataset}").as_posix()
FINISHED = (RUN / "finished").as_posix()


def marker_of(rule: str) -> str:
    return (RUN / "jobs" / rule / "{dataset,[^/]+}" / "{part}.done").as_posix()


def log_of(rule: str) -> str:
    return (RUN / "logs" / "{dataset}" / rule / "{part}.json").as_posix()


def marker(rule: str, dataset: str, part: str) -> str:
    return (RUN / "jobs" / rule / dataset / f"{part}.done").as_posix()
