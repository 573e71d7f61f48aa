"""The rates of a dataset's other years, on the ages of a projection and as courses over its time."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.courses import Course, through
from popmomentum.demography.projection import by_sex
from popmomentum.frames.blocks import Block, Inputs, blocks, gathered
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among, look_up


class SourceYears:
    """Each `*_years` frame lists the region-years that have a kind of rates, with the `period` they cover."""

    def __init__(self, inputs: Inputs) -> None:
        self.inputs = inputs

    @cached_property
    def life_tables(self) -> list[Block]:
        return [
            Block.on(each.keys, each.ages, Lx=each["Lx"], dx=-np.diff(each["lx"], append=0), mx=each["mx"])
            for each in blocks(self.inputs["life_tables"], REGION_YEAR_SEX, ["lx", "Lx", "mx"])
        ]

    @cached_property
    def mortality_basis(self) -> pd.DataFrame:
        """What the life tables rest on, for the region-years that have both sexes'."""
        basis = self.inputs["mortality_basis"]
        women, men = (basis[basis["sex"] == sex] for sex in SEXES)
        return women[is_among(women[REGION_YEAR], men)]

    @cached_property
    def mortality_years(self) -> pd.DataFrame:
        return _dated(self.mortality_basis)

    @cached_property
    def fertility_years(self) -> pd.DataFrame:
        return _dated(self.inputs["fertility_basis"])

    @cached_property
    def constants_years(self) -> pd.DataFrame:
        years = self.fertility_years
        return years[is_among(years[REGION_YEAR], self.inputs["schedule_constants"])]

    def life_table_column(self, keys: pd.DataFrame, ages: AgeGrid, column: str) -> Floats:
        """Lx or dx for keys with a sex. An earlier open group is spread at its own death rate."""
        tables = (_reaching(each, ages) for each in self.life_tables)
        return gathered(keys[REGION_YEAR_SEX], tables, column, ages)

    def person_years(self, keys: pd.DataFrame, ages: AgeGrid) -> Floats:
        return by_sex(*(self.life_table_column(keys.assign(sex=sex), ages, "Lx") for sex in SEXES))

    def fertility(self, keys: pd.DataFrame, ages: AgeGrid) -> Floats:
        return gathered(keys[REGION_YEAR], self._births, "births", ages) / ages.spans

    def sex_ratio(self, keys: pd.DataFrame, _: AgeGrid) -> Floats:
        return look_up(keys[REGION_YEAR], self.inputs["schedule_constants"], "sex_ratio")

    @cached_property
    def _births(self) -> list[Block]:
        rates = blocks(self.inputs["fertility"], REGION_YEAR, ["asfr"])
        return [Block.on(each.keys, each.ages, births=each["asfr"] * each.widths) for each in rates]


def _dated(basis: pd.DataFrame) -> pd.DataFrame:
    """Rates that are pooled around their year count as that year's."""
    start = basis["start"].fillna(basis["year"])
    period = np.where(start < basis["year"], 1, years_covered(basis["year"], start + basis["years"]))
    return basis[REGION_YEAR].assign(period=period, is_calendar_year=(period == 1) & (start % 1 == 0))


def years_covered(years: pd.Series, ends: pd.Series) -> np.ndarray:
    """The whole years from those under which values stand to the ends of their periods; 1 if unknown."""
    return np.fmax(np.floor(ends.to_numpy(dtype=float)) - years.to_numpy(dtype=float), 1).astype(int)


def beside(keys: pd.DataFrame, available: pd.DataFrame) -> pd.DataFrame:
    """For each key, numbered as `owner`, its region's available years, and their `time` since its own."""
    owners = keys[REGION_YEAR].assign(owner=np.arange(len(keys))).rename(columns={"year": "start"})
    rows = owners.astype({"region": "str"}).merge(available.astype({"region": "str"}), on="region")
    return rows.assign(time=rows["year"] - rows["start"]).sort_values(["owner", "time"], ignore_index=True)


def course_of(
    keys: pd.DataFrame,
    available: pd.DataFrame,
    values: Callable[[pd.DataFrame, AgeGrid], Floats],
    ages: AgeGrid,
    years: int,
) -> Course:
    """From each key's year over some years. Every key's region is among the available."""
    rows = beside(keys, available)
    times = rows.groupby("owner")["time"]
    rows = rows[~(times.shift(-1) <= 0) & ~(times.shift(1) > years)]
    owners, firsts, periods, is_centred = (
        rows[name].to_numpy() for name in ("owner", "time", "period", "is_calendar_year")
    )
    return through(owners, firsts, periods, is_centred, values(rows, ages))


def _reaching(table: Block, ages: AgeGrid) -> Block:
    later = ages.starts[ages.starts > table.starts[-1]]
    if not len(later):
        return table
    rate = ratio(table["dx"][:, -1:], table["Lx"][:, -1:])
    shares = -np.diff(np.exp(-rate * (later - table.starts[-1])), prepend=1, append=0)
    spread = {name: np.hstack([table[name][:, :-1], table[name][:, -1:] * shares]) for name in ("Lx", "dx")}
    return Block.on(table.keys, AgeGrid.of(np.append(table.starts, later)), **spread)
