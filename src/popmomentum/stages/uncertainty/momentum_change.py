"""Why momentum changed from each of a region's years to its next."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.decomposition import MOMENTUM_MEASURES, decompose_change
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import find_positions
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    """Return each change in momentum, split into age structure, mortality and fertility."""
    region_years = inputs["schedule_constants"]
    following = region_years.shift(-1)
    pairs = region_years.assign(
        year_from=region_years["year"],
        year_to=following["year"],
        projected=region_years["projected"] | following["projected"].eq(True),
    )
    pairs = pairs[region_years["region"] == following["region"]].astype({"year_to": int})
    labels = pairs[["region", "year_from", "year_to", "projected"]]
    earlier = pairs[["region"]].assign(year=pairs["year_from"])
    later = pairs[["region"]].assign(year=pairs["year_to"])
    return {"momentum_change": decompose_momentum_changes(labels, (earlier, inputs), (later, inputs))}


def decompose_momentum_changes(
    labels: pd.DataFrame, first: tuple[pd.DataFrame, Inputs], second: tuple[pd.DataFrame, Inputs]
) -> pd.DataFrame:
    """Return, for each row of `labels` and kind of momentum, its change by cause between two region-years.

    `first` and `second` each hold region-years, row for row with `labels`, and the tables with their
    schedules. A pair is left out unless both have schedules for both sexes.
    """
    first_keys, first_tables = first
    second_keys, second_tables = second
    second_batches = [
        (find_positions(second_keys, keys), schedules) for keys, schedules in batch_schedules(second_tables)
    ]
    tables = []
    for keys, before in batch_schedules(first_tables):
        rows_before = find_positions(first_keys, keys)
        for rows_after, after in second_batches:
            pairs = np.flatnonzero((rows_before >= 0) & (rows_after >= 0))
            if not len(pairs):
                continue
            causes = decompose_change(before.take(rows_before[pairs]), after.take(rows_after[pairs]))
            table = labels.iloc[np.repeat(pairs, len(MOMENTUM_MEASURES))].assign(
                measure=np.tile(MOMENTUM_MEASURES, len(pairs))
            )
            tables.append(table.assign(**{name: values.ravel() for name, values in causes.items()}))
    return stack(tables)
