"""The lines with which a run ends: what was built, what was flagged and where to look."""

from collections import Counter

from popmomentum.pipeline.paths import RESULTS
from popmomentum.pipeline.plan import Step
from popmomentum.records.manifest import Manifest

_FLAGS = {"invalid": "set aside", "incomplete": "incomplete", "warning": "warning", "correction": "corrected"}
_SHOWN = 3


def summarise(manifest: Manifest, steps: list[Step], outdated: list[str]) -> str:
    folder, suffix = RESULTS / manifest["dataset"], manifest["settings"]["formats"][-1]
    products = [step for step in steps if step.name == step.artefact]
    kinds = Counter(product.kind for product in products if manifest["artefacts"][product.name]["files"])
    built = " and ".join(_counted(kinds[kind], kind) for kind in ("table", "figure") if kinds[kind])
    lines = [f"{manifest['dataset']}: {built or 'results'} in {folder}/"]
    rows = {
        product.name: validated["rows"]
        for product in products
        if (validated := manifest["artefacts"][product.name]["validation"])
    }
    complete, mentioned = rows.get("tables/spe"), rows.get("tables/coverage")
    if complete is not None and mentioned is not None and complete < mentioned:
        lines.append(
            f"  only {complete:,} of {_counted(mentioned, 'region-year')} could be analysed in full: "
            f"{folder}/tables/coverage.{suffix} says why"
        )
    cited = {key for product in products for key in manifest["artefacts"][product.name]["notes"]}
    flagged = [note for note in manifest["notes"] if note["id"] in cited and note["kind"] in _FLAGS]
    flagged.sort(key=lambda note: (list(_FLAGS).index(note["kind"]), -note["count"]))
    # Several tables may flag the same measure.
    firsts = {note["text"]: note for note in reversed(flagged)}
    flagged = [note for note in flagged if firsts[note["text"]] is note]
    for note in flagged[:_SHOWN]:
        where = f" ({_counted(note['count'], 'case')})" if note["count"] else ""
        lines.append(f"  {_FLAGS[note['kind']]}{where}: {note['text']}")
    if len(flagged) > _SHOWN:
        place = (
            f"tables/notes.{suffix}"
            if any(each.name == "tables/notes" for each in products)
            else "manifest.json"
        )
        lines.append(f"  ... and {len(flagged) - _SHOWN} more in {folder / place}")
    if outdated:
        lines.append(f"  out of date and not asked for: {_counted(len(outdated), 'other result')}")
    lines += [f"  {step.name}: {folder / step.files[0]}" for step in products if step.kind == "report"]
    return "\n".join(lines)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
