"""Which flows of migrants are known at each time, so that an unknown one is not 0 and none counts twice.

Two flows are rivals if they count some of the same movers and never stand in the same year, as a net flow
in some years and its two directions in others do. While one is known, its rivals are replaced, not unknown.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import alike
from popmomentum.frames.keys import REGION_YEAR, series_ids

REPLACED, UNKNOWN = -1, -2
_DESCRIBING = ["year", "flow", "direction", "scope", "date_from", "date_to"]


class FlowHistory:
    """One region's rows of `migration_totals`, on the spans of time between their dates.

    `rows` has, for each of the `flows` and each span, the position of its row, or REPLACED or UNKNOWN.
    """

    def __init__(self, totals: pd.DataFrame) -> None:
        first, last = totals["date_from"].to_numpy(), totals["date_to"].to_numpy()
        codes, self.flows = pd.factorize(pd.MultiIndex.from_frame(totals[["flow", "direction", "scope"]]))
        self.bounds, self._size = np.union1d(first, last), len(totals)
        self.rows = np.full((len(self.flows), len(self.bounds) - 1), UNKNOWN)
        # Of a flow's periods that overlap, the shortest is written last.
        for row in np.argsort(first - last, kind="stable"):
            self.rows[codes[row], slice(*np.searchsorted(self.bounds, [first[row], last[row]]))] = row
        self._choose_between_rivals(totals, codes, last - first)

    def mean(self, lengths: np.ndarray) -> tuple[Floats, Floats]:
        """Return each row's weight in a mean over these lengths of the spans, and each flow's years known."""
        known = ((self.rows != UNKNOWN) * lengths).sum(axis=1)
        flow, span = np.nonzero(self.rows >= 0)
        weights = np.bincount(self.rows[flow, span], ratio(lengths[span], known[flow]), self._size)
        return weights.astype(float), known

    def overlap(self, first: float, last: float) -> Floats:
        """Return the years of each span that lie between two dates; negative for a span outside them."""
        return np.minimum(self.bounds[1:], last) - np.maximum(self.bounds[:-1], first)

    def by_year(self, years: np.ndarray) -> Floats:
        """Return each row's weight in each year. Lines fill a flow's gaps, and its ends stay level."""
        weights = np.zeros((len(years), self._size))
        for rows in self.rows:
            spans = np.flatnonzero(rows != UNKNOWN)
            knots = np.column_stack([self.bounds[spans], self.bounds[spans + 1] - 1]).ravel()
            for row in np.unique(rows[rows >= 0]):
                weights[:, row] = np.interp(years, knots, np.repeat(rows[spans] == row, 2))
        return weights

    def _choose_between_rivals(self, totals: pd.DataFrame, codes: np.ndarray, lengths: Floats) -> None:
        movers = _movers(self.flows)
        years = [set(totals["year"][codes == flow]) for flow in range(len(movers))]
        for flow in sorted(range(len(movers)), key=lambda flow: -len(movers[flow])):
            rivals = [
                other
                for other in range(len(movers))
                if movers[other] & movers[flow]
                and len(movers[other]) <= len(movers[flow])
                and not years[other] & years[flow]
            ]
            if rivals:
                for rows in self.rows.T:
                    _choose(rows, flow, rivals, movers, lengths)


def _movers(flows: pd.MultiIndex) -> list[set[tuple[str, str]]]:
    """Return the scopes and directions that each flow counts. One with no scope has all the region's."""
    every_scope = {"international", *flows.get_level_values(2)} - {"unspecified"}
    return [
        {
            (each_scope, way)
            for each_scope in (every_scope if scope == "unspecified" else [scope])
            for way in (("in", "out") if direction == "net" else [direction])
        }
        for _, direction, scope in flows
    ]


def _choose(
    rows: np.ndarray, flow: int, rivals: list[int], movers: list[set[tuple[str, str]]], lengths: Floats
) -> None:
    """In one span, keep either a flow or its rivals, which count no more kinds of movers than it does."""
    known = [rival for rival in rivals if rows[rival] >= 0]
    is_covered = movers[flow] <= set().union(*(movers[rival] for rival in known))
    if rows[flow] == REPLACED:
        return
    if is_covered and (rows[flow] == UNKNOWN or lengths[rows[flow]] > lengths[rows[known]].max()):
        rows[flow] = REPLACED
    elif rows[flow] >= 0:
        rows[rivals] = REPLACED
    else:
        rows[known] = UNKNOWN  # they are only a part of it, and would count twice beside its other years


def flow_histories(totals: pd.DataFrame) -> Iterator[tuple[np.ndarray, FlowHistory]]:
    """Yield each history, with the positions in `totals` of the rows of each region that has it."""
    if totals.empty:
        return
    order = np.argsort(series_ids(totals, ["region", *_DESCRIBING]), kind="stable")
    ordered = totals.iloc[order]
    for rows in alike(series_ids(ordered, ["region"]), series_ids(ordered, _DESCRIBING)):
        yield order[rows], FlowHistory(ordered.iloc[rows[0]])


def by_whole_years(totals: pd.DataFrame) -> pd.DataFrame:
    """Return the flows with the years that they stand for in place of their dates."""
    years = totals["year"].astype(float)
    return totals.assign(date_from=years, date_to=years + totals["period"])


def mean_between(totals: pd.DataFrame, intervals: pd.DataFrame) -> tuple[pd.DataFrame, Floats]:
    """Return the `weight` of each `row` of totals in each `interval`'s yearly mean, all by position.

    Also return the share of each interval for which its least known flow is known. A flow of the year
    before or after an interval serves only where the interval has none of it.
    """
    parts, known = [(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0))], np.zeros(len(intervals))
    regions = totals["region"].to_numpy()
    of_region = intervals.groupby(intervals["region"].astype("str")).indices
    dates = intervals[["date_from", "date_to"]].to_numpy()
    for rows, history in flow_histories(totals):
        own = [of_region.get(region, np.zeros(0, dtype=int)) for region in regions[rows[:, 0]]]
        interval, owner = np.concatenate(own), np.repeat(np.arange(len(rows)), list(map(len, own)))
        spans, span_of = np.unique(dates[interval], axis=0, return_inverse=True)
        for number, (first, last) in enumerate(spans):
            overlap, here = history.overlap(first, last), span_of == number
            weights, years = history.mean(np.where(overlap > -1, np.maximum(overlap, 1e-9), 0))
            known[interval[here]] = years.min() / (last - first)
            for row in np.flatnonzero(weights):
                parts.append((interval[here], rows[owner[here], row], np.full(here.sum(), weights[row])))
    columns = (np.concatenate(each) for each in zip(*parts, strict=True))
    return pd.DataFrame(dict(zip(("interval", "row", "weight"), columns, strict=True))), known


def lacking_flows(totals: pd.DataFrame) -> pd.DataFrame:
    """Return each region-year of the totals with each `flow` that it lacks, though other years have it."""
    parts = []
    for rows, history in flow_histories(by_whole_years(totals)):
        own = totals.iloc[rows[0]]
        for first in np.flatnonzero(~own["year"].duplicated()):
            year = own["year"].iloc[first]
            states = history.rows[:, np.searchsorted(history.bounds, year)]
            present = set(
                own.loc[own["year"] == year, ["flow", "direction"]].itertuples(index=False, name=None)
            )
            for flow, direction, _ in history.flows[states == UNKNOWN]:
                if (flow, direction) not in present:
                    parts.append(totals.iloc[rows[:, first]][REGION_YEAR].assign(flow=flow))
    return pd.concat(parts) if parts else pd.DataFrame(columns=[*REGION_YEAR, "flow"])
