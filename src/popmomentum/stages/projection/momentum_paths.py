"""The peak and the end of the paths from P to S1 and from Q to S2, and of slower ways to replacement.

P is the observed population and Q its stable equivalent. At replacement fertility they end as the stationary
populations S1 and S2.
"""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats
from popmomentum.demography.projection import (
    FutureRates,
    count_everyone,
    project,
    ramp_to_replacement,
    stable_equivalent,
    stack_sexes,
)
from popmomentum.demography.schedules import Schedules
from popmomentum.demography.spe import stationary_equivalent
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules

_ROWS_PER_BATCH = 120_000  # of schedules: so many stay in the processor's cache
_PEAK_TOLERANCE = 1e-12  # rounding alone must not move the peak of a level path


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    ages_per_schedule = len(inputs["schedules"]) // max(len(inputs["schedule_constants"]), 1)
    batch_size = _ROWS_PER_BATCH // max(ages_per_schedule, 1)
    delays = sorted({0, *settings.projection.replacement_in})
    paths = [("q", 0)] + [("p", delay) for delay in delays]
    parts = []
    for keys, schedules in batch_schedules(inputs, batch_size):
        persons = {"p": stack_sexes(schedules.women, schedules.men), "q": stable_equivalent(schedules)}
        for start, delay in paths:
            rows = _summarise_path(keys, persons[start], schedules, delay, settings.projection.years)
            parts.append(rows.assign(start=start, years_to_replacement=delay))
    return {"momentum_paths": stack(parts)}


def _summarise_path(
    keys: pd.DataFrame, persons: Floats, schedules: Schedules, delay: int, years: int
) -> pd.DataFrame:
    """Return each key's first, peak and final size, as fertility moves to replacement over `delay` years."""
    future = FutureRates.from_schedules(schedules, ramp_to_replacement(schedules, delay))
    size_by_time = {}
    final = np.zeros(0)
    for elapsed, step in project(persons, future, max(years, delay)):
        size_by_time[elapsed] = count_everyone(step.start)
        # The women at the start of the first step at replacement settle the final size.
        if delay <= elapsed < delay + future.step:
            final = stationary_equivalent(step.start[:, 0], schedules)
    times, sizes = np.array(list(size_by_time)), np.array(list(size_by_time.values()))
    peak = sizes.max(axis=0)
    peak_step = (sizes >= peak * (1 - _PEAK_TOLERANCE)).argmax(axis=0)
    return keys.assign(
        population=sizes[0],
        final=final,
        momentum=final / sizes[0],
        peak=peak,
        peak_year=keys["year"] + times[peak_step],
    )
