"""Every stage of a dataset in one process, with no files written."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import pandas as pd

from popmomentum.catalog import TABLES, plan_stages
from popmomentum.config.dataset import Dataset
from popmomentum.errors import ValidationError
from popmomentum.frames.blocks import Tables, stack
from popmomentum.frames.notes import Notes
from popmomentum.sources.files import take_inventory
from popmomentum.sources.ingest import ingest
from popmomentum.stages.coverage.notes import gather_notes
from popmomentum.stages.runner import run_stage
from popmomentum.validation.rules import evaluate
from popmomentum.validation.suite import validate

Reader = Callable[[str, Notes, list[str]], pd.DataFrame]


def analyze_dataset(project: Path, settings: Dataset) -> Tables:
    """The published tables of a dataset whose sources are files in `project`."""
    return run_stages(take_inventory(project, settings).by_role, partial(ingest, project, settings), settings)


def run_stages(roles: Iterable[str], read: Reader, settings: Dataset) -> Tables:
    """The published tables, with plain text columns, from the observations that `read` gives each role."""
    frames: Tables = {}
    roles = list(roles)
    for role in roles:
        notes = Notes(f"sources/{role}", settings.on_invalid)
        spellings = sorted(frames[f"sources/{roles[0]}"]["region"].unique()) if frames else []
        frames[f"sources/{role}"] = read(role, notes, spellings)
        frames[f"notes/sources/{role}"] = notes.frame()
    for stage, names in plan_stages(settings, roles).items():
        inputs = {name: frames[name] for name in names}
        tables, frames[f"notes/{stage}"] = run_stage(stage, inputs, settings)
        for name, table in tables.items():
            frames[f"notes/validation/{name}"] = _warnings(name, table, inputs | tables, settings)
        frames |= tables
    every_note = stack(frame for name, frame in frames.items() if name.startswith("notes/"))
    frames["notes"] = gather_notes(every_note, frames, settings.projection)
    if "notes" in settings.expectations:
        _warnings("notes", frames["notes"], {}, settings)
    return {
        name: _plain(frames[name]) for name, table in TABLES.items() if table.published and name in frames
    }


def _warnings(name: str, table: pd.DataFrame, related: Tables, settings: Dataset) -> pd.DataFrame:
    own = settings.expectations.get(name)
    validation = validate(name, table, related, own) if own else evaluate(name, table, related)
    if not validation.passed:
        raise ValidationError(validation.message)
    return validation.warnings


def _plain(table: pd.DataFrame) -> pd.DataFrame:
    texts = table.select_dtypes("category").items()
    return table.assign(
        **{
            name: each.cat.categories.array.take(each.cat.codes.to_numpy(), allow_fill=True)
            for name, each in texts
        }
    )
