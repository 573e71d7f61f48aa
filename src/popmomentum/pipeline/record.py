"""A dataset's manifest, from the receipts of its jobs."""

from collections.abc import Iterable, Mapping

from popmomentum.pipeline.jobs import Job
from popmomentum.pipeline.plan import Plan
from popmomentum.pipeline.store import Receipt
from popmomentum.pipeline.tally import as_notes, merge_tallies
from popmomentum.records.manifest import FORMAT_VERSION, Artefact, Lineage, Manifest, Note, Validated

Receipts = Mapping[Job, Receipt]


def build_manifest(
    plan: Plan, receipts: Receipts, jobs: Iterable[Job], earlier: Manifest | None = None
) -> Manifest:
    """The products of some finished jobs, beside the other artefacts of an earlier manifest."""
    artefacts = dict(earlier["artefacts"]) if earlier else {}
    notes = {note["id"]: note for note in earlier["notes"]} if earlier else {}
    made = {job.product.name: job for job in jobs if job.product}
    for name, job in made.items():
        own_notes = _notes_behind(job, receipts)
        notes |= {note["id"]: note for note in own_notes}
        artefacts[name] = _artefact(plan, receipts, job, own_notes)
    for name, job in made.items():
        artefacts[name]["inputs"] = _inputs(plan, job, artefacts)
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


def _artefact(plan: Plan, receipts: Receipts, job: Job, notes: list[Note]) -> Artefact:
    assert job.product
    # A figure with nothing to draw makes no files.
    made, validation = receipts[job]["files"], None
    if job.product.kind in ("table", "intermediate"):
        counts = (receipts[maker]["facts"].get("warnings", {}).get(job.part, 0) for maker in job.parents)
        validation = Validated(
            passed=True, rows=receipts[job]["facts"]["rows"], warnings=sum(counts), file=job.product.files[-1]
        )
    return {
        "kind": job.product.kind,
        "rule": _maker(job).rule,
        "files": {file: made[file] for file in job.product.files if file in made},
        "inputs": {},
        **plan.lineage(job),
        "validation": validation,
        "notes": [note["id"] for note in notes],
    }


def _maker(job: Job) -> Job:
    return job.parents[0] if job.task == "export" else job


def _inputs(plan: Plan, job: Job, artefacts: Mapping[str, Artefact]) -> dict[str, str | None]:
    maker = _maker(job)
    inputs: dict[str, str | None] = {file: plan.source_files[file]["sha256"] for file in maker.sources}
    for name in maker.needs:
        if job.task == "page":
            inputs |= artefacts[name]["files"]
        elif export := plan.jobs.get(("export", name)):
            assert export.product
            artefact, file = artefacts.get(export.product.name), export.product.files[0]
            inputs[file] = (
                artefact["files"][file] if artefact and is_current(artefact, plan.lineage(export)) else None
            )
    return inputs


def _notes_behind(job: Job, receipts: Receipts) -> list[Note]:
    return as_notes(merge_tallies(receipts[step]["facts"].get("notes", []) for step in job.ancestry))
