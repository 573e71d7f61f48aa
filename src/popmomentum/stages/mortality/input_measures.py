"""The input measure of each life table: the first of Lx, mx, qx, lx and deaths that its source has."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.demography import life_table
from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.frames.blocks import Block
from popmomentum.frames.keys import REGION_YEAR_SEX, encode_keys, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait, has_trait
from popmomentum.stages.common.screening import (
    check_starts_at_birth,
    drop_impossible,
    reject_series,
    screen_observations,
)

# Each measure from which a table can be built, in order of preference, with the others that are then read.
INPUT_MEASURES = {"Lx": ("lx", "mx"), "mx": ("ax",), "qx": (), "lx": (), "deaths": ("exposure",)}
_LIFE_TABLE_MEASURES = ("Lx", "qx", "lx", "ax")  # an mx beside one of these is a life table's own
_LOWEST_CLOSING_AGE = 50
SUBJECT = "mortality"  # the source's name in notes


def split_by_input_measure(rows: pd.DataFrame, notes: Notes) -> Iterator[tuple[str, Block]]:
    """Yield measures and blocks, with each series once, under the first measure for which it has values.

    The key `from_rates` is false for deaths, and `from_table` is true where the source is a life table.
    """
    invalid = rows[has_trait(rows, Trait.INVALID)]
    rows = rows[~is_among(rows[REGION_YEAR_SEX], invalid)]
    for measure in INPUT_MEASURES:
        has_value = (rows["measure"] == measure) & rows["value"].notna()
        if not has_value.any():
            continue
        ids = encode_keys(rows, REGION_YEAR_SEX)
        uses_measure = np.isin(ids, pd.unique(ids[has_value]))
        for block in _screen_measure(rows[uses_measure], measure, notes):
            yield measure, block
        rows = rows[~uses_measure]
    notes.add("incomplete", "The mortality source has no values.", rows)


def _screen_measure(rows: pd.DataFrame, measure: str, notes: Notes) -> Iterator[Block]:
    """Yield the usable blocks of the series that have this input measure."""
    is_rate = measure != "deaths"
    if is_rate:
        text = f"The life table rests on the published {measure}; the deaths are not used."
        notes.add("note", text, rows[rows["measure"] == "deaths"])
    companions = INPUT_MEASURES[measure]
    wide = _put_in_columns(rows, measure, companions)
    for block in screen_observations(wide, REGION_YEAR_SEX, [measure, *companions], SUBJECT, notes):
        if block.starts[-1] + block.widths[-1] < _LOWEST_CLOSING_AGE:
            reject_series(block, f"the mortality source must reach age {_LOWEST_CLOSING_AGE}", notes)
        elif check_starts_at_birth(block, SUBJECT, notes):
            keys = block.keys.assign(from_rates=is_rate, from_table=is_rate)
            if measure == "mx":
                table_rows = rows[rows["measure"].isin(_LIFE_TABLE_MEASURES)]
                keys["from_table"] = is_among(keys[REGION_YEAR_SEX], table_rows)
            yield replace(block, keys=keys)


def _put_in_columns(rows: pd.DataFrame, measure: str, companions: tuple[str, ...]) -> pd.DataFrame:
    """Return the measure's rows, with a column for it and for each companion; NaN where one is lacking."""
    cell = [*REGION_YEAR_SEX, "age", "width"]
    wide = rows[rows["measure"] == measure].rename(columns={"value": measure})
    for name in companions:
        values = rows.loc[rows["measure"] == name, [*cell, "value"]].rename(columns={"value": name})
        if len(values):
            wide = wide.merge(values, on=cell, how="left")
        else:
            wide[name] = np.nan
    return wide


def add_open_group(block: Block) -> Block:
    """Return the block with an open group. One that is added is empty, for Kannisto's curve to fill."""
    if block.widths[-1] == OPEN:
        return block
    padded = {name: np.pad(block[name], ((0, 0), (0, 1)), constant_values=np.nan) for name in block.values}
    return Block.from_grid(block.keys, AgeGrid.of(list(block.ages.bounds)), **padded)


def convert_to_rates(block: Block, measure: str, notes: Notes) -> Block:
    """Return a block of `mx` from one of mx, qx or lx, less the series that are impossible."""
    if measure == "mx":
        return block
    if measure == "lx":
        block = drop_rising_survivors(block, notes)
        qx = life_table.probabilities_from_survivors(block["lx"])
    else:
        qx = block["qx"]
    block = replace(block, values={"qx": qx})
    all_die_young = (qx >= 1) & (block.starts < _LOWEST_CLOSING_AGE)
    block = drop_impossible(block, all_die_young, "nobody survives", notes)
    mx = life_table.rates_from_probabilities(block["qx"], block.ages, share_female(block))
    return replace(block, values={"mx": mx})


def drop_rising_survivors(block: Block, notes: Notes) -> Block:
    """Return the block less the series whose lx rises with age, which are refused."""
    is_rising = np.diff(block["lx"], prepend=np.inf) > 0
    return drop_impossible(block, is_rising, "the survivors, lx, rise", notes)


def share_female(block: Block) -> Floats:
    """Return 1 for each series of women, 0 for men, and a half for both sexes."""
    sex = block.keys["sex"]
    return np.where(sex == "both", 0.5, sex == "female")
