"""Net migrants by sex and age, as the residual between a region's counts."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.migration import rogers_castro
from popmomentum.demography.residual import Residual, scale_to_total
from popmomentum.frames.blocks import Inputs, by_age, stack
from popmomentum.frames.keys import REGION_YEAR, SEXES, is_among, look_up, positions
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.migration import flow_accounts
from popmomentum.stages.migration.cohort_accounts import (
    LONGEST_INTERVAL,
    NEARLY_FIVE,
    SHORTEST_INTERVAL,
    CohortAccounts,
)
from popmomentum.stages.migration.count_intervals import Counts, keys_at
from popmomentum.stages.migration.event_totals import with_known_events

DERIVED = "net migration between counts"
_WINDOW = ["region", "window"]
_FARTHEST_WINDOW = 5  # years from an interval
_FEW_CHILDREN = 1e-3  # of the births
_MANY_OF_FLOW, _MANY_OF_ALL = 0.2, 5e-4  # children a year, over the net migrants and over the population


def with_residuals(flows: pd.DataFrame, inputs: Inputs, settings: Dataset, notes: Notes) -> pd.DataFrame:
    """Return yearly migrants with the residual in place of mere totals, for all regions but aggregates.

    A flow's level is the balance from one count to the next. Its ages come from a window, which is the same
    interval or, for wide age groups, the nearest that is long enough for each cohort to pass a group.
    """
    counts, aggregates = Counts(inputs), Groups.of(inputs).aggregates
    accounts = CohortAccounts(inputs, counts)
    windows = counts.intervals(np.where(counts.rows["is_wide"], NEARLY_FIVE, SHORTEST_INTERVAL))
    windows = accounts.judge(with_known_events(windows[~windows["region"].isin(aggregates)], inputs))
    regions = inputs["schedule_constants"][["region"]]
    text = (
        "Its migrants cannot be derived: that takes two counts of both sexes, as many years apart as their "
        f"age groups are wide, and at most {LONGEST_INTERVAL:.0f}."
    )
    notes.add("warning", text, regions[~is_among(regions, windows) & ~regions["region"].isin(aggregates)])
    if windows.empty:
        return flows
    intervals = _with_windows(with_known_events(counts.intervals(SHORTEST_INTERVAL), inputs), windows)
    if intervals.empty:
        return flows
    # Following a window gives its events anyway.
    is_window = is_among(intervals[["region", "year_from", "year_to"]], windows)
    intervals = pd.concat(
        [intervals[is_window].assign(doubt=""), accounts.with_events(intervals[~is_window])]
    )
    planned = _plan(intervals.drop(columns="interpolated"), flows, settings, notes)
    windows = windows.assign(window=windows["year_from"])
    windows = windows[is_among(windows[_WINDOW], planned)]
    if windows.empty:
        return flows
    _say_what_they_rest_on(planned, counts, notes)
    derived = stack(_migrants(planned, *batch, counts, notes) for batch in accounts.follow(windows))
    is_replaced = is_among(flows[REGION_YEAR], _years_replaced(planned, flows))
    text = "Migrants derived from counts replace the source's totals; see `migration_level`."
    notes.add(
        "note", text, flows[is_replaced & ~is_among(flows[REGION_YEAR], planned[planned["source_total"]])]
    )
    described = {"measure": "migrants", "flow": DERIVED, "direction": "net", "scope": "unspecified"}
    derived = derived.assign(**described, width=derived["width"].fillna(OPEN).astype(int), traits=0)
    return stack([flows[~is_replaced], derived])


def _with_windows(intervals: pd.DataFrame, windows: pd.DataFrame) -> pd.DataFrame:
    """Return the intervals that have a window, with the years of its counts: `window` and `window_end`.

    It is the first to end with the interval or after it, so that no later count is used than is needed.
    An interval that comes after all windows takes the last.
    """
    ends = windows[["region", "year_to"]].assign(window=windows["year_from"], window_end=windows["year_to"])
    ends = ends.sort_values(["year_to", "window"])
    rows = intervals[intervals["years"] <= LONGEST_INTERVAL].sort_values("year_to", ignore_index=True)
    later = pd.merge_asof(rows, ends, on="year_to", by="region", direction="forward")
    earlier = pd.merge_asof(rows, ends, on="year_to", by="region", direction="backward")
    for name in ("window", "window_end"):
        rows[name] = later[name].where(later["window"] <= rows["year_from"], earlier[name])
    rows = rows[rows["year_from"] - rows["window_end"] <= _FARTHEST_WINDOW]
    return rows.astype({"window": int, "window_end": int})


def _plan(intervals: pd.DataFrame, flows: pd.DataFrame, settings: Dataset, notes: Notes) -> pd.DataFrame:
    """Return the region-years that get derived migrants, each with its interval.

    `level` is the net migrants a year, or NaN where only the window can tell them.
    """
    growth = (intervals["end"] - intervals["start"]) / intervals["years"]
    rows = intervals.assign(
        year=intervals["year_from"],
        level=growth - intervals["births"] + intervals["deaths"],
        begins=intervals["date_from"],
        ends=intervals["date_to"],
        period=intervals["year_to"] - intervals["year_from"],
        repeated=False,
        source_total=False,
    )
    # A count with no later one has the migrants of the interval that leads up to it.
    last = rows[~is_among(keys_at(rows, "year_to"), rows)].drop_duplicates(["region", "year_to"])
    rows = pd.concat([rows, last.assign(year=last["year_to"], period=1, repeated=True)], ignore_index=True)
    if settings.migration_level == "sources":
        rows = _at_source_totals(rows, flows)
    is_given = is_among(rows[REGION_YEAR], _detailed(flows))
    text = "The source has its migrants by age, or its internal moves, so they are not derived from counts."
    notes.add("note", text, rows[is_given])
    is_only_internal = is_given & ~is_among(rows[REGION_YEAR], flows[flows["scope"] != "internal"])
    text = (
        "No migrants are derived beside internal moves, so those to and from abroad count as 0. Give them as "
        "a flow, or leave the moves out."
    )
    notes.add("warning", text, rows[is_only_internal])
    return rows[~is_given].sort_values(REGION_YEAR, ignore_index=True)


def _detailed(flows: pd.DataFrame) -> pd.DataFrame:
    return flows[(flows["age"] != ALL_AGES) | (flows["scope"] == "internal")]


def _within(planned: pd.DataFrame, keys: pd.DataFrame) -> pd.DataFrame:
    """Return the region-years of `keys` that a planned flow covers, each with that flow's row."""
    wanted = keys[REGION_YEAR].drop_duplicates().astype({"region": "str", "year": "int64"})
    covering = planned.assign(until=planned["year"] + planned["period"]).sort_values("year")
    rows = pd.merge_asof(wanted.sort_values("year"), covering, on="year", by="region")
    return rows[rows["year"] < rows["until"]].drop(columns="until").astype(planned.dtypes)


def _years_replaced(planned: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    rows = _within(planned, flows)
    return rows[~is_among(rows[REGION_YEAR], _detailed(flows))]


def _at_source_totals(planned: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    """Return the plan with a row at the source's level for each year whose net total the source has."""
    totals = flow_accounts.totals(flows)
    totals = totals.assign(
        level=totals["migrants"] * flow_accounts.signs(totals),
        has_arrivals=totals["direction"] != "out",
        has_departures=totals["direction"] != "in",
    )
    how = {"level": "sum", "date_from": "min", "date_to": "max", "period": "max"}
    how |= {"has_arrivals": "any", "has_departures": "any"}
    nets = totals.groupby(REGION_YEAR, observed=True).agg(how).reset_index()
    nets = nets[nets["has_arrivals"] & nets["has_departures"]]
    rows = _within(planned, nets)
    names = {"level": "level", "begins": "date_from", "ends": "date_to", "period": "period"}
    rows = rows.assign(**{name: look_up(rows[REGION_YEAR], nets, column) for name, column in names.items()})
    rows = rows.assign(repeated=False, source_total=True).astype({"period": int})
    return pd.concat([planned[~is_among(planned[REGION_YEAR], rows)], rows], ignore_index=True)


def _say_what_they_rest_on(planned: pd.DataFrame, counts: Counts, notes: Notes) -> None:
    years = planned["year_from"].astype("str") + " and " + planned["year_to"].astype("str")
    opening = np.where(
        planned["source_total"],
        "The source's net migrants get their ages from the counts of ",
        "Net migrants are derived from the counts of ",
    )
    ending = ", and hold every error in those counts and in the rates between them."
    notes.add("assumption", opening + years + ending, planned)
    apart = planned[
        (planned["window"] != planned["year_from"]) | (planned["window_end"] != planned["year_to"])
    ]
    years = apart["window"].astype("str") + " and " + apart["window_end"].astype("str")
    notes.add(
        "assumption",
        "Its derived migrants have the ages of those between the counts of " + years + ".",
        apart,
    )
    is_projected = is_among(planned[REGION_YEAR], counts.rows[counts.rows["projected"]])
    text = "Its derived migrants rest on a later count that is projected."
    notes.add("assumption", text, planned[planned["projected"] & ~is_projected])


def _migrants(
    planned: pd.DataFrame, windows: pd.DataFrame, ages: AgeGrid, found: Residual, counts: Counts, notes: Notes
) -> pd.DataFrame:
    """Return the planned flows that a batch of windows gives, by sex and age."""
    window = positions(planned[_WINDOW], windows)
    rows, window = planned[window >= 0], window[window >= 0]
    balance = (
        ((windows["end"] - windows["start"]) / windows["years"]).to_numpy() - found.births + found.deaths
    )
    level = np.where(rows["level"].isna(), balance[window], rows["level"])
    # Smoothing moves people into and out of the children's ages, and keeps the total.
    is_held = (rows["year_to"] <= rows["window_end"]) & ~rows["source_total"] & ~rows["is_smoothed"]
    unexplained = np.where(is_held, found.unexplained[window], 0)
    level -= unexplained
    persons = counts.by_age(keys_at(windows, "year_from"), ages).sum(axis=1)
    model = rogers_castro(ages, persons + 1e-9)[window, None] / 2
    net = scale_to_total(found.migrants[window], level, model)

    text = "Its counts are no multiple of five years apart, so their groups are split, with some error."
    notes.add("assumption", text, rows[windows["is_split"].to_numpy()[window]])
    text = (
        "Its count of children implies far more migrants than the adults' does, which points to an error in "
        "that count or in the births. Their rate is held to half as much again as the adults' highest."
    )
    is_many = np.abs(unexplained) > np.maximum(_MANY_OF_FLOW * np.abs(level), _MANY_OF_ALL * rows["start"])
    is_some = (np.abs(found.unexplained) > _FEW_CHILDREN * found.births)[window] & ~rows["is_smoothed"]
    notes.add("assumption", text, rows[is_some & ~is_many])
    notes.add("warning", text + " That changes its net migrants by over a fifth.", rows[is_many])
    doubts = np.where(rows["doubt"] != "", rows["doubt"], windows["doubt"].to_numpy(dtype=object)[window])
    opening = np.where(
        rows["source_total"],
        "The ages of its migrants, derived from counts, are in doubt.",
        "Its migrants derived from counts may be errors of the rates.",
    ).astype(object)
    notes.add("warning", (opening + doubts)[doubts != ""], rows[doubts != ""])
    keys = rows[[*REGION_YEAR, "begins", "ends", "period", "repeated", "source_total"]]
    return stack(by_age(keys.assign(sex=sex), ages, value=net[:, index]) for index, sex in enumerate(SEXES))
