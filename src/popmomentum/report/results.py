"""A dataset's finished results, as the report reads them."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from popmomentum.catalog import TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.records.manifest import Manifest

_TYPES = {"float": "float64", "int": "int32", "text": "str", "flag": "bool"}


@dataclass(frozen=True)
class Results:
    manifest: Manifest
    settings: Dataset
    files: Mapping[str, list[Path]]  # by artefact
    figures: Mapping[str, Mapping[str, Any]]  # the title and region of each that was drawn
    regions: Sequence[str] | None = None  # the only ones whose rows are read
    _read: dict[str, pd.DataFrame] = field(default_factory=dict, init=False, repr=False)

    @property
    def regions_in_focus(self) -> list[str]:
        drawn = (figure["region"] for figure in self.figures.values())
        return self.settings.focus or list(dict.fromkeys(filter(None, drawn)))

    def about(self, regions: Sequence[str]) -> "Results":
        return replace(self, regions=regions)

    def has(self, table: str) -> bool:
        return f"tables/{table}" in self.files

    def table(self, name: str) -> pd.DataFrame:
        """Empty where the dataset does not have it. Each is read once."""
        if name not in self._read:
            self._read[name] = self._rows(name)
        return self._read[name].copy(deep=False)

    def _rows(self, name: str) -> pd.DataFrame:
        columns = TABLES[name].columns
        if not self.has(name):
            return pd.DataFrame({each.name: pd.Series(dtype=_TYPES[each.dtype]) for each in columns})
        chosen = None
        if self.regions is not None and "region" in TABLES[name].key_names:
            chosen = pc.field("region").isin(pa.array(self.regions, pa.string()))
        return pq.read_table(self.files[f"tables/{name}"][0], filters=chosen).to_pandas()

    def validations(self) -> list[dict[str, Any]]:
        validated = (name for name, artefact in self.manifest["artefacts"].items() if artefact["validation"])
        reports = [json.loads(self.files[name][-1].read_bytes()) for name in validated]
        return sorted(reports, key=lambda report: list(TABLES).index(report["table"]))
