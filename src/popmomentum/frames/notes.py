"""What was assumed, corrected, doubted or set aside, kept with the results."""

from collections.abc import Sequence
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from popmomentum.errors import SHOWN_IN_FULL, InputError, list_problems

NoteKind = Literal["note", "assumption", "correction", "warning", "incomplete", "invalid"]
Text: TypeAlias = str | Sequence[str] | np.ndarray | pd.Series

_TYPES = {"stage": "str", "kind": "str", "region": "str", "year": "Int32", "text": "str"}
_NO_NOTES = pd.DataFrame(columns=list(_TYPES)).astype(_TYPES)
_WHOLE_DATASET = pd.DataFrame({"region": [None], "year": [None]}).astype({"region": "str", "year": "Int32"})


class Notes:
    """Collects one stage's notes.

    `keys` is a frame with `region` and, usually, `year`; without it, a note is about the whole dataset.
    `text` is one sentence, or one for each row of `keys`. Equal texts are grouped when shown, and a text
    never counts regions, so that it reads the same however a dataset is sharded.
    """

    def __init__(self, stage: str, on_invalid: Literal["stop", "skip"] = "stop") -> None:
        self.stage = stage
        self.on_invalid = on_invalid
        self._parts: list[pd.DataFrame] = []

    def add(self, kind: NoteKind, text: Text, keys: pd.DataFrame | None = None) -> None:
        """Record a note. Kind `incomplete` says why a region-year has no results; `coverage` shows it."""
        if keys is None:
            self._parts.append(_WHOLE_DATASET.assign(kind=kind, text=text))
            return
        if len(keys) == 0:
            return
        part = keys.reindex(columns=["region", "year"]).reset_index(drop=True)
        texts = text if isinstance(text, str) else np.asarray(text, dtype=object)
        part = part.astype({"region": "str", "year": "Int32"}).assign(kind=kind, text=texts)
        self._parts.append(part.drop_duplicates())

    def reject(self, reason: Text, keys: pd.DataFrame) -> None:
        """Stop at impossible input or, under `on_invalid: skip`, record it. The caller drops the rows."""
        if self.on_invalid == "skip" or keys.empty:
            self.add("invalid", reason, keys)
            return
        shown = keys.head(SHOWN_IN_FULL)
        reasons = [reason] * len(shown) if isinstance(reason, str) else list(reason)
        lines = [
            f"{region}, {year}: {text}"
            for region, year, text in zip(shown["region"], shown["year"], reasons, strict=False)
        ]
        problems = list_problems(lines, len(keys))
        raise InputError(f"{problems}\nFix the source, or set on_invalid: skip to leave these out.")

    def frame(self) -> pd.DataFrame:
        """Return the rows that this stage adds to the `notes` table."""
        if not self._parts:
            return _NO_NOTES.copy(deep=False)
        rows = pd.concat(self._parts, ignore_index=True).assign(stage=self.stage)
        return rows[list(_TYPES)].astype(_TYPES).drop_duplicates(ignore_index=True)
