"""A flow's own fertility and mortality, and so the reproductive value of its women."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.demography import life_table
from popmomentum.demography.ages import Floats, regroup, regroup_rates
from popmomentum.demography.schedules import Schedules
from popmomentum.demography.stable import replacement_value
from popmomentum.errors import InputError
from popmomentum.frames.blocks import Block, split_into_blocks
from popmomentum.frames.keys import find_positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_YEAR, OPEN
from popmomentum.stages.common.row_filters import keep_rows_by_age
from popmomentum.stages.migration.flow_accounts import FLOW_KEYS

_LOWEST_OPEN_AGE = 50  # of a flow's death rates


def compute_reproductive_values(
    flows: pd.DataFrame, rates: pd.DataFrame, residents: Schedules, notes: Notes
) -> tuple[Floats, Floats]:
    """Return the women's reproductive value at replacement by flow and age, and each flow's TFR.

    `residents` has a row for each flow. It stands wherever the source's `rates` have none for the flow.
    """
    rates = rates[rates["sex"] != "male"].dropna(subset="value")
    schedules = replace(
        residents,
        fertility=_choose_fertility(flows, rates, residents, notes),
        female_years=_choose_person_years(flows, rates, residents),
    )
    relative_fertility = _find_relative_fertility(flows, rates)
    value = replacement_value(schedules.net_maternity, schedules.female_years, schedules.ages)[0]
    return value * relative_fertility[:, None], schedules.tfr * relative_fertility


def _choose_fertility(flows: pd.DataFrame, rates: pd.DataFrame, residents: Schedules, notes: Notes) -> Floats:
    """Return fertility by flow and age: the flow's own, or else the residents'."""
    fertility, ages = residents.fertility.copy(), residents.ages
    for has_rates, block in _match_rates(flows, rates, "asfr"):
        if block.gap is not None or len(block.starts) < 2 or not block["value"].any(axis=-1).all():
            raise InputError(
                f'The fertility of the flow "{block.keys["flow"][0]}" has a gap in its ages, or no births.'
            )
        is_closed_group = ages.starts < ages.starts[-1]
        fertility[has_rates] = regroup_rates(block["value"], block.ages, ages) * is_closed_group
        text = "A flow's own fertility sets the timing of its births, not their level."
        notes.add("assumption", text, flows[has_rates])
    return fertility


def _choose_person_years(flows: pd.DataFrame, rates: pd.DataFrame, residents: Schedules) -> Floats:
    """Return women's person-years by flow and age: from the flow's death rates, or else the residents'."""
    person_years = residents.female_years.copy()
    for has_rates, block in _match_rates(flows, rates, "mx"):
        has_open_group = block.starts[-1] >= _LOWEST_OPEN_AGE and block.widths[-1] == OPEN
        if block.gap is not None or block.starts[0] > 0 or not has_open_group:
            raise InputError(
                f'The death rates of the flow "{block.keys["flow"][0]}" must run from birth to an open '
                f"group at {_LOWEST_OPEN_AGE} or later."
            )
        table = life_table.compute_from_rates(
            np.maximum(block["value"], 1e-12), block.ages, np.ones(has_rates.sum())
        )
        person_years[has_rates] = regroup(table.Lx, block.ages, residents.ages)
    return person_years


def _find_relative_fertility(flows: pd.DataFrame, rates: pd.DataFrame) -> Floats:
    """Return each flow's `relative_fertility`, or 1 if it has none."""
    levels = rates[rates["measure"] == "relative_fertility"].groupby(FLOW_KEYS, observed=True)["value"]
    levels = levels.agg(["min", "max"]).reset_index()
    conflicting = levels[levels["max"] > levels["min"] + 1e-9]
    if len(conflicting):
        row = conflicting.iloc[0]
        raise InputError(
            f'{row.region}, {row.year}: the flow "{row.flow}" has more than one relative_fertility.'
        )
    return np.append(levels["min"].to_numpy(), 1)[_find_applicable_rows(flows, levels)]


def _match_rates(
    flows: pd.DataFrame, rates: pd.DataFrame, measure: str
) -> Iterator[tuple[np.ndarray, Block]]:
    """Yield, for each grid of ages, which flows have a measure on it, and a block with a row for each."""
    for block in split_into_blocks(
        keep_rows_by_age(rates, measure).drop_duplicates([*FLOW_KEYS, "age"]), FLOW_KEYS, ["value"]
    ):
        rows = _find_applicable_rows(flows, block.keys)
        has_rates = rows >= 0
        if has_rates.any():
            yield has_rates, block.take(rows[has_rates])


def _find_applicable_rows(flows: pd.DataFrame, among: pd.DataFrame) -> np.ndarray:
    """Return the position of each flow's row for its year, or else of the one for every year, or else -1."""
    for_its_year = find_positions(flows[FLOW_KEYS], among)
    for_every_year = find_positions(flows[FLOW_KEYS].assign(year=EVERY_YEAR), among)
    return np.where(for_its_year >= 0, for_its_year, for_every_year)
