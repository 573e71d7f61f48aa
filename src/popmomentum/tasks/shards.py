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

    def assign(self, region: str) -> int:
        """Return a region's shard, which is the same on every machine."""
        digest = hashlib.sha256(self.groups.get(region, region).encode()).digest()
        return int.from_bytes(digest[:8]) % self.count


def choose_shards(settings: Dataset, megabytes: float) -> Shards:
    """Return a dataset's shards. A sum of all regions, or an expectation of a whole column, bars that."""
    sums = [*settings.combine_regions.items(), *settings.aggregate_regions.items()]
    expectations = [expectation for listed in settings.expectations.values() for expectation in listed]
    if any(members == "all" for _, members in sums):
        return Shards(1, {})
    if not all(expectation.is_by_row for expectation in expectations):
        return Shards(1, {})
    groups: dict[str, str] = {}
    for name, members in sums:
        overlapping = {groups.get(region, region) for region in (name, *members)}
        joined = [region for region, group in groups.items() if group in overlapping]
        groups |= dict.fromkeys([name, *members, *joined], name)
    by_size = 2 ** ceil(log2(max(megabytes / _MEGABYTES_PER_SHARD, 1)))
    return Shards(settings.shards or min(by_size, _MOST_SHARDS), groups)


def estimate_megabytes(project: Path, role: str, files: Sequence[str]) -> float:
    """Return about how large some sources would be as tidy CSV, which is what memory and time follow."""
    paths = [project / name for name in files]
    size = sum(path.stat().st_size * _EXPANSION.get(path.suffix.lower(), 1) for path in paths)
    return size * _WEIGHTS.get(role, 1) / 1e6
