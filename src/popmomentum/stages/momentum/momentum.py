"""Momentum and its components."""

from popmomentum.config.dataset import Dataset
from popmomentum.demography.momentum import solve_stable_model
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules

_SIZES = ("population", "s1", "q", "s2")
_RATIOS = ("total", "nonstable", "stable", "offset")


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each region-year's momentum for women and, where it has men, for both sexes."""
    tables = []
    for keys, schedules in batch_schedules(inputs, women_alone=True):
        model = solve_stable_model(schedules)
        for sex, momentum in (("female", model.female), ("both", model.both)):
            columns = {name: getattr(momentum, name) for name in (*_SIZES, *_RATIOS)}
            tables.append(keys.assign(sex=sex, **columns).dropna(subset="population"))
    return {"momentum": stack(tables)}
