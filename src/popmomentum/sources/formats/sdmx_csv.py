"""The columns and the actions of SDMX-CSV 1 and 2, after the SDMX Technical Working Group's field guide."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from popmomentum.errors import InputError
from popmomentum.sources.formats.sheet import Chunk, Sheet

_DELETES = r"^\s*(D|Delete)\b"
_NOT_DIMENSIONS = ("SERIES_KEY", "OBS_KEY", "ACTION")


def list_components(sheet: Sheet) -> list[str]:
    """Return the IDs of an SDMX-CSV file's columns, as SEX for "SEX: Sex"; of another file, nothing."""
    headings = sheet.head[0] if sheet.head else []
    components = [re.sub(r"^([A-Za-z]\w*)(: .*|\[.*\].*)$", r"\1", heading) for heading in headings]
    is_sdmx = components[:1] == ["DATAFLOW"] or components[:2] == ["STRUCTURE", "STRUCTURE_ID"]
    return components if is_sdmx and "OBS_VALUE" in components else []


def blank_deletions(sheet: Sheet) -> Sheet:
    """Return the sheet with the rows blank whose ACTION is to delete. The other rows keep their numbers.

    A file in which a row deletes an earlier one is a history of changes, and is refused as it is read.
    """
    components = list_components(sheet)
    if "ACTION" not in components:
        return sheet
    action = components.index("ACTION")
    note = "Rows whose ACTION is to delete are left out."

    def body(header: int, width: int, used: list[int], sample: bool = False) -> Iterator[Chunk]:
        for chunk in sheet.body(header, width, sorted({*used, action}), sample):
            deletes = _find_deletions(chunk, action)
            if deletes.any() and note not in sheet.assumptions:
                _refuse_history(sheet, components)
                sheet.assumptions.append(note)
            columns = {column: chunk.columns[column] for column in used}
            if deletes.any():
                columns = {column: pc.if_else(deletes, "", cells) for column, cells in columns.items()}
            yield replace(chunk, columns=columns)

    head = [[""] * len(row) if re.match(_DELETES, "".join(row[action:][:1])) else row for row in sheet.head]
    return replace(sheet, head=head, body=body)


def _find_deletions(chunk: Chunk, action: int) -> np.ndarray:
    actions = chunk.columns[action].dictionary_encode()
    deletes = pc.match_substring_regex(actions.dictionary, _DELETES).to_numpy(False)
    return np.asarray(deletes[actions.indices.to_numpy()])


def _refuse_history(sheet: Sheet, components: list[str]) -> None:
    """Refuse a file if one of its rows deletes an earlier one. A blank dimension stands for every label."""
    action = components.index("ACTION")
    dimensions = [
        column
        for column in range(action, components.index("OBS_VALUE"))
        if components[column] not in _NOT_DIMENSIONS
    ]
    seen: dict[tuple[str, ...], int] = {}  # the rows so far, with their lines
    by_given: dict[tuple[int, ...], dict[tuple[str, ...], int]] = {}  # the same, by some dimensions alone
    for chunk in sheet.body(0, len(components), [action, *dimensions]):
        cells = [chunk.columns[column].to_pylist() for column in dimensions]
        for line, deletes, *labels in zip(chunk.lines, _find_deletions(chunk, action), *cells, strict=True):
            if not deletes:
                seen[tuple(labels)] = line
                for given, lines in by_given.items():
                    lines[_pick(labels, given)] = line
                continue
            given = tuple(position for position, label in enumerate(labels) if label)
            if given not in by_given:
                by_given[given] = {_pick(row, given): earlier for row, earlier in seen.items()}
            if earlier := by_given[given].get(_pick(labels, given)):
                raise InputError(
                    f"{sheet.title}, line {line}: this row deletes that of line {earlier}, so the file is a "
                    "history of changes. Download the current data, without includeHistory."
                )


def _pick(labels: Sequence[str], positions: tuple[int, ...]) -> tuple[str, ...]:
    return tuple(labels[position] for position in positions)
