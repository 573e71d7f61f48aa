"""The population behind a rate."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.frames.blocks import Block, Inputs, blocks, gathered, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait


class Population:
    """A dataset's adjusted counts, on any age groups. It is empty if the dataset has none."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.blocks = list(blocks(table, REGION_YEAR_SEX, ["enumerated", "population"]))

    @classmethod
    def of(cls, inputs: Inputs) -> "Population":
        """That of the regions, and of the members of combined regions."""
        return cls(stack(inputs[name] for name in ("population", "member_population") if name in inputs))

    def by_age(self, keys: pd.DataFrame, ages: AgeGrid, column: str = "population") -> Floats:
        """Persons of each key's region, year and sex; NaN where they were not counted."""
        persons = gathered(keys[REGION_YEAR_SEX], self.blocks, column, ages)
        by_sex = np.isnan(persons[:, 0]) & (keys["sex"] == "both").to_numpy()
        if by_sex.any():
            sexes = (keys[by_sex].assign(sex=sex) for sex in ("female", "male"))
            persons[by_sex] = sum(self.by_age(each, ages, column) for each in sexes)
        return persons

    def total(self, keys: pd.DataFrame) -> Floats:
        """Persons of both sexes and all ages in each region-year."""
        return self.by_age(keys[REGION_YEAR].assign(sex="both"), AgeGrid.of([0]))[:, 0]

    def rebased(self, block: Block, rates: Floats, notes: Notes) -> Floats:
        """Published rates, times 1 - u where the config says that they rest on unadjusted counts."""
        marked = has_trait(block.keys, Trait.UNADJUSTED_RATE)
        if not marked.any():
            return rates
        keys = block.keys if "sex" in block.keys else block.keys.assign(sex="female")
        counted = ratio(self.by_age(keys, block.ages, "enumerated"), self.by_age(keys, block.ages), 1)
        known = ~np.isnan(counted[:, 0])
        text = "Published rates rest on unadjusted counts"
        notes.add("assumption", f"{text}, and are multiplied by 1 - undercoverage.", keys[marked & known])
        notes.add(
            "warning", f"{text}, and stand as they are for want of a population.", keys[marked & ~known]
        )
        return np.where((marked & known)[:, None], rates * counted, rates)
