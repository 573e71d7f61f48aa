"""What differs between two folders of results."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.errors import InputError
from popmomentum.records.files import file_digest
from popmomentum.records.manifest import MANIFEST, Manifest, read_manifest, settings_in

# Moves are ranked in the first of these groups that has a table which differs.
_RANKED = (
    ("intrinsic_rates", "momentum", "spe", "fertility_moments", "fertility_projection", "income"),
    tuple(name for name in TABLES if name != "notes"),
)
_NOISE = 1e-12


def diff(old: Path, new: Path) -> dict[str, Any]:
    before, after = _datasets(old), _datasets(new)
    if (old / MANIFEST).is_file() and (new / MANIFEST).is_file():
        before = {next(iter(after)): old}
    shared = [name for name in after if name in before]
    return {
        "only_old": [name for name in before if name not in after],
        "only_new": [name for name in after if name not in before],
        "datasets": {name: _of_dataset(before[name], after[name]) for name in shared},
    }


def _datasets(folder: Path) -> dict[str, Path]:
    """A folder of results, one dataset's folder in it, or the project that holds it."""
    for pattern in (MANIFEST, f"*/{MANIFEST}", f"results/*/{MANIFEST}"):
        if found := sorted(folder.glob(pattern)):
            return {read_manifest(path.parent)["dataset"]: path.parent for path in found}
    raise InputError(f"{folder}: there are no results here, as no dataset has a {MANIFEST}.")


def _of_dataset(old: Path, new: Path) -> dict[str, Any]:
    manifests = read_manifest(old), read_manifest(new)
    sources, settings, software = (
        [describe(each) for each in manifests] for describe in (_sources, _settings, _software)
    )
    paths = [
        {path.stem: path for path in sorted((each / "tables").glob("*.parquet")) if path.stem in TABLES}
        for each in (old, new)
    ]
    # Parquet files also differ by the provenance that they carry.
    changed = [
        name for name in paths[1] if name in paths[0] and _values_differ(paths[0][name], paths[1][name])
    ]
    ranked = next((found for group in _RANKED if (found := [name for name in group if name in changed])), [])
    compared = [_compared(name, *(_read(each[name]) for each in paths)) for name in ranked]
    moves = pd.concat([each for each, _, _ in compared]) if compared else pd.DataFrame()
    return {
        "sources": _changes(*sources),
        "settings": _changes(*settings),
        "software": _changes(*software),
        "tables": {
            "changed": changed,
            "only_old": sorted(paths[0].keys() - paths[1]),
            "only_new": sorted(paths[1].keys() - paths[0]),
        },
        "removed": sorted({place for _, removed, _ in compared for place in removed}),
        "added": sorted({place for _, _, added in compared for place in added}),
        "moves": list(_largest_first(moves)) if len(moves) else [],
    }


def _sources(manifest: Manifest) -> dict[str, str]:
    return {file: source["sha256"] for file, source in manifest["sources"].items()}


def _settings(manifest: Manifest) -> dict[str, Any]:
    def flattened(value: Any, name: str) -> Iterator[tuple[str, Any]]:
        is_nested = isinstance(value, dict) or (
            isinstance(value, list) and value and isinstance(value[0], dict)
        )
        if not is_nested:
            yield name[1:], value
        for key, each in (
            (value.items() if isinstance(value, dict) else enumerate(value)) if is_nested else ()
        ):
            yield from flattened(each, f"{name}.{key}")

    return {name: value for name, value in flattened(settings_in(manifest), "") if value not in (None, [])}


def _software(manifest: Manifest) -> dict[str, str]:
    artefacts = manifest["artefacts"]
    packages = {name: version for each in artefacts.values() for name, version in each["packages"].items()}
    return packages | {f"code of {name}": each["code"] for name, each in artefacts.items()}


def _changes(old: dict[str, Any], new: dict[str, Any]) -> dict[str, dict[str, Any]]:
    keys = [key for key in {**old, **new} if not key.startswith("code of ") or (key in old and key in new)]
    return {key: {"old": old.get(key), "new": new.get(key)} for key in keys if old.get(key) != new.get(key)}


def _read(path: Path) -> pd.DataFrame:
    try:
        return pd.read_parquet(path)
    except (OSError, ValueError):
        raise InputError(f"{path}: damaged. `popmomentum run` rebuilds it.") from None


def _values_differ(old: Path, new: Path) -> bool:
    return file_digest(old) != file_digest(new) and not _read(old).equals(_read(new))


def _compared(name: str, old: pd.DataFrame, new: pd.DataFrame) -> tuple[pd.DataFrame, set[str], set[str]]:
    """Each value that moved, and the places that only one side has."""
    keys = TABLES[name].key_names
    where = [key for key in keys if key in ("region", "year", "year_to", "scenario", "generation")]
    rows = old.merge(new, on=keys, suffixes=("_old", "_new"))
    moves = []
    for column in old.select_dtypes(float).columns.intersection(new.columns).difference(keys):
        before, after = rows[f"{column}_old"], rows[f"{column}_new"]
        # A value near 0, such as r, is measured against its column's usual size.
        size = np.fmax(np.fmax(before.abs(), after.abs()), before.abs().median() if (before < 0).any() else 0)
        moved = ((after - before) / size).abs() > _NOISE
        details = _joined(rows[moved], [key for key in keys if key not in where])
        own = {"place": _joined(rows[moved], where), "table": name, "column": column, "of": details}
        moves.append(
            pd.DataFrame(
                {
                    **own,
                    "old": before[moved],
                    "new": after[moved],
                    "relative": ((after - before) / size)[moved],
                }
            )
        )
    places = [set(_joined(each[where].drop_duplicates(), where)) for each in (old, new)]
    return pd.concat(moves or [pd.DataFrame()]), places[0] - places[1], places[1] - places[0]


def _joined(rows: pd.DataFrame, columns: list[str]) -> pd.Series:
    texts = pd.Series("", rows.index, dtype="str")
    for number, column in enumerate(columns):
        texts += ", " * bool(number) + rows[column].astype("str")
    return texts


def _largest_first(moves: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """For each place, its largest move, and that of total momentum."""
    moves = moves.assign(derived=moves["column"].str.contains("effect|beta|kappa|_moment$|replacement_in"))
    moves = moves.iloc[np.lexsort((-moves["relative"].abs(), moves["derived"]))]
    momentum = moves.query("table == 'momentum' and column == 'total' and of == 'both'").set_index("place")
    totals = momentum[["old", "new"]].to_dict("index")
    largest = (
        moves.drop_duplicates("place")
        .drop(columns="derived")
        .sort_values("relative", key=abs, ascending=False, kind="stable")
    )
    for row in largest.to_dict("records"):
        yield {**row, "total_momentum": totals.get(row["place"])}
