"""Running one stage in memory. The workflow and `analyze` both come through here."""

from functools import cache
from importlib import import_module
from types import SimpleNamespace

import numpy as np
import pandas as pd

from popmomentum.catalog import STAGES, TABLES, module_of, settings_of
from popmomentum.catalog.spec import PROJECTED
from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.conform import conform
from popmomentum.frames.keys import REGION_YEAR, distinct, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.groups import Groups


def run_stage(name: str, inputs: Inputs, settings: Dataset) -> tuple[Tables, pd.DataFrame]:
    """A stage's tables, conformed but not yet validated, and its notes."""
    stage = STAGES[name]
    # A stage that read an undeclared key would not be rerun when that key changed.
    visible = SimpleNamespace(**{key: getattr(settings, key) for key in settings_of(name)})
    notes = Notes(name, settings.on_invalid)
    made = import_module(f"popmomentum.{module_of(name)}").run(inputs, visible, notes)
    projected = cache(lambda: _projected_region_years(inputs))
    tables = {}
    for table in map(TABLES.__getitem__, stage.makes):
        frame = made.pop(table.name)
        if PROJECTED in table.columns and "projected" not in frame and len(frame):
            frame = frame.assign(projected=_is_projected(frame, projected(), settings.projected_after))
        tables[table.name] = conform(frame, table)
    return tables, notes.frame()


def _projected_region_years(inputs: Inputs) -> pd.DataFrame:
    marked = []
    for frame in inputs.values():
        if {"region", "year"} <= (columns := set(frame.columns)) and "scenario" not in columns:
            rows = has_trait(frame, Trait.PROJECTED) if "traits" in columns else frame.get("projected")
            if rows is not None and rows.any():
                marked.append(distinct(frame.loc[rows, REGION_YEAR], REGION_YEAR))
    return Groups.of(inputs).with_groups(stack(marked)) if marked else pd.DataFrame()


def _is_projected(frame: pd.DataFrame, marked: pd.DataFrame, projected_after: int | None) -> np.ndarray:
    late = frame["year"].to_numpy() > (np.inf if projected_after is None else projected_after)
    return late | is_among(frame[REGION_YEAR], marked) if len(marked) else late
