"""Notes, counted by stage, kind and text for the manifest."""

from collections import Counter
from collections.abc import Iterable
from itertools import groupby
from typing import TYPE_CHECKING

from popmomentum.records.files import hash_json
from popmomentum.records.manifest import Note

if TYPE_CHECKING:
    import pandas as pd

Tally = list[tuple[str, str, str, int]]  # stage, kind, text, and the number of rows that name a region

# A text may quote a value, so there can be one for every row.
_TEXTS_KEPT = 100
_OTHERS = "Others, which the table `notes` lists."


def tally_notes(notes: "pd.DataFrame") -> Tally:
    rows = notes.drop_duplicates()
    counts = rows.groupby(["stage", "kind", "text"])["region"].count()
    return merge_tallies([[(*key, count) for key, count in counts.items()]])


def merge_tallies(tallies: Iterable[Tally]) -> Tally:
    """Add tallies up. It keeps the first texts in alphabetical order, which no sharding changes."""
    counts: Counter[tuple[str, str, str]] = Counter()
    for tally in tallies:
        for stage, kind, text, count in tally:
            counts[stage, kind, text] += count
    merged: Tally = []
    for (stage, kind), group in groupby(sorted(counts), lambda key: key[:2]):
        keys = list(group)
        kept = [key for key in keys if key[2] != _OTHERS]
        if kind != "correction":
            kept = kept[:_TEXTS_KEPT]
        merged += [(*key, counts[key]) for key in kept]
        if others := set(keys) - set(kept):
            merged.append((stage, kind, _OTHERS, sum(counts[key] for key in others)))
    return merged


def list_notes(tally: Tally) -> list[Note]:
    """Return a tally as the manifest lists it."""
    return [
        Note(id=hash_json([stage, kind, text, count])[:10], stage=stage, kind=kind, text=text, count=count)
        for stage, kind, text, count in tally
    ]
