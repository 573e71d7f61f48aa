"""Births, deaths and net migrants between two counts, by following the cohorts from one to the other."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.projection import Future, everyone
from popmomentum.demography.residual import Residual, residual_migrants
from popmomentum.frames.blocks import Inputs
from popmomentum.frames.keys import is_among
from popmomentum.stages.common.batches import with_both_sexes
from popmomentum.stages.migration.count_intervals import Counts, keys_at
from popmomentum.stages.migration.dated_rates import DatedRates
from popmomentum.stages.projection.source_years import SourceYears

SHORTEST_INTERVAL, LONGEST_INTERVAL = 0.2, 20.5  # years
NEARLY_FIVE = 4.49  # years, which five-year groups take as one step
_FARTHEST_RATES = 10  # years
_FAR_BETWEEN, _FAR_BEYOND = 5, 2.5  # years from rates, within their series and outside it
_AT_ONCE = 5000  # intervals
_OLD, _MOST_OLD_MIGRANTS = 70, 0.05  # an age; and a share of all deaths


class CohortAccounts:
    def __init__(self, inputs: Inputs, counts: Counts) -> None:
        sources, self._counts = SourceYears(inputs), counts
        fertility = inputs["fertility_basis"]
        with_sex_ratio = fertility[is_among(fertility[["region", "year"]], with_both_sexes(inputs))]
        self._births = DatedRates(fertility, sources.fertility)
        self._deaths = DatedRates(sources.mortality_basis, sources.person_years)
        self._sex_ratio = DatedRates(with_sex_ratio, sources.sex_ratio)
        self._regions = with_sex_ratio[["region"]]

    def judge(self, intervals: pd.DataFrame) -> pd.DataFrame:
        """Return the intervals that have what following their cohorts needs, with the `doubt` in each.

        `is_too_far` marks those whose rates are too distant to tell any events. Rates give no cause for doubt
        where the interval's `births` or `deaths` are known, since they are then scaled to those.
        """
        is_possible = intervals["has_sexes"] & intervals["years"].between(SHORTEST_INTERVAL, LONGEST_INTERVAL)
        rows = intervals[is_possible & is_among(intervals[["region"]], self._regions)]
        rows = rows.assign(doubt="", is_too_far=False)
        for events, rates, kind in (("births", self._births, "fertility"), ("deaths", self._deaths, "death")):
            unknown = rows[rows[events].isna()]
            if unknown.empty:
                continue
            found = rates.borrowing(unknown)
            is_far = (found["farthest"] > _FAR_BETWEEN) | (found["held"] > _FAR_BEYOND)
            years = found.loc[is_far, "farthest"].round().astype(int).astype("str")
            rows.loc[years.index, "doubt"] += f" Its {kind} rates are from up to " + years + " years away."
            crisis = found["crisis"].dropna().astype(int).astype("str")
            text = ", a year of crisis, reach into the other years."
            rows.loc[crisis.index, "doubt"] += " The death rates of " + crisis + text
            rows.loc[found.index, "is_too_far"] |= found["farthest"] > _FARTHEST_RATES
        return rows

    def with_events(self, intervals: pd.DataFrame) -> pd.DataFrame:
        """Return the intervals with the `births` and `deaths` that rates give, where those are NaN.

        `interpolated` marks them, and `doubt` has what speaks against them.
        """
        rows = intervals.assign(interpolated=False, doubt="")
        lacking = rows[rows["births"].isna() | rows["deaths"].isna()]
        if lacking.empty:
            return rows
        judged = self.judge(lacking)
        for batch, _, found in self.follow(judged[~judged["is_too_far"]]):
            rows.loc[batch.index, "births"] = found.births
            rows.loc[batch.index, "deaths"] = found.deaths
            rows.loc[batch.index, "doubt"] = batch["doubt"]
            rows.loc[batch.index, "interpolated"] = True
        return rows

    def follow(self, intervals: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, AgeGrid, Residual]]:
        """Yield batches of judged intervals with their events, and with any doubt that those raise.

        Wide groups are split into single years, unless the counts are nearly a multiple of five years apart.
        """
        years = intervals["years"]
        fives = (years / 5).round()
        is_whole = intervals["is_wide"] & (fives > 0) & ((years - 5 * fives).abs() <= 5 - NEARLY_FIVE)
        intervals = intervals.assign(
            is_split=intervals["is_wide"] & ~is_whole,
            step=np.where(is_whole, 5, 1),
            steps=np.where(is_whole, fives, np.ceil(years - 0.02)).astype(int),
        )
        for (step, steps, open_age), alike in intervals.groupby(["step", "steps", "open_age"]):
            for first in range(0, len(alike), _AT_ONCE):
                rows, ages = alike.iloc[first : first + _AT_ONCE], AgeGrid.regular(step, open_age)
                earlier = self._counts.by_age(keys_at(rows, "year_from"), ages)
                later = self._counts.by_age(keys_at(rows, "year_to"), ages, ends_interval=True)
                courses = (each.course(rows, ages) for each in (self._births, self._deaths, self._sex_ratio))
                known = (rows[name].to_numpy() for name in ("years", "births", "deaths"))
                found = residual_migrants(earlier, later, Future(ages, *courses), steps, *known)
                is_odd = _moves_the_old(found, (earlier + later) / 2, ages)
                # Over a few years, the splitting of wide groups blurs what the old do.
                is_odd &= ~rows["is_wide"] | (rows["years"] > NEARLY_FIVE)
                text = " The counts of the old do not fit the death rates, unless many of the old moved."
                yield rows.assign(doubt=rows["doubt"].mask(is_odd, rows["doubt"] + text)), ages, found


def _moves_the_old(found: Residual, persons: Floats, ages: AgeGrid) -> np.ndarray:
    """Return where the old seem to move more than the young do, which wrong death rates bring about."""
    old, young = ages.between(_OLD), ages.between(15, 45)
    migrants = [np.abs(everyone(found.migrants[..., each])) for each in (old, young)]
    rates = [
        ratio(moved, everyone(persons[..., each])) for moved, each in zip(migrants, (old, young), strict=True)
    ]
    return (migrants[0] > _MOST_OLD_MIGRANTS * found.deaths + 3 * np.sqrt(found.deaths)) & (
        rates[0] > rates[1]
    )
