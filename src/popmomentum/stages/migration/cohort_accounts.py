"""Births, deaths and net migrants between two counts, by following the cohorts from one to the other."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.projection import FutureRates, count_everyone
from popmomentum.demography.residual import ResidualEstimate, estimate_residual_migrants
from popmomentum.frames.blocks import Inputs
from popmomentum.frames.keys import is_among
from popmomentum.stages.common.batches import select_both_sexes
from popmomentum.stages.migration.count_intervals import Counts, get_region_years
from popmomentum.stages.migration.dated_rates import DatedRates
from popmomentum.stages.projection.source_years import SourceYears

SHORTEST_INTERVAL, LONGEST_INTERVAL = 0.2, 20.5  # years
NEARLY_FIVE_YEARS = 4.49  # years, which five-year groups take as one step
_STEP_TOLERANCE = 0.02  # years by which an interval may pass a whole number without needing another step
_FARTHEST_RATES = 10  # years
_FAR_BETWEEN, _FAR_BEYOND = 5, 2.5  # years from rates, within their series and outside it
_BATCH_SIZE = 5000  # intervals
_OLD_AGE = 70
_MOST_OLD_MIGRANTS = 0.05  # as a share of all deaths
_CHANCE = 3  # standard deviations of the deaths


class CohortAccounts:
    """Follows cohorts through the intervals of `Counts.list_intervals`, at the rates between the counts.

    An interval's `births` and `deaths` are a year's mean. Its `doubt` holds the sentences that speak against
    its results, each after a space.
    """

    def __init__(self, inputs: Inputs, counts: Counts) -> None:
        sources = SourceYears(inputs)
        fertility = inputs["fertility_basis"]
        with_sex_ratio = fertility[is_among(fertility[["region", "year"]], select_both_sexes(inputs))]
        self._counts = counts
        self._fertility = DatedRates(fertility, sources.fertility)
        self._mortality = DatedRates(sources.mortality_basis, sources.person_years)
        self._sex_ratio = DatedRates(with_sex_ratio, sources.sex_ratio)
        self._regions = with_sex_ratio[["region"]]

    def screen(self, intervals: pd.DataFrame) -> pd.DataFrame:
        """Return the intervals that have what following their cohorts needs, with the `doubt` in each.

        `is_too_far` marks those whose rates are too distant to tell any events. Rates give no cause for doubt
        where the interval's `births` or `deaths` are known, since they are then scaled to those.
        """
        is_possible = intervals["has_sexes"] & intervals["years"].between(SHORTEST_INTERVAL, LONGEST_INTERVAL)
        rows = intervals[is_possible & is_among(intervals[["region"]], self._regions)]
        rows = rows.assign(doubt="", is_too_far=False)
        components = (("births", self._fertility, "fertility"), ("deaths", self._mortality, "death"))
        for events, rates, kind in components:
            unknown = rows[rows[events].isna()]
            if unknown.empty:
                continue
            distances = rates.measure_distances(unknown)
            is_far = (distances["farthest"] > _FAR_BETWEEN) | (distances["beyond_ends"] > _FAR_BEYOND)
            years = distances.loc[is_far, "farthest"].round().astype(int).astype("str")
            rows.loc[years.index, "doubt"] += f" Its {kind} rates are from up to " + years + " years away."
            crisis = distances["crisis"].dropna().astype(int).astype("str")
            text = ", a year of crisis, reach into the other years."
            rows.loc[crisis.index, "doubt"] += " The death rates of " + crisis + text
            rows.loc[distances.index, "is_too_far"] |= distances["farthest"] > _FARTHEST_RATES
        return rows

    def fill_events(self, intervals: pd.DataFrame) -> pd.DataFrame:
        """Return the intervals with the `births` and `deaths` that rates give, where those are NaN.

        `interpolated` marks them, and `doubt` has what speaks against them.
        """
        rows = intervals.assign(interpolated=False, doubt="")
        lacking = rows[rows["births"].isna() | rows["deaths"].isna()]
        if lacking.empty:
            return rows
        screened = self.screen(lacking)
        for batch, _, residual in self.follow_cohorts(screened[~screened["is_too_far"]]):
            rows.loc[batch.index, "births"] = residual.births
            rows.loc[batch.index, "deaths"] = residual.deaths
            rows.loc[batch.index, "doubt"] = batch["doubt"]
            rows.loc[batch.index, "interpolated"] = True
        return rows

    def follow_cohorts(
        self, intervals: pd.DataFrame
    ) -> Iterator[tuple[pd.DataFrame, AgeGrid, ResidualEstimate]]:
        """Yield batches of screened intervals, with their age groups and their events.

        Any doubt that the events raise is added to the intervals' `doubt`.
        """
        for (step, steps, open_age), similar in _choose_steps(intervals).groupby(
            ["step", "steps", "open_age"]
        ):
            ages = AgeGrid.regular(step, open_age)
            for first in range(0, len(similar), _BATCH_SIZE):
                yield self._follow_batch(similar.iloc[first : first + _BATCH_SIZE], ages, steps)

    def _follow_batch(
        self, batch: pd.DataFrame, ages: AgeGrid, steps: int
    ) -> tuple[pd.DataFrame, AgeGrid, ResidualEstimate]:
        earlier = self._counts.count_by_age(get_region_years(batch, "year_from"), ages)
        later = self._counts.count_by_age(get_region_years(batch, "year_to"), ages, ends_interval=True)
        rates = FutureRates(
            ages,
            self._fertility.interpolate(batch, ages),
            self._mortality.interpolate(batch, ages),
            self._sex_ratio.interpolate(batch, ages),
        )
        residual = estimate_residual_migrants(
            earlier,
            later,
            rates,
            steps,
            batch["years"].to_numpy(),
            batch["births"].to_numpy(),
            batch["deaths"].to_numpy(),
        )
        is_odd = _has_many_old_migrants(residual, (earlier + later) / 2, ages)
        # Over a few years, the splitting of wide groups blurs what the old do.
        is_odd &= ~batch["is_wide"] | (batch["years"] > NEARLY_FIVE_YEARS)
        text = " The counts of the old do not fit the death rates, unless many of the old moved."
        return batch.assign(doubt=batch["doubt"].mask(is_odd, batch["doubt"] + text)), ages, residual


def _choose_steps(intervals: pd.DataFrame) -> pd.DataFrame:
    """Return the intervals with the length in years of a projection's `step`, and the number of `steps`.

    Wide groups are split into single years (`is_split`), unless the counts are nearly a multiple of five
    years apart.
    """
    years = intervals["years"]
    fives = (years / 5).round()
    is_by_fives = intervals["is_wide"] & (fives > 0) & ((years - 5 * fives).abs() <= 5 - NEARLY_FIVE_YEARS)
    return intervals.assign(
        is_split=intervals["is_wide"] & ~is_by_fives,
        step=np.where(is_by_fives, 5, 1),
        steps=np.where(is_by_fives, fives, np.ceil(years - _STEP_TOLERANCE)).astype(int),
    )


def _has_many_old_migrants(residual: ResidualEstimate, persons: Floats, ages: AgeGrid) -> np.ndarray:
    """Return where the old seem to move more than the young do, which wrong death rates bring about."""
    is_old, is_young = ages.between(_OLD_AGE), ages.between(15, 45)
    old_migrants = np.abs(count_everyone(residual.migrants[..., is_old]))
    young_migrants = np.abs(count_everyone(residual.migrants[..., is_young]))
    old_rate = ratio(old_migrants, count_everyone(persons[..., is_old]))
    young_rate = ratio(young_migrants, count_everyone(persons[..., is_young]))
    most_expected = _MOST_OLD_MIGRANTS * residual.deaths + _CHANCE * np.sqrt(residual.deaths)
    return (old_migrants > most_expected) & (old_rate > young_rate)
