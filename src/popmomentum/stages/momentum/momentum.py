"""Momentum and its components."""

from popmomentum.config.dataset import Dataset
from popmomentum.demography.momentum import stable_model
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches

_RATIOS = ("total", "nonstable", "stable", "offset")


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    momentum = []
    for keys, given in schedule_batches(inputs, women_alone=True):
        model = stable_model(given)
        for sex, sizes in (("female", model.female), ("both", model.both)):
            ratios = {name: getattr(sizes, name) for name in _RATIOS}
            momentum.append(keys.assign(sex=sex, **vars(sizes), **ratios).dropna(subset="population"))
    return {"momentum": stack(momentum)}
