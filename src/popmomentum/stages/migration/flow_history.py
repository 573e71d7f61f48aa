"""Which flows of migrants are known at each time, so that an unknown one is not 0 and none counts twice.

Two flows are rivals if they count some of the same movers and never stand in the same year, as a net flow
in some years and its two directions in others do. While one is known, its rivals are replaced, not unknown.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from popmomentum.demography.ages import Floats, ratio
from popmomentum.frames.blocks import group_series_by_marks
from popmomentum.frames.keys import REGION_YEAR, encode_keys

REPLACED, UNKNOWN = -1, -2
# Regions whose rows agree in these columns share one history.
_HISTORY_COLUMNS = ["year", "flow", "direction", "scope", "date_from", "date_to"]
_TOKEN_LENGTH = 1e-9  # years; a span of this length has weight only where a flow has no other

Movers = set[tuple[str, str]]  # the scopes and directions whose migrants a flow counts


class FlowHistory:
    """One region's rows of `migration_totals`, on the spans of time between their dates.

    `flows` has each flow's name, direction and scope, and `bounds` the dates between which the spans lie.
    `rows` has, for each flow and each span, the position of its row, or REPLACED or UNKNOWN.
    """

    def __init__(self, totals: pd.DataFrame) -> None:
        first, last = totals["date_from"].to_numpy(), totals["date_to"].to_numpy()
        flow_of_row, self.flows = pd.factorize(
            pd.MultiIndex.from_frame(totals[["flow", "direction", "scope"]])
        )
        self.bounds = np.union1d(first, last)
        self._row_count = len(totals)
        self.rows = np.full((len(self.flows), len(self.bounds) - 1), UNKNOWN)
        # Of a flow's periods that overlap, the shortest is written last.
        for row in np.argsort(first - last, kind="stable"):
            first_span, end_span = np.searchsorted(self.bounds, [first[row], last[row]])
            self.rows[flow_of_row[row], first_span:end_span] = row
        self._choose_between_rivals(totals, flow_of_row, last - first)

    def weigh_mean(self, lengths: np.ndarray) -> tuple[Floats, Floats]:
        """Return each row's weight in a yearly mean, and the years for which each flow is known.

        `lengths` are the years of each span that the mean covers.
        """
        years_known = ((self.rows != UNKNOWN) * lengths).sum(axis=1)
        flow, span = np.nonzero(self.rows >= 0)
        weights = np.bincount(self.rows[flow, span], ratio(lengths[span], years_known[flow]), self._row_count)
        return weights.astype(float), years_known

    def measure_overlap(self, first: float, last: float) -> Floats:
        """Return the years of each span that lie between two dates; negative for a span outside them."""
        return np.minimum(self.bounds[1:], last) - np.maximum(self.bounds[:-1], first)

    def weigh_by_year(self, years: np.ndarray) -> Floats:
        """Return weights by year and row. Lines fill a flow's gaps, and its ends stay level."""
        weights = np.zeros((len(years), self._row_count))
        for rows in self.rows:
            spans = np.flatnonzero(rows != UNKNOWN)
            knots = np.column_stack([self.bounds[spans], self.bounds[spans + 1] - 1]).ravel()
            for row in np.unique(rows[rows >= 0]):
                weights[:, row] = np.interp(years, knots, np.repeat(rows[spans] == row, 2))
        return weights

    def _choose_between_rivals(self, totals: pd.DataFrame, flow_of_row: np.ndarray, lengths: Floats) -> None:
        """Keep a flow or its rivals in each span, starting with the flow that counts most kinds of movers."""
        movers = _list_movers(self.flows)
        flows = range(len(movers))
        years = [set(totals["year"][flow_of_row == flow]) for flow in flows]
        for flow in sorted(flows, key=lambda flow: -len(movers[flow])):
            rivals = [
                other
                for other in flows
                if movers[other] & movers[flow]
                and len(movers[other]) <= len(movers[flow])
                and not years[other] & years[flow]
            ]
            if rivals:
                for rows in self.rows.T:
                    _choose_in_span(rows, flow, rivals, movers, lengths)


def _list_movers(flows: pd.MultiIndex) -> list[Movers]:
    """Return the scopes and directions that each flow counts. One with no scope has all the region's."""
    every_scope = {"international", *flows.get_level_values(2)} - {"unspecified"}
    movers = []
    for _, direction, scope in flows:
        scopes = every_scope if scope == "unspecified" else {scope}
        directions = ["in", "out"] if direction == "net" else [direction]
        movers.append(set(product(scopes, directions)))
    return movers


def _choose_in_span(
    rows: np.ndarray, flow: int, rivals: list[int], movers: list[Movers], lengths: Floats
) -> None:
    """In one span, keep either a flow or its rivals, which count no more kinds of movers than it does.

    `rows` has each flow's row in the span, and is changed in place. `lengths` are the rows' periods in years.
    """
    if rows[flow] == REPLACED:
        return
    known_rivals = [rival for rival in rivals if rows[rival] >= 0]
    is_covered = movers[flow] <= set().union(*(movers[rival] for rival in known_rivals))
    if is_covered and (rows[flow] == UNKNOWN or lengths[rows[flow]] > lengths[rows[known_rivals]].max()):
        rows[flow] = REPLACED
    elif rows[flow] >= 0:
        rows[rivals] = REPLACED
    else:
        rows[known_rivals] = (
            UNKNOWN  # they are only a part of it, and would count twice beside its other years
        )


def build_flow_histories(totals: pd.DataFrame) -> Iterator[tuple[np.ndarray, FlowHistory]]:
    """Yield the rows of the regions that share a history, and that history.

    The rows are positions in the totals, by region and by the history's row.
    """
    if totals.empty:
        return
    order = np.argsort(encode_keys(totals, ["region", *_HISTORY_COLUMNS]), kind="stable")
    ordered = totals.iloc[order]
    for rows in group_series_by_marks(
        encode_keys(ordered, ["region"]), encode_keys(ordered, _HISTORY_COLUMNS)
    ):
        yield order[rows], FlowHistory(ordered.iloc[rows[0]])


def date_by_whole_years(totals: pd.DataFrame) -> pd.DataFrame:
    """Return the flows with the years that they stand for in place of their dates."""
    years = totals["year"].astype(float)
    return totals.assign(date_from=years, date_to=years + totals["period"])


def weigh_flows_in_intervals(totals: pd.DataFrame, intervals: pd.DataFrame) -> tuple[pd.DataFrame, Floats]:
    """Return the `weight` of each `row` of totals in each `interval`'s yearly mean, all by position.

    Also return the share of each interval for which its least known flow is known. A flow of the year
    before or after an interval serves only where the interval has none of it.
    """
    no_positions = np.zeros(0, dtype=int)
    columns: dict[str, list[np.ndarray]] = {
        "interval": [no_positions],
        "row": [no_positions],
        "weight": [np.zeros(0)],
    }
    share_known = np.zeros(len(intervals))
    regions = totals["region"].to_numpy()
    intervals_by_region = intervals.groupby(intervals["region"].astype("str")).indices
    dates = intervals[["date_from", "date_to"]].to_numpy()
    for rows, history in build_flow_histories(totals):
        region_intervals = [intervals_by_region.get(region, no_positions) for region in regions[rows[:, 0]]]
        interval_positions = np.concatenate(region_intervals)
        region_numbers = np.repeat(np.arange(len(rows)), list(map(len, region_intervals)))
        # Intervals with the same history and the same dates have the same weights.
        date_pairs, pair_numbers = np.unique(dates[interval_positions], axis=0, return_inverse=True)
        for number, (first, last) in enumerate(date_pairs):
            has_dates = pair_numbers == number
            overlap = history.measure_overlap(first, last)
            is_within_a_year = overlap > -1
            lengths = np.where(is_within_a_year, np.maximum(overlap, _TOKEN_LENGTH), 0)
            weights, years_known = history.weigh_mean(lengths)
            share_known[interval_positions[has_dates]] = years_known.min() / (last - first)
            for row in np.flatnonzero(weights):
                columns["interval"].append(interval_positions[has_dates])
                columns["row"].append(rows[region_numbers[has_dates], row])
                columns["weight"].append(np.full(has_dates.sum(), weights[row]))
    return pd.DataFrame({name: np.concatenate(parts) for name, parts in columns.items()}), share_known


def find_missing_flows(totals: pd.DataFrame) -> pd.DataFrame:
    """Return each region-year of the totals with each `flow` that it lacks, though other years have it."""
    parts = []
    for rows, history in build_flow_histories(date_by_whole_years(totals)):
        first_region = totals.iloc[rows[0]]  # the others have the same flows and years
        for position in np.flatnonzero(~first_region["year"].duplicated()):
            year = first_region["year"].iloc[position]
            of_year = first_region[first_region["year"] == year]
            present = set(zip(of_year["flow"], of_year["direction"], strict=True))
            is_unknown = history.rows[:, np.searchsorted(history.bounds, year)] == UNKNOWN
            for flow, direction, _ in history.flows[is_unknown]:
                if (flow, direction) not in present:
                    parts.append(totals.iloc[rows[:, position]][REGION_YEAR].assign(flow=flow))
    if not parts:
        return pd.DataFrame(columns=[*REGION_YEAR, "flow"])
    return pd.concat(parts)
