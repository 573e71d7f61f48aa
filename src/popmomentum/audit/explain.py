"""A region-year's values in one table, with everything that they were made from."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from popmomentum.audit.lineage import follow
from popmomentum.audit.lineage.trail import Trail
from popmomentum.audit.stored import RegionYears, Row, Rows, read_region_years, read_rows
from popmomentum.catalog import MAKERS, TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.config.sources import ROLES
from popmomentum.errors import InputError, suggest
from popmomentum.frames.observations import ALL_AGES, EVERY_REGION, EVERY_YEAR, OPEN, UNKNOWN_AGE, Trait
from popmomentum.pipeline.paths import DIGESTS, RESULTS
from popmomentum.records.files import Digests
from popmomentum.records.manifest import Artefact, Manifest, read_manifest
from popmomentum.sources.cells.places import place

# The codes that are shown as no value, by a cell's field. In any other field, empty text is.
_BLANK_CODES = {
    "region": (EVERY_REGION,),
    "year": (EVERY_YEAR,),
    "age": (ALL_AGES, UNKNOWN_AGE),
    "width": (OPEN,),
}


def explain(
    project: Path, dataset: str, table: str, region: str | None, year: int | None, scenario: str | None
) -> dict[str, Any]:
    """Return some rows of a table, and the rows, cells and notes behind them, as `--json` prints them."""
    folder = _find_folder(project, dataset)
    manifest = read_manifest(folder)
    name = _find_artefact_name(manifest, table)
    artefact, spec = manifest["artefacts"][name], TABLES[table]
    _require_keys(table, region, year)
    values = _read_values(folder, name, region, year, scenario)
    trail = Trail(folder, manifest["artefacts"], Dataset.model_validate(manifest["settings"]), region)
    follow(trail, table, values)
    region_years = set().union(*trail.visited.values())
    if region is not None or not region_years:
        region_years.add((region, year))
    earlier_tables = _list_earlier_tables(manifest, name)
    roles = _list_roles(manifest, artefact)
    names = [name, *earlier_tables, *(f"sources/{role}" for role in roles)]
    warnings = _list_stale_files(project, folder, manifest, names)
    for stage in sorted(trail.traced_broadly):
        warnings.append(f"The stage {stage} reads other years or regions, and all are cited, used or not.")
    return {
        "dataset": dataset,
        "table": table,
        "meaning": spec.meaning,
        "region": region,
        "year": year,
        "values": values,
        "columns": {
            column.name: {"meaning": column.meaning, "unit": column.unit, "formula": column.formula}
            for column in spec.values
        },
        "intermediate": {
            Path(earlier).name: _read_visited_rows(folder / f"{earlier}.parquet", trail)
            for earlier in earlier_tables
        },
        "sources": {role: list(map(_describe_cell, trail.list_cited_cells(role))) for role in roles},
        "files": artefact["sources"],
        "notes": _read_notes(folder, manifest, name, region_years),
        "warnings": warnings,
        **{key: artefact[key] for key in ("rule", "settings", "code", "packages")},
    }


def _find_folder(project: Path, dataset: str) -> Path:
    built = [path.parent.name for path in (project / RESULTS).glob("*/manifest.json")]
    if dataset not in built:
        hint = suggest(dataset, built) or " Run the pipeline first."
        raise InputError(f'{project / RESULTS}: there are no results for "{dataset}".{hint}')
    return project / RESULTS / dataset


def _find_artefact_name(manifest: Manifest, table: str) -> str:
    """Return a table's name in the manifest, such as `tables/momentum`."""
    built = {
        Path(name).name: name for name, artefact in manifest["artefacts"].items() if artefact["validation"]
    }
    if table not in built:
        raise InputError(f'The dataset {manifest["dataset"]} has no table "{table}".{suggest(table, built)}')
    return built[table]


def _require_keys(table: str, region: str | None, year: int | None) -> None:
    """Refuse a question that names no region, or no year, of a table that has them."""
    keys = {key.removesuffix("_to") for key in TABLES[table].key_names}
    for key, value in (("region", region), ("year", year)):
        if key in keys and value is None:
            raise InputError(f"The table {table} has rows for each {key}. Choose one with --{key}.")


def _read_values(folder: Path, name: str, region: str | None, year: int | None, scenario: str | None) -> Rows:
    """Return the rows that are to be explained, of which there must be some."""
    path = folder / f"{name}.parquet"
    keys: Row = {"region": region, "year": year, "scenario": scenario}
    values = read_rows(path, **{key: [value] for key, value in keys.items() if value is not None}).to_pylist()
    if not values:
        raise InputError(_describe_missing_rows(folder, path, region, year, scenario))
    return values


def _describe_missing_rows(
    folder: Path, path: Path, region: str | None, year: int | None, scenario: str | None
) -> str:
    """Return why a table lacks some rows: a likely scenario or region, a noted reason, or its years."""
    key_names = TABLES[path.stem].key_names
    text = f"The table {path.stem} has no such rows."
    if scenario is not None and "scenario" in key_names:
        scenarios = pq.read_table(path, columns=["scenario"])["scenario"].unique().to_pylist()
        if scenario not in scenarios:
            return f'{text} It has no scenario "{scenario}".{suggest(scenario, scenarios)}'
    if "year_to" in key_names:
        text += " A period stands under its last year."
    if region and year and (reasons := _read_stage_notes(folder, path.stem, region, year)):
        return " ".join([text, *reasons])
    coverage = folder / "tables" / "coverage.parquet"
    if coverage.is_file() and region and year:
        rows = read_region_years(coverage, {(region, year)})
        if rows:
            return f"{text} {region}, {year} is {rows[0]['status']}. {rows[0]['reason'] or ''}".strip()
    keys = pq.read_table(path, columns=[key for key in key_names if key != "age"])
    if "region" in keys.column_names:
        regions = keys["region"].unique().to_pylist()
        if region not in regions:
            return text + suggest(str(region), filter(None, regions))
    for column in {"year", "year_to"} & set(keys.column_names):
        years = keys[column]
        if "region" in keys.column_names:
            years = years.filter(pc.equal(keys["region"], region))
        text += _describe_years(years)
    return text


def _read_stage_notes(folder: Path, table: str, region: str, year: int) -> list[str]:
    """Return what a table's own stage noted of a region-year, other than assumptions."""
    path = folder / "tables" / "notes.parquet"
    if table not in MAKERS or not path.is_file():
        return []
    notes = read_region_years(path, {(region, year)})
    own = [note for note in notes if note["stage"] == MAKERS[table].name and note["year"] == year]
    return [note["text"] for note in own if note["kind"] != "assumption"]


def _describe_years(years: pa.ChunkedArray) -> str:
    text = f" Its years run from {pc.min(years)} to {pc.max(years)}"
    distinct = sorted(years.drop_null().unique().to_pylist())
    least_gap = min((later - earlier for earlier, later in pairwise(distinct)), default=1)
    if least_gap > 1:
        text += f", in steps of {least_gap}"
    return f"{text}."


def _list_roles(manifest: Manifest, artefact: Artefact) -> list[str]:
    """Return the roles of the raw files behind an artefact, as far as their observations are published."""
    roles = set()
    for file in artefact["sources"]:
        if file in manifest["sources"]:
            roles.update(manifest["sources"][file]["roles"])
    return sorted((role for role in roles if f"sources/{role}" in manifest["artefacts"]), key=ROLES.index)


def _list_earlier_tables(manifest: Manifest, name: str) -> list[str]:
    """Return the published tables that an artefact was made from, the nearest first."""
    artefacts = manifest["artefacts"]
    names = [name]
    for later in names:  # which grows as it is read
        inputs = (file.removesuffix(".parquet") for file in artefacts[later]["inputs"])
        names += [earlier for earlier in inputs if earlier in artefacts and earlier not in names]
    return [earlier for earlier in names[1:] if not earlier.startswith("sources/")]


def _read_visited_rows(path: Path, trail: Trail) -> Rows:
    """Return a table's rows that the trail passed through, under its own name or a table's made with it."""
    stage = MAKERS.get(path.stem)
    if stage is None:
        return []
    region_years = set().union(*(trail.visited[name] for name in stage.makes))
    if stage.name == "regions":
        region_years = {(region, None) for pairs in trail.visited.values() for region, _ in pairs if region}
    return read_region_years(path, region_years) if region_years else []


def _describe_cell(cell: Row) -> Row:
    """Return a cell with None for its blank codes, its traits in words, and its place in its file."""
    traits = [str(trait.name).lower() for trait in Trait(cell["traits"])]
    if cell["age"] == UNKNOWN_AGE:
        traits.append("unknown_age")
    return {
        **{key: None if value in _BLANK_CODES.get(key, ("",)) else value for key, value in cell.items()},
        "traits": traits,
        "place": place(cell["file"], cell["sheet"], cell["line"], cell["column"]),
    }


def _read_notes(folder: Path, manifest: Manifest, name: str, region_years: RegionYears) -> Rows:
    """Return the notes behind an artefact in some region-years; in all, if `notes` was not published."""
    notes = [note for note in manifest["notes"] if note["id"] in manifest["artefacts"][name]["notes"]]
    if "tables/notes" not in manifest["artefacts"]:
        return [
            {"stage": note["stage"], "kind": note["kind"], "text": f"In this dataset: {note['text']}"}
            for note in notes
        ]
    stages = {note["stage"] for note in notes}
    rows = read_region_years(folder / "tables" / "notes.parquet", region_years)
    return [row for row in rows if row["stage"] in stages]


def _list_stale_files(project: Path, folder: Path, manifest: Manifest, names: list[str]) -> list[str]:
    """Return a warning for each file that is no longer what a table was built from.

    `names` are artefacts: the table first, and then those behind it.
    """
    digests = Digests(project / DIGESTS)
    sources = manifest["artefacts"][names[0]]["sources"]
    changed = [file for file, digest in sources.items() if digests(project.resolve() / file) != digest]
    warnings = [f"{file} has changed or gone since this table was built." for file in changed]
    for name in names:
        artefact, file = manifest["artefacts"][name], f"{name}.parquet"
        if digests(folder.resolve() / file) != artefact["files"][file]:
            warnings.append(f"{file} has been edited since it was built.")
        if any(sources.get(source, digest) != digest for source, digest in artefact["sources"].items()):
            warnings.append(f"{file} was built from other sources than this table was.")
        if None in artefact["inputs"].values():
            warnings.append(
                "Some tables before this one were not published with it; build `tables` to see them."
            )
    return list(dict.fromkeys(warnings))
