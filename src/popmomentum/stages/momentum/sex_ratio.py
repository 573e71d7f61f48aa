"""Boys per girl at birth, from the config's number or from a source."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import Inputs
from popmomentum.frames.keys import REGION_YEAR, look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.combine import combine_regions
from popmomentum.stages.common.selection import most_specific


def sex_ratios(keys: pd.DataFrame, inputs: Inputs, settings: Dataset, notes: Notes) -> Floats:
    """One for each region-year; NaN, with a note, where there is none."""
    number = settings.sex_ratio_at_birth
    if isinstance(number, float) and "sources/sex_ratio_at_birth" not in inputs:
        if len(keys):
            notes.add("assumption", f"The sex ratio at birth is taken as {number:g} boys per girl.")
        return np.full(len(keys), number)
    members = inputs.get("member_population", pd.DataFrame())
    rows = combine_regions(inputs["sources/sex_ratio_at_birth"], settings.combine_regions, members, notes)
    births = rows[rows["measure"] == "births"].groupby([*REGION_YEAR, "sex"], observed=True)["value"]
    births = births.sum(skipna=False).reset_index()
    girls, boys = births[births["sex"] == "female"], births[births["sex"] == "male"]
    counted = girls.assign(value=ratio(look_up(girls[REGION_YEAR], boys, "value"), girls["value"].to_numpy()))
    given = pd.concat([rows[rows["measure"] == "sex_ratio"], counted]).drop_duplicates(REGION_YEAR)
    ratios = np.append(given["value"].to_numpy(dtype=float), np.nan)[most_specific(keys, given)]
    ratios[ratios <= 0] = np.nan
    notes.add("incomplete", "It has no sex ratio at birth.", keys[np.isnan(ratios)])
    return ratios
