"""The shape of `results/<dataset>/manifest.json`. Paths of results are relative to its folder."""

import json
from pathlib import Path
from typing import Any, Literal, TypedDict

from popmomentum.config.dataset import Dataset
from popmomentum.errors import InputError
from popmomentum.records.files import hash_json

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
PROVENANCE = "provenance.json"

Kind = Literal["source", "intermediate", "table", "figure", "workbook", "report"]


class SourceFile(TypedDict):
    """A raw file that the dataset reads."""

    sha256: str
    roles: list[str]
    record: dict[str, Any] | None  # from the SOURCE.yaml beside the file, if that lists this checksum


class Note(TypedDict):
    """The rows of the `notes` table that share a stage, a kind and a text."""

    id: str
    stage: str
    kind: str
    text: str
    count: int  # regions or region-years; 0 for a note about the whole dataset


class ValidationSummary(TypedDict):
    """The outcome of a table's validation."""

    passed: bool
    rows: int
    warnings: int
    file: str  # the full result


class Lineage(TypedDict):
    """All that a result depends on. It is current for as long as none of this changes."""

    sources: dict[str, str]  # the SHA-256 of each raw file, by its path in the project
    settings: dict[str, Any]
    code: str  # a checksum of the modules that make it
    packages: dict[str, str]  # the version of each


class Artefact(Lineage):
    """One result, such as a table or a figure, with its files and what it was made from."""

    kind: Kind
    rule: str
    files: dict[str, str]  # the SHA-256 of each
    inputs: dict[str, str | None]  # the SHA-256 of each file that it was made from; null if not published
    validation: ValidationSummary | None
    notes: list[str]  # the ids of the notes of every step from the raw files on


class Manifest(TypedDict):
    """The record of all of a dataset's results."""

    format_version: int
    dataset: str
    settings: dict[str, Any]  # the dataset's entry in config.yaml
    sources: dict[str, SourceFile]
    artefacts: dict[str, Artefact]  # by path without suffix, such as `tables/momentum`
    notes: list[Note]


def complete_settings(manifest: Manifest) -> dict[str, Any]:
    """Return a manifest's settings, with the defaults of any newer keys, and without `shards`."""
    try:
        settings = Dataset.model_validate(manifest["settings"]).model_dump(mode="json", by_alias=True)
    except ValueError:
        settings = Dataset.model_construct().model_dump(mode="json", by_alias=True) | manifest["settings"]
    return {key: value for key, value in settings.items() if key != "shards"}


def format_manifest(manifest: Manifest) -> str:
    """Return JSON that ends with a checksum of the rest, so that an edit to the manifest itself shows."""
    return json.dumps({**manifest, "sha256": hash_json(manifest)}, indent=1, ensure_ascii=False) + "\n"


def read_manifest(folder: Path) -> Manifest:
    """Return a dataset's manifest. Refuse one that is missing, edited or in another format."""
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
        version, checksum = manifest["format_version"], manifest.pop("sha256")
    except FileNotFoundError:
        raise InputError(f"{path}: missing. `popmomentum run` builds it.") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: edited or damaged. `popmomentum run` rebuilds it.") from None
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: this release reads format {FORMAT_VERSION}, not {version}.")
    if checksum != hash_json(manifest):
        raise InputError(f"{path}: edited or damaged. `popmomentum run` rebuilds it.")
    return manifest
