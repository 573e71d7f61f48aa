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

# Returns a role's observations, given the role, its notes, and the first role's spellings of the regions.
Reader = Callable[[str, Notes, list[str]], pd.DataFrame]


def analyze_dataset(project: Path, settings: Dataset) -> Tables:
    """Return the published tables of a dataset whose sources are files in `project`."""
    return run_stages(take_inventory(project, settings).by_role, partial(ingest, project, settings), settings)


def run_stages(roles: Iterable[str], read: Reader, settings: Dataset) -> Tables:
    """Return the published tables, with plain text columns, from the observations that `read` gives."""
    roles = list(roles)
    frames = _read_sources(roles, read, settings)
    for stage, names in plan_stages(settings, roles).items():
        inputs = {name: frames[name] for name in names}
        tables, frames[f"notes/{stage}"] = run_stage(stage, inputs, settings)
        for name, table in tables.items():
            frames[f"notes/validation/{name}"] = _check_table(name, table, inputs | tables, settings)
        frames |= tables
    every_note = stack(frame for name, frame in frames.items() if name.startswith("notes/"))
    frames["notes"] = gather_notes(every_note, frames, settings.projection)
    if "notes" in settings.expectations:
        _check_table("notes", frames["notes"], {}, settings)
    published = [name for name, table in TABLES.items() if table.published and name in frames]
    return {name: _convert_categories_to_text(frames[name]) for name in published}


def _read_sources(roles: list[str], read: Reader, settings: Dataset) -> Tables:
    """Return each role's observations and notes. Later roles spell their regions as the first does."""
    frames: Tables = {}
    for role in roles:
        notes = Notes(f"sources/{role}", settings.on_invalid)
        spellings = sorted(frames[f"sources/{roles[0]}"]["region"].unique()) if frames else []
        frames[f"sources/{role}"] = read(role, notes, spellings)
        frames[f"notes/sources/{role}"] = notes.frame()
    return frames


def _check_table(name: str, table: pd.DataFrame, related: Tables, settings: Dataset) -> pd.DataFrame:
    """Return the warnings of a table's validation, or raise ValidationError if it fails.

    Only the config's own expectations need Great Expectations, which is slow to import.
    """
    expectations = settings.expectations.get(name)
    if expectations:
        validation = validate(name, table, related, expectations)
    else:
        validation = evaluate(name, table, related)
    if not validation.passed:
        raise ValidationError(validation.message)
    return validation.warnings


def _convert_categories_to_text(table: pd.DataFrame) -> pd.DataFrame:
    texts = {
        name: column.cat.categories.array.take(column.cat.codes.to_numpy(), allow_fill=True)
        for name, column in table.select_dtypes("category").items()
    }
    return table.assign(**texts)
