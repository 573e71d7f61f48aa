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
from popmomentum.frames.keys import REGION_YEAR
from popmomentum.records.manifest import Manifest

_TYPES = {"float": "float64", "int": "int32", "text": "str", "flag": "bool"}


@dataclass(frozen=True)
class Results:
    manifest: Manifest
    settings: Dataset
    files: Mapping[str, list[Path]]  # by artefact
    figures: Mapping[str, Mapping[str, Any]]  # the title and region of each that was drawn
    regions: Sequence[str] | None = None  # the only ones whose rows are read
    years: pd.DataFrame | None = None  # the only regions and years that are read, of the past
    _read: dict[str, pd.DataFrame] = field(default_factory=dict, init=False, repr=False)

    @property
    def regions_in_focus(self) -> list[str]:
        drawn = (figure["region"] for figure in self.figures.values())
        return self.settings.focus or list(dict.fromkeys(filter(None, drawn)))

    @property
    def title(self) -> str:
        return self.settings.title_of(self.manifest["dataset"])

    @property
    def credits(self) -> list[str]:
        sources = self.manifest["sources"].items()
        names = ((source["record"] or {}).get("publisher") or Path(file).name for file, source in sources)
        return list(dict.fromkeys(map(str, names)))

    @property
    def aggregates(self) -> set[str]:
        """The regions that are sums of others, and so are neither ranked nor counted among them."""
        rows = self.table("coverage")
        return set(rows.loc[rows["aggregate"], "region"]) if "aggregate" in rows else set()

    def about(self, regions: Sequence[str], years: pd.DataFrame | None = None) -> "Results":
        return replace(self, regions=regions, years=years)

    def row_count(self, table: str) -> int:
        return pq.read_metadata(self.files[f"tables/{table}"][0]).num_rows if self.has(table) else 0

    def lists(self, file: str) -> bool:
        """Whether a file is among the results, and so can be linked."""
        return any(file in artefact["files"] for artefact in self.manifest["artefacts"].values())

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
        keys, chosen = TABLES[name].key_names, pc.scalar(True)
        if self.regions is not None and "region" in keys:
            chosen &= pc.field("region").isin(pa.array(self.regions, pa.string()))
        dated = self.years is not None and {"region", "year"} <= set(keys) and "scenario" not in keys
        if dated and self.years is not None:
            chosen &= pc.field("year").isin(self.years["year"].unique()) | pc.field("year").is_null()
        rows = pq.read_table(self.files[f"tables/{name}"][0], filters=chosen).to_pandas()
        if dated and self.years is not None:
            rows = rows[
                rows["year"].isna()
                | rows.set_index(REGION_YEAR).index.isin(self.years.set_index(REGION_YEAR).index)
            ]
        return rows

    def validations(self) -> list[dict[str, Any]]:
        validated = (name for name, artefact in self.manifest["artefacts"].items() if artefact["validation"])
        reports = [json.loads(self.files[name][-1].read_bytes()) for name in validated]
        return sorted(reports, key=lambda report: list(TABLES).index(report["table"]))
