"""Which files feed which role."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from popmomentum.config.sources import ROLES, Source, SourceSettings
from popmomentum.errors import InputError, suggest

_READING = ("regions", "years", "rename_regions", "combine_regions", "aggregate_regions", "on_invalid")


@dataclass(frozen=True)
class Inventory:
    by_role: dict[str, list[Source]]  # single files, and only the roles that have any
    unread: list[str]  # why some files of a folder are not used


def read_roles(path: Path, source: Source) -> list[str]:
    # Only folders need pandas while a run is planned.
    from popmomentum.sources.formats.containers import open_sheets
    from popmomentum.sources.roles import find_roles

    return find_roles(open_sheets(path, source), source)


def take_inventory(
    project: Path, settings: SourceSettings, roles_of: Callable[[Path, Source], list[str]] = read_roles
) -> Inventory:
    by_role: dict[str, list[Source]] = {role: [] for role in ROLES}
    unread = []
    listed = [(role, source) for role in ROLES for source in settings.list_sources(role)]
    for role, source in [*listed, *((None, source) for source in settings.sources)]:
        files, is_folder = _files_of(project, source), (project / source.path).is_dir()
        if role and not is_folder:
            by_role[role] += files
            continue
        found = 0
        for file in files:
            try:
                roles = [each for each in roles_of(project / file.path, file) if role in (None, each)]
            except InputError as error:
                unread.append(str(error))
                continue
            for each in roles:
                by_role[each].append(file)
            found += len(roles)
        if not found:
            nothing = f"{source.path}: no file here was recognised as {role or 'a source of'} data."
            raise InputError("\n".join([nothing, *unread[-5:]]))
    if "sex_ratio_at_birth" in settings.model_fields_set and not settings.list_sources("sex_ratio_at_birth"):
        by_role["sex_ratio_at_birth"] = []
    _check_corrections(settings, by_role)
    return Inventory({role: files for role, files in by_role.items() if files}, unread)


def reading_settings(settings: SourceSettings, role: str, sources: list[Source]) -> dict[str, Any]:
    """All that the reading of a role depends on, beside the files' content."""
    keys = {*_READING, *(["fertility_pattern"] if role == "fertility" else [])}
    files = [source.path for source in sources]
    corrections = [each for each in settings.corrections if each.source == role or each.file in files]
    return {
        **settings.model_dump(mode="json", include=keys, by_alias=True),
        "reach": settings.count_extra_years(role) if settings.years else None,
        "files": [each.model_dump(mode="json", by_alias=True, exclude_defaults=True) for each in sources],
        "corrections": [each.model_dump(mode="json", exclude_none=True) for each in corrections],
    }


def _files_of(project: Path, source: Source) -> list[Source]:
    path = project / source.path
    if path.is_file():
        return [source]
    if not path.is_dir():
        beside = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
        hint = suggest(path.name, beside) or " Paths are relative to config.yaml."
        raise InputError(f"{source.path}: there is no such file or folder.{hint}")
    names = sorted(each.name for each in path.iterdir() if each.is_file() and each.name != "SOURCE.yaml")
    paths = (str(PurePosixPath(source.path, name)) for name in names if not name.startswith((".", "~$")))
    return [source.model_copy(update={"path": each}) for each in paths]


def _check_corrections(settings: SourceSettings, by_role: dict[str, list[Source]]) -> None:
    files = [source.path for sources in by_role.values() for source in sources]
    for each in settings.corrections:
        if each.file is not None and each.file not in files:
            raise InputError(
                f"config.yaml: a correction names {each.file}, which is not a "
                f"source.{suggest(each.file, files)}"
            )
        if each.source is not None and not by_role[each.source]:
            raise InputError(f"config.yaml: a correction is for {each.source}, which has no source.")
