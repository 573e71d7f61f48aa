"""What differs between two folders of results."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.catalog import TABLES
from popmomentum.errors import InputError
from popmomentum.records.files import file_digest
from popmomentum.records.manifest import MANIFEST, Manifest, complete_settings, read_manifest

_HEADLINE_TABLES = (
    "intrinsic_rates",
    "momentum",
    "spe",
    "fertility_moments",
    "fertility_projection",
    "income",
)
# Moves are grouped by these keys. Their values, joined, make a label such as "Canada, 1990".
_LABEL_KEYS = ("region", "year", "year_to", "scenario", "generation")
# These columns come from others, so their moves are shown only where nothing else has moved.
_DERIVED_COLUMNS = "effect|beta|kappa|_moment$|replacement_in"
_ROUNDING_ERROR = 1e-12  # a relative change no larger than this is no move


def diff(old: Path, new: Path) -> dict[str, Any]:
    """Return the datasets that only one side has and the changes in the others, as `--json` prints them."""
    before, after = _find_datasets(old), _find_datasets(new)
    if (old / MANIFEST).is_file() and (new / MANIFEST).is_file():
        before = {next(iter(after)): old}  # two single datasets are compared whatever their names
    shared = [name for name in after if name in before]
    return {
        "only_old": [name for name in before if name not in after],
        "only_new": [name for name in after if name not in before],
        "datasets": {name: _compare_dataset(before[name], after[name]) for name in shared},
    }


def _find_datasets(folder: Path) -> dict[str, Path]:
    """Return each dataset's folder, given one of them, a folder of results, or the project that holds it."""
    for pattern in (MANIFEST, f"*/{MANIFEST}", f"results/*/{MANIFEST}"):
        paths = sorted(folder.glob(pattern))
        if paths:
            return {read_manifest(path.parent)["dataset"]: path.parent for path in paths}
    raise InputError(f"{folder}: there are no results here, as no dataset has a {MANIFEST}.")


def _compare_dataset(old: Path, new: Path) -> dict[str, Any]:
    before, after = read_manifest(old), read_manifest(new)
    return {
        "sources": _list_changes(_collect_checksums(before), _collect_checksums(after)),
        "settings": _list_changes(_collect_settings(before), _collect_settings(after)),
        "software": _list_changes(_collect_software(before), _collect_software(after)),
        **_compare_tables(_find_tables(old), _find_tables(new)),
    }


def _collect_checksums(manifest: Manifest) -> dict[str, str]:
    return {file: source["sha256"] for file, source in manifest["sources"].items()}


def _collect_settings(manifest: Manifest) -> dict[str, Any]:
    """Return the settings that have a value, under names such as `projection.years`."""
    settings = _flatten(complete_settings(manifest), ())
    return {name: value for name, value in settings if value not in (None, [])}


def _flatten(value: Any, keys: tuple[Any, ...]) -> Iterator[tuple[str, Any]]:
    """Yield each nested value with its keys, joined by dots. A list of plain values is one value."""
    if isinstance(value, dict):
        for key, child in value.items():
            yield from _flatten(child, (*keys, key))
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for position, child in enumerate(value):
            yield from _flatten(child, (*keys, position))
    else:
        yield ".".join(map(str, keys)), value


def _collect_software(manifest: Manifest) -> dict[str, str]:
    """Return each package's version, and the checksum of the code behind each artefact."""
    packages, code = {}, {}
    for name, artefact in manifest["artefacts"].items():
        packages.update(artefact["packages"])
        code[f"code of {name}"] = artefact["code"]
    return packages | code


def _list_changes(old: dict[str, Any], new: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """Return the old and new values that differ, but for the code of artefacts that one side lacks."""
    keys = [key for key in {**old, **new} if not key.startswith("code of ") or (key in old and key in new)]
    return {key: {"old": old.get(key), "new": new.get(key)} for key in keys if old.get(key) != new.get(key)}


def _find_tables(folder: Path) -> dict[str, Path]:
    return {path.stem: path for path in sorted((folder / "tables").glob("*.parquet")) if path.stem in TABLES}


def _compare_tables(old_paths: dict[str, Path], new_paths: dict[str, Path]) -> dict[str, Any]:
    """Return the tables that differ, the labels that went or came, and the largest move of each label."""
    changed = [
        name for name in new_paths if name in old_paths and _has_changed(old_paths[name], new_paths[name])
    ]
    removed: set[str] = set()
    added: set[str] = set()
    moves = []
    for name in _choose_ranked_tables(changed):
        old, new = _read_table(old_paths[name]), _read_table(new_paths[name])
        label_keys = [key for key in TABLES[name].key_names if key in _LABEL_KEYS]
        moves.append(_find_moves(name, old, new, label_keys))
        old_labels = set(_join_columns(old[label_keys].drop_duplicates(), label_keys))
        new_labels = set(_join_columns(new[label_keys].drop_duplicates(), label_keys))
        removed |= old_labels - new_labels
        added |= new_labels - old_labels
    return {
        "tables": {
            "changed": changed,
            "only_old": sorted(old_paths.keys() - new_paths),
            "only_new": sorted(new_paths.keys() - old_paths),
        },
        "removed": sorted(removed),
        "added": sorted(added),
        "moves": _rank_moves(pd.concat(moves)) if any(map(len, moves)) else [],
    }


def _choose_ranked_tables(changed: list[str]) -> list[str]:
    """Return the headline tables that have changed or, if none has, all others that have but `notes`."""
    headline = [name for name in _HEADLINE_TABLES if name in changed]
    if headline:
        return headline
    return [name for name in TABLES if name in changed and name != "notes"]


def _read_table(path: Path) -> pd.DataFrame:
    try:
        return pd.read_parquet(path)
    except (OSError, ValueError):
        raise InputError(f"{path}: damaged. `popmomentum run` rebuilds it.") from None


def _has_changed(old: Path, new: Path) -> bool:
    """Return whether a table's values differ. Parquet files also differ by the provenance that they carry."""
    return file_digest(old) != file_digest(new) and not _read_table(old).equals(_read_table(new))


def _find_moves(name: str, old: pd.DataFrame, new: pd.DataFrame, label_keys: list[str]) -> pd.DataFrame:
    """Return a row for each number of a table that has changed, with its label and its other keys."""
    keys = TABLES[name].key_names
    other_keys = [key for key in keys if key not in label_keys]
    rows = old.merge(new, on=keys, suffixes=("_old", "_new"))
    moves = []
    for column in old.select_dtypes(float).columns.intersection(new.columns).difference(keys):
        before, after = rows[f"{column}_old"], rows[f"{column}_new"]
        # A value near 0, such as r, is measured against its column's usual size.
        least_size = before.abs().median() if (before < 0).any() else 0
        relative = (after - before) / np.fmax(np.fmax(before.abs(), after.abs()), least_size)
        has_moved = relative.abs() > _ROUNDING_ERROR
        columns = {
            "place": _join_columns(rows[has_moved], label_keys),
            "table": name,
            "column": column,
            "of": _join_columns(rows[has_moved], other_keys),
            "old": before[has_moved],
            "new": after[has_moved],
            "relative": relative[has_moved],
        }
        moves.append(pd.DataFrame(columns))
    return pd.concat(moves) if moves else pd.DataFrame()


def _join_columns(rows: pd.DataFrame, columns: list[str]) -> pd.Series:
    """Return each row's values in some columns as one text, with commas between them."""
    texts = pd.Series("", rows.index, dtype="str")
    separator = ""
    for column in columns:
        texts += separator + rows[column].astype("str")
        separator = ", "
    return texts


def _rank_moves(moves: pd.DataFrame) -> list[dict[str, Any]]:
    """Return each label's largest move, with that of its total momentum, the largest first."""
    moves = moves.assign(derived=moves["column"].str.contains(_DERIVED_COLUMNS))
    moves = moves.iloc[np.lexsort((-moves["relative"].abs(), moves["derived"]))]
    momentum = moves.query("table == 'momentum' and column == 'total' and of == 'both'").set_index("place")
    totals = momentum[["old", "new"]].to_dict("index")
    largest = (
        moves.drop_duplicates("place")
        .drop(columns="derived")
        .sort_values("relative", key=abs, ascending=False, kind="stable")
    )
    return [{**row, "total_momentum": totals.get(row["place"])} for row in largest.to_dict("records")]
