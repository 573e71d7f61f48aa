"""The rates of a dataset's other years, on the ages of a projection and as trajectories over its time."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.projection import stack_sexes
from popmomentum.demography.trajectories import Trajectory, interpolate_periods
from popmomentum.frames.blocks import Block, Inputs, gather_counts, split_into_blocks
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, is_among, look_up


class SourceYears:
    """A dataset's life tables, fertility and sex ratios in all of its years.

    `mortality_years`, `fertility_years` and `sex_ratio_years` list the region-years that have each, with the
    `period` that they cover. `person_years`, `fertility` and `sex_ratio` return the values of region-years,
    or NaN for one that has none.
    """

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs

    @cached_property
    def life_tables(self) -> list[Block]:
        """Lx, dx and mx of every region, year and sex, in a block for each age grid."""
        tables = []
        for block in split_into_blocks(self.inputs["life_tables"], REGION_YEAR_SEX, ["lx", "Lx", "mx"]):
            deaths = -np.diff(block["lx"], append=0)
            tables.append(Block.from_grid(block.keys, block.ages, Lx=block["Lx"], dx=deaths, mx=block["mx"]))
        return tables

    @cached_property
    def mortality_basis(self) -> pd.DataFrame:
        """What the life tables rest on, for the region-years that have both sexes'."""
        basis = self.inputs["mortality_basis"]
        women, men = basis[basis["sex"] == "female"], basis[basis["sex"] == "male"]
        return women[is_among(women[REGION_YEAR], men)]

    @cached_property
    def mortality_years(self) -> pd.DataFrame:
        return _list_periods(self.mortality_basis)

    @cached_property
    def fertility_years(self) -> pd.DataFrame:
        return _list_periods(self.inputs["fertility_basis"])

    @cached_property
    def sex_ratio_years(self) -> pd.DataFrame:
        years = self.fertility_years
        return years[is_among(years[REGION_YEAR], self.inputs["schedule_constants"])]

    def gather_life_table_column(self, keys: pd.DataFrame, ages: AgeGrid, column: str) -> Floats:
        """Return Lx or dx for keys with a sex. An earlier open group is spread at its own death rate."""
        tables = (_spread_open_group(table, ages) for table in self.life_tables)
        return gather_counts(keys[REGION_YEAR_SEX], tables, column, ages)

    def person_years(self, keys: pd.DataFrame, ages: AgeGrid) -> Floats:
        """Return Lx by region-year, sex and age."""
        women = self.gather_life_table_column(keys.assign(sex="female"), ages, "Lx")
        men = self.gather_life_table_column(keys.assign(sex="male"), ages, "Lx")
        return stack_sexes(women, men)

    def fertility(self, keys: pd.DataFrame, ages: AgeGrid) -> Floats:
        """Return births per woman and year, by region-year and age."""
        return gather_counts(keys[REGION_YEAR], self._births_per_woman, "births", ages) / ages.spans

    def sex_ratio(self, keys: pd.DataFrame, _: AgeGrid) -> Floats:
        """Return boys per girl at birth, by region-year."""
        return look_up(keys[REGION_YEAR], self.inputs["schedule_constants"], "sex_ratio")

    @cached_property
    def _births_per_woman(self) -> list[Block]:
        """Over the whole of each age group. Unlike rates, they can be added up into other groups."""
        rates = split_into_blocks(self.inputs["fertility"], REGION_YEAR, ["asfr"])
        return [
            Block.from_grid(block.keys, block.ages, births=block["asfr"] * block.widths) for block in rates
        ]


def count_years_covered(years: pd.Series, ends: pd.Series) -> np.ndarray:
    """Return the whole years from those under which values stand to the ends of their periods.

    That is at least 1, and 1 where the end is unknown.
    """
    return np.fmax(np.floor(ends.to_numpy(dtype=float)) - years.to_numpy(dtype=float), 1).astype(int)


def match_available_years(keys: pd.DataFrame, available: pd.DataFrame) -> pd.DataFrame:
    """Return the available rows of each key's region, in order of the key's `position` and of `time`.

    `time` is in years since the key's own year, and negative before it.
    """
    starts = keys[REGION_YEAR].assign(position=np.arange(len(keys))).rename(columns={"year": "start"})
    rows = starts.astype({"region": "str"}).merge(available.astype({"region": "str"}), on="region")
    return rows.assign(time=rows["year"] - rows["start"]).sort_values(["position", "time"], ignore_index=True)


def follow_source_years(
    keys: pd.DataFrame,
    available: pd.DataFrame,
    gather_values: Callable[[pd.DataFrame, AgeGrid], Floats],
    ages: AgeGrid,
    years: int,
) -> Trajectory:
    """Return the trajectory through the available years' values, for so many years from each key's year.

    Every key's region must be among the available.
    """
    rows = match_available_years(keys, available)
    # Of the years outside that time, only the nearest on each side shapes the trajectory.
    times = rows.groupby("position")["time"]
    is_too_early, is_too_late = times.shift(-1) <= 0, times.shift(1) > years
    rows = rows[~is_too_early & ~is_too_late]
    return interpolate_periods(
        rows["position"].to_numpy(),
        rows["time"].to_numpy(),
        rows["period"].to_numpy(),
        rows["is_calendar_year"].to_numpy(),
        gather_values(rows, ages),
    )


def _list_periods(basis: pd.DataFrame) -> pd.DataFrame:
    """Return each region-year with the `period` that its rates cover, and whether that `is_calendar_year`.

    Rates that are pooled around their year count as that year's.
    """
    start = basis["start"].fillna(basis["year"])
    period = np.where(start < basis["year"], 1, count_years_covered(basis["year"], start + basis["years"]))
    return basis[REGION_YEAR].assign(period=period, is_calendar_year=(period == 1) & (start % 1 == 0))


def _spread_open_group(table: Block, ages: AgeGrid) -> Block:
    """Return life tables with their open group's Lx and dx spread over the later groups of `ages`."""
    open_age = table.starts[-1]
    later_starts = ages.starts[ages.starts > open_age]
    if not len(later_starts):
        return table
    death_rate = ratio(table["dx"][:, -1:], table["Lx"][:, -1:])
    surviving = np.exp(-death_rate * (later_starts - open_age))
    shares = -np.diff(surviving, prepend=1, append=0)
    spread = {name: np.hstack([table[name][:, :-1], table[name][:, -1:] * shares]) for name in ("Lx", "dx")}
    return Block.from_grid(table.keys, AgeGrid.of(np.append(table.starts, later_starts)), **spread)
