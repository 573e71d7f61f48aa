"""The populations that four sets of constant conditions lead to, with Ryder's indices."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.migration import ryder_indices, sustained_population
from popmomentum.demography.momentum import solve_stable_model
from popmomentum.demography.schedules import Schedules, total
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules
from popmomentum.stages.migration.net_migrants import choose_arrival_ages, net_migrants

_HIGHEST_NRR = 0.99  # the size is over 1 - NRR, and above this would take thousands of years to reach
_LARGEST_SHORTFALL = 1e-3  # the negative persons at some ages, over the population
# The age up to which a count must tell ages apart for each of Ryder's indices.
_HIGHEST_AGE_USED = {"dependency_ratio": 60, "very_old_share": 80, "working_age_birth_rate": 60}


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts: list[pd.DataFrame] = []
    for keys, schedules in batch_schedules(inputs):
        parts.append(_describe_observed(keys, schedules, inputs))
        parts.extend(_describe_closed_models(keys, schedules))
        parts.extend(_describe_migration_models(keys, schedules, inputs))
    return {"ultimate_populations": stack(parts)}


def _describe_observed(keys: pd.DataFrame, schedules: Schedules, inputs: Inputs) -> pd.DataFrame:
    """Return the counted population's indices: NaN where they need modelled ages, above its open group."""
    persons = schedules.women + schedules.men
    indices = ryder_indices(persons, np.zeros_like(persons), schedules.ages)
    open_age = look_up(keys, inputs["schedule_constants"], "counted_to")
    for name, age in _HIGHEST_AGE_USED.items():
        indices[name] = np.where(open_age < age, np.nan, indices[name])
    return keys.assign(model="observed", **indices, size=total(persons), remark="")


def _describe_closed_models(keys: pd.DataFrame, schedules: Schedules) -> Iterator[pd.DataFrame]:
    """Yield the populations that current fertility and replacement fertility lead to with no migration."""
    model = solve_stable_model(schedules)
    stable = model.stable_women + model.stable_men
    no_migrants = np.zeros_like(stable)
    indices = ryder_indices(stable, no_migrants, schedules.ages)
    yield keys.assign(model="current_fertility", **indices, size=np.nan, remark="")

    person_years = schedules.female_years + schedules.sex_ratio[:, None] * schedules.male_years
    stationary = model.s1_births[:, None] * person_years
    indices = ryder_indices(stationary, no_migrants, schedules.ages)
    yield keys.assign(model="replacement_fertility", **indices, size=total(stationary), remark="")


def _describe_migration_models(
    keys: pd.DataFrame, schedules: Schedules, inputs: Inputs
) -> Iterator[pd.DataFrame]:
    """Yield the populations that replacement in-migration and fill-the-gap births lead to."""
    accounts = inputs["spe"]
    net = np.zeros((len(keys), 2, len(schedules.ages)))
    if "migration" in inputs:
        net = net_migrants(keys, schedules.ages, inputs["migration"])

    shares = choose_arrival_ages(keys, schedules, inputs).shares
    more_arrivals = look_up(keys, accounts, "replacement_in_migration") - look_up(keys, accounts, "arrivals")
    replacement_net = net + more_arrivals[:, None, None] * shares
    yield _describe_stationary(keys.assign(model="replacement_migration"), schedules, replacement_net)

    factor = ratio(look_up(keys, accounts, "fill_the_gap_births"), schedules.births, np.nan)
    scaled_schedules = replace(schedules, fertility=schedules.fertility * factor[:, None])
    yield _describe_stationary(keys.assign(model="fill_the_gap"), scaled_schedules, net)


def _describe_stationary(keys: pd.DataFrame, schedules: Schedules, net: Floats) -> pd.DataFrame:
    """Return the indices and size of the population that constant migration sustains, or why there is none.

    `net` has the net migrants a year, by region-year, sex and age.
    """
    women, men = sustained_population(net[:, 0], net[:, 1], schedules)
    # A few too many departures at the highest ages do not make the whole impossible.
    shortfall = total(np.minimum(women, 0) + np.minimum(men, 0))
    persons = np.maximum(women, 0) + np.maximum(men, 0)
    nrr = schedules.nrr
    faults = {
        "It has no migration.": ~np.isnan(net).any(axis=(1, 2)) & ~net.any(axis=(1, 2)),
        "The SPE accounts have no such level of migration or births.": np.isnan(total(persons)),
        "With an NRR of 1 or more, constant migration leads to no stationary population.": nrr >= 1,
        "Its NRR is so near 1 that the stationary size rests on a division by almost nothing.": (
            nrr > _HIGHEST_NRR
        ),
        "More would leave at some ages than live there.": shortfall <= -_LARGEST_SHORTFALL * total(persons),
    }
    remark = np.select(list(faults.values()), list(faults), "")
    persons = np.where((remark == "")[:, None], persons, np.nan)
    indices = ryder_indices(persons, net.sum(axis=1), schedules.ages)
    return keys.assign(**indices, size=total(persons), remark=remark)
