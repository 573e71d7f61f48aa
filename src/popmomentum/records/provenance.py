"""A manifest as a W3C PROV document, for deposit with a paper."""

import json
from typing import Any
from urllib.parse import quote

from prov.model import PROV, ProvDocument

from popmomentum.records.manifest import Manifest

_OF_ACTIVITY = ("rule", "settings", "code", "packages", "validation", "notes")


def format_provenance(manifest: Manifest) -> str:
    """PROV-JSON. Files are entities and rules activities. Naming every relation keeps the bytes stable."""
    document = ProvDocument()
    document.add_namespace("pm", "urn:popmomentum:")
    for prefix in ("source", "result", "rule", "link"):
        document.add_namespace(prefix, f"urn:popmomentum:{quote(manifest['dataset'])}:{prefix}:")
    software = document.agent("pm:popmomentum", {"prov:type": PROV["SoftwareAgent"]})
    for file, source in manifest["sources"].items():
        record = {f"pm:{quote(str(key))}": _text(value) for key, value in (source["record"] or {}).items()}
        document.entity(
            f"source:{quote(file)}", {**record, "prov:label": file, "pm:sha256": source["sha256"]}
        )
    notes = {note["id"]: note for note in manifest["notes"]}
    for key, note in notes.items():
        document.entity(
            f"pm:note-{key}", {"prov:label": note["text"], "pm:kind": note["kind"], "pm:stage": note["stage"]}
        )
    for name, artefact in manifest["artefacts"].items():
        about = {f"pm:{key}": _text(value) for key, value in artefact.items() if key in _OF_ACTIVITY}
        activity = document.activity(f"rule:{name}", other_attributes=about)
        document.wasAssociatedWith(activity, software, identifier=f"link:{name}/by")
        for number, file in enumerate(artefact["inputs"]):
            entity = f"source:{quote(file)}" if file in manifest["sources"] else f"result:{file}"
            document.used(activity, entity, identifier=f"link:{name}/used/{number}")
        for file, digest in artefact["files"].items():
            made = document.entity(f"result:{file}", {"pm:sha256": digest})
            document.wasGeneratedBy(made, activity, identifier=f"link:{file}/made")
    return json.dumps(json.loads(document.serialize()), indent=1, ensure_ascii=False, sort_keys=True) + "\n"


def _text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
