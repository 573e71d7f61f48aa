"""Summing births or deaths over the members of a group, and over the years that are pooled."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd

from popmomentum.config.base import Years
from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Block, Inputs
from popmomentum.frames.keys import REGION_YEAR_SEX, encode_keys, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.sums import list_series, sum_series
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.common.row_filters import is_in_years, keep_years


class EventSums:
    """Adds up births or deaths as the config asks. In notes, `subject` is "fertility" or "mortality"."""

    def __init__(self, inputs: Inputs, settings: Dataset, subject: str, notes: Notes) -> None:
        self._groups = RegionGroups.from_inputs(inputs)
        self._subject = subject
        self._notes = notes
        self._years = settings.years
        self._window = settings.pool_years

    def keep_needed_years(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Return the rows of the dataset's years, and of those that are pooled with them."""
        return keep_years(rows, self._years, self._window // 2)

    def add_up(
        self,
        counts: list[Block],
        rates: list[Block],
        source: pd.DataFrame,
        implied_events: Callable[[Block], Iterable[Block]],
    ) -> tuple[list[Block], list[Block]]:
        """Return the events that are to be divided by a population, and the rates that stand as they are.

        Rates enter a sum as the events that `implied_events` makes of them.
        """
        is_pooled = self._window > 1
        counts, rates = _drop_empty(counts), _drop_empty(rates)
        if is_pooled:
            rates_to_sum = rates
        else:
            rates_to_sum = _drop_empty(block.where(self._groups.is_member(block.keys)) for block in rates)
        events = list(counts)
        for block in rates_to_sum:
            events += implied_events(block)
        sums = self._groups.sum_members(events, source, f"{self._subject} and a population", self._notes)

        rates = self._drop_replaced(rates)
        if is_pooled:
            events = _drop_empty(self._drop_replaced([*events, *sums]))
            counts = list(_pool_years(events, self._window, self._years, self._notes))
            rates = [self._keep_unpooled(block, list_series(counts)) for block in rates]
        else:
            counts = self._drop_replaced([*counts, *sums])
        return _drop_empty(counts), _drop_empty(rates)

    def _drop_replaced(self, events: list[Block]) -> list[Block]:
        return [block.where(~self._groups.is_replaced(block.keys)) for block in events]

    def _keep_unpooled(self, rates: Block, pooled: pd.DataFrame) -> Block:
        """Return the rates of the dataset's years that could not be pooled, and warn of them."""
        series = rates.keys[rates.keys.columns.intersection(REGION_YEAR_SEX)]
        rates = rates.where(is_in_years(series, self._years) & ~is_among(series, pooled))
        text = f"Published rates of {self._subject} are not pooled, for want of a population to weight them."
        self._notes.add("warning", text, rates.keys)
        return rates


def _drop_empty(events: Iterable[Block]) -> list[Block]:
    return [block for block in events if len(block.keys)]


def _pool_years(events: list[Block], window: int, years: Years | None, notes: Notes) -> Iterator[Block]:
    """Yield the mean events a year in a centred window of years, which stops at any gap in a series."""
    periods = list_series(events)
    if periods.empty:
        return
    series = [name for name in ("region", "sex") if name in periods]
    periods = periods.iloc[np.lexsort((periods["year"], encode_keys(periods, series)))].reset_index(drop=True)
    centres, neighbours = _find_windows(periods, series, window, years)
    parts = periods.iloc[neighbours]
    length = parts["years"].groupby(centres).transform("sum")
    centre_years = periods["year"].to_numpy()[centres]
    parts = parts.assign(year=centre_years, weight=parts["years"] / length, years=length)
    for block in sum_series(events, parts, [*series, "year"]):
        _note_pooling(block.keys, window, notes)
        yield block


def _find_windows(
    periods: pd.DataFrame, series: list[str], window: int, years: Years | None
) -> tuple[np.ndarray, np.ndarray]:
    """Return pairs of positions in the sorted `periods`: a window's centre, and a period in that window."""
    previous_end = (periods["start"] + periods["years"]).shift()
    adjoins_previous = np.isclose(periods["start"], previous_end, rtol=0, atol=0.01)
    starts_series = np.diff(encode_keys(periods, series), prepend=-1) != 0
    stretch = np.cumsum(~adjoins_previous | starts_series)  # one number for each unbroken run of periods

    year, reach = periods["year"].to_numpy(), window // 2
    centres = np.repeat(np.flatnonzero(is_in_years(periods, years)), window)
    neighbours = centres + np.tile(np.arange(-reach, reach + 1), len(centres) // window)
    exists = (neighbours >= 0) & (neighbours < len(periods))
    centres, neighbours = centres[exists], neighbours[exists]
    is_inside = (stretch[neighbours] == stretch[centres]) & (
        np.abs(year[neighbours] - year[centres]) <= reach
    )
    return centres[is_inside], neighbours[is_inside]


def _note_pooling(keys: pd.DataFrame, window: int, notes: Notes) -> None:
    first = np.floor(keys["start"]).astype(int)
    last = first + keys["years"].round().astype(int) - 1
    text = "Its births and deaths are pooled over " + first.astype("str") + " to " + last.astype("str")
    is_short = keys["years"] < window
    text += np.where(is_short, f", as the sources have no more of the {window} years.", ".")
    notes.add("assumption", text, keys)
