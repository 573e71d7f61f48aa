"""Summing births or deaths over the members of a group, and over the years that are pooled."""

from collections.abc import Callable, Iterable, Iterator

import numpy as np
import pandas as pd

from popmomentum.config.base import Years
from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Block, Inputs
from popmomentum.frames.keys import REGION_YEAR_SEX, is_among, series_ids
from popmomentum.frames.notes import Notes
from popmomentum.frames.sums import listing, summed
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.common.selection import in_years, keep_years


class Events:
    def __init__(self, inputs: Inputs, settings: Dataset, what: str, notes: Notes) -> None:
        self._groups, self._what, self._notes = Groups.of(inputs), what, notes
        self._years, self._window = settings.years, settings.pool_years

    def in_reach(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows of the dataset's years, and of those that are pooled with them."""
        return keep_years(rows, self._years, self._window // 2)

    def summed(
        self,
        counts: list[Block],
        rates: list[Block],
        source: pd.DataFrame,
        implied: Callable[[Block], Iterable[Block]],
    ) -> tuple[list[Block], list[Block]]:
        """The events that are to be divided by a population, and the rates that stand as they are.

        Rates enter a sum as the events that they imply.
        """
        groups, is_pooled = self._groups, self._window > 1
        counts, rates = _filled(counts), _filled(rates)
        needed = _filled(block.where(groups.is_member(block.keys) | is_pooled) for block in rates)
        events = [*counts, *(each for block in needed for each in implied(block))]
        sums = groups.sums(events, source, f"{self._what} and a population", self._notes)
        counts, rates = (
            [block.where(~groups.is_replaced(block.keys)) for block in each]
            for each in ([*(events if is_pooled else counts), *sums], rates)
        )
        if is_pooled:
            counts = list(_pooled(_filled(counts), self._window, self._years, self._notes))
            rates = [self._unpooled(block, listing(counts)) for block in rates]
        return _filled(counts), _filled(rates)

    def _unpooled(self, rates: Block, pooled: pd.DataFrame) -> Block:
        series = rates.keys[rates.keys.columns.intersection(REGION_YEAR_SEX)]
        rates = rates.where(in_years(series, self._years) & ~is_among(series, pooled))
        text = f"Published rates of {self._what} are not pooled, for want of a population to weight them."
        self._notes.add("warning", text, rates.keys)
        return rates


def _filled(given: Iterable[Block]) -> list[Block]:
    return [block for block in given if len(block.keys)]


def _pooled(given: list[Block], window: int, years: Years | None, notes: Notes) -> Iterator[Block]:
    """Events a year, over the period that each series' unbroken years fill within its window."""
    known = listing(given)
    if known.empty:
        return
    series = [name for name in ("region", "sex") if name in known]
    known = known.iloc[np.lexsort((known["year"], series_ids(known, series)))].reset_index(drop=True)
    follows = np.isclose(known["start"], (known["start"] + known["years"]).shift(), rtol=0, atol=0.01)
    run = np.cumsum(~follows | (np.diff(series_ids(known, series), prepend=-1) != 0))
    year, reach = known["year"].to_numpy(), window // 2
    target = np.repeat(np.flatnonzero(in_years(known, years)), window)
    source = target + np.tile(np.arange(-reach, reach + 1), len(target) // window)
    inside = (source >= 0) & (source < len(known))
    target, source = target[inside], source[inside]
    inside = (run[source] == run[target]) & (np.abs(year[source] - year[target]) <= reach)
    target, parts = target[inside], known.iloc[source[inside]]
    length = parts["years"].groupby(target).transform("sum")
    parts = parts.assign(year=year[target], weight=parts["years"] / length, years=length)
    for block in summed(given, parts, [*series, "year"]):
        first = np.floor(block.keys["start"]).astype(int)
        last = first + block.keys["years"].round().astype(int) - 1
        text = "Its births and deaths are pooled over " + first.astype("str") + " to " + last.astype("str")
        short = block.keys["years"] < window
        text += np.where(short, f", as the sources have no more of the {window} years.", ".")
        notes.add("assumption", text, block.keys)
        yield block
