"""The peak and the end of the paths from P to S1 and from Q to S2, and of slower ways to replacement."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats
from popmomentum.demography.projection import (
    Future,
    by_sex,
    everyone,
    project,
    stable_equivalent,
    towards_replacement,
)
from popmomentum.demography.schedules import Schedules
from popmomentum.demography.spe import stationary_equivalent
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches

_IN_CACHE = 120_000  # rows of schedules


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    parts, ages = [], len(inputs["schedules"]) // max(len(inputs["schedule_constants"]), 1)
    for keys, given in schedule_batches(inputs, _IN_CACHE // max(ages, 1)):
        starts = {"p": by_sex(given.women, given.men), "q": stable_equivalent(given)}
        for start, delay in {("q", 0), *(("p", each) for each in (0, *settings.projection.replacement_in))}:
            path = _path(keys, starts[start], given, delay, settings.projection.years)
            parts.append(path.assign(start=start, years_to_replacement=delay))
    return {"momentum_paths": stack(parts)}


def _path(keys: pd.DataFrame, start: Floats, given: Schedules, delay: int, years: int) -> pd.DataFrame:
    sizes, final = {}, np.zeros(0)
    future = Future.held(given, towards_replacement(given, delay))
    for elapsed, step in project(start, future, max(years, delay)):
        sizes[elapsed] = everyone(step.start)
        if 0 <= elapsed - delay < future.step:
            final = stationary_equivalent(step.start[:, 0], given)
    path = np.array(list(sizes.values()))
    # Rounding alone must not move the peak of a level path.
    peak_step = (path >= path.max(axis=0) * (1 - 1e-12)).argmax(axis=0)
    return keys.assign(
        population=sizes[0],
        final=final,
        momentum=final / sizes[0],
        peak=path.max(axis=0),
        peak_year=keys["year"] + np.array(list(sizes))[peak_step],
    )
