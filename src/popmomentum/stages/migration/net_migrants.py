"""The table of migration as arrays beside a batch of schedules."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.migration import rogers_castro
from popmomentum.demography.projection import by_sex, everyone
from popmomentum.demography.schedules import Schedules, weighted_total
from popmomentum.demography.spe import value_of_a_woman
from popmomentum.frames.blocks import Inputs, blocks, gathered
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among, positions
from popmomentum.stages.migration.flow_accounts import FLOW, signs


def are_arrivals(flows: pd.DataFrame) -> np.ndarray:
    """The flows in; or, in a region-year with none, the net flows that are positive."""
    is_in = (flows["direction"] == "in").to_numpy()
    has_in = is_among(flows[REGION_YEAR], flows[is_in])
    return is_in | (~has_in & (flows["direction"] == "net") & (flows["migrants"] > 0)).to_numpy()


def net_migrants(keys: pd.DataFrame, ages: AgeGrid, rows: pd.DataFrame) -> Floats:
    """By region-year, sex and age; 0 where there are no rows."""
    found = positions(rows[REGION_YEAR], keys)
    rows, found = rows[found >= 0], found[found >= 0]
    groups = np.searchsorted(ages.starts, rows["age"], "right") - 1
    if (ages.widths[groups] != rows["width"].to_numpy(dtype=float, na_value=np.inf)).any():
        return np.subtract(*gains_and_losses(rows, keys, ages))
    cells = (2 * found + (rows["sex"] == "male").to_numpy()) * len(ages) + groups
    sums = np.bincount(cells, rows["migrants"] * signs(rows), minlength=len(keys) * 2 * len(ages))
    return sums.astype(float).reshape(len(keys), 2, len(ages))


def gains_and_losses(rows: pd.DataFrame, keys: pd.DataFrame, ages: AgeGrid) -> tuple[Floats, Floats]:
    """From rows of the table of migration, by key, sex and age; 0 where there are none."""
    rows = rows[is_among(rows[REGION_YEAR], keys)]
    signed = rows["migrants"] * signs(rows)
    rows = rows.assign(
        gains=signed.clip(lower=0), losses=(-signed).clip(lower=0), width=rows["width"].fillna(0)
    )
    sums = rows.groupby([*REGION_YEAR_SEX, "age", "width"], observed=True)[["gains", "losses"]].sum()
    given = list(blocks(sums.reset_index(), REGION_YEAR_SEX, ["gains", "losses"]))
    gains, losses = (
        np.nan_to_num(
            by_sex(
                *(
                    gathered(keys[REGION_YEAR].assign(sex=sex), given, name, ages)
                    for sex in ("female", "male")
                )
            )
        )
        for name in ("gains", "losses")
    )
    return gains, losses


class Arrivals(NamedTuple):
    shares: Floats  # by sex and age
    origin: np.ndarray  # of the ages: source, derived or model
    are_own: np.ndarray  # whether they are the region's arrivals just as they stand


def arrival_shares(keys: pd.DataFrame, given: Schedules, inputs: Inputs) -> Arrivals:
    """Those of whom more would come.

    Of a net flow, only the ages that gain count: more arrivals would not make more leave. The model pattern
    stands in where there are no arrivals who can still have children.
    """
    model = np.stack([rogers_castro(given.ages, given.female_years) / 2] * 2, axis=1)
    if "migration" not in inputs:
        return Arrivals(model, np.full(len(keys), "model"), np.zeros(len(keys), dtype=bool))
    rows = inputs["migration"]
    rows = rows[is_among(rows[REGION_YEAR], keys)]
    flows = rows.groupby(FLOW, observed=True)["migrants"].sum().reset_index()
    rows = rows[is_among(rows[FLOW], flows[are_arrivals(flows)])]
    own = net_migrants(keys, given.ages, rows)
    gains = np.maximum(own, 0)
    has_mothers = weighted_total(gains[:, 0], value_of_a_woman(given)) > 0
    is_modelled, is_derived = (is_among(keys, rows[rows[name]]) for name in ("modelled", "derived"))
    return Arrivals(
        np.where(has_mothers[:, None, None], ratio(gains, everyone(gains)[:, None, None]), model),
        np.select([~has_mothers | is_modelled, is_derived], ["model", "derived"], "source"),
        has_mothers & (everyone(gains - own) == 0),
    )
