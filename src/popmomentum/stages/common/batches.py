"""The aligned region-years, as the batches that the stable model takes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.demography.schedules import Schedules
from popmomentum.frames.blocks import Inputs, blocks
from popmomentum.frames.keys import REGION_YEAR, positions

_BY_AGE = ("women", "men", "female_years", "male_years", "fertility")
_CONSTANTS = ("sex_ratio", "female_open_expectancy", "male_open_expectancy")


def schedule_batches(
    inputs: Inputs, at_most: int | None = None, women_alone: bool = False
) -> Iterator[tuple[pd.DataFrame, Schedules]]:
    """Each age grid's region-years and their schedules. Every one has women, men and an NRR above 0.

    With `women_alone`, those whose figures for men are NaN come too.
    """
    constants = inputs["schedule_constants"]
    for block in blocks(inputs["schedules"], REGION_YEAR, _BY_AGE):
        block = block if women_alone else block.where(~np.isnan(block["men"][:, 0]))
        rows = positions(block.keys, constants)
        scalars = {name: constants[name].to_numpy()[rows] for name in _CONSTANTS}
        given, size = Schedules(block.ages, **block.values, **scalars), at_most or len(rows) or 1
        for first in range(0, len(rows), size):
            part = slice(first, first + size)
            yield block.keys.iloc[part].reset_index(drop=True), given.take(part)


def with_both_sexes(inputs: Inputs) -> pd.DataFrame:
    """Return the rows of `schedule_constants` that have men as well as women."""
    return inputs["schedule_constants"].dropna(subset="male_open_expectancy")
