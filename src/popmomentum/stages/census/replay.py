"""Running other stages again, to see what a dataset gives before one kind of mending."""

from typing import Any

from popmomentum.catalog import STAGES
from popmomentum.config.dataset import Dataset
from popmomentum.errors import InputError
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.stages.common.settings import change_settings
from popmomentum.stages.runner import run_stage

_ONLY_FOR_PEARSON = ("fertility_moments", "pearson")


def replay_stages(stage: str, inputs: Inputs, settings: Dataset, **changes: Any) -> Tables:
    """Return the inputs, and the tables of the stages that `stage` replays, with `changes` to the settings.

    What is impossible only before mending is no error, and the real run reports the rest.
    """
    lenient_settings = change_settings(settings, on_invalid="skip", **changes)
    uses_pearson = getattr(settings, "fertility_model", "") == "pearson"
    tables = dict(inputs)
    for name in STAGES[stage].replays:
        if name in _ONLY_FOR_PEARSON and not uses_pearson:
            continue
        if all(need in tables for need in STAGES[name].needs):
            outputs, _ = run_stage(name, tables, lenient_settings)
            tables.update(outputs)
    return tables


def require_sources(inputs: Inputs, key: str, *roles: str) -> None:
    """Raise an InputError if the dataset lacks a source that this key of `census` needs."""
    lacking = [role for role in roles if f"sources/{role}" not in inputs]
    if lacking:
        raise InputError(f"config.yaml: census: `{key}` needs a source of {' and of '.join(lacking)}.")
