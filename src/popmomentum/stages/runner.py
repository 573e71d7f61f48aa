"""Running one stage in memory. The workflow and `analyze` both come through here."""

from importlib import import_module
from types import SimpleNamespace
from typing import NoReturn

import numpy as np
import pandas as pd

from popmomentum.catalog import STAGES, TABLES, list_settings, name_module
from popmomentum.catalog.spec import PROJECTED, Stage
from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.conform import conform
from popmomentum.frames.keys import REGION_YEAR, is_among, select_distinct
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.stages.common.groups import RegionGroups


class _DeclaredSettings(SimpleNamespace):
    """The keys that a stage declares. If it read another, it would not be rerun when that one changed."""

    def __getattr__(self, key: str) -> NoReturn:
        raise AttributeError(f'A stage reads the setting "{key}". Add that to its `settings` in the catalog.')


def run_stage(name: str, inputs: Inputs, settings: Dataset) -> tuple[Tables, pd.DataFrame]:
    """Return a stage's tables, conformed but not yet validated, and its notes."""
    stage = STAGES[name]
    notes = Notes(name, settings.on_invalid)
    declared_settings = _DeclaredSettings(**{key: getattr(settings, key) for key in list_settings(name)})
    outputs = import_module(f"popmomentum.{name_module(name)}").run(inputs, declared_settings, notes)
    _check_outputs(stage, outputs)

    tables = {}
    projected = None  # found only if a table needs it, since that reads every input
    for table_name in stage.makes:
        table, frame = TABLES[table_name], outputs.pop(table_name)
        if PROJECTED in table.columns and "projected" not in frame and len(frame):
            if projected is None:
                projected = _find_projected_region_years(inputs)
            frame = frame.assign(projected=_is_projected(frame, projected, settings.projected_after))
        tables[table_name] = conform(frame, table)
    return tables, notes.frame()


def _check_outputs(stage: Stage, outputs: Tables) -> None:
    """Refuse what a stage returns if that lacks a table, or a column, that the catalog declares."""
    for table in stage.makes:
        if table not in outputs:
            raise LookupError(f'The stage {stage.name} must return "{table}", but returns {list(outputs)}.')
        returned = list(outputs[table].columns)
        missing = [column.name for column in TABLES[table].columns if column.name not in returned]
        if len(outputs[table]) and set(missing) - {PROJECTED.name}:
            raise LookupError(f"The stage {stage.name} returns {table} without {missing}. It has {returned}.")


def _find_projected_region_years(inputs: Inputs) -> pd.DataFrame:
    """Return the region-years that any input marks as projected, and the groups that they belong to."""
    region_years = []
    for frame in inputs.values():
        if "region" not in frame or "year" not in frame or "scenario" in frame:
            continue
        if "traits" in frame:
            is_marked = has_trait(frame, Trait.PROJECTED)
        elif "projected" in frame:
            is_marked = frame["projected"]
        else:
            continue
        if is_marked.any():
            region_years.append(select_distinct(frame.loc[is_marked, REGION_YEAR], REGION_YEAR))
    if not region_years:
        return pd.DataFrame()
    return RegionGroups.from_inputs(inputs).repeat_for_groups(stack(region_years))


def _is_projected(frame: pd.DataFrame, projected: pd.DataFrame, projected_after: int | None) -> np.ndarray:
    """Return which rows are of a `projected` region-year, or later than the config's last observed year."""
    last_observed = np.inf if projected_after is None else projected_after
    is_late = frame["year"].to_numpy() > last_observed
    if len(projected) == 0:
        return is_late
    return is_late | is_among(frame[REGION_YEAR], projected)
