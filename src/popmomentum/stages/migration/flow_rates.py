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
from popmomentum.frames.blocks import Block, blocks
from popmomentum.frames.keys import positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import EVERY_YEAR, OPEN
from popmomentum.stages.common.selection import rows_by_age
from popmomentum.stages.migration.flow_accounts import FLOW


def values_and_tfr(
    flows: pd.DataFrame, rows: pd.DataFrame, given: Schedules, notes: Notes
) -> tuple[Floats, Floats]:
    """`given` has the residents' schedules, a row for each flow."""
    rows, ages = rows[rows["sex"] != "male"].dropna(subset="value"), given.ages
    fertility, years = given.fertility.copy(), given.female_years.copy()
    for own, block in _own_rates(flows, rows, "asfr"):
        if block.gap is not None or len(block.starts) < 2 or not block["value"].any(axis=-1).all():
            raise InputError(
                f'The fertility of the flow "{block.keys["flow"][0]}" has a gap in its ages, or no births.'
            )
        fertility[own] = regroup_rates(block["value"], block.ages, ages) * (ages.starts < ages.starts[-1])
        notes.add(
            "assumption", "A flow's own fertility sets the timing of its births, not their level.", flows[own]
        )
    for own, block in _own_rates(flows, rows, "mx"):
        if block.gap is not None or block.starts[0] > 0 or block.starts[-1] < 50 or block.widths[-1] != OPEN:
            raise InputError(
                f'The death rates of the flow "{block.keys["flow"][0]}" must run from birth to an open '
                "group at 50 or later."
            )
        table = life_table.from_rates(np.maximum(block["value"], 1e-12), block.ages, np.ones(own.sum()))
        years[own] = regroup(table.Lx, block.ages, ages)
    given = replace(given, fertility=fertility, female_years=years)

    levels = rows[rows["measure"] == "relative_fertility"].groupby(FLOW, observed=True)["value"]
    levels = levels.agg(["min", "max"]).reset_index()
    for row in levels[levels["max"] > levels["min"] + 1e-9].head(1).itertuples():
        raise InputError(
            f'{row.region}, {row.year}: the flow "{row.flow}" has more than one relative_fertility.'
        )
    relative = np.append(levels["min"].to_numpy(), 1)[_applying(flows, levels)]
    value = replacement_value(given.net_maternity, given.female_years, ages)[0]
    return value * relative[:, None], given.tfr * relative


def _own_rates(flows: pd.DataFrame, rows: pd.DataFrame, measure: str) -> Iterator[tuple[np.ndarray, Block]]:
    for block in blocks(rows_by_age(rows, measure).drop_duplicates([*FLOW, "age"]), FLOW, ["value"]):
        found = _applying(flows, block.keys)
        if (found >= 0).any():
            yield found >= 0, block.take(found[found >= 0])


def _applying(flows: pd.DataFrame, among: pd.DataFrame) -> np.ndarray:
    """Each flow's row for its year, or else the one for every year."""
    dated = positions(flows[FLOW], among)
    return np.where(dated >= 0, dated, positions(flows[FLOW].assign(year=EVERY_YEAR), among))
