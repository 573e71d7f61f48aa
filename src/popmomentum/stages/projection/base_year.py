"""The start of a projection: each region's base year, and batches of regions that are projected at once."""

from collections import ChainMap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from popmomentum.config.projection import Projection
from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.projection import Mixing, stack_sexes
from popmomentum.demography.schedules import Schedules
from popmomentum.frames.blocks import Inputs, stack
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.frames.latest import select_latest_by_region
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules
from popmomentum.stages.projection.source_years import SourceYears

_REGIONS_PER_BATCH = 1000


@dataclass(frozen=True)
class BaseYear:
    """A batch of regions with one age grid, in the year that their projection starts from."""

    keys: pd.DataFrame  # `region` and `year`, in the order of the regions in every array
    schedules: Schedules
    sources: SourceYears  # the dataset's other years, which a scenario may draw on
    replacement_nrr: Floats | float = 1  # in a system, each region's own NRR when the whole replaces itself
    mixing: Mixing | None = None  # in a system, the moves between its regions
    is_chosen: bool = False  # whether the config names the year, so that the sources may go on beyond it

    @property
    def year(self) -> int:
        return int(self.keys["year"].iloc[0])

    @property
    def ages(self) -> AgeGrid:
        return self.schedules.ages

    @property
    def persons(self) -> Floats:
        """The population by region, sex and age."""
        return stack_sexes(self.schedules.women, self.schedules.men)

    @cached_property
    def known_inputs(self) -> Inputs:
        """The inputs, with the base year's migrants as they were known in that year.

        Derived migrants rest on the next count. From a chosen base year, those of the interval before
        stand in for them, as they would if the sources ended there.
        """
        inputs = self.sources.inputs
        if "migration" not in inputs or not self.is_chosen:
            return inputs
        derived = inputs["migration_totals"].query("derived and not source_total")
        looks_ahead = is_among(derived[REGION_YEAR], self.keys) & (derived["date_to"] > self.year + 1)
        ends_in_base_year = derived["year"] + derived["period"] == self.year
        stand_ins = derived[is_among(derived[["region"]], derived[looks_ahead]) & ends_in_base_year]
        if stand_ins.empty:
            return inputs
        replaced = stand_ins.assign(year=self.year)
        tables = {}
        for name in ("migration_totals", "migration"):
            rows = inputs[name]
            repeated = rows[is_among(rows[REGION_YEAR], stand_ins)]
            repeated = repeated.assign(year=self.year, period=1, repeated=True)
            tables[name] = stack([rows[~is_among(rows[REGION_YEAR], replaced)], repeated])
        return ChainMap(tables, inputs)  # type: ignore[arg-type]


def choose_base_years(region_years: pd.DataFrame, chosen_year: int | None, notes: Notes) -> pd.DataFrame:
    """Return the row that each region is projected from: that of the chosen year, or else its last observed.

    A region that lacks the chosen year is left out, with a warning.
    """
    if chosen_year is None:
        return select_latest_by_region(region_years)
    base_rows = region_years[region_years["year"] == chosen_year]
    lacking = region_years.loc[~region_years["region"].isin(base_rows["region"]), ["region"]]
    notes.add("warning", f"It is not projected, as it has no results for {chosen_year}.", lacking)
    return base_rows


def batch_base_years(inputs: Inputs, base_rows: pd.DataFrame, settings: Projection) -> Iterator[BaseYear]:
    """Yield the region-years of `base_rows` in batches that share an age grid and a year."""
    sources = SourceYears(inputs)
    is_chosen = settings.base_year is not None
    schedule_rows = inputs["schedules"]
    base_inputs = {
        "schedules": schedule_rows[is_among(schedule_rows[REGION_YEAR], base_rows)],
        "schedule_constants": inputs["schedule_constants"],
    }
    for keys, schedules in batch_schedules(base_inputs, _REGIONS_PER_BATCH):
        for rows in keys.groupby("year").indices.values():
            batch_keys = keys.iloc[rows].reset_index(drop=True)
            yield BaseYear(batch_keys, schedules.take(rows), sources, is_chosen=is_chosen)
