"""Rates at any date between two counts, and how far they had to be borrowed."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.courses import Course
from popmomentum.frames.keys import REGION_YEAR
from popmomentum.frames.sums import around

_DATES_TRIED = 41  # in each interval, to find the one that lies farthest from any rates
_NEARLY = 0.01  # years
_OWN_YEAR = 0.6  # years from a period; a count may lie so far outside that of its own year's rates


def own_periods(basis: pd.DataFrame) -> pd.DataFrame:
    """Return a table of what rates rest on, with periods that overlap, as pooled ones do, cut to a year."""
    rows = basis.astype({"region": "str"}).sort_values(REGION_YEAR, ignore_index=True)
    start = rows["start"].fillna(rows["year"])
    continues = rows["region"] == rows["region"].shift(-1)
    overlaps_next = continues & (start + rows["years"] > start.shift(-1) + _NEARLY)
    overlaps = overlaps_next | overlaps_next.shift(1, fill_value=False)
    return rows.assign(
        start=start.mask(overlaps, rows["year"] + start % 1), years=rows["years"].mask(overlaps, 1)
    )


class DatedRates:
    """Rates hold through their period. Straight lines fill the gaps, and the first and last stay level."""

    def __init__(self, basis: pd.DataFrame, values: Callable[[pd.DataFrame, AgeGrid], Floats]) -> None:
        self._periods, self._values = own_periods(basis), values
        start, years = self._periods["start"], self._periods["years"]
        ends = pd.concat([start + 1e-4, start + years - 1e-4])
        self._knots = pd.DataFrame({"region": self._periods["region"][ends.index].array, "date": ends.array})
        self._period_of = np.append(ends.index, -1)

    def course(self, intervals: pd.DataFrame, ages: AgeGrid) -> Course:
        """Return the rates by the years since each interval's first count, up to its second."""

        def mean(start: int, length: int) -> Floats:
            first = intervals["date_from"].to_numpy() + start
            last = np.minimum(first + length, intervals["date_to"].to_numpy())
            dates = np.linspace(first, last, 4 * length + 1)[1::2]
            earlier, later, share = self._around(intervals, dates)
            used, places = np.unique([self._period_of[earlier], self._period_of[later]], return_inverse=True)
            values = self._values(self._periods.iloc[used], ages)
            share = share.reshape(*share.shape, *[1] * (values.ndim - 1))
            return (values[places[0]] * (1 - share) + values[places[1]] * share).mean(axis=0)

        return mean

    def borrowing(self, intervals: pd.DataFrame) -> pd.DataFrame:
        """Return for each interval the `farthest` that any of its dates lies from rates, in years.

        `held` is the same for dates before the first or after the last rates, and `crisis` is the year of
        crisis whose rates reach into other years, or NaN.
        """
        dates = np.linspace(intervals["date_from"], intervals["date_to"], _DATES_TRIED)
        earlier, later, _ = self._around(intervals, dates)
        knots = np.append(self._knots["date"], np.inf)
        is_held = earlier == later
        is_inside = ~is_held & (self._period_of[earlier] == self._period_of[later])
        away = np.where(
            is_inside, 0, np.minimum(np.abs(dates - knots[earlier]), np.abs(dates - knots[later]))
        )
        years = np.full(len(self._periods) + 1, np.nan)
        if "crisis_year" in self._periods:
            years[:-1] = self._periods["crisis_year"]
        crises = np.fmax(years[self._period_of[earlier]], years[self._period_of[later]])
        return pd.DataFrame(
            {
                "farthest": away.max(axis=0),
                "held": np.where(is_held, away, 0).max(axis=0),
                "crisis": np.fmax.reduce(np.where(away > _OWN_YEAR, crises, np.nan), axis=0),
            },
            intervals.index,
        )

    def _around(self, intervals: pd.DataFrame, dates: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
        """Return the knots on each side of `dates`, a column for each interval, and the later's weight."""
        regions = intervals["region"].astype("category").iloc[np.tile(np.arange(len(intervals)), len(dates))]
        earlier, later, share = around(regions.to_frame().assign(date=dates.ravel()), self._knots)
        return earlier.reshape(dates.shape), later.reshape(dates.shape), share.reshape(dates.shape)
