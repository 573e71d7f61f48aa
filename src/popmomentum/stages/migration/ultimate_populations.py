"""The populations that four sets of constant conditions lead to, with Ryder's indices."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.migration import ryder_indices, sustained_by
from popmomentum.demography.momentum import stable_model
from popmomentum.demography.schedules import Schedules, total
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches
from popmomentum.stages.migration.net_migrants import arrival_shares, net_migrants

_HIGHEST_NRR = 0.99  # the size is over 1 - NRR, and above this would take thousands of years to reach
_HIGHEST_AGE_USED = {"dependency_ratio": 60, "very_old_share": 80, "working_age_birth_rate": 60}


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts: list[pd.DataFrame] = []
    for keys, given in schedule_batches(inputs):
        model = stable_model(given)
        stationary = model.s1_births[:, None] * (
            given.female_years + given.sex_ratio[:, None] * given.male_years
        )
        closed = {
            "observed": given.women + given.men,
            "current_fertility": model.stable_women + model.stable_men,
            "replacement_fertility": stationary,
        }
        for name, persons in closed.items():
            size = np.nan if name == "current_fertility" else total(persons)
            indices = ryder_indices(persons, np.zeros_like(persons), given.ages)
            if name == "observed":
                # Ages above the counted open group are modelled.
                counted_to = look_up(keys, inputs["schedule_constants"], "counted_to")
                for index, age in _HIGHEST_AGE_USED.items():
                    indices[index] = np.where(counted_to < age, np.nan, indices[index])
            parts.append(keys.assign(model=name, **indices, size=size, remark=""))
        parts += _with_migration(keys, given, inputs)
    return {"ultimate_populations": stack(parts)}


def _with_migration(keys: pd.DataFrame, given: Schedules, inputs: Inputs) -> Iterator[pd.DataFrame]:
    account = partial(look_up, keys, inputs["spe"])
    net = np.zeros((len(keys), 2, len(given.ages)))
    if "migration" in inputs:
        net = net_migrants(keys, given.ages, inputs["migration"])
    arrivals = arrival_shares(keys, given, inputs).shares
    more_arrivals = account("replacement_in_migration") - account("arrivals")
    yield _stationary(
        keys.assign(model="replacement_migration"), given, net + more_arrivals[:, None, None] * arrivals
    )
    level = ratio(account("fill_the_gap_births"), given.births, np.nan)
    filled = replace(given, fertility=given.fertility * level[:, None])
    yield _stationary(keys.assign(model="fill_the_gap"), filled, net)


def _stationary(keys: pd.DataFrame, given: Schedules, net: Floats) -> pd.DataFrame:
    women, men = sustained_by(net[:, 0], net[:, 1], given)
    # A few too many departures at the highest ages do not make the whole impossible.
    shortfall = total(np.minimum(women, 0) + np.minimum(men, 0))
    persons = np.maximum(women, 0) + np.maximum(men, 0)
    faults = {
        "It has no migration.": ~np.isnan(net).any(axis=(1, 2)) & ~net.any(axis=(1, 2)),
        "The SPE accounts have no such level of migration or births.": np.isnan(total(persons)),
        "With an NRR of 1 or more, constant migration leads to no stationary population.": given.nrr >= 1,
        "Its NRR is so near 1 that the stationary size rests on a division by almost nothing.": (
            given.nrr > _HIGHEST_NRR
        ),
        "More would leave at some ages than live there.": shortfall <= -1e-3 * total(persons),
    }
    remark = np.select(list(faults.values()), list(faults), "")
    persons = np.where((remark == "")[:, None], persons, np.nan)
    indices = ryder_indices(persons, net.sum(axis=1), given.ages)
    return keys.assign(**indices, size=total(persons), remark=remark)
