"""A dataset's manifest, from the logs of its jobs."""

from collections.abc import Iterable, Mapping
from functools import cache
from operator import itemgetter

from popmomentum.pipeline.jobs import is_drawn, read_logs
from popmomentum.pipeline.plan import Plan, Step, name_artefact
from popmomentum.records.manifest import FORMAT_VERSION, Artefact, Lineage, Manifest, Note
from popmomentum.tasks.tally import Tally, list_notes, merge_tallies


def build_manifest(plan: Plan, steps: Iterable[Step], earlier: Manifest | None = None) -> Manifest:
    """Return a manifest of the files of some finished steps, and of an earlier manifest's other artefacts."""
    artefacts: dict[str, Artefact] = {}
    notes: dict[str, Note] = {}
    if earlier:
        artefacts.update(earlier["artefacts"])
        notes.update((note["id"], note) for note in earlier["notes"])
    files = _collect_files(plan, steps)
    for step, own_notes in _collect_notes(plan, files).items():
        notes.update((note["id"], note) for note in own_notes)
        artefacts[step.name] = _describe_artefact(
            plan, step, files[step], own_notes, artefacts.get(step.name)
        )
    for step in files:
        artefacts[step.name]["inputs"] = _list_inputs(plan, step, artefacts)
    cited = {note_id for artefact in artefacts.values() for note_id in artefact["notes"]}
    return {
        "format_version": FORMAT_VERSION,
        "dataset": plan.name,
        "settings": plan.dump_settings(),
        "sources": plan.source_files,
        "artefacts": dict(sorted(artefacts.items())),
        "notes": sorted(
            (notes[note_id] for note_id in cited), key=itemgetter("stage", "kind", "text", "count")
        ),
    }


def is_current(artefact: Artefact, lineage: Lineage) -> bool:
    """Return whether an artefact was made from these sources, settings, code and libraries."""
    return lineage.items() <= artefact.items()


def _collect_files(plan: Plan, steps: Iterable[Step]) -> dict[Step, dict[str, str]]:
    """Return the checksums of the steps' files, under each artefact's main step: a CSV joins its table."""
    files: dict[Step, dict[str, str]] = {}
    for step in steps:
        own = files.setdefault(plan.steps[step.artefact], {})
        if step.kind != "figure" or is_drawn(plan, step):
            own.update(zip(step.files, read_logs(plan, step)[0]["files"].values(), strict=True))
    return files


def _collect_notes(plan: Plan, steps: Iterable[Step]) -> dict[Step, list[Note]]:
    """Return, for each step, its own notes and those of all before it. Many steps have the same."""

    @cache
    def read_tally(step: Step) -> Tally:
        return merge_tallies(log["facts"].get("notes", []) for log in read_logs(plan, step))

    @cache
    def merge_notes(noted: frozenset[Step]) -> list[Note]:
        return list_notes(merge_tallies(map(read_tally, noted)))

    return {step: merge_notes(frozenset(filter(read_tally, step.ancestry))) for step in steps}


def _describe_artefact(
    plan: Plan, step: Step, files: dict[str, str], notes: list[Note], earlier: Artefact | None
) -> Artefact:
    """Return a step's entry in the manifest, but for its inputs."""
    lineage = plan.lineage(step)
    if earlier and is_current(earlier, lineage):
        files = earlier["files"] | files  # a CSV that was asked for by name stays, as long as its table does
    rule, validation = step.task, None
    if step.task == "export":
        rule = _get_maker(step).name.partition("/")[0]
        validation = read_logs(plan, step)[0]["facts"].get("validation")
    if validation:
        validation["file"] = step.files[-1]
    csv = [file for file in files if file not in step.files]
    in_order = [step.files[0], *csv, *step.files[1:]]
    return {
        "kind": step.kind,
        "rule": rule,
        "files": {file: files[file] for file in in_order if file in files},
        "inputs": {},
        **lineage,
        "validation": validation,
        "notes": [note["id"] for note in notes],
    }


def _get_maker(step: Step) -> Step:
    """Return the step that worked out a result: for an exported table, its stage."""
    if step.task == "export":
        (maker,) = step.inputs.values()
        return maker
    return step


def _list_inputs(plan: Plan, step: Step, artefacts: Mapping[str, Artefact]) -> dict[str, str | None]:
    """Return the checksum of each file that a result was made from; None for one that is not published."""
    maker = _get_maker(step)
    inputs: dict[str, str | None] = {file: plan.lineage(step)["sources"][file] for file in maker.sources}
    if maker.task == "ingest":
        return inputs
    for name, parent in maker.inputs.items():
        export = _find_export(plan, name, parent)
        if export is None:
            continue
        artefact, file = artefacts.get(export.artefact), export.files[0]
        if artefact is None or not is_current(artefact, plan.lineage(plan.steps[export.artefact])):
            inputs[file] = None
        elif file in artefact["files"]:
            inputs[file] = artefact["files"][file]
    return inputs


def _find_export(plan: Plan, name: str, maker: Step) -> Step | None:
    """Return the step that publishes an input, or None for one that is never published, such as notes."""
    if maker.artefact:
        return maker
    if name in plan.tables:
        return plan.steps[name_artefact(name)]
    if name.startswith("sources/"):
        return plan.steps[name]
    return None
