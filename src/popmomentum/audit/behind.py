"""Which rows of the earlier tables and sources some rows of a table rest on."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import ceil, floor
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from popmomentum.errors import InputError
from popmomentum.records.manifest import Manifest, settings_in

Rows = list[dict[str, Any]]

_OVER_YEARS = ("transition", "cohort_fertility", "fertility_projection", "completeness", "children")
_OVER_REGIONS = ("multiregional",)
_PERIODS = {"life_tables": "intermediate/mortality_basis", "fertility": "intermediate/fertility_basis"}


@dataclass(frozen=True)
class Selection:
    """None stands for all."""

    regions: frozenset[str] | None
    years: frozenset[int] | None
    scenario: str | None = None

    def __or__(self, other: "Selection") -> "Selection":
        return Selection(joined(self.regions, other.regions), joined(self.years, other.years))

    def rows(self, path: Path) -> Rows:
        try:
            names = pq.read_schema(path).names
        except (OSError, ValueError):
            raise InputError(f"{path}: missing or damaged. `popmomentum run` rebuilds it.") from None
        kept = pc.scalar(True)
        for column, wanted in (
            ("region", self.regions),
            ("year_to" if "year_to" in names else "year", self.years),
            ("scenario", self.scenario and [self.scenario]),
        ):
            if wanted is not None and column in names:
                kept &= pc.field(column).isin(list(wanted)) | pc.field(column).is_null()
        with pq.ParquetFile(path) as file:
            groups = (pa.Table.from_batches([batch]).filter(kept) for batch in file.iter_batches(2**18))
            return [row for group in groups for row in group.to_pylist()]


def joined(some: frozenset[Any] | None, others: Iterable[Any] | None) -> frozenset[Any] | None:
    return None if some is None or others is None else some.union(others)


def behind(
    folder: Path, manifest: Manifest, name: str, values: Rows, asked: Selection
) -> dict[str, Selection]:
    """The rows of each published table and source behind an artefact's `values`, the nearest first."""
    artefacts, settings = manifest["artefacts"], settings_in(manifest)
    found = {name: _of_values(name, values, asked, settings)}
    is_scenario = any(row.get("scenario") in settings["projection"]["scenarios"] for row in values)
    over_years = {
        *_OVER_YEARS,
        *["projection"] * is_scenario,
        *["migration"] * settings["migration_from_counts"],
    }
    waiting = [name]
    for each in waiting:
        rule, own = artefacts[each]["rule"], found[each]
        own = Selection(
            None if rule in _OVER_REGIONS else own.regions, None if rule in over_years else own.years
        )
        periods = own.rows(folder / f"{_PERIODS[rule]}.parquet") if _PERIODS.get(rule) in artefacts else []
        for other in (file.removesuffix(".parquet") for file in artefacts[each]["inputs"]):
            wider = replace(own, years=joined(own.years, _years_of(periods, "population" in other)))
            if other in artefacts and found.get(other) != (wider := wider | found.get(other, wider)):
                found[other] = wider
                waiting.append(other)
    # The way to a source is broken where a table between was not published.
    files = artefacts[name]["sources"].keys() & manifest["sources"]
    if any(None in artefacts[each]["inputs"].values() for each in found):
        own, half = found[name], settings["pool_years"] // 2
        pooled = (year + step for year in own.years or () for step in range(-half, half + 1))
        own = replace(own, years=joined(own.years, pooled))
        for role in sorted({role for file in files for role in manifest["sources"][file]["roles"]}):
            found[f"sources/{role}"] = own | found.get(f"sources/{role}", own)
    return {each: rows for each, rows in found.items() if each in artefacts}


def _of_values(name: str, values: Rows, asked: Selection, settings: dict[str, Any]) -> Selection:
    """The region-years that the rows themselves name, with the members of a region that is a sum."""
    regions, years = asked.regions, frozenset(() if "base_year" in values[0] else asked.years or ())
    years |= {row[key] for row in values for key in ("year_from", "base_year") if key in row}
    if name.startswith("tables/income"):
        income = settings["income"]
        regions, years = frozenset({income["region"]} - {None}), frozenset({income["year"]} - {None})
    if name.startswith("tables/fertility_projection"):
        regions = joined(regions, [settings["fertility_projection"]["nation"]])
    for members in [settings["aggregate_regions"].get(each, ()) for each in regions or ()]:
        is_plain = members != "all" and settings["aggregate_regions"].keys().isdisjoint(members)
        regions = joined(regions, members if is_plain else None)
    combined = (each for region in regions or () for each in settings["combine_regions"].get(region, ()))
    return Selection(joined(regions, combined) or None, years or None)


def _years_of(periods: Rows, of_counts: bool) -> set[int]:
    """Those that periods of events touch. The person-years of several also need the count at their end."""
    spans = ((row["start"], row["years"]) for row in periods if row["start"] is not None)
    return {
        year
        for start, length in spans
        for year in range(floor(start), ceil(start + length) + (of_counts and length > 1))
        if of_counts or length > 1
    }
