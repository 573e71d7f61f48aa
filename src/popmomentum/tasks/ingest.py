"""A role's files, streamed into a file of observations and one of notes for each shard."""

import json
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from popmomentum.errors import SHOWN_IN_FULL, InputError
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_REGION, no_observations
from popmomentum.sources.ingest import scan
from popmomentum.sources.settle import settle
from popmomentum.tasks.arrow_files import read_frame, sort_by_region, write_frame
from popmomentum.tasks.shards import Shards
from popmomentum.tasks.tally import tally_notes
from popmomentum.tasks.task import REGIONS, Task, regions_read, shard_file

_EVERY_SHARD = -1


def run(task: Task) -> dict[str, Any]:
    role, settings = task.arguments["role"], task.settings
    scanned = Notes(f"sources/{role}", settings.on_invalid)
    spills = _spill(task, scanned)
    scan_notes = scanned.frame()
    note_shards = _shards_of(scan_notes["region"], task.shards)
    regions, all_notes, problems = set(), [], []
    for shard, paths in enumerate(spills):
        settled = Notes(scanned.stage, settings.on_invalid)
        try:
            rows = settle(read_frame(paths) if paths else no_observations(), role, settled)
        except InputError as error:
            problems.append(str(error))
            continue
        notes = pd.concat([scan_notes[np.isin(note_shards, (shard, _EVERY_SHARD))], settled.frame()])
        rows = sort_by_region(rows)
        write_frame(rows, shard_file(task.outputs[0], shard))
        write_frame(notes.drop_duplicates(), shard_file(task.outputs[0], shard, notes=True))
        regions.update(rows["region"].unique())
        all_notes.append(notes)
    if problems:
        raise InputError(_together(problems))
    shutil.rmtree(task.outputs[0] / "spill")
    (task.outputs[0] / REGIONS).write_text(json.dumps(sorted(regions - {EVERY_REGION})))
    return {"notes": tally_notes(pd.concat(all_notes))}


def _spill(task: Task, notes: Notes) -> list[list[Path]]:
    """Each shard's share of each chunk, on disk."""
    (task.outputs[0] / "spill").mkdir(parents=True)
    spills: list[list[Path]] = [[] for _ in range(task.shards.count)]
    spellings = [region for paths in task.inputs.values() for region in regions_read(paths)]
    inventory = task.arguments["inventory"]
    for number, chunk in enumerate(
        scan(Path(), task.settings, inventory, task.arguments["role"], notes, spellings)
    ):
        owners = _shards_of(chunk["region"], task.shards)
        for owner, rows in pd.Series(owners).groupby(owners).indices.items():
            path = task.outputs[0] / "spill" / f"{number}.{owner}.arrow"
            write_frame(chunk.iloc[rows], path)
            for paths in spills if owner == _EVERY_SHARD else [spills[owner]]:
                paths.append(path)
    return spills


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
