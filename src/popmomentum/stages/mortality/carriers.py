"""The measure that carries each life table: Lx, mx, qx, lx or deaths, in that order."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.demography import life_table
from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.frames.blocks import Block
from popmomentum.frames.keys import REGION_YEAR_SEX, is_among, series_ids
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait, has_trait
from popmomentum.stages.common.screening import from_birth, reject, source_blocks, without_impossible

# Each measure that can carry a table, with those that help it.
CARRIERS = {"Lx": ("lx", "mx"), "mx": ("ax",), "qx": (), "lx": (), "deaths": ("exposure",)}
_OF_LIFE_TABLES = ("Lx", "qx", "lx", "ax")
_LOWEST_CLOSING_AGE = 50
WHAT = "mortality"


def carried(rows: pd.DataFrame, notes: Notes) -> Iterator[tuple[str, Block]]:
    """Each series once, under the first measure for which it has values.

    The key `from_rates` is false for deaths, and `from_table` is true where the source is a life table.
    """
    bad = rows[has_trait(rows, Trait.INVALID)]
    rows = rows[~is_among(rows[REGION_YEAR_SEX], bad)]
    for carrier, helpers in CARRIERS.items():
        carrying = (rows["measure"] == carrier) & rows["value"].notna()
        if not carrying.any():
            continue
        ids = series_ids(rows, REGION_YEAR_SEX)
        chosen = np.isin(ids, pd.unique(ids[carrying]))
        own, rows = rows[chosen], rows[~chosen]
        if carrier != "deaths":
            text = f"The life table rests on the published {carrier}; the deaths are not used."
            notes.add("note", text, own[own["measure"] == "deaths"])
        tables = own[own["measure"].isin(_OF_LIFE_TABLES)] if carrier == "mx" else None
        for block in source_blocks(
            _side_by_side(own, carrier, helpers), REGION_YEAR_SEX, [carrier, *helpers], WHAT, notes
        ):
            if block.starts[-1] + block.widths[-1] < _LOWEST_CLOSING_AGE:
                reject(block, f"the mortality source must reach age {_LOWEST_CLOSING_AGE}", notes)
            elif from_birth(block, WHAT, notes):
                is_table = (
                    carrier != "deaths" if tables is None else is_among(block.keys[REGION_YEAR_SEX], tables)
                )
                keys = block.keys.assign(from_rates=carrier != "deaths", from_table=is_table)
                yield carrier, replace(block, keys=keys)
    notes.add("incomplete", "The mortality source has no values.", rows)


def _side_by_side(rows: pd.DataFrame, carrier: str, helpers: tuple[str, ...]) -> pd.DataFrame:
    """The carrier's rows, with a column for it and for each helper."""
    cell = [*REGION_YEAR_SEX, "age", "width"]
    wide = rows[rows["measure"] == carrier].rename(columns={"value": carrier})
    for helper in helpers:
        values = rows.loc[rows["measure"] == helper, [*cell, "value"]].rename(columns={"value": helper})
        wide = wide.merge(values, on=cell, how="left") if len(values) else wide.assign(**{helper: np.nan})
    return wide


def with_open_group(block: Block) -> Block:
    """A source that stops at a closed group gains an empty open one, for Kannisto's curve to fill."""
    if block.widths[-1] == OPEN:
        return block
    padded = {
        name: np.pad(each, ((0, 0), (0, 1)), constant_values=np.nan) for name, each in block.values.items()
    }
    return Block.on(block.keys, AgeGrid.of(list(block.ages.bounds)), **padded)


def with_rates(block: Block, carrier: str, notes: Notes) -> Block:
    if carrier == "mx":
        return block
    if carrier == "lx":
        block = without_impossible(
            block, np.diff(block["lx"], prepend=np.inf) > 0, "the survivors, lx, rise", notes
        )
    qx = life_table.probabilities_from_survivors(block["lx"]) if carrier == "lx" else block["qx"]
    block = replace(block, values={"qx": qx})
    block = without_impossible(
        block, (qx >= 1) & (block.starts < _LOWEST_CLOSING_AGE), "nobody survives", notes
    )
    return replace(
        block,
        values={"mx": life_table.rates_from_probabilities(block["qx"], block.ages, share_female(block))},
    )


def share_female(block: Block) -> Floats:
    sex = block.keys["sex"]
    return np.where(sex == "both", 0.5, sex == "female")
