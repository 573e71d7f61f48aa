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
from popmomentum.report.claims import find_aggregates
from popmomentum.report.flags import Flags, find_stages_behind_tables

_BATCH = 200_000  # rows
_PANDAS_DTYPES = {"float": "float64", "int": "int32", "text": "str", "flag": "bool"}


@dataclass(frozen=True)
class Results:
    """A dataset's published tables and figures. Tables are read on demand, whole or for some regions."""

    manifest: Manifest
    settings: Dataset
    files: Mapping[str, list[Path]]  # by artefact
    figures: Mapping[str, Mapping[str, Any]]  # the title and region of each that was drawn
    regions: Sequence[str] | None = None  # the only ones whose rows are read
    region_years: pd.DataFrame | None = None  # the only ones that are read, except in tables of scenarios
    _cache: dict[tuple[str, ...], pd.DataFrame] = field(default_factory=dict, init=False, repr=False)

    def choose_focus(self, latest: pd.DataFrame) -> list[str]:
        """Return the regions to lead with: those of the config, or else of the figures, or else the largest.

        `latest` has a row of measures for each region.
        """
        if self.settings.focus:
            return self.settings.focus
        drawn_regions = [figure["region"] for figure in self.figures.values() if figure["region"]]
        if drawn_regions:
            return list(dict.fromkeys(drawn_regions))
        if not len(latest):
            return []
        sizes = latest.filter(["population", "counted"]).sum(axis=1)
        sizes = sizes.mask(latest["region"].isin(self.aggregates), -1)
        return [latest.loc[sizes.idxmax(), "region"]]

    @property
    def title(self) -> str:
        return self.settings.format_title(self.manifest["dataset"])

    @property
    def credits(self) -> list[str]:
        """The sources' publishers, each once. A source that names none is credited by its file's name."""
        names = []
        for file, source in self.manifest["sources"].items():
            record = source["record"] or {}
            names.append(str(record.get("publisher") or Path(file).name))
        return list(dict.fromkeys(names))

    @property
    def aggregates(self) -> set[str]:
        """The regions that are sums of others."""
        return find_aggregates(self.table("coverage", ["region", "aggregate"]))

    @cached_property
    def flags(self) -> Flags:
        """The warnings of all regions and years: one may be about every region, or be under a base year."""
        unrestricted = self if self.regions is None else replace(self, regions=None, region_years=None)
        return Flags(unrestricted.table("notes"), find_stages_behind_tables(self.manifest), self.settings)

    def restrict_to(self, regions: Sequence[str], region_years: pd.DataFrame | None = None) -> "Results":
        """Return the same results, restricted to some regions, and perhaps to some years of each."""
        return replace(self, regions=regions, region_years=region_years)

    def has_file(self, file: str) -> bool:
        """Return whether a file is among the results, and so can be linked."""
        return any(file in artefact["files"] for artefact in self.manifest["artefacts"].values())

    def has_table(self, table: str) -> bool:
        return f"tables/{table}" in self.files

    def table(self, name: str, columns: Sequence[str] = ()) -> pd.DataFrame:
        """Return a table with all its columns, or with those named. It is empty if the dataset lacks it."""
        wanted = list(TABLES[name].columns)
        if columns:
            wanted = [column for column in wanted if column.name in columns]
        key = name, *columns
        if key not in self._cache and self.has_table(name):
            rows = pq.read_table(
                self.files[f"tables/{name}"][0],
                columns=[column.name for column in wanted],
                filters=self._build_row_filter(name),
                use_threads=False,
                pre_buffer=False,
            )
            self._cache[key] = rows.to_pandas()
        # pandas cannot join on the empty columns that Arrow gives it.
        if key not in self._cache or self._cache[key].empty:
            return pd.DataFrame(
                {column.name: pd.Series(dtype=_PANDAS_DTYPES[column.dtype]) for column in wanted}
            )
        return self._cache[key].copy(deep=False)

    def read_batches(self, name: str, columns: list[str]) -> Iterator[pd.DataFrame]:
        """Yield the rows of a table that may be too large to hold whole."""
        row_filter = self._build_row_filter(name)
        file = pq.ParquetFile(self.files[f"tables/{name}"][0])
        for batch in file.iter_batches(_BATCH, columns=columns, use_threads=False):
            if row_filter is not None:
                batch = batch.filter(row_filter)
            yield batch.to_pandas()

    def read_validations(self) -> list[dict[str, Any]]:
        """Return each table's report of its validation, in the catalog's order."""
        validated = (name for name, artefact in self.manifest["artefacts"].items() if artefact["validation"])
        reports = [json.loads(self.files[name][-1].read_bytes()) for name in validated]
        return sorted(reports, key=lambda report: list(TABLES).index(report["table"]))

    def _build_row_filter(self, table: str) -> pc.Expression | None:
        """Return the test that keeps a table to `regions` and `region_years`, or None to read it all."""
        keys = TABLES[table].key_names
        if self.regions is None or "region" not in keys:
            return None
        region, year = pc.field("region"), pc.field("year")
        names = pa.array(self.regions, pa.string())
        if self.region_years is None or "year" not in keys or "scenario" in keys:
            return region.isin(names)
        # Each pair of a region and a year is coded as one number.
        region_positions = pd.Index(self.regions).get_indexer(self.region_years["region"])
        wanted_codes = self.region_years["year"].to_numpy("int64") * len(names) + region_positions
        code = year.cast("int64") * len(names) + pc.index_in(region, value_set=names)
        return region.isin(names) & (year.is_null() | code.isin(wanted_codes))
