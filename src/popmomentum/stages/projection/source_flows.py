"""A dataset's flows of migrants as arrays on a projection's ages, with the rates at which people left.

An array of flows is by region; then GAINS, LOSSES (both persons a year) and RATES of leaving; then sex and
age. A `totals` frame has rows of `migration_totals`: one for each region, year and flow.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.projection import stack_sexes
from popmomentum.frames.blocks import Inputs, gather_counts, split_into_blocks
from popmomentum.frames.keys import REGION_YEAR, SEXES, find_positions, is_among, look_up
from popmomentum.frames.sums import find_neighbours
from popmomentum.stages.common.batches import select_both_sexes
from popmomentum.stages.migration.flow_accounts import FLOW_KEYS
from popmomentum.stages.migration.flow_history import FlowHistory, build_flow_histories, date_by_whole_years
from popmomentum.stages.migration.net_migrants import sum_gains_and_losses
from popmomentum.stages.projection.base_year import BaseYear

GAINS, LOSSES, RATES = range(3)
_NEAR_A_COUNT = 1  # years


@dataclass(frozen=True)
class SharedHistory:
    """The regions of a batch that have the same flows in the same years."""

    region_positions: np.ndarray  # in the batch
    history: FlowHistory
    rows: np.ndarray  # positions in the batch's totals, by region and row of the history
    first_totals: pd.DataFrame  # the first region's rows, whose flows and dates are those of all


def select_batch_totals(inputs: Inputs, base: BaseYear) -> pd.DataFrame:
    """Return the totals of a batch's regions, in all years."""
    totals = inputs["migration_totals"]
    return totals[is_among(totals[["region"]], base.keys)].reset_index(drop=True)


def group_by_history(totals: pd.DataFrame, base: BaseYear) -> Iterator[SharedHistory]:
    """Yield each history of flows, in whole years, with the regions that share it."""
    region_positions = find_positions(totals[["region"]], base.keys)
    for rows, history in build_flow_histories(date_by_whole_years(totals)):
        yield SharedHistory(region_positions[rows[:, 0]], history, rows, totals.iloc[rows[0]])


def make_zero_flows(base: BaseYear) -> Floats:
    return np.zeros((len(base.keys), 3, len(SEXES), len(base.ages)))


def gather_flows(totals: pd.DataFrame, rows: np.ndarray, inputs: Inputs, ages: AgeGrid) -> Floats:
    """Return the flows of some rows of totals, which are by region and row. The row is the second axis."""
    totals = totals.iloc[rows.ravel()]
    gains, losses = sum_gains_and_losses(inputs["migration"], totals[FLOW_KEYS], ages)
    rates = ratio(losses, _estimate_persons_at_risk(totals, inputs, ages))
    return np.stack([gains, losses, rates], axis=1).reshape(*rows.shape, 3, *gains.shape[1:])


def sum_flows(flows: Floats, weights: Floats) -> Floats:
    """Return the weighted sum over the rows of `gather_flows`.

    They are added one by one, so that a region's sum does not depend on its batch.
    """
    weighted_sum = np.zeros(flows[:, 0].shape)
    for row in np.flatnonzero(weights):
        weighted_sum = weighted_sum + weights[row] * flows[:, row]
    return weighted_sum


def is_past_last_count(totals: pd.DataFrame, keys: pd.DataFrame, inputs: Inputs) -> np.ndarray:
    """Return, for each key's region, whether the latest of some flows is well after its last count."""
    last_counts = _list_counts(inputs).drop_duplicates("region", keep="last")
    last_dates = look_up(keys[["region"]], last_counts, "date")
    return _find_middle_dates(totals).max() > last_dates + _NEAR_A_COUNT


def _find_middle_dates(totals: pd.DataFrame) -> pd.Series:
    """Return the date of each flow: a year's goes with that year's count, a longer one with its middle."""
    is_long = totals["date_to"] - totals["date_from"] > 1 + _NEAR_A_COUNT / 2
    middles = (totals["date_from"] + totals["date_to"]) / 2
    return middles.where(is_long, totals["year"] + 0.5)


def _list_counts(inputs: Inputs) -> pd.DataFrame:
    """Return the region-years that have a population of both sexes, each with its mid-year `date`."""
    counts = select_both_sexes(inputs)[REGION_YEAR]
    return counts.assign(date=counts["year"] + 0.5)


def _estimate_persons_at_risk(totals: pd.DataFrame, inputs: Inputs, ages: AgeGrid) -> Floats:
    """Return the persons at the middle of each flow's time, on a line between the counts around it."""
    counts = _list_counts(inputs)
    earlier, later, later_weight = find_neighbours(
        totals[["region"]].assign(date=_find_middle_dates(totals)), counts
    )
    used, among_used = np.unique([earlier, later], return_inverse=True)
    keys = counts.iloc[used][REGION_YEAR]
    schedules = inputs["schedules"]
    schedules = schedules[is_among(schedules[REGION_YEAR], keys)]
    populations = list(split_into_blocks(schedules, REGION_YEAR, ["women", "men"]))
    persons = stack_sexes(
        gather_counts(keys, populations, "women", ages), gather_counts(keys, populations, "men", ages)
    )
    before, after = persons[among_used[0]], persons[among_used[1]]
    return before + later_weight[:, None, None] * (after - before)
