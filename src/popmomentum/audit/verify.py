"""Whether a project's results are intact, and current with its sources, its config and the code."""

from collections.abc import Iterator, Mapping
from typing import Any

from popmomentum.errors import InputError
from popmomentum.pipeline.paths import RESULTS
from popmomentum.pipeline.presentation import result_files, step_for
from popmomentum.pipeline.project import Project
from popmomentum.records.files import Digests
from popmomentum.records.manifest import PROVENANCE, Artefact, Lineage, Manifest, read_manifest
from popmomentum.records.provenance import format_provenance


def faults(project: Project, dataset: str) -> Iterator[str]:
    """Every byte is read afresh."""
    folder, digests = project.path / RESULTS / dataset, Digests()
    try:
        manifest = read_manifest(folder)
    except InputError as error:
        yield str(error).removeprefix(f"{project.path}/")
        return
    listed = {
        file: digest for each in manifest["artefacts"].values() for file, digest in each["files"].items()
    }
    for file, digest in listed.items():
        if (found := digests(folder / file)) != digest:
            yield f"{RESULTS / dataset / file}: {'edited' if found else 'missing'}"
    for file in result_files(folder):
        if file not in listed:
            yield f"{RESULTS / dataset / file}: not in the manifest"
    if not (folder / PROVENANCE).is_file():
        yield f"{RESULTS / dataset / PROVENANCE}: missing"
    elif (folder / PROVENANCE).read_bytes() != format_provenance(manifest).encode():
        yield f"{RESULTS / dataset / PROVENANCE}: edited"
    try:
        yield from _outdated(project, dataset, manifest)
    except InputError as error:
        yield f"{RESULTS / dataset}: cannot be checked against its sources. {error}"


def not_built(project: Project, dataset: str) -> list[str]:
    """Results that the config would give, and that no run has been asked for."""
    built = read_manifest(project.path / RESULTS / dataset)["artefacts"]
    return list({step.artefact for step in project.plan(dataset).results} - built.keys())


def _outdated(project: Project, dataset: str, manifest: Manifest) -> Iterator[str]:
    plan = project.plan(dataset)
    for name, artefact in manifest["artefacts"].items():
        step = step_for(plan, name)
        causes = list(changes(artefact, plan.lineage(step))) if step else ["config.yaml no longer gives it"]
        for file in list(artefact["files"])[:1] if causes else ():
            yield f"{RESULTS / dataset / file}: out of date ({'; '.join(causes)})"


def changes(old: Artefact, new: Lineage) -> Iterator[str]:
    if files := differing(old["sources"], new["sources"]):
        yield f"sources changed: {', '.join(files)}"
    if keys := differing(old["settings"], new["settings"]):
        yield f"config changed: {', '.join(keys)}"
    if old["code"] != new["code"]:
        yield "the code changed"
    if packages := differing(old["packages"], new["packages"]):
        yield f"packages changed: {', '.join(packages)}"


def differing(old: Mapping[str, Any], new: Mapping[str, Any]) -> list[str]:
    return [key for key in {**old, **new} if old.get(key) != new.get(key)]
