"""Writing a source for a test, and reading it back."""

from popmomentum.config.load import parse_dataset
from popmomentum.frames.notes import Notes
from popmomentum.sources.ingest import ingest

KEYS = ["region", "year", "flow", "measure", "sex", "age", "width"]


def read(folder, content, role="population", name="table.csv", settings=None, kind=None, **options):
    """A source's observations, and the texts of its notes, or of those of one kind."""
    if content is not None:
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    dataset = parse_dataset({role: {"path": name, **options}, **(settings or {})})
    notes = Notes(role, dataset.on_invalid)
    rows, said = ingest(folder, dataset, role, notes), notes.frame()
    return rows, " ".join(said.loc[said["kind"] == kind, "text"] if kind else said["text"])


def values(rows, *keys):
    """Each value by its keys."""
    keys = list(keys or KEYS)
    found = {key[0] if len(keys) == 1 else tuple(key): value for *key, value in rows[[*keys, "value"]].values}
    assert len(found) == len(rows)
    return found
