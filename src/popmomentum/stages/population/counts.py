"""The counts of a population source, at their own dates and at mid-year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, regroup
from popmomentum.frames.blocks import Block
from popmomentum.frames.keys import REGION_YEAR_SEX
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.frames.sums import find_neighbours, list_series, sum_series, weight_neighbours
from popmomentum.stages.common.screening import (
    check_starts_at_birth,
    drop_unavailable,
    open_last_group,
    screen_observations,
    spread_unknown_ages,
)

_WIDEST_GROUP = 5  # years of age
DATE_TOLERANCE = 0.01  # years; dates so close count as the same
_INSTANT = 1e-6  # years


def screen_counts(rows: pd.DataFrame, notes: Notes) -> Iterator[Block]:
    """Yield the usable counts, as blocks of `value` from birth to an open group, dated by the key `start`."""
    rows = spread_unknown_ages(rows, REGION_YEAR_SEX, "population", notes)
    for block in screen_observations(rows, REGION_YEAR_SEX, ["value"], "population", notes):
        block = drop_unavailable(block, np.isnan(block["value"]), "population", notes)
        if not check_starts_at_birth(block, "population", notes):
            continue
        open_ended = open_last_group(block, "population", notes)
        if open_ended is not None:
            yield open_ended


def move_to_mid_year(counts: list[Block], neighbours: list[Block], notes: Notes) -> Iterator[Block]:
    """Yield `counts` interpolated to 1 July, each towards the count of either list on that day's other side.

    A count with none on that side within a year stays as it is, and keeps its date as `start`.
    """
    all_counts = [*counts, *neighbours]
    series = list_series(all_counts)
    if series.empty:
        return
    # A count on the old territory ends the year before, and that on the new one starts the next.
    series["date"] = series["start"] - np.where(has_trait(series, Trait.OLD_TERRITORY), _INSTANT, 0)
    dates = series["date"].to_numpy()
    for block in counts:
        keys = block.keys
        is_off_mid_year = (np.abs(keys["start"] - keys["year"] - 0.5) > DATE_TOLERANCE).to_numpy()
        is_moved = np.zeros(len(keys), dtype=bool)
        if is_off_mid_year.any():
            before, after, share = find_neighbours(
                keys[["region", "sex"]].assign(date=keys["year"] + 0.5), series
            )
            years_apart = dates[after] - dates[before]
            is_moved = is_off_mid_year & (years_apart > 0) & (years_apart < 1 + DATE_TOLERANCE)
            parts = weight_neighbours(series, before[is_moved], after[is_moved], share[is_moved].round(5))
            parts["year"] = keys["year"].to_numpy()[is_moved][parts.index]
            parts["start"] = parts["year"] + 0.5
            yield from sum_series(all_counts, parts, REGION_YEAR_SEX)
        _note_dates(keys[is_off_mid_year], is_moved[is_off_mid_year], notes)
        yield block.where(~is_moved)


def _note_dates(keys: pd.DataFrame, is_moved: np.ndarray, notes: Notes) -> None:
    """Note what was done with counts of another day than 1 July."""
    days = pd.Series(_name_days(keys["start"] - keys["year"]), keys.index, dtype="str")
    text = "The population is that of mid-year, between two counts on " + days + "."
    notes.add("assumption", text[is_moved], keys[is_moved])
    text = "With no count on the other side of 1 July, the count on " + days + " stands for mid-year."
    notes.add("assumption", text[~is_moved], keys[~is_moved])


def _name_days(fractions: pd.Series) -> list[str]:
    """Return fractions of a year as words such as "1 January". The readers count days as in a leap year."""
    days = (fractions * 366).round().astype(int).clip(0, 365)
    dates = {day: pd.Timestamp(2000, 1, 1) + pd.Timedelta(days=day) for day in days.unique()}
    return list(days.map({day: f"{date.day} {date.month_name()}" for day, date in dates.items()}))


def split_wide_groups(block: Block, notes: Notes) -> Block:
    """Return the counts with each closed group of over five years split at the multiples of five."""
    ages = block.ages
    wide_groups = np.flatnonzero(ages.widths[:-1] > _WIDEST_GROUP)
    if not len(wide_groups) or block.keys.empty:
        return block
    fives = np.arange(0, ages.starts[-1], _WIDEST_GROUP)
    is_in_wide_group = np.isin(np.searchsorted(ages.starts, fives, side="right") - 1, wide_groups)
    finer_ages = AgeGrid.of(np.union1d(ages.starts, fives[is_in_wide_group]))
    notes.add("assumption", "Population groups wider than five years are split smoothly.", block.keys)
    return Block.from_grid(block.keys, finer_ages, value=regroup(block["value"], ages, finer_ages))
