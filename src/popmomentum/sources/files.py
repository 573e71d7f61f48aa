"""Which files feed which role."""

from pathlib import Path
from typing import Any

from popmomentum.config.sources import ROLES, SourceSettings
from popmomentum.errors import InputError


def files_by_role(project: Path, settings: SourceSettings) -> dict[str, list[str]]:
    files = {role: [source.path for source in settings.configured(role)] for role in ROLES}
    for name in (name for names in files.values() for name in names):
        if not (project / name).is_file():
            raise InputError(f"{name}: there is no such file.")
    return files


def reading_settings(settings: SourceSettings, role: str) -> dict[str, Any]:
    keys = {role, "sources", "regions", "years", "combine_regions", "fertility_pattern", "on_invalid"}
    return settings.model_dump(mode="json", include=keys, by_alias=True)
