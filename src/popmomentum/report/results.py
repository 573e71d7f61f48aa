"""A dataset's finished results, as the report reads them."""

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from popmomentum.catalog import TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.records.manifest import Manifest
from popmomentum.report.claims import aggregates
from popmomentum.report.flags import Flags, stages_behind_tables

_BATCH = 200_000
_TYPES = {"float": "float64", "int": "int32", "text": "str", "flag": "bool"}


@dataclass(frozen=True)
class Results:
    manifest: Manifest
    settings: Dataset
    files: Mapping[str, list[Path]]  # by artefact
    figures: Mapping[str, Mapping[str, Any]]  # the title and region of each that was drawn
    regions: Sequence[str] | None = None  # the only ones whose rows are read
    years: pd.DataFrame | None = None  # the only regions and years that are read, of the past
    _read: dict[tuple[str, ...], pd.DataFrame] = field(default_factory=dict, init=False, repr=False)

    def regions_in_focus(self, latest: pd.DataFrame) -> list[str]:
        """Those of the config, or else that of the figures, or else the largest of these rows' regions."""
        drawn = (figure["region"] for figure in self.figures.values())
        sizes = (
            latest.filter(["population", "counted"])
            .sum(axis=1)
            .mask(latest["region"].isin(self.aggregates), -1)
        )
        largest = [latest.loc[sizes.idxmax(), "region"]] if len(latest) else []
        return self.settings.focus or list(dict.fromkeys(filter(None, drawn))) or largest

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
        return aggregates(self.table("coverage", ["region", "aggregate"]))

    @cached_property
    def flags(self) -> Flags:
        """Of all regions and years, since a warning may be about every region, or stand under a base year."""
        whole = self if self.regions is None else replace(self, regions=None, years=None)
        return Flags(whole.table("notes"), stages_behind_tables(self.manifest), self.settings)

    def about(self, regions: Sequence[str], years: pd.DataFrame | None = None) -> "Results":
        return replace(self, regions=regions, years=years)

    def lists(self, file: str) -> bool:
        """Whether a file is among the results, and so can be linked."""
        return any(file in artefact["files"] for artefact in self.manifest["artefacts"].values())

    def has(self, table: str) -> bool:
        return f"tables/{table}" in self.files

    def table(self, name: str, columns: Sequence[str] = ()) -> pd.DataFrame:
        """All columns, or those named. Empty where the dataset does not have it. Each is read once."""
        wanted = tuple(each for each in TABLES[name].columns if each.name in columns or not columns)
        key = name, *columns
        if key not in self._read and self.has(name):
            file, names = self.files[f"tables/{name}"][0], [each.name for each in wanted]
            rows = pq.read_table(
                file, columns=names, filters=self._chosen(name), use_threads=False, pre_buffer=False
            )
            self._read[key] = rows.to_pandas()
        # pandas cannot join on the empty columns that Arrow gives it.
        if key not in self._read or self._read[key].empty:
            return pd.DataFrame({each.name: pd.Series(dtype=_TYPES[each.dtype]) for each in wanted})
        return self._read[key].copy(deep=False)

    def batches(self, name: str, columns: list[str]) -> Iterator[pd.DataFrame]:
        """A table that may be too large to hold whole."""
        chosen = self._chosen(name)
        for batch in pq.ParquetFile(self.files[f"tables/{name}"][0]).iter_batches(
            _BATCH, columns=columns, use_threads=False
        ):
            yield (batch if chosen is None else batch.filter(chosen)).to_pandas()

    def _chosen(self, table: str) -> pc.Expression | None:
        keys, region, year = TABLES[table].key_names, pc.field("region"), pc.field("year")
        if self.regions is None or "region" not in keys:
            return None
        names = pa.array(self.regions, pa.string())
        if self.years is None or "year" not in keys or "scenario" in keys:
            return region.isin(names)
        # One number for each pair of a region and a year.
        pairs = self.years["year"].to_numpy("int64") * len(names) + pd.Index(self.regions).get_indexer(
            self.years["region"]
        )
        pair = year.cast("int64") * len(names) + pc.index_in(region, value_set=names)
        return region.isin(names) & (year.is_null() | pair.isin(pairs))

    def validations(self) -> list[dict[str, Any]]:
        validated = (name for name, artefact in self.manifest["artefacts"].items() if artefact["validation"])
        reports = [json.loads(self.files[name][-1].read_bytes()) for name in validated]
        return sorted(reports, key=lambda report: list(TABLES).index(report["table"]))
