"""The counts of a population source, at their own dates and at mid-year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, regroup
from popmomentum.frames.blocks import Block
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.frames.sums import around, between, listing, summed
from popmomentum.stages.common.screening import (
    from_birth,
    opened,
    source_blocks,
    spread_unknown_ages,
    without_unavailable,
)

_WIDEST_GROUP = 5
FEW_DAYS, _INSTANT = 0.01, 1e-6  # years


def dated_counts(rows: pd.DataFrame, notes: Notes) -> Iterator[Block]:
    """Blocks of `value` from birth to an open group, whose key `start` is their date."""
    rows = spread_unknown_ages(rows, REGION_YEAR_SEX, "population", notes)
    for block in source_blocks(rows, REGION_YEAR_SEX, ["value"], "population", notes):
        block = without_unavailable(block, np.isnan(block["value"]), "population", notes)
        if from_birth(block, "population", notes) and (whole := opened(block, "population", notes)):
            yield whole


def at_mid_year(given: list[Block], others: list[Block], notes: Notes) -> Iterator[Block]:
    """Each count of `given` moved along a line to the count, of either list, on the other side of 1 July.

    A count with none on that side within a year stays as it is, and keeps its date as `start`.
    """
    known = listing([*given, *others])
    if known.empty:
        return
    # A count on the old territory ends the year before, and that on the new one starts the next.
    known["date"] = known["start"] - _INSTANT * has_trait(known, Trait.OLD_TERRITORY)
    for block in given:
        keys = block.keys
        is_off = (np.abs(keys["start"] - keys["year"] - 0.5) > FEW_DAYS).to_numpy()
        moved = np.zeros(len(keys), dtype=bool)
        if is_off.any():
            before, after, share = around(keys[["region", "sex"]].assign(date=keys["year"] + 0.5), known)
            apart = known["date"].to_numpy()[after] - known["date"].to_numpy()[before]
            moved = is_off & (apart > 0) & (apart < 1 + FEW_DAYS)
            parts = between(known, before[moved], after[moved], share[moved].round(5))
            parts["year"] = keys["year"].to_numpy()[moved][parts.index]
            parts["start"] = parts["year"] + 0.5
            yield from summed([*given, *others], parts, REGION_YEAR_SEX)
        days = pd.Series(_days((keys["start"] - keys["year"])[is_off]), keys.index[is_off], dtype="str")
        text = "The population is that of mid-year, between two counts on " + days + "."
        notes.add("assumption", text[moved[is_off]], keys[moved])
        text = "With no count on the other side of 1 July, the count on " + days + " stands for mid-year."
        notes.add("assumption", text[~moved[is_off]], keys[is_off & ~moved])
        yield block.where(~moved)


def _days(dates: pd.Series) -> list[str]:
    """Fractions of a year as its days, in words. The readers count days as in a leap year."""
    days = (dates * 366).round().astype(int).clip(0, 365)
    names = {day: pd.Timestamp(2000, 1, 1) + pd.Timedelta(days=day) for day in days.unique()}
    return list(days.map({day: f"{date.day} {date.month_name()}" for day, date in names.items()}))


def narrowed(block: Block, notes: Notes) -> Block:
    """In groups of five years at most."""
    ages = block.ages
    wide = np.flatnonzero(ages.widths[:-1] > _WIDEST_GROUP)
    if not len(wide) or block.keys.empty:
        return block
    fives = np.arange(0, ages.starts[-1], _WIDEST_GROUP)
    inside_wide = np.isin(np.searchsorted(ages.starts, fives, side="right") - 1, wide)
    ages = AgeGrid.of(np.union1d(ages.starts, fives[inside_wide]))
    notes.add("assumption", "Population groups wider than five years are split smoothly.", block.keys)
    return Block.on(block.keys, ages, value=regroup(block["value"], block.ages, ages))
