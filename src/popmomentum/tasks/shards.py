"""Splitting a dataset's regions over jobs."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import ceil, log2
from pathlib import Path

from popmomentum.config.dataset import Dataset

_MEGABYTES_PER_SHARD = 160
_MOST_SHARDS = 256
_EXPANSION = dict.fromkeys((".zip", ".gz", ".xlsx", ".parquet"), 6)
# Fitted curves turn a few rows of fertility into well over a hundred.
_WEIGHTS = {"fertility": 4}


@dataclass(frozen=True)
class Shards:
    count: int
    groups: Mapping[str, str]  # for regions that are added up together, the one whose shard they share

    def of(self, region: str) -> int:
        digest = hashlib.sha256(self.groups.get(region, region).encode()).digest()
        return int.from_bytes(digest[:8]) % self.count


def shards_for(settings: Dataset, megabytes: float) -> Shards:
    """A sum of all regions, or an expectation of a whole column, needs the dataset in one piece."""
    sums = [*settings.combine_regions.items(), *settings.aggregate_regions.items()]
    by_row = all(each.is_by_row for listed in settings.expectations.values() for each in listed)
    if not by_row or any(members == "all" for _, members in sums):
        return Shards(1, {})
    groups: dict[str, str] = {}
    for name, members in sums:
        joined = {groups.get(each, each) for each in (name, *members)}
        groups |= dict.fromkeys([name, *members, *(each for each in groups if groups[each] in joined)], name)
    by_size = 2 ** ceil(log2(max(megabytes / _MEGABYTES_PER_SHARD, 1)))
    return Shards(settings.shards or min(by_size, _MOST_SHARDS), groups)


def plain_megabytes(project: Path, role: str, files: Sequence[str]) -> float:
    """About how large some sources would be as tidy CSV, which is what memory and time follow."""
    paths = [project / name for name in files]
    size = sum(path.stat().st_size * _EXPANSION.get(path.suffix.lower(), 1) for path in paths)
    return size * _WEIGHTS.get(role, 1) / 1e6
