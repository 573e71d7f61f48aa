"""The sources of a dataset, and what has been found in them behind a result."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.audit.stored import Rows, read_rows
from popmomentum.config.dataset import Dataset
from popmomentum.config.population import members_of
from popmomentum.frames.observations import COLUMNS, EVERY_REGION, EVERY_YEAR, Trait

Cells = np.ndarray  # observations, as records with the fields of their frame and their `line_order`
Choice = Callable[[Cells], np.ndarray]


class Trail:
    def __init__(
        self, folder: Path, artefacts: Collection[str], settings: Dataset, region: str | None
    ) -> None:
        """Only the rows of `region` and of what it is made of are read, until others are asked for."""
        self.settings, self._folder, self._artefacts = settings, folder, artefacts
        self.visited: dict[str, set[tuple[str | None, int | None]]] = defaultdict(set)
        self._done: set[Hashable] = set()
        self._cells: dict[tuple[str, str], dict[int, Cells]] = {}
        self._cited: dict[str, dict[tuple[str, int], np.void]] = defaultdict(dict)
        self._whole: set[str] = set()
        self._tables: dict[str, dict[str | None, Rows]] = {}
        self._near: set[str] | None = None
        if region is not None:
            self._near = {EVERY_REGION, *self._with_members(region)}

    def visit(self, table: str, region: str | None, year: int | None, *detail: Hashable) -> bool:
        """Record rows of a table as behind the result. Return whether they are new, in this detail."""
        self.visited[table].add((region, year))
        if (table, region, year, *detail) in self._done:
            return False
        self._done.add((table, region, year, *detail))
        return True

    def by_year(self, role: str, region: str) -> dict[int, Cells]:
        """Return a region's own cells in a source."""
        if (role, region) not in self._cells and role not in self._whole:
            is_near = self._near is not None and region in self._near
            self._read(role, self._near if is_near else None)
        return self._cells.setdefault((role, region), {})

    def cells(self, role: str, region: str, year: int) -> Cells:
        return self.by_year(role, region).get(year, _NO_CELLS)

    def years(self, role: str, region: str, reach: int = 0) -> list[int]:
        """Return the years of a region, or of its members, within `reach` of the dataset's own."""
        found = {year for each in self._with_members(region) for year in self.by_year(role, each)} - {
            EVERY_YEAR
        }
        kept = self.settings.years
        return sorted(
            year
            for year in found
            if kept is None or any(year + step in kept for step in range(-reach, reach + 1))
        )

    def regions(self, role: str) -> list[str]:
        if role not in self._whole:
            self._read(role, None)
        return sorted(
            region for (own, region), cells in self._cells.items() if own == role and cells and region
        )

    def cite(self, role: str, region: Any, year: Any, choose: Choice | None = None) -> Cells:
        """Mark a region-year's cells in a source, or some of them, and return those."""
        cells = self.cells(role, region, year)
        cells = cells[choose(cells)] if choose else cells
        self._cited[role].update(((region, cell["line_order"]), cell) for cell in cells)
        if len(cells) and region and year:
            self.visited[f"sources/{role}"].add((region, year))
        return cells

    def cited(self, role: str) -> Rows:
        cells = (cell for _, cell in sorted(self._cited[role].items(), key=lambda item: item[0]))
        return [{name: _plain(cell[name]) for name in COLUMNS} for cell in cells]

    def members(self, region: str, role: str | None = None, year: int | None = None) -> list[str]:
        """Return the regions that are added up to one; none if the source has its own rows for it."""
        if role is not None and year is not None and len(self.cells(role, region, year)):
            return []
        if region in self.settings.aggregate_regions:
            return members_of(
                self.settings.aggregate_regions, region, self._everywhere if self._has_all else []
            )
        return self.settings.combine_regions.get(region, [])

    def table(self, name: str, region: str | None) -> Rows | None:
        """Return a region's rows of a small table, or all with None; None if it was not published."""
        if f"tables/{name}" not in self._artefacts:
            return None
        if name not in self._tables:
            self._tables[name] = defaultdict(list)
            for row in read_rows(self._folder / "tables" / f"{name}.parquet").to_pylist():
                self._tables[name][row["region"]].append(row)
        of_regions = self._tables[name]
        return [row for rows in of_regions.values() for row in rows] if region is None else of_regions[region]

    @property
    def _has_all(self) -> bool:
        return "all" in self.settings.aggregate_regions.values()

    @cached_property
    def _everywhere(self) -> list[str]:
        """What `all` stands for."""
        role = next(each for each in ("population", "mortality", "fertility") if self._path(each))
        owners = {
            member: name for name, members in self.settings.combine_regions.items() for member in members
        }
        parts = (
            region
            for region in self.regions(role)
            if not any(
                (cells["traits"] & Trait.AGGREGATE).any() for cells in self.by_year(role, region).values()
            )
        )
        return sorted({owners.get(each, each) for each in parts} - set(self.settings.aggregate_regions))

    def _with_members(self, region: str) -> list[str]:
        return [region, *(each for member in self.members(region) for each in self._with_members(member))]

    def _path(self, role: str) -> Path | None:
        return self._folder / "sources" / f"{role}.parquet" if f"sources/{role}" in self._artefacts else None

    def _read(self, role: str, regions: set[str] | None) -> None:
        if regions is None:
            self._whole.add(role)
        if (path := self._path(role)) is None:
            return
        rows = _with_dates(read_rows(path, region=regions).to_pandas(), role)
        rows["line_order"] = rows.groupby("region").cumcount()
        records = rows[list(_FIELDS.names or ())].to_records(index=False).view(np.ndarray).astype(_FIELDS)
        for region in regions or ():
            self._cells.setdefault((role, region), {})
        for (region, year), index in rows.groupby(["region", "year"]).indices.items():
            self._cells.setdefault((role, region), {})[int(year)] = records[index]


_FIELDS = np.dtype(
    [*((name, object if kind == "category" else kind) for name, kind in COLUMNS.items()), ("line_order", int)]
)
_NO_CELLS = np.zeros(0, _FIELDS)


def _with_dates(rows: pd.DataFrame, role: str) -> pd.DataFrame:
    """The first release stored no dates, codes or partners."""
    if "begins" in rows:
        return rows
    begins, length = rows["year"].astype(float), 1
    if role == "population":
        begins, length = begins + np.where(rows["traits"] & Trait.JANUARY.value, 0, 0.5), 0
    return rows.assign(begins=begins, ends=begins + length, code="", partner="")


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and np.isnan(value) else value


def neighbours(dates: dict[int, float], date: float) -> list[int]:
    """Return the years whose dates lie on each side of a date: one if it is on it, or beyond them all."""
    before = [year for year, own in dates.items() if own <= date + 1e-3]
    after = [year for year, own in dates.items() if own >= date - 1e-3]
    return sorted({*sorted(before)[-1:], *sorted(after)[:1]})


def period_of(cells: Cells) -> tuple[float, float]:
    """Return the start and the end of the time that some cells are for."""
    return round(float(cells["begins"].min()), 3), round(float(cells["ends"].max()), 3)
