"""Whether a project's results are intact, and current with its sources, its config and the code."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from popmomentum.errors import InputError
from popmomentum.pipeline.paths import RESULTS
from popmomentum.pipeline.presentation import find_step, list_result_files
from popmomentum.pipeline.project import Project
from popmomentum.records.files import Digests
from popmomentum.records.manifest import PROVENANCE, Artefact, Lineage, Manifest, read_manifest
from popmomentum.records.provenance import format_provenance


def find_faults(project: Project, dataset: str) -> Iterator[str]:
    """Yield a line for each result that is edited, missing, unlisted or out of date."""
    folder = project.path / RESULTS / dataset
    try:
        manifest = read_manifest(folder)
    except InputError as error:
        yield str(error).removeprefix(f"{project.path}/")
        return
    for file, fault in _check_files(folder, manifest):
        yield f"{RESULTS / dataset / file}: {fault}"
    try:
        yield from _find_outdated_results(project, dataset, manifest)
    except InputError as error:
        yield f"{RESULTS / dataset}: cannot be checked against its sources. {error}"


def list_unbuilt_results(project: Project, dataset: str) -> list[str]:
    """Return the results that the config would give, and that no run has been asked for."""
    built = read_manifest(project.path / RESULTS / dataset)["artefacts"]
    return list({step.artefact for step in project.plan(dataset).results} - built.keys())


def _check_files(folder: Path, manifest: Manifest) -> Iterator[tuple[str, str]]:
    """Yield each file that disagrees with the manifest, and how. Every byte is read afresh."""
    digests = Digests()
    listed = {}
    for artefact in manifest["artefacts"].values():
        listed.update(artefact["files"])
    for file, listed_digest in listed.items():
        digest = digests(folder / file)
        if digest != listed_digest:
            yield file, "edited" if digest else "missing"
    for file in list_result_files(folder):
        if file not in listed:
            yield file, "not in the manifest"
    if not (folder / PROVENANCE).is_file():
        yield PROVENANCE, "missing"
    elif (folder / PROVENANCE).read_bytes() != format_provenance(manifest).encode():
        yield PROVENANCE, "edited"


def _find_outdated_results(project: Project, dataset: str, manifest: Manifest) -> Iterator[str]:
    """Yield a line for each artefact that is out of date, under the name of its first file."""
    plan = project.plan(dataset)
    for name, artefact in manifest["artefacts"].items():
        step = find_step(plan, name)
        if step:
            causes = list(_describe_changes(artefact, plan.lineage(step)))
        else:
            causes = ["config.yaml no longer gives it"]
        if causes and artefact["files"]:
            file = next(iter(artefact["files"]))
            yield f"{RESULTS / dataset / file}: out of date ({'; '.join(causes)})"


def _describe_changes(old: Artefact, new: Lineage) -> Iterator[str]:
    if files := _list_changed_keys(old["sources"], new["sources"]):
        yield f"sources changed: {', '.join(files)}"
    if keys := _list_changed_keys(old["settings"], new["settings"]):
        yield f"config changed: {', '.join(keys)}"
    if old["code"] != new["code"]:
        yield "the code changed"
    if packages := _list_changed_keys(old["packages"], new["packages"]):
        yield f"packages changed: {', '.join(packages)}"


def _list_changed_keys(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    return [key for key in {**old, **new} if old.get(key) != new.get(key)]
