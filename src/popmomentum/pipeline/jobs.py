"""A job as it is planned, and the task that a worker gets for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from popmomentum.config.dataset import Dataset
from popmomentum.pipeline.shards import Shards
from popmomentum.records.manifest import Kind

WHOLE = "all"  # the part of a job that is not split

_LIBRARIES = ("great-expectations", "numpy", "openpyxl", "pandas", "popmomentum", "pyarrow", "scipy")


class Piece(NamedTuple):
    """One file of a job's."""

    job: "Job"
    file: str


@dataclass(frozen=True)
class Product:
    """Files that a job leaves to be published, by their paths in the dataset's results."""

    name: str
    kind: Kind
    files: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Job:
    """Everything on which a piece of work depends."""

    rule: str
    dataset: str
    part: str  # a shard's number, a table, a figure or WHOLE
    task: str  # a module of `tasks`
    needs: Mapping[str, list[Piece]] = field(default_factory=dict)
    sources: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    arguments: Mapping[str, Any] = field(default_factory=dict)  # for the task; they follow from the config
    code: tuple[str, ...] = ()  # modules that the task finds by name
    packages: tuple[str, ...] = _LIBRARIES
    product: Product | None = None
    megabytes: float = 0  # of sources, as far as the job holds them at once

    @property
    def name(self) -> str:
        return f"{self.dataset}/{self.rule}/{self.part}"

    @property
    def modules(self) -> frozenset[str]:
        return frozenset((f"pipeline.tasks.{self.task}", *self.code))

    @cached_property
    def parents(self) -> list["Job"]:
        return list(dict.fromkeys(piece.job for pieces in self.needs.values() for piece in pieces))

    @cached_property
    def ancestry(self) -> list["Job"]:
        """The job and all before it, each after those that it needs."""
        return [*dict.fromkeys(job for parent in self.parents for job in parent.ancestry), self]


@dataclass(frozen=True)
class Task:
    module: str
    project: Path
    dataset: str
    settings: Dataset
    shards: Shards
    inputs: Mapping[str, list[Path]]
    arguments: Mapping[str, Any]
    folder: Path
