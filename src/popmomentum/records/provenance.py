"""A manifest as a W3C PROV document, for deposit with a paper."""

import json
from typing import Any
from urllib.parse import quote

from prov.model import PROV, ProvAgent, ProvDocument

from popmomentum.records.manifest import Manifest

# The keys of an artefact that describe the activity which made it.
_ACTIVITY_KEYS = ("rule", "settings", "code", "packages", "validation", "notes")


def format_provenance(manifest: Manifest) -> str:
    """Return a manifest as PROV-JSON, in which files are entities and rules are activities."""
    document = ProvDocument()
    document.add_namespace("pm", "urn:popmomentum:")
    for prefix in ("source", "result", "rule", "link"):
        document.add_namespace(prefix, f"urn:popmomentum:{quote(manifest['dataset'])}:{prefix}:")
    software = document.agent("pm:popmomentum", {"prov:type": PROV["SoftwareAgent"]})
    for file, source in manifest["sources"].items():
        record = source["record"] or {}
        attributes = {f"pm:{quote(str(key))}": _format_value(value) for key, value in record.items()}
        document.entity(
            f"source:{quote(file)}", {**attributes, "prov:label": file, "pm:sha256": source["sha256"]}
        )
    notes = {note["id"]: note for note in manifest["notes"]}
    for key, note in notes.items():
        document.entity(
            f"pm:note-{key}", {"prov:label": note["text"], "pm:kind": note["kind"], "pm:stage": note["stage"]}
        )
    for name in manifest["artefacts"]:
        _add_artefact(document, software, manifest, name)
    return json.dumps(json.loads(document.serialize()), indent=1, ensure_ascii=False, sort_keys=True) + "\n"


def _add_artefact(document: ProvDocument, software: ProvAgent, manifest: Manifest, name: str) -> None:
    """Add an artefact's rule, and the files that it used and made. Named relations keep the bytes stable."""
    artefact = manifest["artefacts"][name]
    attributes = {
        f"pm:{key}": _format_value(value) for key, value in artefact.items() if key in _ACTIVITY_KEYS
    }
    activity = document.activity(f"rule:{name}", other_attributes=attributes)
    document.wasAssociatedWith(activity, software, identifier=f"link:{name}/by")
    for number, file in enumerate(artefact["inputs"]):
        entity = f"source:{quote(file)}" if file in manifest["sources"] else f"result:{file}"
        document.used(activity, entity, identifier=f"link:{name}/used/{number}")
    for file, digest in artefact["files"].items():
        result = document.entity(f"result:{file}", {"pm:sha256": digest})
        document.wasGeneratedBy(result, activity, identifier=f"link:{file}/made")


def _format_value(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
