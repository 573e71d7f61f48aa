"""A region-year's values in one table, with everything that they were made from."""

from functools import reduce
from operator import or_
from pathlib import Path
from typing import Any

import pyarrow.compute as pc
import pyarrow.parquet as pq

from popmomentum.audit.behind import Rows, Selection, behind, joined
from popmomentum.catalog import TABLES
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
    asked = Selection(_only(region), _only(year), scenario)
    if not (values := asked.rows(path)):
        raise InputError(_why_none(folder, path, region, year))
    earlier = behind(folder, manifest, name, values, asked)
    selection = reduce(or_, earlier.values())
    del earlier[name]
    tables = {each: rows for each, rows in earlier.items() if not each.startswith("sources/")}
    roles = {each.removeprefix("sources/"): rows for each, rows in earlier.items() if each not in tables}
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
            Path(each).name: rows.rows(folder / f"{each}.parquet") for each, rows in tables.items()
        },
        "sources": {role: _cells(folder, role, rows, manifest["settings"]) for role, rows in roles.items()},
        "files": artefact["sources"],
        "notes": _notes(folder, manifest, name, selection),
        "warnings": _staleness(project, folder, manifest, [name, *earlier]),
        **{key: artefact[key] for key in ("rule", "settings", "code", "packages")},
    }


def _only(value: Any) -> frozenset[Any] | None:
    return None if value is None else frozenset([value])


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
    if (coverage := folder / "tables" / "coverage.parquet").is_file() and region and year:
        for row in Selection(_only(region), _only(year)).rows(coverage):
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
        text += f" Its years run from {pc.min(years)} to {pc.max(years)}."
    return text


def _cells(folder: Path, role: str, selection: Selection, settings: dict[str, Any]) -> Rows:
    """With the rows for all regions and years, next 1 January, a lent age pattern, and every census."""
    own = selection.years
    lent = [settings["fertility_pattern"]] if role == "fertility" and settings["fertility_pattern"] else []
    years = (
        None
        if role == "undercoverage"
        else joined(own, [EVERY_YEAR, *(each + 1 for each in own or ()), *lent])
    )
    rows = Selection(joined(selection.regions, [EVERY_REGION]), years).rows(
        folder / "sources" / f"{role}.parquet"
    )
    if own is not None and years is not None:
        has_ages = any(row["year"] in own and row["age"] != ALL_AGES for row in rows)
        used = {EVERY_YEAR, *own, *([] if has_ages else lent)}
        rows = [
            row
            for row in rows
            if row["year"] in used or (row["traits"] & Trait.JANUARY and row["year"] - 1 in own)
        ]
    return [_described(row) for row in rows]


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


def _notes(folder: Path, manifest: Manifest, name: str, selection: Selection) -> Rows:
    cited = [note for note in manifest["notes"] if note["id"] in manifest["artefacts"][name]["notes"]]
    if "tables/notes" not in manifest["artefacts"]:
        return [
            {"stage": note["stage"], "kind": note["kind"], "text": f"In this dataset: {note['text']}"}
            for note in cited
        ]
    stages = {note["stage"] for note in cited}
    rows = selection.rows(folder / "tables" / "notes.parquet")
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
