"""The record of a source's publisher and licence, from the SOURCE.yaml beside it."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from popmomentum.errors import InputError

RECORDS = "SOURCE.yaml"


def find_source_record(project: Path, file: str, digest: str) -> dict[str, Any] | None:
    """Return the record that lists a file, if any. One that lists another checksum does not vouch for it."""
    for record in _read_records(project, Path(file).with_name(RECORDS)):
        if record["files"].get(Path(file).name) == digest:
            return {key: value for key, value in record.items() if key != "files"}
    return None


@cache
def _read_records(project: Path, name: Path) -> list[dict[str, Any]]:
    """Return the records of a SOURCE.yaml, with dates as text; none if there is no such file."""
    if not (project / name).is_file():
        return []
    try:
        records = yaml.safe_load((project / name).read_bytes())
    except (yaml.YAMLError, ValueError) as error:
        raise InputError(f"{name}: this is not valid YAML. {error}") from None
    if not isinstance(records, list) or not all(map(_is_record, records)):
        raise InputError(f"{name}: expected a list of records, each with `files: {{name: sha256}}`.")
    return json.loads(json.dumps(records, default=str))


def _is_record(record: Any) -> bool:
    return isinstance(record, dict) and isinstance(record.get("files"), dict)
