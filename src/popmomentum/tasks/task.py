"""What a worker gets for one job."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from popmomentum.config.dataset import Dataset
from popmomentum.tasks.shards import Shards

REGIONS = "regions.json"  # in a source's folder of observations, beside the shards' files


@dataclass(frozen=True)
class Task:
    """Paths are relative to the project, which is the working folder."""

    module: str
    dataset: str
    settings: Dataset
    shards: Shards
    shard: int | None
    inputs: Mapping[str, list[Path]]  # by name, a file for each shard
    outputs: list[Path]
    is_result: bool  # whether the outputs are to be published, and so need checksums
    arguments: Mapping[str, Any]

    @property
    def exported(self) -> dict[str, Path]:
        """The Parquet files among the inputs, by table."""
        return {first.stem: first for first, *_ in self.inputs.values() if first.suffix == ".parquet"}


def shard_file(folder: Path, shard: int, notes: bool = False) -> Path:
    """Return the file of one shard's observations, or of their notes, in a source's folder."""
    return folder / (f"{shard}.notes.arrow" if notes else f"{shard}.arrow")


def read_regions(shard_files: list[Path]) -> list[str]:
    """Return all the regions of a source, given the files of any of its shards."""
    return json.loads(shard_files[0].with_name(REGIONS).read_bytes())
