"""Running other stages again, to see what a dataset gives before a step of mending."""

from typing import Any

from popmomentum.catalog import STAGES
from popmomentum.config.dataset import Dataset
from popmomentum.errors import InputError
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.stages.common.settings import change_settings
from popmomentum.stages.runner import run_stage


def replayed(stage: str, inputs: Inputs, settings: Dataset, **changes: Any) -> Tables:
    """The inputs, and the tables of the stages that `stage` replays.

    What is impossible only before mending is no error, and the real run reports the rest.
    """
    lenient = change_settings(settings, on_invalid="skip", **changes)
    unused = () if getattr(settings, "fertility_model", "") == "pearson" else ("fertility_moments", "pearson")
    made = dict(inputs)
    for each in map(STAGES.__getitem__, STAGES[stage].replays):
        if each.name not in unused and all(need in made for need in each.needs):
            made.update(run_stage(each.name, made, lenient)[0])
    return made


def require(inputs: Inputs, key: str, *roles: str) -> None:
    if lacking := [role for role in roles if f"sources/{role}" not in inputs]:
        raise InputError(f"config.yaml: census: `{key}` needs a source of {' and of '.join(lacking)}.")
