"""The life tables on the ages of the schedules, for the stages that vary death rates."""

import pandas as pd

from popmomentum.demography.ages import Floats
from popmomentum.demography.gradients import Mortality
from popmomentum.demography.schedules import Schedules
from popmomentum.frames.blocks import blocks, gathered
from popmomentum.frames.keys import REGION_YEAR_SEX, SEXES


class LifeTables:
    def __init__(self, table: pd.DataFrame) -> None:
        rows = table.assign(dx=table["lx"] * table["qx"])
        self._blocks = list(blocks(rows, REGION_YEAR_SEX, ["dx", "exposure"]))

    def mortality(self, keys: pd.DataFrame, given: Schedules) -> list[Mortality]:
        """Women's, then men's."""
        return [
            Mortality.of(years, gathered(keys.assign(sex=sex), self._blocks, "dx", given.ages), given.ages)
            for sex, years in (("female", given.female_years), ("male", given.male_years))
        ]

    def exposures(self, keys: pd.DataFrame, given: Schedules) -> list[Floats]:
        """NaN where the source gives rates."""
        return [gathered(keys.assign(sex=sex), self._blocks, "exposure", given.ages) for sex in SEXES]
