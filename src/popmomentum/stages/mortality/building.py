"""A life table from death rates, or around a published Lx.

Both builders yield a block of the table's columns, or nothing. Its key `crude_rate` is the sex's deaths over
its population, where the table itself cannot give that.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from popmomentum.demography import life_table
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.closing import FIRST_AGE_EXTENDED, LAST_DOUBTED_AGE, ClosedRates, close_rates
from popmomentum.demography.schedules import total
from popmomentum.frames.blocks import Block
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.screening import drop_impossible, drop_unavailable, open_last_group
from popmomentum.stages.mortality.input_measures import SUBJECT, drop_rising_survivors, share_female

_SAFELY_EXTENDED_FROM = 75  # an age
# The years of e0 that may rest on an open group before it can be half a year out; see docs/limits.md.
_MAX_OPEN_YEARS, _MAX_OPEN_YEARS_FROM_85 = 3, 4.5
_LOWEST_FIRST_SURVIVAL = 0.4  # the first group's Lx, per birth and year of age
_ROUNDING_TOLERANCE = 1e-3  # published columns are rounded separately


def build_from_rates(block: Block, population: Population, notes: Notes) -> Iterator[Block]:
    """Yield the life tables of a block of `mx`, closed by a Kannisto curve where the old ages need one."""
    is_needed = (block.starts < FIRST_AGE_EXTENDED) & (block.widths != OPEN)
    block = drop_unavailable(block, np.isnan(block["mx"]) & is_needed, SUBJECT, notes)
    if block.keys.empty:
        return
    unknown = np.full(block["mx"].shape, np.nan)
    exposure = np.where(block.keys[["from_rates"]], np.nan, block.values.get("exposure", unknown))
    persons = _find_persons_at_risk(block, exposure, population)
    closed = close_rates(block["mx"], block.ages, exposure, persons)
    is_closed = ~np.isnan(closed.mx).any(axis=-1)
    text = "It has no deaths at the older ages to close a life table with."
    notes.add("incomplete", text, block.keys[~is_closed])

    ax = _pad_to_closed_ages(block.values.get("ax", unknown), closed)
    ax = np.where(ax <= closed.ages.widths, ax, np.nan)
    table = life_table.compute_from_rates(closed.mx, closed.ages, share_female(block), ax)
    _note_closing(block.keys, closed, table, notes)
    deaths = block.values.get("deaths", block["mx"] * persons)
    keys = block.keys.assign(crude_rate=ratio(total(deaths), total(persons), np.nan))
    columns = {**vars(table), "exposure": _pad_to_closed_ages(exposure, closed), "extended": closed.extended}
    yield Block.from_grid(keys, closed.ages, **columns).where(is_closed)


def _find_persons_at_risk(block: Block, exposure: Floats, population: Population) -> Floats:
    """Return the persons by age whose deaths the rates describe; NaN if unknown, or for a life table's rates.

    Published rates have no exposure, so they take the population where their open group starts early.
    """
    persons = exposure
    if block.starts[-1] <= LAST_DOUBTED_AGE and block.keys["from_rates"].any():
        counts = population.by_age(block.keys, block.ages)
        counts = np.where(counts[:, -1:] > 0, counts, np.nan)
        persons = np.where(block.keys[["from_rates"]], counts, exposure)
    return np.where(block.keys[["from_table"]], np.nan, persons)


def _pad_to_closed_ages(values: Floats, closed: ClosedRates) -> Floats:
    """Return a source's values on the closed table's ages, with NaN wherever the curve gives the rate."""
    added_groups = len(closed.ages) - values.shape[-1]
    padded = np.pad(values, ((0, 0), (0, added_groups)), constant_values=np.nan)
    return np.where(closed.extended, np.nan, padded)


def _note_closing(keys: pd.DataFrame, closed: ClosedRates, table: life_table.LifeTable, notes: Notes) -> None:
    """Note the age from which a curve gives the rates, and warn where much of e0 is lived beyond it."""
    is_extended = closed.extended[:, -1]
    closing_group = np.where(is_extended, closed.extended.argmax(axis=-1), len(closed.ages) - 1)
    years_beyond = (table.lx * table.ex)[np.arange(len(keys)), closing_group]
    for group in np.unique(closing_group):
        age = closed.ages.starts[group]
        closes_here = (closing_group == group) & ~np.isnan(years_beyond)
        curve = f"Death rates from age {age:g} come from a Kannisto curve"
        text = f"{curve}, fitted to the older ages."
        notes.add("assumption", text, keys[closes_here & is_extended & ~closed.by_size])
        text = f"{curve} that gives the open group's count and deaths, as its own rate would misstate e0."
        notes.add("assumption", text, keys[closes_here & closed.by_size])

        limit = np.where(closed.by_size & (age >= 85), _MAX_OPEN_YEARS_FROM_85, _MAX_OPEN_YEARS)
        may_not_be_stationary = ~keys["from_table"] & (age <= LAST_DOUBTED_AGE)
        is_doubtful = (years_beyond > limit) & (is_extended | may_not_be_stationary)
        text = f"With no death rates by age within the open group, {age:g}+, e0 may be off by"
        if age < _SAFELY_EXTENDED_FROM:
            notes.add("warning", f"{text} years.", keys[closes_here])
        else:
            notes.add("warning", f"{text} more than half a year.", keys[closes_here & is_doubtful])


def build_from_person_years(published: Block, notes: Notes) -> Iterator[Block]:
    """Yield life tables that keep a published Lx as it is, per birth."""
    published = drop_unavailable(published, np.isnan(published["Lx"]), SUBJECT, notes)
    block = open_last_group(published, SUBJECT, notes)
    if block is None or block.keys.empty:
        return
    block = _divide_by_radix(block, notes)
    text = "A published Lx is used as given, so it is not corrected for undercoverage."
    notes.add("warning", text, block.keys[has_trait(block.keys, Trait.UNADJUSTED_RATE)])

    ages = block.ages
    is_too_small = block["Lx"][:, :1] < _LOWEST_FIRST_SURVIVAL * ages.widths[0]
    claim = "Lx is too small for its radix; give lx too. It starts"
    block = drop_impossible(block, is_too_small, claim, notes)
    block = drop_rising_survivors(block, notes)
    is_rising = np.diff(block["Lx"] / ages.widths, prepend=1) > _ROUNDING_TOLERANCE
    block = drop_impossible(block, is_rising, "Lx rises, or exceeds its radix,", notes)

    table = life_table.compute_from_person_years(block["Lx"], block["lx"], ages, block["mx"])
    unknown = np.full(table.mx.shape, np.nan)
    keys = block.keys.assign(crude_rate=np.nan)
    yield Block.from_grid(
        keys, ages, **vars(table), exposure=unknown, extended=np.zeros(unknown.shape, dtype=bool)
    )


def _divide_by_radix(block: Block, notes: Notes) -> Block:
    """Return the block with Lx and lx per birth. Where lx is lacking, it and the radix are estimated."""
    ages = block.ages
    has_survivors = ~np.isnan(block["lx"].sum(axis=-1, keepdims=True))
    first_year = np.maximum(block["Lx"][:, :1] / ages.widths[0], np.finfo(float).tiny)
    next_power_of_ten = 10 ** np.ceil(np.log10(first_year))
    radix = np.where(block["lx"][:, :1] > 0, block["lx"][:, :1], next_power_of_ten)
    person_years = block["Lx"] / radix
    estimated_survivors = life_table.survivors_from_person_years(person_years, ages)
    survivors = np.where(has_survivors, block["lx"] / radix, estimated_survivors)
    text = (
        "With Lx alone, its radix is taken as the next power of ten, and the other columns are approximate."
    )
    notes.add("assumption", text, block.keys[~has_survivors[:, 0]])
    return replace(block, values={"Lx": person_years, "lx": survivors, "mx": block["mx"]})
