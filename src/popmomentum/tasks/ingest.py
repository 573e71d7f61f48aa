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
from popmomentum.sources.settle import settle
from popmomentum.tasks.arrow_files import read_frame, sort_by_region, write_frame
from popmomentum.tasks.shards import Shards
from popmomentum.tasks.tally import tally_notes
from popmomentum.tasks.task import REGIONS, Task, regions_read, shard_file

_EVERY_SHARD = -1
_BYTES_HELD = 1e9  # more than this waits on disk for its shard's turn


def run(task: Task) -> dict[str, Any]:
    role, settings = task.arguments["role"], task.settings
    scanned = Notes(f"sources/{role}", settings.on_invalid)
    shares = _shares(task, scanned)
    scan_notes = scanned.frame()
    note_shards = _shards_of(scan_notes["region"], task.shards)
    regions, all_notes, problems = set(), [], []
    for shard in range(task.shards.count):
        parts = (read_frame([each]) if isinstance(each, Path) else each for each in shares.pop(0))
        settled = Notes(scanned.stage, settings.on_invalid)
        try:
            rows = settle(join_observations(parts), role, settled)
        except InputError as error:
            problems.append(str(error))
            continue
        notes = pd.concat([scan_notes[np.isin(note_shards, (shard, _EVERY_SHARD))], settled.frame()])
        rows = sort_by_region(rows)
        write_frame(rows, shard_file(task.outputs[0], shard), compression="zstd")
        write_frame(notes.drop_duplicates(), shard_file(task.outputs[0], shard, notes=True))
        regions.update(rows["region"].unique())
        all_notes.append(notes)
    if problems:
        raise InputError(_together(problems))
    shutil.rmtree(task.outputs[0] / "spill")
    (task.outputs[0] / REGIONS).write_text(json.dumps(sorted(regions - {EVERY_REGION})))
    return {"notes": tally_notes(pd.concat(all_notes))}


def _shares(task: Task, notes: Notes) -> list[list[pd.DataFrame | Path]]:
    """Each shard's share of each chunk."""
    (task.outputs[0] / "spill").mkdir(parents=True)
    shares: list[list[pd.DataFrame | Path]] = [[] for _ in range(task.shards.count)]
    spellings = [region for paths in task.inputs.values() for region in regions_read(paths)]
    chunks = scan(
        Path(), task.settings, task.arguments["inventory"], task.arguments["role"], notes, spellings
    )
    held = 0
    for number, chunk in enumerate(chunks):
        held += chunk.memory_usage().sum()
        owners = _shards_of(chunk["region"], task.shards)
        for owner, rows in pd.Series(owners).groupby(owners).indices.items():
            part = chunk if len(rows) == len(chunk) else chunk.iloc[rows]
            if held > _BYTES_HELD:
                write_frame(part, part := task.outputs[0] / "spill" / f"{number}.{owner}.arrow")
            for share in shares if owner == _EVERY_SHARD else [shares[owner]]:
                share.append(part)
    return shares


def _shards_of(regions: pd.Series, shards: Shards) -> np.ndarray:
    codes, names = pd.factorize(regions)
    owners = [_EVERY_SHARD if name == EVERY_REGION else shards.of(name) for name in names]
    return np.array([*owners, _EVERY_SHARD])[codes]


def _together(problems: list[str]) -> str:
    """The messages of as many shards as fill a screen."""
    shown: list[str] = []
    for problem in dict.fromkeys(problems):
        if sum(len(each.splitlines()) for each in shown) >= SHOWN_IN_FULL:
            return "\n".join([*shown, "Other regions have problems too."])
        shown.append(problem)
    return "\n".join(shown)
