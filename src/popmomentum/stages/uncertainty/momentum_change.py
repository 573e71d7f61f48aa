"""Why momentum changed from each of a region's years to its next."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.decomposition import MEASURES, split_change
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    years = inputs["schedule_constants"]
    following = years.shift(-1)
    pairs = years.assign(
        year_from=years["year"],
        year_to=following["year"],
        projected=years["projected"] | following["projected"].eq(True),
    )[years["region"] == following["region"]].astype({"year_to": int})
    first, second = (pairs[["region"]].assign(year=pairs[name]) for name in ("year_from", "year_to"))
    return {
        "momentum_change": split_pairs(
            pairs[["region", "year_from", "year_to", "projected"]], (first, inputs), (second, inputs)
        )
    }


def split_pairs(
    labels: pd.DataFrame, first: tuple[pd.DataFrame, Inputs], second: tuple[pd.DataFrame, Inputs]
) -> pd.DataFrame:
    """For each row of `labels`, the change from a region-year of the first tables to one of the second."""
    parts = []
    later = [(positions(second[0], keys), given) for keys, given in schedule_batches(second[1])]
    for keys, before in schedule_batches(first[1]):
        starts = positions(first[0], keys)
        for ends, after in later:
            if len(rows := np.flatnonzero((starts >= 0) & (ends >= 0))):
                split = split_change(before.take(starts[rows]), after.take(ends[rows]))
                long = labels.iloc[np.repeat(rows, len(MEASURES))].assign(
                    measure=np.tile(MEASURES, len(rows))
                )
                parts.append(long.assign(**{name: values.ravel() for name, values in split.items()}))
    return stack(parts)
