"""The config's corrections, each of which must find exactly one cell."""

import numpy as np
import pandas as pd
import pyarrow as pa

from popmomentum.config.sources import Correction
from popmomentum.errors import InputError
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait
from popmomentum.sources.cells.places import place_of, subject
from popmomentum.sources.labels.facts import UNSTATED
from popmomentum.sources.labels.sex_and_age import read_age

_KEYS = ("file", "line", "region", "year", "sex", "measure", "flow")


class Corrections:
    def __init__(self, corrections: list[Correction], role: str, files: list[str]) -> None:
        self._role = role
        self._found: list[tuple[Correction, list[str]]] = [
            (each, [])
            for each in corrections
            if each.source == role or (not each.source and each.file in files)
        ]
        self._records: list[tuple[str, pd.DataFrame]] = []

    def apply(self, cells: pd.DataFrame, texts: pa.Array) -> None:
        """Replace values, which are still in the file's own unit."""
        for correction, places in self._found:
            rows = np.flatnonzero(_matches(cells, correction))
            for row, cell in zip(rows[:3].tolist(), cells.iloc[rows[:3]].itertuples(), strict=True):
                places.append(place_of(cell))
                old = texts[row].as_py() if texts[row].is_valid else f"{cell.value:g}"
                text = f'{places[-1]} ({subject(cell)}): "{old}" is replaced by {correction.value:.10g}.'
                self._records.append((f"{text} Reason: {correction.reason}", cells.iloc[[row]]))
            if len(rows):
                cells.loc[rows, ["value", "bad"]] = correction.value, False
                cells.loc[rows, "traits"] |= Trait.CORRECTED.value

    def record(self, notes: Notes) -> None:
        for correction, places in self._found:
            if len(places) != 1:
                keys = correction.model_dump(exclude_none=True, exclude={"value", "reason"})
                named = ", ".join(f"{key}: {value}" for key, value in keys.items())
                outcome = (
                    f"fits several cells, such as {places[0]} and {places[1]}. Add keys to single one out"
                    if places
                    else f"fits no cell of the {self._role} source"
                )
                raise InputError(f"config.yaml: the correction {{{named}}} {outcome}.")
        for text, keys in self._records:
            notes.add("correction", text, keys)


def _matches(cells: pd.DataFrame, correction: Correction) -> np.ndarray:
    found = (cells["skip"] == "").to_numpy(copy=True)
    for key in _KEYS:
        if (wanted := getattr(correction, key)) is not None:
            found &= (cells[key] == wanted).to_numpy()
    if correction.age is not None:
        age = read_age(correction.age)
        if "problem" in age:
            raise InputError(f"config.yaml: in a correction, {age['problem']}.")
        found &= (cells["age"] == age["age"]).to_numpy()
        if age["width"] != UNSTATED:
            found &= cells["width"].isin([age["width"], UNSTATED]).to_numpy()
        elif (narrow := found & (cells["width"] == 1).to_numpy()).any():
            found = narrow
    return found
