"""Life tables from whatever the mortality source gives: Lx, mx, qx, lx or deaths, in that order."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography import life_table
from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.kannisto import FIRST_AGE_EXTENDED, close_rates
from popmomentum.frames.blocks import Block, Inputs, Tables, by_age, stack
from popmomentum.frames.keys import REGION_YEAR_SEX, is_among, series_ids
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait, has_trait
from popmomentum.stages.common.combine import combine_regions
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.screening import (
    from_birth,
    opened,
    reject,
    source_blocks,
    spread_unknown_ages,
    without_impossible,
    without_unavailable,
)
from popmomentum.stages.common.selection import keep_years
from popmomentum.stages.mortality.death_rates import death_rates

# Each measure that can carry a table, with those that help it.
_CARRIERS = {"Lx": ("lx", "mx"), "mx": ("ax",), "qx": (), "lx": (), "deaths": ("exposure",)}
_LOWEST_CLOSING_AGE, _SAFELY_EXTENDED_FROM = 50, 75
_WHAT = "mortality"


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    population = Population.of(inputs)
    rows = keep_years(inputs["sources/mortality"], settings.years)
    rows = combine_regions(rows, settings.combine_regions, population.table, notes)
    rows = spread_unknown_ages(rows, REGION_YEAR_SEX, _WHAT, notes)
    tables = []
    for carrier, block in _carried(rows, notes):
        if carrier == "Lx":
            tables.append(_as_published(block, notes))
        elif carrier == "deaths":
            tables += [
                _from_rates(rates, notes) for rates in death_rates(_with_open_group(block), population, notes)
            ]
        else:
            block = _with_open_group(block)
            block = _with_rates(block, carrier, notes)
            rates = population.rebased(block, block["mx"], notes)
            tables.append(_from_rates(replace(block, values={**block.values, "mx": rates}), notes))
    return {"life_tables": stack(tables)}


def _carried(rows: pd.DataFrame, notes: Notes) -> Iterator[tuple[str, Block]]:
    """Each series once, under the first measure for which it has values."""
    bad = rows[has_trait(rows, Trait.INVALID)]
    rows = rows[~is_among(rows[REGION_YEAR_SEX], bad)]
    for carrier, helpers in _CARRIERS.items():
        carrying = (rows["measure"] == carrier) & rows["value"].notna()
        if not carrying.any():
            continue
        ids = series_ids(rows, REGION_YEAR_SEX)
        chosen = np.isin(ids, pd.unique(ids[carrying]))
        own, rows = rows[chosen], rows[~chosen]
        if carrier != "deaths":
            text = f"The life table rests on the published {carrier}; the deaths are not used."
            notes.add("note", text, own[own["measure"] == "deaths"])
        for block in source_blocks(
            _side_by_side(own, carrier, helpers), REGION_YEAR_SEX, [carrier, *helpers], _WHAT, notes
        ):
            if block.starts[-1] + block.widths[-1] < _LOWEST_CLOSING_AGE:
                reject(block, f"the mortality source must reach age {_LOWEST_CLOSING_AGE}", notes)
            elif from_birth(block, _WHAT, notes):
                yield carrier, block
    notes.add("incomplete", "The mortality source has no values.", rows)


def _side_by_side(rows: pd.DataFrame, carrier: str, helpers: tuple[str, ...]) -> pd.DataFrame:
    """The carrier's rows, with a column for it and for each helper."""
    cell = [*REGION_YEAR_SEX, "age", "width"]
    wide = rows[rows["measure"] == carrier].rename(columns={"value": carrier})
    for helper in helpers:
        values = rows.loc[rows["measure"] == helper, [*cell, "value"]].rename(columns={"value": helper})
        wide = wide.merge(values, on=cell, how="left") if len(values) else wide.assign(**{helper: np.nan})
    return wide


def _with_open_group(block: Block) -> Block:
    """A source that stops at a closed group gains an empty open one, for Kannisto's curve to fill."""
    if block.widths[-1] == OPEN:
        return block
    padded = {
        name: np.pad(each, ((0, 0), (0, 1)), constant_values=np.nan) for name, each in block.values.items()
    }
    return Block.on(block.keys, AgeGrid.of(list(block.ages.bounds)), **padded)


def _with_rates(block: Block, carrier: str, notes: Notes) -> Block:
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
        block, values={"mx": life_table.rates_from_probabilities(block["qx"], block.ages, _female(block))}
    )


def _from_rates(block: Block, notes: Notes) -> pd.DataFrame:
    needed = (block.starts < FIRST_AGE_EXTENDED) & (block.widths != OPEN)
    block = without_unavailable(block, np.isnan(block["mx"]) & needed, _WHAT, notes)
    if block.keys.empty:
        return pd.DataFrame()
    closed = close_rates(block["mx"], block.ages, block.values.get("exposure"))
    fitted = ~np.isnan(closed.mx).any(axis=-1)
    notes.add(
        "incomplete", "It has no deaths at the older ages to close a life table with.", block.keys[~fitted]
    )
    block, rates, extended = block.where(fitted), closed.mx[fitted], closed.extended[fitted]
    first_ages = closed.ages.starts[extended.argmax(axis=-1)]
    for age in np.unique(first_ages[extended[:, -1]]):
        text = f"Death rates from age {age:g} come from a Kannisto curve, fitted to the older ages."
        keys = block.keys[extended[:, -1] & (first_ages == age)]
        notes.add("assumption", text, keys)
        if age < _SAFELY_EXTENDED_FROM:
            notes.add("warning", f"With no death rates by age beyond {age:g}, e0 may be off by years.", keys)

    def observed(name: str) -> Floats:
        values = np.full(rates.shape, np.nan)
        values[:, : len(block.starts)] = block.values.get(name, np.nan)
        return np.where(extended, np.nan, values)

    ax = observed("ax")
    table = life_table.from_rates(
        rates, closed.ages, _female(block), np.where(ax <= closed.ages.widths, ax, np.nan)
    )
    return by_age(
        block.keys[REGION_YEAR_SEX],
        closed.ages,
        **vars(table),
        exposure=observed("exposure"),
        extended=extended,
    )


def _as_published(given: Block, notes: Notes) -> pd.DataFrame:
    block = opened(without_unavailable(given, np.isnan(given["Lx"]), _WHAT, notes), _WHAT, notes)
    if block is None or block.keys.empty:
        return pd.DataFrame()
    ages = block.ages
    has_survivors = ~np.isnan(block["lx"].sum(axis=-1, keepdims=True))
    first_year = np.maximum(block["Lx"][:, :1] / ages.widths[0], np.finfo(float).tiny)
    radix = np.where(block["lx"][:, :1] > 0, block["lx"][:, :1], 10 ** np.ceil(np.log10(first_year)))
    person_years = block["Lx"] / radix
    survivors = np.where(
        has_survivors, block["lx"] / radix, life_table.survivors_from_person_years(person_years, ages)
    )
    text = (
        "With Lx alone, its radix is taken as the next power of ten, and the other columns are approximate."
    )
    notes.add("assumption", text, block.keys[~has_survivors[:, 0]])
    text = "A published Lx is used as given, so it is not corrected for undercoverage."
    notes.add("warning", text, block.keys[has_trait(block.keys, Trait.UNADJUSTED_RATE)])

    block = replace(block, values={"Lx": person_years, "lx": survivors, "mx": block["mx"]})
    unlikely = block["Lx"][:, :1] < 0.4 * ages.widths[0]
    block = without_impossible(
        block, unlikely, "Lx is too small for its radix; give lx too. It starts", notes
    )
    block = without_impossible(
        block, np.diff(block["lx"], prepend=np.inf) > 0, "the survivors, lx, rise", notes
    )
    # Published columns are rounded separately.
    rising = np.diff(block["Lx"] / ages.widths, prepend=1) > 1e-3
    block = without_impossible(block, rising, "Lx rises, or exceeds its radix,", notes)
    table = life_table.from_person_years(block["Lx"], block["lx"], ages, block["mx"])
    return by_age(
        block.keys[REGION_YEAR_SEX], ages, **vars(table), exposure=np.array(np.nan), extended=np.array(False)
    )


def _female(block: Block) -> Floats:
    sex = block.keys["sex"]
    return np.where(sex == "both", 0.5, sex == "female")
