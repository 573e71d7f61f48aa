"""A role's files, streamed into a file of observations and one of notes for each shard."""

import json
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.errors import SHOWN_IN_FULL, InputError
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION, join_observations
from popmomentum.sources.ingest import scan
from popmomentum.sources.series.deduplicate import deduplicate
from popmomentum.tasks.arrow_files import read_frame, sort_by_region, write_frame
from popmomentum.tasks.shards import Shards
from popmomentum.tasks.tally import tally_notes
from popmomentum.tasks.task import REGIONS, Task, read_regions, shard_file

_EVERY_SHARD = -1
_BYTES_HELD = 1e9  # more than this waits on disk for its shard's turn


def run(task: Task) -> dict[str, Any]:
    role, folder = task.arguments["role"], task.outputs[0]
    reading = Notes(f"sources/{role}", task.settings.on_invalid)
    waiting = _split_into_shards(task, reading)
    reading_notes = reading.frame()
    note_shards = _assign_shards(reading_notes["region"], task.shards)
    regions, all_notes, problems = set(), [], []
    for shard in range(task.shards.count):
        parts = (read_frame([part]) if isinstance(part, Path) else part for part in waiting.pop(0))
        checking = Notes(reading.stage, task.settings.on_invalid)
        try:
            rows = sort_by_region(deduplicate(join_observations(parts), role, checking))
        except InputError as error:
            problems.append(str(error))
            continue
        notes = pd.concat([reading_notes[np.isin(note_shards, (shard, _EVERY_SHARD))], checking.frame()])
        write_frame(rows, shard_file(folder, shard), compression="zstd")
        write_frame(notes.drop_duplicates(), shard_file(folder, shard, notes=True))
        regions.update(rows["region"].unique())
        all_notes.append(notes)
    if problems:
        raise InputError(_join_problems(problems))
    shutil.rmtree(folder / "spill")
    (folder / REGIONS).write_text(json.dumps(sorted(regions - {EVERY_REGION})))
    return {"notes": tally_notes(pd.concat(all_notes))}


def _split_into_shards(task: Task, notes: Notes) -> list[list[pd.DataFrame | Path]]:
    """Read the files chunk by chunk, and return each shard's parts of the chunks: in memory, or on disk."""
    spill = task.outputs[0] / "spill"
    spill.mkdir(parents=True)
    parts: list[list[pd.DataFrame | Path]] = [[] for _ in range(task.shards.count)]
    spellings = [region for paths in task.inputs.values() for region in read_regions(paths)]
    chunks = scan(
        Path(), task.settings, task.arguments["inventory"], task.arguments["role"], notes, spellings
    )
    bytes_read = 0
    for number, chunk in enumerate(chunks):
        bytes_read += chunk.memory_usage().sum()
        owners = _assign_shards(chunk["region"], task.shards)
        for owner, rows in pd.Series(owners).groupby(owners).indices.items():
            part = chunk if len(rows) == len(chunk) else chunk.iloc[rows]
            if bytes_read > _BYTES_HELD:
                path = spill / f"{number}.{owner}.arrow"
                write_frame(part, path)
                part = path
            if owner == _EVERY_SHARD:
                for shard_parts in parts:
                    shard_parts.append(part)
            else:
                parts[owner].append(part)
    return parts


def _assign_shards(regions: pd.Series, shards: Shards) -> np.ndarray:
    """Return each row's shard; _EVERY_SHARD for a row that is about no one region."""
    codes, names = pd.factorize(regions)
    owners = [_EVERY_SHARD if name == EVERY_REGION else shards.assign(name) for name in names]
    return np.array([*owners, _EVERY_SHARD])[codes]


def _join_problems(problems: list[str]) -> str:
    """Return the messages of as many shards as fill a screen."""
    shown: list[str] = []
    for problem in dict.fromkeys(problems):
        if sum(len(message.splitlines()) for message in shown) >= SHOWN_IN_FULL:
            return "\n".join([*shown, "Other regions have problems too."])
        shown.append(problem)
    return "\n".join(shown)
