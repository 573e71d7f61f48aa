"""The table of migration as arrays beside a batch of schedules."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.migration import rogers_castro
from popmomentum.demography.projection import everyone
from popmomentum.demography.schedules import Schedules, weighted_total
from popmomentum.demography.spe import value_of_a_woman
from popmomentum.frames.blocks import Inputs, blocks, gathered
from popmomentum.frames.keys import REGION_YEAR, is_among, positions
from popmomentum.stages.migration.flow_accounts import FLOW, signs

# Arrivals lend their ages fully from the second of each pair on, and not at all below the first.
_WORTH_NEEDED = (0.05, 0.1)  # what one of them adds to the SPE, over what one of the model's does
_SIZE_NEEDED = (5e-6, 2e-5)  # their number over the population
_BALANCE_NEEDED = (0, 0.05)  # a net gain over the gains at single ages
_COLUMNS = [*FLOW, "sex", "age", "width", "migrants", "modelled", "derived"]


def are_arrivals(flows: pd.DataFrame) -> np.ndarray:
    """The flows in; or, in a region-year with none, the net flows that are positive."""
    is_in = (flows["direction"] == "in").to_numpy()
    has_in = is_among(flows[REGION_YEAR], flows[is_in])
    return is_in | (~has_in & (flows["direction"] == "net") & (flows["migrants"] > 0)).to_numpy()


def net_migrants(keys: pd.DataFrame, ages: AgeGrid, rows: pd.DataFrame) -> Floats:
    """By region-year, sex and age; 0 where there are no rows."""
    return np.subtract(*gains_and_losses(rows, keys, ages))


def gains_and_losses(rows: pd.DataFrame, keys: pd.DataFrame, ages: AgeGrid) -> tuple[Floats, Floats]:
    """The same, with the cells that add people apart from those that take them. `keys` may name flows."""
    found = positions(rows[keys.columns.intersection(FLOW)], keys)
    rows, found = rows.loc[found >= 0, ["sex", "age", "width", "migrants", "direction"]], found[found >= 0]
    series, signed = 2 * found + (rows["sex"] == "male").to_numpy(), rows["migrants"].to_numpy() * signs(rows)
    sides = {"gains": np.maximum(signed, 0), "losses": np.maximum(-signed, 0)}
    groups = np.searchsorted(ages.starts, rows["age"], "right") - 1
    if (ages.widths[groups] == rows["width"].to_numpy(dtype=float, na_value=np.inf)).all():
        sums = [
            np.bincount(series * len(ages) + groups, each, 2 * len(keys) * len(ages))
            for each in sides.values()
        ]
    else:
        cells = (
            rows[["age", "width"]]
            .fillna(0)
            .assign(series=series, **sides)
            .groupby(["series", "age", "width"])
        )
        given = list(blocks(cells.sum().reset_index(), ["series"], list(sides)))
        wanted = pd.DataFrame({"series": np.arange(2 * len(keys))})
        sums = [np.nan_to_num(gathered(wanted, given, name, ages)) for name in sides]
    gains, losses = (each.astype(float).reshape(len(keys), 2, len(ages)) for each in sums)
    return gains, losses


class Arrivals(NamedTuple):
    shares: Floats  # by sex and age
    origin: np.ndarray  # of the ages: source, derived or model
    are_own: np.ndarray  # whether they are the region's arrivals just as they stand


def arrival_shares(keys: pd.DataFrame, given: Schedules, inputs: Inputs) -> Arrivals:
    """Return the ages of extra migrants: those of the region's arrivals, or the model pattern.

    Of a net flow, only the ages that gain count: more arrivals would not make more leave. The model takes
    over where the arrivals are next to none, or would have next to no children. It does so by degrees, so
    that one more migrant changes little.
    """
    model = np.stack([rogers_castro(given.ages, given.female_years) / 2] * 2, axis=1)
    if "migration" not in inputs:
        return Arrivals(model, np.full(len(keys), "model"), np.zeros(len(keys), dtype=bool))
    rows = inputs["migration"]
    rows = rows.loc[positions(rows[REGION_YEAR], keys) >= 0, _COLUMNS]
    flows = rows.groupby(FLOW, observed=True)["migrants"].sum().reset_index()
    rows = rows[positions(rows[FLOW], flows[are_arrivals(flows)]) >= 0]
    own = net_migrants(keys, given.ages, rows)
    gains = np.maximum(own, 0)
    shares, value = ratio(gains, everyone(gains)[:, None, None]), value_of_a_woman(given)
    signs_of_use = {
        _WORTH_NEEDED: ratio(weighted_total(shares[:, 0], value), weighted_total(model[:, 0], value)),
        _SIZE_NEEDED: everyone(gains) / given.population,
        _BALANCE_NEEDED: ratio(everyone(own), everyone(gains)),
    }
    weight = np.min([np.interp(sign, limits, [0, 1]) for limits, sign in signs_of_use.items()], axis=0)
    is_modelled, is_derived = (is_among(keys, rows[rows[name]]) for name in ("modelled", "derived"))
    return Arrivals(
        weight[:, None, None] * shares + (1 - weight[:, None, None]) * model,
        np.select([(weight < 1) | is_modelled, is_derived], ["model", "derived"], "source"),
        (weight == 1) & (everyone(gains - own) == 0),
    )
