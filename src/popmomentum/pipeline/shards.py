"""Splitting a dataset's regions over jobs."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil, log2
from pathlib import Path

_MEGABYTES_PER_SHARD = 128
_MOST_SHARDS = 256
_EXPANSION = dict.fromkeys((".zip", ".gz", ".xlsx", ".parquet"), 6)
# Fitted curves turn a few rows of fertility into well over a hundred.
_WEIGHTS = {"fertility": 4}


@dataclass(frozen=True)
class Shards:
    count: int
    combine_regions: Mapping[str, Sequence[str]]

    @cached_property
    def _groups(self) -> dict[str, str]:
        return {member: group for group, members in self.combine_regions.items() for member in members}

    def of(self, region: str) -> int:
        """The shard of a region, which no other region affects. Regions that are combined share one."""
        digest = hashlib.sha256(self._groups.get(region, region).encode()).digest()
        return int.from_bytes(digest[:8]) % self.count


def plain_megabytes(project: Path, role: str, files: Sequence[str]) -> float:
    """About how large some sources would be as tidy CSV, which is what memory and time follow."""
    paths = [project / name for name in files]
    size = sum(path.stat().st_size * _EXPANSION.get(path.suffix.lower(), 1) for path in paths)
    return size * _WEIGHTS.get(role, 1) / 1e6


def shard_count(megabytes: float) -> int:
    """A power of two, so that sources can grow a good deal before their regions are dealt out anew."""
    return min(2 ** ceil(log2(max(megabytes / _MEGABYTES_PER_SHARD, 1))), _MOST_SHARDS)
