"""A dataset's manifest, from the logs of its jobs."""

from collections.abc import Iterable, Mapping
from functools import cache

from popmomentum.pipeline.jobs import logs_of
from popmomentum.pipeline.plan import Plan, Step, table_result
from popmomentum.records.manifest import FORMAT_VERSION, Artefact, Lineage, Manifest
from popmomentum.tasks.tally import as_notes, merge_tallies


def build_manifest(plan: Plan, steps: Iterable[Step], earlier: Manifest | None = None) -> Manifest:
    """The files of some finished steps, beside the other artefacts of an earlier manifest."""
    artefacts = dict(earlier["artefacts"]) if earlier else {}
    notes = {note["id"]: note for note in earlier["notes"]} if earlier else {}
    logs = cache(lambda step: logs_of(plan, step))
    tally = cache(lambda step: merge_tallies(log["facts"].get("notes", []) for log in logs(step)))
    behind = cache(lambda steps: as_notes(merge_tallies(map(tally, steps))))
    made: dict[Step, dict[str, str]] = {}
    for step in steps:
        digests = zip(step.files, logs(step)[0]["files"].values(), strict=True)
        drawn = step.kind != "figure" or "title" in logs(step)[0]["facts"]
        made.setdefault(plan.steps[step.artefact], {}).update(digests if drawn else ())
    for step, files in made.items():
        own_notes = behind(frozenset(filter(tally, step.ancestry)))
        notes |= {note["id"]: note for note in own_notes}
        lineage, before = plan.lineage(step), artefacts.get(step.name)
        # A CSV that was asked for by name stays, for as long as its table does.
        files = (before["files"] if before and is_current(before, lineage) else {}) | files
        validation = logs(step)[0]["facts"].get("validation")
        artefacts[step.name] = {
            "kind": step.kind,
            "rule": _maker(step).name.partition("/")[0] if step.task == "export" else step.task,
            "files": dict(sorted(files.items(), key=lambda each: _order(step, each[0]))),
            "inputs": {},
            **lineage,
            "validation": validation and validation | {"file": step.files[-1]},
            "notes": [note["id"] for note in own_notes],
        }
    for step in made:
        artefacts[step.name]["inputs"] = _inputs(plan, step, artefacts)
    cited = {key for artefact in artefacts.values() for key in artefact["notes"]}
    return {
        "format_version": FORMAT_VERSION,
        "dataset": plan.name,
        "settings": plan.given(),
        "sources": plan.source_files,
        "artefacts": dict(sorted(artefacts.items())),
        "notes": sorted(map(notes.__getitem__, cited), key=lambda note: list(note.values())[1:]),
    }


def is_current(artefact: Artefact, lineage: Lineage) -> bool:
    return lineage.items() <= artefact.items()


def _order(step: Step, file: str) -> float:
    """A table's CSV comes second."""
    return step.files.index(file) if file in step.files else 0.5


def _maker(step: Step) -> Step:
    return next(iter(step.inputs.values())) if step.task == "export" else step


def _inputs(plan: Plan, step: Step, artefacts: Mapping[str, Artefact]) -> dict[str, str | None]:
    maker = _maker(step)
    inputs: dict[str, str | None] = {file: plan.lineage(step)["sources"][file] for file in maker.sources}
    for name, parent in maker.inputs.items() if maker.task != "ingest" else ():
        if export := parent if parent.artefact else plan.steps.get(_export_of(plan, name)):
            artefact, file = artefacts.get(export.artefact), export.files[0]
            if artefact and is_current(artefact, plan.lineage(plan.steps[export.artefact])):
                inputs |= {file: artefact["files"][file]} if file in artefact["files"] else {}
            else:
                inputs[file] = None
    return inputs


def _export_of(plan: Plan, name: str) -> str:
    return table_result(name) if name in plan.tables else name if name.startswith("sources/") else ""
