"""The age structures that momentum compares."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, ratio, regroup
from popmomentum.demography.momentum import StableModel, solve_stable_model
from popmomentum.demography.schedules import Schedules, total
from popmomentum.frames.blocks import Inputs, Tables, build_frame_by_age, stack
from popmomentum.frames.keys import SEXES, look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return the observed, stable and stationary age distributions, and P, Q, S1 and S2 by sex and age."""
    structures: list[pd.DataFrame] = []
    for keys, schedules in batch_schedules(inputs, women_alone=True):
        counted_to = look_up(keys, inputs["schedule_constants"], "counted_to")
        model = solve_stable_model(schedules)
        for sex in SEXES:
            structures += _tabulate_sex(sex, keys, schedules, model, counted_to)
    return {"age_structure": stack(structures)}


def _tabulate_sex(
    sex: str, keys: pd.DataFrame, schedules: Schedules, model: StableModel, counted_to: np.ndarray
) -> Iterator[pd.DataFrame]:
    """Yield one sex's rows, for each age `counted_to` at which a counted open group starts.

    They are only on the ages that were counted, so that `observed` holds no modelled figure.
    """
    # The stable and stationary populations are for one girl born a year.
    if sex == "female":
        observed, stable = schedules.women, model.stable_women
        stationary = schedules.female_years
        reproductive_value = model.reproductive_value
    else:
        observed, stable = schedules.men, model.stable_men
        stationary = schedules.sex_ratio[:, None] * schedules.male_years
        reproductive_value = np.zeros_like(schedules.men)

    is_counted = ~np.isnan(observed[:, 0])
    for open_age in np.unique(counted_to[is_counted]):
        rows = is_counted & (counted_to == open_age)
        ages = AgeGrid.of(schedules.ages.starts[schedules.ages.starts <= open_age])
        persons = regroup(observed[rows], schedules.ages, ages)
        stable_persons = regroup(stable[rows], schedules.ages, ages)
        stationary_persons = regroup(stationary[rows], schedules.ages, ages)
        value_of_group = regroup(stable[rows] * reproductive_value[rows], schedules.ages, ages)
        yield build_frame_by_age(
            keys[rows].assign(sex=sex).astype({"sex": pd.CategoricalDtype(SEXES)}),
            ages,
            observed=persons / total(persons)[:, None],
            stable=stable_persons / total(stable_persons)[:, None],
            stationary=stationary_persons / total(stationary_persons)[:, None],
            reproductive_value=ratio(value_of_group, stable_persons),
            p=persons,
            q=model.q_births[rows, None] * stable_persons,
            s1=model.s1_births[rows, None] * stationary_persons,
            s2=model.s2_births[rows, None] * stationary_persons,
        )
