"""The life tables on the ages of the schedules, for the stages that vary death rates."""

import pandas as pd

from popmomentum.demography.ages import Floats
from popmomentum.demography.gradients import LifeTableResponse
from popmomentum.demography.schedules import Schedules
from popmomentum.frames.blocks import gather_counts, split_into_blocks
from popmomentum.frames.keys import REGION_YEAR_SEX


class AlignedLifeTables:
    """The deaths and exposure of the table `life_tables`, regrouped to the ages of any schedules."""

    def __init__(self, table: pd.DataFrame) -> None:
        rows = table.assign(dx=table["lx"] * table["qx"])
        self._blocks = list(split_into_blocks(rows, REGION_YEAR_SEX, ["dx", "exposure"]))

    def build_mortality(self, keys: pd.DataFrame, schedules: Schedules, sex: str) -> LifeTableResponse:
        """Return one sex's death rates, and how a change in them acts on its person-years."""
        person_years = schedules.female_years if sex == "female" else schedules.male_years
        deaths = gather_counts(keys.assign(sex=sex), self._blocks, "dx", schedules.ages)
        return LifeTableResponse.of(person_years, deaths, schedules.ages)

    def gather_exposure(self, keys: pd.DataFrame, schedules: Schedules, sex: str) -> Floats:
        """Return what one sex's deaths were divided by, by region-year and age; NaN for a source of rates."""
        return gather_counts(keys.assign(sex=sex), self._blocks, "exposure", schedules.ages)
