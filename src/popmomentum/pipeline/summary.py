"""The lines with which a run ends: what was built, what was flagged and where to look."""

from collections import Counter

from popmomentum.pipeline.paths import RESULTS
from popmomentum.pipeline.plan import Step
from popmomentum.records.manifest import Artefact, Manifest, Note

# The kinds of note that are shown, the gravest first, each with its label.
_LABELS = {
    "invalid": "set aside",
    "incomplete": "incomplete",
    "warning": "warning",
    "correction": "corrected",
}
_NOTES_SHOWN = 3

Artefacts = dict[str, Artefact]


def summarise(manifest: Manifest, steps: list[Step], outdated: list[str]) -> str:
    """Return the account of a dataset's published steps. `outdated` are the results that were left stale."""
    folder, suffix = RESULTS / manifest["dataset"], manifest["settings"]["formats"][-1]
    built = {step.name: manifest["artefacts"][step.name] for step in steps if step.name == step.artefact}
    lines = [f"{manifest['dataset']}: {_count_results(built)} in {folder}/"]

    complete, mentioned = _count_rows(built, "tables/spe"), _count_rows(built, "tables/coverage")
    if complete is not None and mentioned is not None and complete < mentioned:
        lines.append(
            f"  only {complete:,} of {_format_count(mentioned, 'region-year')} could be analysed in full: "
            f"{folder}/tables/coverage.{suffix} says why"
        )

    notes = _choose_notes(manifest, built)
    lines += [_format_note(note) for note in notes[:_NOTES_SHOWN]]
    if len(notes) > _NOTES_SHOWN:
        file = f"tables/notes.{suffix}" if "tables/notes" in built else "manifest.json"
        lines.append(f"  ... and {len(notes) - _NOTES_SHOWN} more in {folder / file}")

    if outdated:
        lines.append(f"  out of date and not asked for: {_format_count(len(outdated), 'other result')}")
    for step in steps:
        if step.kind == "report":
            lines.append(f"  {step.name}: {folder / step.files[0]}")
    return "\n".join(lines)


def _count_results(built: Artefacts) -> str:
    """Return words such as "30 tables and 12 figures"."""
    kinds = Counter(artefact["kind"] for artefact in built.values() if artefact["files"])
    counts = [_format_count(kinds[kind], kind) for kind in ("table", "figure") if kinds[kind]]
    return " and ".join(counts) or "results"


def _count_rows(built: Artefacts, table: str) -> int | None:
    """Return a table's number of rows, or None if it was not built."""
    validation = built[table]["validation"] if table in built else None
    return validation["rows"] if validation else None


def _choose_notes(manifest: Manifest, built: Artefacts) -> list[Note]:
    """Return the notes on some results that a user should see: the gravest first, and then the commonest."""
    cited = {note_id for artefact in built.values() for note_id in artefact["notes"]}
    notes = [note for note in manifest["notes"] if note["id"] in cited and note["kind"] in _LABELS]
    notes.sort(key=lambda note: (list(_LABELS).index(note["kind"]), -note["count"]))
    by_text: dict[str, Note] = {}
    for note in notes:
        by_text.setdefault(note["text"], note)  # several tables may flag the same measure
    return list(by_text.values())


def _format_note(note: Note) -> str:
    cases = f" ({_format_count(note['count'], 'case')})" if note["count"] else ""
    return f"  {_LABELS[note['kind']]}{cases}: {note['text']}"


def _format_count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
