"""The population by which births, deaths and migrants are divided to give rates."""

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.frames.blocks import Block, Inputs, gather_counts, split_into_blocks, stack
from popmomentum.frames.keys import REGION_YEAR, REGION_YEAR_SEX, SEXES, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import Trait, has_trait
from popmomentum.frames.sums import find_neighbours, list_series, sum_series, weight_neighbours

_SEXES = pd.DataFrame({"sex": ["female", "male", "both"]})
# The years by which counts may miss a period's middle. Exactly half a year passes for a period of one year,
# and not for a longer one.
_MAX_OFFSET_ONE_YEAR, _MAX_OFFSET_LONGER = 0.501, 0.499


class Population:
    """A dataset's counts, to be read on any age groups. It is empty if the dataset has none.

    Its column `population` is adjusted for undercoverage, and `smoothed` is the count before that.
    """

    def __init__(self, counts: pd.DataFrame | list[Block]) -> None:
        self.blocks: list[Block] = []
        self._dates = pd.DataFrame(columns=[*REGION_YEAR_SEX, "date"])
        if not isinstance(counts, pd.DataFrame):
            self.blocks = counts
        elif len(counts):
            self.blocks = list(split_into_blocks(counts, REGION_YEAR_SEX, ["smoothed", "population"]))
            self._dates = counts.loc[counts["age"] == 0, [*REGION_YEAR_SEX, "date"]]

    @classmethod
    def from_inputs(cls, inputs: Inputs) -> "Population":
        """Return all counts, including members of combined regions and years that the dataset leaves out."""
        return cls(stack(inputs[name] for name in ("population", "member_population") if name in inputs))

    def by_age(self, keys: pd.DataFrame, ages: AgeGrid, column: str = "population") -> Floats:
        """Return the persons of each key's region, year and sex, as keys by ages; NaN where not counted."""
        persons = gather_counts(keys[REGION_YEAR_SEX], self.blocks, column, ages)
        needs_sum = np.isnan(persons[:, 0]) & (keys["sex"] == "both").to_numpy()
        if needs_sum.any():
            both = keys[needs_sum]
            persons[needs_sum] = sum(self.by_age(both.assign(sex=sex), ages, column) for sex in SEXES)
        return persons

    def total(self, keys: pd.DataFrame, column: str = "population") -> Floats:
        """Return the persons of both sexes and all ages in each region-year."""
        return self.by_age(keys[REGION_YEAR].assign(sex="both"), AgeGrid.of([0]), column)[:, 0]

    def average_over_periods(self, keys: pd.DataFrame, notes: Notes) -> "Population":
        """Return a copy with person-years per year in place of the count, where a period is no calendar year.

        Each key's period has a `start` and a length in `years`. Counts are interpolated to the middle of each
        of its years. One must fall within the period or next to it, unless the population only weights
        rates, which the key `from_rates` says.
        """
        periods = _periods_to_interpolate(keys)
        if periods.empty or not self.blocks:
            return self
        columns = [*REGION_YEAR, "start", "years", "from_rates"]
        if "sex" in periods:
            periods = periods[[*columns, "sex"]]
        else:
            periods = periods[columns].merge(_SEXES, how="cross")

        parts, period_of_part = self._weigh_counts(periods)
        has_near_count, is_off_centre = _locate_counts(periods, parts, period_of_part)
        only_weights = periods["from_rates"].to_numpy()
        is_denominator = has_near_count & ~only_weights
        text = "Events of a period are divided by its person-years, from the counts in and around it."
        notes.add("assumption", text, periods[is_denominator & ~is_off_centre])
        text = (
            "The counts do not span the years of its events, so the nearest stands for the rest. "
            "Rates are wrong by as much as the population changed; add counts for those years."
        )
        notes.add("warning", text, periods[is_denominator & is_off_centre])

        is_usable = has_near_count | only_weights
        parts = parts[is_usable[period_of_part]].drop(columns=["date", "mid_year"])
        unchanged = [block.where(~is_among(block.keys, periods)) for block in self.blocks]
        return Population([*unchanged, *sum_series(self.blocks, parts, REGION_YEAR_SEX)])

    def _weigh_counts(self, periods: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
        """Return the counts that make up the periods' mean populations, and each count's period by position.

        A period is cut into equal spans of at most a year, and the counts on each side of a span's middle
        get a `weight`.
        """
        counts = list_series(self.blocks).assign(mid_year=lambda rows: rows["year"] + 0.5)
        counts["date"] = look_up(counts[REGION_YEAR_SEX], self._dates, "date")

        span_counts = np.ceil(periods["years"]).to_numpy(dtype=int)
        period_of_span = np.repeat(np.arange(len(periods)), span_counts)
        first_span = np.repeat(np.cumsum(span_counts) - span_counts, span_counts)
        share_elapsed = (np.arange(len(period_of_span)) - first_span + 0.5) / span_counts[period_of_span]
        spans = periods.iloc[period_of_span]
        middles = spans[["region", "sex"]].assign(date=spans["start"] + spans["years"] * share_elapsed)

        before, after, share = find_neighbours(middles, counts)
        parts = weight_neighbours(counts, before, after, share)
        parts = parts[before[parts.index] >= 0]
        period_of_part = period_of_span[parts.index]
        parts = parts.assign(
            year=periods["year"].to_numpy()[period_of_part],
            weight=parts["weight"] / span_counts[period_of_part],
        )
        return parts, period_of_part

    def find_coverage_factors(self, keys: pd.DataFrame, ages: AgeGrid, notes: Notes) -> Floats:
        """Return the factors on published rates, to broadcast as keys by ages.

        A factor is 1 - undercoverage where the config says that the rates rest on unadjusted counts, else 1.
        """
        is_unadjusted = has_trait(keys, Trait.UNADJUSTED_RATE)
        if not is_unadjusted.any():
            return np.ones((len(keys), 1))
        if "sex" not in keys:
            keys = keys.assign(sex="female")
        coverage = ratio(self.by_age(keys, ages, "smoothed"), self.by_age(keys, ages), np.nan)
        # Ages beyond the counted open group share its undercoverage.
        coverage = pd.DataFrame(coverage).ffill(axis=1).to_numpy()
        is_counted = ~np.isnan(coverage).all(axis=-1)
        text = "Published rates rest on unadjusted counts, and are multiplied by 1 - undercoverage."
        notes.add("assumption", text, keys[is_unadjusted & is_counted])
        text = "Published rates rest on unadjusted counts, and stand as they are for want of a population."
        notes.add("warning", text, keys[is_unadjusted & ~is_counted])
        return np.where(is_unadjusted[:, None], np.nan_to_num(coverage, nan=1), 1)


def _periods_to_interpolate(keys: pd.DataFrame) -> pd.DataFrame:
    """Return the dated keys whose period is no calendar year, or whose population only weights rates."""
    only_weights = keys.get("from_rates", False)
    is_irregular = (keys["years"] > 1) | (keys["start"] % 1 > 0)
    return keys.assign(from_rates=only_weights)[is_irregular | only_weights].dropna(subset="start")


def _locate_counts(
    periods: pd.DataFrame, parts: pd.DataFrame, period_of_part: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Return which periods have a count within half a year, and whose counts on average miss the middle."""
    length = periods["years"].to_numpy()
    middle = periods["start"].to_numpy() + length / 2
    has_near_count = np.zeros(len(periods), dtype=bool)
    offset = np.full(len(periods), np.inf)
    # A count may stand for the middle of its year, as it does for a calendar year's events.
    for date in (parts["date"], parts["mid_year"]):
        distance = date.to_numpy() - middle[period_of_part]
        is_near = np.abs(distance) <= length[period_of_part] / 2 + 0.5
        has_near_count |= np.bincount(period_of_part, is_near, len(periods)) > 0
        mean_distance = np.bincount(period_of_part, distance * parts["weight"], len(periods))
        offset = np.minimum(offset, np.abs(mean_distance))
    is_off_centre = offset >= np.where(periods["years"] > 1, _MAX_OFFSET_LONGER, _MAX_OFFSET_ONE_YEAR)
    return has_near_count, is_off_centre
