"""The shape of `results/<dataset>/manifest.json`. Paths of results are relative to its folder."""

import json
from pathlib import Path
from typing import Any, Literal, TypedDict

from popmomentum.config.dataset import Dataset
from popmomentum.errors import InputError
from popmomentum.records.files import digest_of

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
PROVENANCE = "provenance.json"

Kind = Literal["source", "intermediate", "table", "figure", "workbook", "report"]


class SourceFile(TypedDict):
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


class Validated(TypedDict):
    passed: bool
    rows: int
    warnings: int
    file: str


class Lineage(TypedDict):
    """All that a result depends on. It is current for as long as none of this changes."""

    sources: dict[str, str]  # the SHA-256 of each raw file, by its path in the project
    settings: dict[str, Any]
    code: str
    packages: dict[str, str]


class Artefact(Lineage):
    kind: Kind
    rule: str
    files: dict[str, str]  # the SHA-256 of each
    inputs: dict[str, str | None]  # the SHA-256 of each file that it was made from; null if not published
    validation: Validated | None
    notes: list[str]  # the ids of the notes of every step from the raw files on


class Manifest(TypedDict):
    format_version: int
    dataset: str
    settings: dict[str, Any]  # the dataset's entry in config.yaml
    sources: dict[str, SourceFile]
    artefacts: dict[str, Artefact]  # by path without suffix, such as `tables/momentum`
    notes: list[Note]


def settings_in(manifest: Manifest) -> dict[str, Any]:
    """With the defaults of keys that came after the release which wrote it."""
    try:
        defaults = Dataset.model_validate(manifest["settings"]).model_dump(mode="json", by_alias=True)
    except ValueError:
        defaults = Dataset.model_construct().model_dump(mode="json", by_alias=True) | manifest["settings"]
    return {key: value for key, value in defaults.items() if key != "shards"}


def format_manifest(manifest: Manifest) -> str:
    """JSON that ends with a checksum of the rest, so that an edit to the manifest itself shows."""
    return json.dumps({**manifest, "sha256": digest_of(manifest)}, indent=1, ensure_ascii=False) + "\n"


def read_manifest(folder: Path) -> Manifest:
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
    if checksum != digest_of(manifest):
        raise InputError(f"{path}: edited or damaged. `popmomentum run` rebuilds it.")
    return manifest
