"""The sources of a dataset, and the record of what a result was made from.

A cell is one value that was read from a source: a row of `frames/observations.py`. To cite a cell is to
record that the result rests on it. To follow something, such as a life table, is to cite all that it was
made from. The members of a region are those that `aggregate_regions` or `combine_regions` adds up to it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.audit.stored import Rows, read_rows
from popmomentum.config.dataset import Dataset
from popmomentum.config.population import expand_aggregate
from popmomentum.frames.observations import COLUMNS, EVERY_REGION, EVERY_YEAR, Trait

# Observations, as records with the fields of their frame and `line_order`, their position in their region.
Cells = np.ndarray
CellFilter = Callable[[Cells], np.ndarray]  # returns a flag for each cell
Period = tuple[float, float]  # its start and its end, in decimal years

_FIELDS = np.dtype(
    [*((name, object if kind == "category" else kind) for name, kind in COLUMNS.items()), ("line_order", int)]
)
_NO_CELLS = np.zeros(0, _FIELDS)
_SAME_DATE = 1e-3  # years; dates are stored in single precision


class Trail:
    """A dataset's stored sources, with the cells and the region-years of tables that a result rests on."""

    def __init__(
        self, folder: Path, artefacts: Collection[str], settings: Dataset, region: str | None
    ) -> None:
        """Start an empty trail. Only `region` and its members are read, until others are asked for."""
        self.settings, self._folder, self._artefacts = settings, folder, artefacts
        self.visited: dict[str, set[tuple[str | None, int | None]]] = defaultdict(set)  # by table
        self.traced_broadly: set[str] = set()  # the stages for which every year or region was followed
        self._visits: set[Hashable] = set()
        self._cells: dict[tuple[str, str], dict[int, Cells]] = {}  # by role and region, then by year
        self._cited: dict[str, dict[tuple[str, int], np.void]] = defaultdict(dict)  # by role
        self._roles_read_in_full: set[str] = set()
        self._tables: dict[str, dict[str | None, Rows]] = {}  # by name, then by region
        self._first_regions: set[str] = set()
        if region is not None:
            self._first_regions = {EVERY_REGION, *self._list_with_members(region)}

    def visit(self, table: str, region: str | None, year: int | None, *detail: Hashable) -> bool:
        """Record that the result rests on a region-year of a table, and return whether that is new.

        A visit with another `detail`, such as the other sex, counts as new.
        """
        self.visited[table].add((region, year))
        if (table, region, year, *detail) in self._visits:
            return False
        self._visits.add((table, region, year, *detail))
        return True

    def read_cells_by_year(self, role: str, region: str) -> dict[int, Cells]:
        """Return a region's own cells in a source, without those of its members."""
        if (role, region) not in self._cells and role not in self._roles_read_in_full:
            self._read_source(role, self._first_regions if region in self._first_regions else None)
        return self._cells.setdefault((role, region), {})

    def read_cells(self, role: str, region: str, year: int) -> Cells:
        return self.read_cells_by_year(role, region).get(year, _NO_CELLS)

    def list_years(self, role: str, region: str, reach: int = 0) -> list[int]:
        """Return a source's years for a region or its members, within `reach` years of the dataset's own."""
        years: set[int] = set()
        for part in self._list_with_members(region):
            years.update(self.read_cells_by_year(role, part))
        years.discard(EVERY_YEAR)
        dataset_years = self.settings.years
        if dataset_years is None:
            return sorted(years)
        offsets = range(-reach, reach + 1)
        return sorted(year for year in years if any(year + offset in dataset_years for offset in offsets))

    def list_regions(self, role: str) -> list[str]:
        """Return the regions that have cells of their own in a source."""
        if role not in self._roles_read_in_full:
            self._read_source(role, None)
        return sorted(
            region for (source, region), cells in self._cells.items() if source == role and cells and region
        )

    def cite(self, role: str, region: Any, year: Any, choose: CellFilter | None = None) -> Cells:
        """Cite a region-year's cells in a source, or those that `choose` flags, and return them."""
        cells = self.read_cells(role, region, year)
        if choose:
            cells = cells[choose(cells)]
        self._cited[role].update(((region, cell["line_order"]), cell) for cell in cells)
        if len(cells) and region and year:
            self.visited[f"sources/{role}"].add((region, year))
        return cells

    def list_cited_cells(self, role: str) -> Rows:
        """Return the cells of a source that have been cited, by region and then in their stored order."""
        cells = self._cited[role]
        return [{name: _to_python(cells[key][name]) for name in COLUMNS} for key in sorted(cells)]

    def list_members(self, region: str, role: str | None = None, year: int | None = None) -> list[str]:
        """Return the regions that are added up to one; none if a source has its own cells for that year."""
        if role is not None and year is not None and len(self.read_cells(role, region, year)):
            return []
        aggregates = self.settings.aggregate_regions
        if region in aggregates:
            return expand_aggregate(
                aggregates, region, self._all_regions if "all" in aggregates.values() else []
            )
        return self.settings.combine_regions.get(region, [])

    def list_parts(self, region: str) -> list[str]:
        """Return a region's members, or the region itself if it has none."""
        return self.list_members(region) or [region]

    def read_table(self, name: str, region: str | None) -> Rows | None:
        """Return a region's rows of a small table, or all with None; None if it was not published."""
        if f"tables/{name}" not in self._artefacts:
            return None
        if name not in self._tables:
            self._tables[name] = defaultdict(list)
            for row in read_rows(self._folder / "tables" / f"{name}.parquet").to_pylist():
                self._tables[name][row["region"]].append(row)
        rows_by_region = self._tables[name]
        if region is None:
            return [row for rows in rows_by_region.values() for row in rows]
        return rows_by_region[region]

    @cached_property
    def _all_regions(self) -> list[str]:
        """The regions that `all` stands for in `aggregate_regions`."""
        role = next(role for role in ("population", "mortality", "fertility") if self._find_path(role))
        combined_into = {
            member: name for name, members in self.settings.combine_regions.items() for member in members
        }
        regions = set()
        for region in self.list_regions(role):
            yearly_cells = self.read_cells_by_year(role, region).values()
            if not any((cells["traits"] & Trait.AGGREGATE).any() for cells in yearly_cells):
                regions.add(combined_into.get(region, region))
        return sorted(regions - set(self.settings.aggregate_regions))

    def _list_with_members(self, region: str) -> list[str]:
        """Return a region, its members, and theirs in turn."""
        regions = [region]
        for member in self.list_members(region):
            regions += self._list_with_members(member)
        return regions

    def _find_path(self, role: str) -> Path | None:
        """Return the file of a role's observations, or None if the dataset has no such source."""
        if f"sources/{role}" not in self._artefacts:
            return None
        return self._folder / "sources" / f"{role}.parquet"

    def _read_source(self, role: str, regions: set[str] | None) -> None:
        """Load the cells of some regions, or of all with None."""
        if regions is None:
            self._roles_read_in_full.add(role)
        path = self._find_path(role)
        if path is None:
            return
        rows = _add_missing_columns(read_rows(path, region=regions).to_pandas(), role)
        rows["line_order"] = rows.groupby("region").cumcount()
        records = rows[list(_FIELDS.names or ())].to_records(index=False).view(np.ndarray).astype(_FIELDS)
        for region in regions or ():
            self._cells.setdefault((role, region), {})
        for (region, year), positions in rows.groupby(["region", "year"]).indices.items():
            self._cells.setdefault((role, region), {})[int(year)] = records[positions]


def _add_missing_columns(rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """Return observations with dates, codes and partners, which the first release's files lack."""
    if "begins" in rows:
        return rows
    begins, length = rows["year"].astype(float), 1
    if role == "population":
        begins, length = begins + np.where(rows["traits"] & Trait.JANUARY.value, 0, 0.5), 0
    return rows.assign(begins=begins, ends=begins + length, code="", partner="")


def _to_python(value: Any) -> Any:
    """Return a NumPy scalar as Python's own type, and NaN as None."""
    if isinstance(value, np.generic):
        value = value.item()
    return None if isinstance(value, float) and np.isnan(value) else value


def find_years_around(dates: dict[int, float], date: float) -> list[int]:
    """Return the years whose dates lie on each side of a date: one if it is on it, or beyond them all."""
    before = [year for year in dates if dates[year] <= date + _SAME_DATE]
    after = [year for year in dates if dates[year] >= date - _SAME_DATE]
    return sorted({*sorted(before)[-1:], *sorted(after)[:1]})


def find_period(cells: Cells) -> Period:
    """Return the start and the end of the time that some cells are for."""
    return round(float(cells["begins"].min()), 3), round(float(cells["ends"].max()), 3)
