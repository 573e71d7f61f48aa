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
from popmomentum.pipeline.frames import read_frame, sort_by_region, write_frame
from popmomentum.pipeline.jobs import Task
from popmomentum.pipeline.shards import Shards
from popmomentum.pipeline.tally import tally_notes
from popmomentum.sources.files import take_inventory
from popmomentum.sources.ingest import scan
from popmomentum.sources.settle import settle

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
        write_frame(rows, task.folder / f"{shard}.placed.arrow")
        # A new line moves all the lines below it, and that must not rerun the other regions' stages.
        write_frame(rows.drop(columns=["line", "column"]), task.folder / f"{shard}.arrow")
        write_frame(notes.drop_duplicates(), task.folder / f"{shard}.notes.arrow")
        regions.update(rows["region"].unique())
        all_notes.append(notes)
    if problems:
        raise InputError(_together(problems))
    shutil.rmtree(task.folder / "spill")
    (task.folder / "regions.json").write_text(json.dumps(sorted(regions - {EVERY_REGION})))
    return {"notes": tally_notes(pd.concat(all_notes))}


def _spill(task: Task, notes: Notes) -> list[list[Path]]:
    """Each shard's share of each chunk, on disk."""
    (task.folder / "spill").mkdir()
    spills: list[list[Path]] = [[] for _ in range(task.shards.count)]
    spellings = [
        region for path in task.inputs.get("spellings", ()) for region in json.loads(path.read_bytes())
    ]
    inventory = take_inventory(task.project, task.settings)
    for number, chunk in enumerate(
        scan(task.project, task.settings, inventory, task.arguments["role"], notes, spellings)
    ):
        owners = _shards_of(chunk["region"], task.shards)
        for owner, rows in pd.Series(owners).groupby(owners).indices.items():
            path = task.folder / "spill" / f"{number}.{owner}.arrow"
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
