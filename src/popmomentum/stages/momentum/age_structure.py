"""The age structures that momentum compares."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, ratio, regroup
from popmomentum.demography.momentum import StableModel, stable_model
from popmomentum.demography.schedules import Schedules, total
from popmomentum.frames.blocks import Inputs, Tables, by_age, stack
from popmomentum.frames.keys import SEXES, look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    structures: list[pd.DataFrame] = []
    for keys, given in schedule_batches(inputs, women_alone=True):
        counted_to = look_up(keys, inputs["schedule_constants"], "counted_to")
        structures += _age_structures(keys, given, stable_model(given), counted_to)
    return {"age_structure": stack(structures)}


def _age_structures(
    keys: pd.DataFrame, given: Schedules, model: StableModel, counted_to: np.ndarray
) -> Iterator[pd.DataFrame]:
    """Only on the ages that were counted, so that `observed` holds no modelled figure."""
    stationary_men = given.sex_ratio[:, None] * given.male_years
    sexes = pd.CategoricalDtype(SEXES)
    for sex, observed, stable, stationary, value in (
        ("female", given.women, model.stable_women, given.female_years, model.reproductive_value),
        ("male", given.men, model.stable_men, stationary_men, np.zeros_like(given.men)),
    ):
        known = ~np.isnan(observed[:, 0])
        for open_age in np.unique(counted_to[known]):
            rows = known & (counted_to == open_age)
            ages = AgeGrid.of(given.ages.starts[given.ages.starts <= open_age])
            persons, per_birth, years, worth = (
                regroup(each[rows], given.ages, ages)
                for each in (observed, stable, stationary, stable * value)
            )
            yield by_age(
                keys[rows].assign(sex=sex).astype({"sex": sexes}),
                ages,
                observed=persons / total(persons)[:, None],
                stable=per_birth / total(per_birth)[:, None],
                stationary=years / total(years)[:, None],
                reproductive_value=ratio(worth, per_birth),
                p=persons,
                q=model.q_births[rows, None] * per_birth,
                s1=model.s1_births[rows, None] * years,
                s2=model.s2_births[rows, None] * years,
            )
