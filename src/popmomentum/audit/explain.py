"""A region-year's values in one table, with everything that they were made from."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import pyarrow.compute as pc
import pyarrow.parquet as pq

from popmomentum.audit.lineage import follow
from popmomentum.audit.lineage.trail import Trail
from popmomentum.audit.stored import RegionYears, Rows, read_region_years, read_rows
from popmomentum.catalog import MAKERS, TABLES
from popmomentum.config.dataset import Dataset
from popmomentum.config.sources import ROLES
from popmomentum.errors import InputError, suggest
from popmomentum.frames.observations import ALL_AGES, EVERY_REGION, EVERY_YEAR, OPEN, UNKNOWN_AGE, Trait
from popmomentum.pipeline.paths import DIGESTS, RESULTS
from popmomentum.records.files import Digests
from popmomentum.records.manifest import Manifest, read_manifest
from popmomentum.sources.places import place


def explain(
    project: Path, dataset: str, table: str, region: str | None, year: int | None, scenario: str | None
) -> dict[str, Any]:
    folder = _folder(project, dataset)
    manifest = read_manifest(folder)
    name = _artefact(manifest, table)
    artefact, spec = manifest["artefacts"][name], TABLES[table]
    keys = {key.removesuffix("_to") for key in spec.key_names}
    for key, given in (("region", region), ("year", year)):
        if key in keys and given is None:
            raise InputError(f"The table {table} has rows for each {key}. Choose one with --{key}.")
    path = folder / f"{name}.parquet"
    values = read_rows(path, region=_only(region), year=_only(year), scenario=_only(scenario)).to_pylist()
    if not values:
        raise InputError(_why_none(folder, path, region, year))
    trail = Trail(folder, manifest["artefacts"], Dataset.model_validate(manifest["settings"]), region)
    follow(trail, table, values)
    behind = set().union(*trail.visited.values())
    if region is not None or not behind:
        behind.add((region, year))
    earlier = _earlier_tables(manifest, name)
    roles = sorted({role for file in artefact["sources"] for role in _roles(manifest, file)}, key=ROLES.index)
    return {
        "dataset": dataset,
        "table": table,
        "meaning": spec.meaning,
        "region": region,
        "year": year,
        "values": values,
        "columns": {
            each.name: {"meaning": each.meaning, "unit": each.unit, "formula": each.formula}
            for each in spec.values
        },
        "intermediate": {
            Path(each).name: _rows_behind(folder / f"{each}.parquet", trail) for each in earlier
        },
        "sources": {role: list(map(_described, trail.cited(role))) for role in roles},
        "files": artefact["sources"],
        "notes": _notes(folder, manifest, name, behind),
        "warnings": _staleness(
            project, folder, manifest, [name, *earlier, *(f"sources/{role}" for role in roles)]
        ),
        **{key: artefact[key] for key in ("rule", "settings", "code", "packages")},
    }


def _only(value: Any) -> list[Any] | None:
    return None if value is None else [value]


def _roles(manifest: Manifest, file: str) -> list[str]:
    roles = manifest["sources"][file]["roles"] if file in manifest["sources"] else []
    return [role for role in roles if f"sources/{role}" in manifest["artefacts"]]


def _earlier_tables(manifest: Manifest, name: str) -> list[str]:
    """Return the published tables that an artefact was made from, the nearest first."""
    found = [name]
    for each in found:
        inputs = (file.removesuffix(".parquet") for file in manifest["artefacts"][each]["inputs"])
        found += [other for other in inputs if other in manifest["artefacts"] and other not in found]
    return [each for each in found[1:] if not each.startswith("sources/")]


def _rows_behind(path: Path, trail: Trail) -> Rows:
    """Return a table's rows that the trail passed through, under its own name or a table's made with it."""
    stage = MAKERS.get(path.stem)
    wanted = set().union(*(trail.visited[name] for name in stage.makes)) if stage else set()
    if stage and stage.name == "regions":
        wanted = {(region, None) for pairs in trail.visited.values() for region, _ in pairs if region}
    return read_region_years(path, wanted) if wanted else []


def _folder(project: Path, dataset: str) -> Path:
    built = [path.parent.name for path in (project / RESULTS).glob("*/manifest.json")]
    if dataset not in built:
        hint = suggest(dataset, built) or " Run the pipeline first."
        raise InputError(f'{project / RESULTS}: there are no results for "{dataset}".{hint}')
    return project / RESULTS / dataset


def _artefact(manifest: Manifest, table: str) -> str:
    built = {Path(name).name: name for name, each in manifest["artefacts"].items() if each["validation"]}
    if table not in built:
        raise InputError(f'The dataset {manifest["dataset"]} has no table "{table}".{suggest(table, built)}')
    return built[table]


def _why_none(folder: Path, path: Path, region: str | None, year: int | None) -> str:
    text = f"The table {path.stem} has no such rows."
    if "year_to" in TABLES[path.stem].key_names:
        text += " A period stands under its last year."
    if (coverage := folder / "tables" / "coverage.parquet").is_file() and region and year:
        for row in read_region_years(coverage, {(region, year)}):
            return f"{text} {region}, {year} is {row['status']}. {row['reason'] or ''}".strip()
    keys = pq.read_table(path, columns=[key for key in TABLES[path.stem].key_names if key != "age"])
    if "region" in keys.column_names and region not in (regions := keys["region"].unique().to_pylist()):
        return text + suggest(str(region), filter(None, regions))
    for column in {"year", "year_to"} & set(keys.column_names):
        years = (
            keys[column].filter(pc.equal(keys["region"], region))
            if "region" in keys.column_names
            else keys[column]
        )
        text += f" Its years run from {pc.min(years)} to {pc.max(years)}"
        steps = {
            later - earlier for earlier, later in pairwise(sorted(years.drop_null().unique().to_pylist()))
        }
        text += f", in steps of {min(steps)}." if steps and min(steps) > 1 else "."
    return text


def _described(row: dict[str, Any]) -> dict[str, Any]:
    blanks = {
        "region": (EVERY_REGION,),
        "year": (EVERY_YEAR,),
        "age": (ALL_AGES, UNKNOWN_AGE),
        "width": (OPEN,),
    }
    return {
        **{key: None if value in blanks.get(key, ("",)) else value for key, value in row.items()},
        "traits": [str(trait.name).lower() for trait in Trait(row["traits"])]
        + ["unknown_age"] * (row["age"] == UNKNOWN_AGE),
        "place": place(row["file"], row["sheet"], row["line"], row["column"]),
    }


def _notes(folder: Path, manifest: Manifest, name: str, wanted: RegionYears) -> Rows:
    cited = [note for note in manifest["notes"] if note["id"] in manifest["artefacts"][name]["notes"]]
    if "tables/notes" not in manifest["artefacts"]:
        return [
            {"stage": note["stage"], "kind": note["kind"], "text": f"In this dataset: {note['text']}"}
            for note in cited
        ]
    stages = {note["stage"] for note in cited}
    rows = read_region_years(folder / "tables" / "notes.parquet", wanted)
    return [row for row in rows if row["stage"] in stages]


def _staleness(project: Path, folder: Path, manifest: Manifest, names: list[str]) -> list[str]:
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
