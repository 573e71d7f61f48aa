"""A life table from death rates, or around a published Lx.

Both give blocks of the table's columns. Their key `crude_rate` is the sex's deaths over its population, where
the table itself cannot give that.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from popmomentum.demography import life_table
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.closing import FIRST_AGE_EXTENDED, LAST_DOUBTED_AGE, ClosedRates, close_rates
from popmomentum.demography.schedules import total
from popmomentum.frames.blocks import Block
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import OPEN, Trait, has_trait
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.screening import opened, without_impossible, without_unavailable
from popmomentum.stages.mortality.carriers import WHAT, share_female

_SAFELY_EXTENDED_FROM = 75
# The years of e0 that may rest on an open group before it can be half a year out; see docs/limits.md.
_MOST_YEARS_IN_DOUBT, _MOST_FROM_85 = 3, 4.5


def from_rates(block: Block, population: Population, notes: Notes) -> Iterator[Block]:
    needed = (block.starts < FIRST_AGE_EXTENDED) & (block.widths != OPEN)
    block = without_unavailable(block, np.isnan(block["mx"]) & needed, WHAT, notes)
    if block.keys.empty:
        return
    unknown = np.full(block["mx"].shape, np.nan)
    persons = exposure = np.where(block.keys[["from_rates"]], np.nan, block.values.get("exposure", unknown))
    if block.starts[-1] <= LAST_DOUBTED_AGE and block.keys["from_rates"].any():
        counted = population.by_age(block.keys, block.ages)
        persons = np.where(
            block.keys[["from_rates"]], np.where(counted[:, -1:] > 0, counted, np.nan), exposure
        )
    persons = np.where(block.keys[["from_table"]], np.nan, persons)
    closed = close_rates(block["mx"], block.ages, exposure, persons)
    fitted = ~np.isnan(closed.mx).any(axis=-1)
    notes.add(
        "incomplete", "It has no deaths at the older ages to close a life table with.", block.keys[~fitted]
    )

    def observed(values: Floats) -> Floats:
        padded = np.pad(values, ((0, 0), (0, len(closed.ages) - len(block.starts))), constant_values=np.nan)
        return np.where(closed.extended, np.nan, padded)

    ax = observed(block.values.get("ax", unknown))
    table = life_table.from_rates(
        closed.mx, closed.ages, share_female(block), np.where(ax <= closed.ages.widths, ax, np.nan)
    )
    _note_closing(block, closed, table, notes)
    deaths = block.values.get("deaths", block["mx"] * persons)
    keys = block.keys.assign(crude_rate=ratio(total(deaths), total(persons), np.nan))
    columns = {**vars(table), "exposure": observed(exposure), "extended": closed.extended}
    yield Block.on(keys, closed.ages, **columns).where(fitted)


def _note_closing(block: Block, closed: ClosedRates, table: life_table.LifeTable, notes: Notes) -> None:
    keys, is_extended = block.keys, closed.extended[:, -1]
    first = np.where(is_extended, closed.extended.argmax(axis=-1), len(closed.ages) - 1)
    years_beyond = (table.lx * table.ex)[np.arange(len(keys)), first]
    for index in np.unique(first):
        age, here = closed.ages.starts[index], (first == index) & ~np.isnan(years_beyond)
        text = f"Death rates from age {age:g} come from a Kannisto curve"
        notes.add(
            "assumption", f"{text}, fitted to the older ages.", keys[here & is_extended & ~closed.by_size]
        )
        text += " that gives the open group's count and deaths, as its own rate would misstate e0."
        notes.add("assumption", text, keys[here & closed.by_size])
        most = np.where(closed.by_size & (age >= 85), _MOST_FROM_85, _MOST_YEARS_IN_DOUBT)
        doubtful = (years_beyond > most) & (is_extended | ~keys["from_table"] & (age <= LAST_DOUBTED_AGE))
        harm = "years" if age < _SAFELY_EXTENDED_FROM else "more than half a year"
        text = f"With no death rates by age within the open group, {age:g}+, e0 may be off by {harm}."
        notes.add("warning", text, keys[here & (doubtful | (age < _SAFELY_EXTENDED_FROM))])


def as_published(given: Block, notes: Notes) -> Iterator[Block]:
    block = opened(without_unavailable(given, np.isnan(given["Lx"]), WHAT, notes), WHAT, notes)
    if block is None or block.keys.empty:
        return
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
    unknown = np.full(table.mx.shape, np.nan)
    keys = block.keys.assign(crude_rate=np.nan)
    yield Block.on(keys, ages, **vars(table), exposure=unknown, extended=np.zeros(unknown.shape, dtype=bool))
