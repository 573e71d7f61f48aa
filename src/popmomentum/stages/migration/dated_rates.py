"""Rates at any date between two counts, and how far they had to be borrowed."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.trajectories import Trajectory
from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.sums import find_neighbours

_DATES_TRIED = 41  # in each interval, to find the one that lies farthest from any rates
_OVERLAP_TOLERANCE = 0.01  # years
_KNOT_INSET = 1e-4  # years, which keep the end of one period apart from the start of the next
_WITHIN_SAME_YEAR = 0.6  # years from a period; a count may lie so far outside that of its own year's rates


def trim_overlapping_periods(basis: pd.DataFrame) -> pd.DataFrame:
    """Return a table of what rates rest on, with periods that overlap, as pooled ones do, cut to a year."""
    rows = basis.astype({"region": "str"}).sort_values(REGION_YEAR, ignore_index=True)
    start = rows["start"].fillna(rows["year"])
    has_next = rows["region"] == rows["region"].shift(-1)
    overlaps_next = has_next & (start + rows["years"] > start.shift(-1) + _OVERLAP_TOLERANCE)
    overlaps = overlaps_next | overlaps_next.shift(1, fill_value=False)
    return rows.assign(
        start=start.mask(overlaps, rows["year"] + start % 1), years=rows["years"].mask(overlaps, 1)
    )


class DatedRates:
    """Regions' rates at any date.

    Rates hold through their period. Straight lines fill the gaps, and the first and last stay level. The
    lines run between knots, of which there is one at each end of every period.
    """

    def __init__(self, basis: pd.DataFrame, read_rates: Callable[[pd.DataFrame, AgeGrid], Floats]) -> None:
        """`basis` has the rates' periods, and `read_rates` returns the rates of some of its rows."""
        self._periods = trim_overlapping_periods(basis)
        self._read_rates = read_rates
        start, years = self._periods["start"], self._periods["years"]
        ends = pd.concat([start + _KNOT_INSET, start + years - _KNOT_INSET])
        self._knots = pd.DataFrame({"region": self._periods["region"][ends.index].array, "date": ends.array})
        self._period_of_knot = np.append(ends.index, -1)  # the last is for a region with no knots

    def interpolate(self, intervals: pd.DataFrame, ages: AgeGrid) -> Trajectory:
        """Return the rates by the years since each interval's first count, up to its second."""

        def mean_rates(start: int, length: int) -> Floats:
            first = intervals["date_from"].to_numpy() + start
            last = np.minimum(first + length, intervals["date_to"].to_numpy())
            dates = np.linspace(first, last, 4 * length + 1)[1::2]  # the middle of each half-year
            earlier, later, share = self._find_knots(intervals, dates)
            periods, positions = np.unique(
                [self._period_of_knot[earlier], self._period_of_knot[later]], return_inverse=True
            )
            rates = self._read_rates(self._periods.iloc[periods], ages)
            share = np.expand_dims(share, tuple(range(2, rates.ndim + 1)))  # the same for each sex and age
            return (rates[positions[0]] * (1 - share) + rates[positions[1]] * share).mean(axis=0)

        return mean_rates

    def measure_distances(self, intervals: pd.DataFrame) -> pd.DataFrame:
        """Return for each interval the `farthest` that any of its dates lies from rates, in years.

        `beyond_ends` is the same for dates before the first or after the last rates, and `crisis` is the year
        of crisis whose rates reach into other years, or NaN.
        """
        dates = np.linspace(intervals["date_from"], intervals["date_to"], _DATES_TRIED)
        earlier, later, _ = self._find_knots(intervals, dates)
        earlier_period, later_period = self._period_of_knot[earlier], self._period_of_knot[later]
        is_beyond_ends = earlier == later
        is_inside_period = ~is_beyond_ends & (earlier_period == later_period)
        knot_dates = np.append(self._knots["date"], np.inf)
        to_nearest_knot = np.minimum(np.abs(dates - knot_dates[earlier]), np.abs(dates - knot_dates[later]))
        distance = np.where(is_inside_period, 0, to_nearest_knot)

        crisis_years = np.full(len(self._periods) + 1, np.nan)
        if "crisis_year" in self._periods:
            crisis_years[:-1] = self._periods["crisis_year"]
        crises = np.fmax(crisis_years[earlier_period], crisis_years[later_period])
        return pd.DataFrame(
            {
                "farthest": distance.max(axis=0),
                "beyond_ends": np.where(is_beyond_ends, distance, 0).max(axis=0),
                "crisis": np.fmax.reduce(np.where(distance > _WITHIN_SAME_YEAR, crises, np.nan), axis=0),
            },
            intervals.index,
        )

    def _find_knots(self, intervals: pd.DataFrame, dates: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
        """Return the positions of the knots before and after each date, and the weight of the later.

        `dates` has a column for each interval, and so have the results.
        """
        regions = intervals["region"].astype("category").iloc[np.tile(np.arange(len(intervals)), len(dates))]
        earlier, later, share = find_neighbours(regions.to_frame().assign(date=dates.ravel()), self._knots)
        return earlier.reshape(dates.shape), later.reshape(dates.shape), share.reshape(dates.shape)
