"""The table of migration as arrays beside a batch of schedules."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.migration import rogers_castro_shares
from popmomentum.demography.projection import count_everyone
from popmomentum.demography.schedules import Schedules, weighted_total
from popmomentum.demography.spe import value_of_a_woman
from popmomentum.frames.blocks import Inputs, gather_counts, split_into_blocks
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among
from popmomentum.stages.migration.flow_accounts import FLOW_KEYS, direction_signs

# Arrivals lend their ages fully from the second of each pair on, and not at all below the first.
_WORTH_NEEDED = (0.05, 0.1)  # what one of them adds to the SPE, over what one of the model's does
_SIZE_NEEDED = (5e-6, 2e-5)  # their number over the population
_BALANCE_NEEDED = (0, 0.05)  # a net gain over the gains at single ages
_COLUMNS = [*FLOW_KEYS, "sex", "age", "width", "migrants", "modelled", "derived"]


def is_arrival_flow(flows: pd.DataFrame) -> np.ndarray:
    """Return which flows count as arrivals: those in or, in a region-year with none, the net gains."""
    is_in = (flows["direction"] == "in").to_numpy()
    has_in = is_among(flows[REGION_YEAR], flows[is_in])
    return is_in | (~has_in & (flows["direction"] == "net") & (flows["migrants"] > 0)).to_numpy()


def net_migrants(keys: pd.DataFrame, ages: AgeGrid, rows: pd.DataFrame) -> Floats:
    """Return net migrants a year by region-year, sex and age; 0 where there are no rows."""
    gains, losses = sum_gains_and_losses(rows, keys, ages)
    return gains - losses


def sum_gains_and_losses(rows: pd.DataFrame, keys: pd.DataFrame, ages: AgeGrid) -> tuple[Floats, Floats]:
    """Return the sum of the rows that add people, and of those that take them, by key, sex and age.

    Both are in persons a year, and neither is negative. `keys` are region-years, and may name flows too.
    """
    key_positions = find_positions(rows[keys.columns.intersection(FLOW_KEYS)], keys)
    is_wanted = key_positions >= 0
    rows = rows.loc[is_wanted, ["sex", "age", "width", "migrants", "direction"]]
    # Each key has two series: its women's and its men's.
    series = 2 * key_positions[is_wanted] + (rows["sex"] == "male").to_numpy()
    signed = rows["migrants"].to_numpy() * direction_signs(rows)
    sides = {"gains": np.maximum(signed, 0), "losses": np.maximum(-signed, 0)}
    sums = _sum_by_series_and_age(rows, series, 2 * len(keys), sides, ages)
    shape = (len(keys), 2, len(ages))
    return sums["gains"].astype(float).reshape(shape), sums["losses"].astype(float).reshape(shape)


def _sum_by_series_and_age(
    rows: pd.DataFrame, series: np.ndarray, series_count: int, columns: dict[str, Floats], ages: AgeGrid
) -> dict[str, np.ndarray]:
    """Return each column's sums by series and age. `series` and the columns have a value for each row."""
    age_groups = np.searchsorted(ages.starts, rows["age"], "right") - 1
    is_on_grid = (ages.widths[age_groups] == rows["width"].to_numpy(dtype=float, na_value=np.inf)).all()
    if is_on_grid:
        cells = series * len(ages) + age_groups
        return {
            name: np.bincount(cells, values, series_count * len(ages)).reshape(series_count, len(ages))
            for name, values in columns.items()
        }
    rows = rows[["age", "width"]].fillna(0).assign(series=series, **columns)
    sums = rows.groupby(["series", "age", "width"]).sum().reset_index()
    sum_blocks = list(split_into_blocks(sums, ["series"], list(columns)))
    every_series = pd.DataFrame({"series": np.arange(series_count)})
    return {name: np.nan_to_num(gather_counts(every_series, sum_blocks, name, ages)) for name in columns}


class Arrivals(NamedTuple):
    """The sexes and ages that extra migrants would have, in each region-year."""

    shares: Floats  # by region-year, sex and age
    origin: np.ndarray  # of the ages: source, derived or model
    is_unchanged: np.ndarray  # whether they are the region's arrivals just as they stand


def choose_arrival_ages(keys: pd.DataFrame, schedules: Schedules, inputs: Inputs) -> Arrivals:
    """Return the ages of extra migrants: those of the region's arrivals, or the model pattern.

    Of a net flow, only the ages that gain count: more arrivals would not make more leave. The model takes
    over where the arrivals are next to none, or would have next to no children. It does so by degrees, so
    that one more migrant changes little.
    """
    model_of_one_sex = rogers_castro_shares(schedules.ages, schedules.female_years) / 2
    model = np.stack([model_of_one_sex, model_of_one_sex], axis=1)
    if "migration" not in inputs:
        return Arrivals(model, np.full(len(keys), "model"), np.zeros(len(keys), dtype=bool))
    rows = _keep_arrivals(inputs["migration"], keys)
    arrivals = net_migrants(keys, schedules.ages, rows)
    gains = np.maximum(arrivals, 0)
    shares = ratio(gains, count_everyone(gains)[:, None, None])

    value = value_of_a_woman(schedules)
    worth = ratio(weighted_total(shares[:, 0], value), weighted_total(model[:, 0], value))
    size = count_everyone(gains) / schedules.population
    balance = ratio(count_everyone(arrivals), count_everyone(gains))
    weight = np.min(
        [
            np.interp(worth, _WORTH_NEEDED, [0, 1]),
            np.interp(size, _SIZE_NEEDED, [0, 1]),
            np.interp(balance, _BALANCE_NEEDED, [0, 1]),
        ],
        axis=0,
    )
    is_modelled = (weight < 1) | is_among(keys, rows[rows["modelled"]])
    is_derived = is_among(keys, rows[rows["derived"]])
    return Arrivals(
        shares=weight[:, None, None] * shares + (1 - weight[:, None, None]) * model,
        origin=np.select([is_modelled, is_derived], ["model", "derived"], "source"),
        is_unchanged=(weight == 1) & (count_everyone(gains - arrivals) == 0),
    )


def _keep_arrivals(migration: pd.DataFrame, keys: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the flows that count as arrivals in some region-years."""
    rows = migration.loc[find_positions(migration[REGION_YEAR], keys) >= 0, _COLUMNS]
    flows = rows.groupby(FLOW_KEYS, observed=True)["migrants"].sum().reset_index()
    return rows[find_positions(rows[FLOW_KEYS], flows[is_arrival_flow(flows)]) >= 0]
