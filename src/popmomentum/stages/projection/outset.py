"""Regions that are projected together, and what their scenarios share."""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.demography.ages import Floats
from popmomentum.demography.courses import Course, along
from popmomentum.demography.projection import Mixing, by_sex
from popmomentum.demography.schedules import Schedules
from popmomentum.errors import InputError
from popmomentum.frames.blocks import Inputs, stack
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.latest import latest_by_region
from popmomentum.frames.notes import Kind, Notes, Text
from popmomentum.stages.common.batches import schedule_batches
from popmomentum.stages.projection.source_years import SourceYears, beside

_AT_ONCE = 1000  # regions


@dataclass(frozen=True)
class Outset:
    """Regions with one age grid and one base year."""

    keys: pd.DataFrame
    given: Schedules
    sources: SourceYears
    replacement_nrr: Floats | float = 1  # in a system, each region's own NRR when the whole replaces itself
    mixing: Mixing | None = None  # in a system, the moves between its regions
    is_base_chosen: bool = False  # by the config, so that the sources may go on beyond it

    @property
    def year(self) -> int:
        return int(self.keys["year"].iloc[0])

    @property
    def persons(self) -> Floats:
        return by_sex(self.given.women, self.given.men)

    @cached_property
    def known_then(self) -> Inputs:
        """The inputs, with the base year's migrants as they were known in that year.

        Derived migrants rest on the next count. From a chosen base year, those of the interval before
        stand in for them, as they would if the sources ended there.
        """
        inputs = self.sources.inputs
        if "migration" not in inputs or not self.is_base_chosen:
            return inputs
        totals = inputs["migration_totals"].query("derived and not source_total")
        ahead = totals[is_among(totals[REGION_YEAR], self.keys) & (totals["date_to"] > self.year + 1)]
        before = totals[
            is_among(totals[["region"]], ahead) & (totals["year"] + totals["period"] == self.year)
        ]
        if before.empty:
            return inputs
        replaced, tables = before.assign(year=self.year), {}
        for name in ("migration_totals", "migration"):
            rows = inputs[name]
            repeated = rows[is_among(rows[REGION_YEAR], before)].assign(
                year=self.year, period=1, repeated=True
            )
            tables[name] = stack([rows[~is_among(rows[REGION_YEAR], replaced)], repeated])
        return ChainMap(tables, inputs)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Draft:
    """A named scenario while it is being put together for an outset."""

    name: str
    outset: Outset
    years: int
    notes: Notes
    refused: list[np.ndarray] = field(default_factory=list)

    def note(self, kind: Kind, text: Text, where: np.ndarray | slice = slice(None)) -> None:
        self.notes.add(kind, self._about(text), self.outset.keys.iloc[where])

    def refuse(self, reason: str, where: np.ndarray) -> None:
        """Stop or, under `on_invalid: skip`, leave these regions out of the scenario."""
        self.notes.reject(
            f'The scenario "{self.name}" cannot be projected: {reason}', self.outset.keys[where]
        )
        self.refused.append(where)

    def error(self, reason: str) -> InputError:
        return InputError(f"projection.scenarios.{self.name}: {reason}")

    def path(self, points: float | Mapping[int, float], first: Floats) -> tuple[list[float], list[Floats]]:
        """The times and values of a path that starts from each region's `first`. A number holds at once."""
        base = self.outset.year
        points = points if isinstance(points, Mapping) else {base: points}
        if min(points) < base:
            raise self.error(f"its path has the year {min(points)}, which is before the base year, {base}.")
        values = {0: first} | {
            year - base: np.full(first.shape, float(points[year])) for year in sorted(points)
        }
        return list(values), list(values.values())

    def along(self, points: float | Mapping[int, float], first: Floats) -> Course:
        return along(*self.path(points, first))

    def check_later_years(self, available: pd.DataFrame, what: str) -> None:
        """Refuse regions whose sources have nothing after the base year, and say where they end early."""
        rows = beside(self.outset.keys, available)
        ends = (rows["time"] + rows["period"]).groupby(rows["owner"]).max()
        last = rows.groupby("owner")["time"].max().reindex(range(len(self.outset.keys)), fill_value=0)
        ends = ends.reindex(last.index, fill_value=0).to_numpy()
        has_later = last.to_numpy() > 0
        self.refuse(f"the sources have no {what} after {self.outset.year}.", ~has_later)
        short = has_later & (ends < self.years)
        texts = [
            f"{what} stays as in {self.outset.year + end - 1}, the sources' last year." for end in ends[short]
        ]
        self.note("assumption", texts, short)

    def _about(self, text: Text) -> Text:
        opening = f'In the scenario "{self.name}", '
        return opening + text if isinstance(text, str) else [opening + each for each in text]


def base_years(complete: pd.DataFrame, base_year: int | None, notes: Notes) -> pd.DataFrame:
    if base_year is None:
        return latest_by_region(complete)
    bases = complete[complete["year"] == base_year]
    lacking = complete.loc[~complete["region"].isin(bases["region"]), ["region"]]
    notes.add("warning", f"It is not projected, as it has no results for {base_year}.", lacking)
    return bases


def outsets(inputs: Inputs, bases: pd.DataFrame, settings: Projection) -> Iterator[Outset]:
    sources, schedules = SourceYears(inputs), inputs["schedules"]
    chosen = {
        "schedules": schedules[is_among(schedules[REGION_YEAR], bases)],
        "schedule_constants": inputs["schedule_constants"],
    }
    for keys, given in schedule_batches(chosen, _AT_ONCE):
        for rows in keys.groupby("year").indices.values():
            own, is_chosen = keys.iloc[rows].reset_index(drop=True), settings.base_year is not None
            yield Outset(own, given.take(rows), sources, is_base_chosen=is_chosen)
