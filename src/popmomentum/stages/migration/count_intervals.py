"""Each region's counts at their own dates, and the intervals between them."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.projection import stack_sexes
from popmomentum.frames.blocks import Inputs, gather_counts, split_into_blocks, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among
from popmomentum.frames.sums import list_series

_WIDE_BELOW_AGE = 50  # wider groups at older ages do not make a count `is_wide`
_DESCRIPTION = ["date", "size", "has_sexes", "is_wide", "open_age", "projected"]


class Counts:
    """The adjusted counts as they were taken, not moved to mid-year.

    `rows` has one for each region-year, in order: its `date` and `size`, whether it `has_sexes`, whether it
    `is_smoothed`, whether it `is_wide` (smoothed, or in groups of several years), its `open_age` and whether
    it is `projected`.
    """

    def __init__(self, inputs: Inputs) -> None:
        population, original = inputs["population"], inputs["original_counts"]
        current_territory = original[~original["old_territory"]]
        old_territory = original[original["old_territory"]]
        self._population = population
        if len(current_territory):
            was_moved = is_among(population[REGION_YEAR], current_territory)
            self._population = stack([population[~was_moved], current_territory])
        self._blocks = list(split_into_blocks(self._population, REGION_YEAR_SEX, ["population"]))
        self._old_territory_blocks = list(split_into_blocks(old_territory, REGION_YEAR_SEX, ["population"]))
        self.rows = self._describe(population[population["projected"]])
        smoothed = population[population["smoothed"] != population["enumerated"]]
        self.rows["is_smoothed"] = is_among(self.rows[REGION_YEAR], smoothed)
        self.rows["is_wide"] |= self.rows["is_smoothed"]

    def count_by_age(self, keys: pd.DataFrame, ages: AgeGrid, ends_interval: bool = False) -> Floats:
        """Return persons by region-year, sex and age.

        With `ends_interval`, a count from before a change of territory is preferred, so that an interval ends
        on the territory on which it started.
        """
        women = self._count_one_sex(keys, "female", ages, ends_interval)
        men = self._count_one_sex(keys, "male", ages, ends_interval)
        return stack_sexes(women, men)

    def count_total(self, keys: pd.DataFrame, ends_interval: bool = False) -> Floats:
        """Return persons of both sexes; NaN where only one was counted."""
        every_age = AgeGrid.of([0])
        sum_of_sexes = self.count_by_age(keys, every_age, ends_interval).sum(axis=(1, 2))
        unsexed = self._count_one_sex(keys, "both", every_age, ends_interval)[:, 0]
        return np.where(np.isnan(sum_of_sexes), unsexed, sum_of_sexes)

    def list_intervals(self, shortest: "np.ndarray | float" = 0) -> pd.DataFrame:
        """Return an interval from each count to the first that is more than `shortest` years later.

        `start` and `end` are the persons in its two counts, and `years` is its length.
        """
        first = self.rows.assign(earliest=self.rows["date"] + shortest).sort_values("earliest")
        second = self.rows.assign(earliest=self.rows["date"]).sort_values("earliest")
        pairs = pd.merge_asof(
            first,
            second,
            on="earliest",
            by="region",
            direction="forward",
            allow_exact_matches=False,
            suffixes=("_from", "_to"),
        )
        pairs = pairs.dropna(subset="year_to").astype({"year_to": int})
        pairs = pairs.sort_values(["region", "year_from"], ignore_index=True)

        def is_set_at_either_end(flag: str) -> pd.Series:
            return pairs[f"{flag}_from"] | pairs[f"{flag}_to"].astype(bool)

        return pairs[["region", "year_from", "year_to", "date_from", "date_to"]].assign(
            years=pairs["date_to"] - pairs["date_from"],
            start=pairs["size_from"],
            end=self.count_total(get_region_years(pairs, "year_to"), ends_interval=True),
            has_sexes=pairs["has_sexes_from"] & pairs["has_sexes_to"].astype(bool),
            is_wide=is_set_at_either_end("is_wide"),
            is_smoothed=is_set_at_either_end("is_smoothed"),
            open_age=np.minimum(pairs["open_age_from"], pairs["open_age_to"]).astype(int),
            projected=is_set_at_either_end("projected"),
        )

    def _count_one_sex(self, keys: pd.DataFrame, sex: str, ages: AgeGrid, ends_interval: bool) -> Floats:
        count_blocks = self._blocks
        if ends_interval:
            count_blocks = [*self._blocks, *self._old_territory_blocks]  # a later block overrides an earlier
        return gather_counts(keys[REGION_YEAR].assign(sex=sex), count_blocks, "population", ages)

    def _describe(self, projected: pd.DataFrame) -> pd.DataFrame:
        """Return a row for each region-year in which both sexes were counted, apart or together."""
        series = list_series(self._blocks)
        block_numbers = series["block"].to_numpy(dtype=int)
        is_wide = [(block.widths[block.starts < _WIDE_BELOW_AGE] > 1).any() for block in self._blocks]
        series = series.assign(
            is_wide=np.array(is_wide, dtype=bool)[block_numbers],
            open_age=np.array([block.starts[-1] for block in self._blocks], dtype=int)[block_numbers],
            has_sex=series["sex"].isin(SEXES),
        ).astype({"region": "str", "sex": "str", "year": "int64"})
        youngest = self._population.loc[self._population["age"] == 0, [*REGION_YEAR_SEX, "date"]]
        series = series.merge(youngest.astype({"region": "str", "sex": "str", "year": "int64"}))
        aggregations = {"date": "max", "is_wide": "any", "open_age": "min", "has_sex": "sum"}
        rows = series.groupby(REGION_YEAR, as_index=False).agg(aggregations)
        rows = rows.assign(
            has_sexes=rows["has_sex"] == len(SEXES),
            size=self.count_total(rows),
            projected=is_among(rows[REGION_YEAR], projected),
        )
        return rows.loc[rows["size"].notna(), [*REGION_YEAR, *_DESCRIPTION]].reset_index(drop=True)


def get_region_years(intervals: pd.DataFrame, end: str) -> pd.DataFrame:
    """Return the region-years at one end of some intervals: `year_from` or `year_to`."""
    return intervals[["region"]].assign(year=intervals[end])
