"""The aligned region-years, as the batches that the stable model takes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.demography.schedules import Schedules
from popmomentum.frames.blocks import Inputs, split_into_blocks
from popmomentum.frames.keys import REGION_YEAR, find_positions

_BY_AGE = ("women", "men", "female_years", "male_years", "fertility")
_CONSTANTS = ("sex_ratio", "female_open_expectancy", "male_open_expectancy")


def batch_schedules(
    inputs: Inputs, max_size: int | None = None, women_alone: bool = False
) -> Iterator[tuple[pd.DataFrame, Schedules]]:
    """Yield region-years that share an age grid, at most `max_size` at a time, with their schedules.

    Every one has women, men and an NRR above 0. With `women_alone`, those whose figures for men are NaN
    come too.
    """
    constants = inputs["schedule_constants"]
    for block in split_into_blocks(inputs["schedules"], REGION_YEAR, _BY_AGE):
        if not women_alone:
            block = block.where(~np.isnan(block["men"][:, 0]))
        rows = find_positions(block.keys, constants)
        scalars = {name: constants[name].to_numpy()[rows] for name in _CONSTANTS}
        schedules = Schedules(block.ages, **block.values, **scalars)
        size = max_size if max_size else max(len(rows), 1)
        for first in range(0, len(rows), size):
            batch = slice(first, first + size)
            yield block.keys.iloc[batch].reset_index(drop=True), schedules.take(batch)


def select_both_sexes(inputs: Inputs) -> pd.DataFrame:
    """Return the rows of `schedule_constants` that have men as well as women."""
    return inputs["schedule_constants"].dropna(subset="male_open_expectancy")
