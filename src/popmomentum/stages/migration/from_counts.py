"""Net migrants by sex and age, as the residual between a region's counts.

A derived flow's level is the balance over an interval, from one count to the next. Its ages come from a
window, which is the same interval or, for wide age groups, the nearest that is long enough for each cohort to
pass a group.
"""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography.ages import AgeGrid, Floats
from popmomentum.demography.migration import rogers_castro_shares
from popmomentum.demography.residual import ResidualEstimate, scale_to_total
from popmomentum.frames.blocks import Inputs, build_frame_by_age, stack
from popmomentum.frames.keys import REGION_YEAR, SEXES, find_positions, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.migration import flow_accounts
from popmomentum.stages.migration.cohort_accounts import (
    LONGEST_INTERVAL,
    NEARLY_FIVE_YEARS,
    SHORTEST_INTERVAL,
    CohortAccounts,
)
from popmomentum.stages.migration.count_intervals import Counts, get_region_years
from popmomentum.stages.migration.event_totals import add_known_events

DERIVED_FLOW = "net migration between counts"
_WINDOW = ["region", "window"]
_FARTHEST_WINDOW = 5  # years from an interval
_FEW_CHILDREN = 1e-3  # of the births
_MANY_OF_FLOW, _MANY_OF_ALL = 0.2, 5e-4  # children a year, over the net migrants and over the population


def add_derived_migrants(
    flows: pd.DataFrame, inputs: Inputs, settings: Dataset, notes: Notes
) -> pd.DataFrame:
    """Return yearly migrants with the residual in place of mere totals, for all regions but aggregates."""
    counts = Counts(inputs)
    accounts = CohortAccounts(inputs, counts)
    windows = _find_windows(counts, accounts, inputs, notes)
    if windows.empty:
        return flows
    intervals = _assign_windows(add_known_events(counts.list_intervals(SHORTEST_INTERVAL), inputs), windows)
    if intervals.empty:
        return flows
    # Following a window gives its events anyway.
    is_window = is_among(intervals[["region", "year_from", "year_to"]], windows)
    intervals = pd.concat(
        [intervals[is_window].assign(doubt=""), accounts.fill_events(intervals[~is_window])]
    )
    planned = _plan_flows(intervals.drop(columns="interpolated"), flows, settings, notes)
    windows = windows.assign(window=windows["year_from"])
    windows = windows[is_among(windows[_WINDOW], planned)]
    if windows.empty:
        return flows
    _note_counts_used(planned, counts, notes)
    derived = stack(
        _derive_migrants(planned, batch, ages, residual, counts, notes)
        for batch, ages, residual in accounts.follow_cohorts(windows)
    )
    return _replace_source_totals(flows, derived, planned, notes)


def _find_windows(counts: Counts, accounts: CohortAccounts, inputs: Inputs, notes: Notes) -> pd.DataFrame:
    """Return the windows whose cohorts can be followed, and warn of each region that has none."""
    aggregates = RegionGroups.from_inputs(inputs).aggregates
    windows = counts.list_intervals(np.where(counts.rows["is_wide"], NEARLY_FIVE_YEARS, SHORTEST_INTERVAL))
    windows = accounts.screen(add_known_events(windows[~windows["region"].isin(aggregates)], inputs))
    regions = inputs["schedule_constants"][["region"]]
    text = (
        "Its migrants cannot be derived: that takes two counts of both sexes, as many years apart as their "
        f"age groups are wide, and at most {LONGEST_INTERVAL:.0f}."
    )
    notes.add("warning", text, regions[~is_among(regions, windows) & ~regions["region"].isin(aggregates)])
    return windows


def _replace_source_totals(
    flows: pd.DataFrame, derived: pd.DataFrame, planned: pd.DataFrame, notes: Notes
) -> pd.DataFrame:
    """Return the source's rows less the totals that derived migrants replace, and then those migrants."""
    is_replaced = is_among(flows[REGION_YEAR], _find_replaced_years(planned, flows))
    keeps_total = is_among(flows[REGION_YEAR], planned[planned["source_total"]])
    text = "Migrants derived from counts replace the source's totals; see `migration_level`."
    notes.add("note", text, flows[is_replaced & ~keeps_total])
    derived = derived.assign(
        measure="migrants",
        flow=DERIVED_FLOW,
        direction="net",
        scope="unspecified",
        width=derived["width"].fillna(OPEN).astype(int),
        traits=0,
    )
    return stack([flows[~is_replaced], derived])


def _assign_windows(intervals: pd.DataFrame, windows: pd.DataFrame) -> pd.DataFrame:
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


def _plan_flows(
    intervals: pd.DataFrame, flows: pd.DataFrame, settings: Dataset, notes: Notes
) -> pd.DataFrame:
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
    last = rows[~is_among(get_region_years(rows, "year_to"), rows)].drop_duplicates(["region", "year_to"])
    rows = pd.concat([rows, last.assign(year=last["year_to"], period=1, repeated=True)], ignore_index=True)
    if settings.migration_level == "sources":
        rows = _use_source_totals(rows, flows)
    is_in_source = is_among(rows[REGION_YEAR], _keep_detailed(flows))
    text = "The source has its migrants by age, or its internal moves, so they are not derived from counts."
    notes.add("note", text, rows[is_in_source])
    is_only_internal = is_in_source & ~is_among(rows[REGION_YEAR], flows[flows["scope"] != "internal"])
    text = (
        "No migrants are derived beside internal moves, so those to and from abroad count as 0. Give them as "
        "a flow, or leave the moves out."
    )
    notes.add("warning", text, rows[is_only_internal])
    return rows[~is_in_source].sort_values(REGION_YEAR, ignore_index=True)


def _keep_detailed(flows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows that have ages or are internal. Nothing is derived in their region-years."""
    return flows[(flows["age"] != ALL_AGES) | (flows["scope"] == "internal")]


def _match_planned_flows(planned: pd.DataFrame, keys: pd.DataFrame) -> pd.DataFrame:
    """Return the region-years of `keys` that a planned flow covers, each with that flow's row."""
    region_years = keys[REGION_YEAR].drop_duplicates().astype({"region": "str", "year": "int64"})
    covering = planned.assign(until=planned["year"] + planned["period"]).sort_values("year")
    rows = pd.merge_asof(region_years.sort_values("year"), covering, on="year", by="region")
    return rows[rows["year"] < rows["until"]].drop(columns="until").astype(planned.dtypes)


def _find_replaced_years(planned: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    """Return the region-years in which the source has mere totals, and a planned flow takes their place."""
    rows = _match_planned_flows(planned, flows)
    return rows[~is_among(rows[REGION_YEAR], _keep_detailed(flows))]


def _use_source_totals(planned: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    """Return the plan with a row at the source's level for each year whose net total the source has."""
    net_totals = _sum_net_migrants(flows)
    rows = _match_planned_flows(planned, net_totals)
    region_years = rows[REGION_YEAR]
    rows = rows.assign(
        level=look_up(region_years, net_totals, "level"),
        begins=look_up(region_years, net_totals, "date_from"),
        ends=look_up(region_years, net_totals, "date_to"),
        period=look_up(region_years, net_totals, "period"),
        repeated=False,
        source_total=True,
    ).astype({"period": int})
    return pd.concat([planned[~is_among(planned[REGION_YEAR], rows)], rows], ignore_index=True)


def _sum_net_migrants(flows: pd.DataFrame) -> pd.DataFrame:
    """Return the source's net migrants a year as `level`, for the region-years that have both directions."""
    rows = flow_accounts.sum_flow_totals(flows)
    rows = rows.assign(
        level=rows["migrants"] * flow_accounts.direction_signs(rows),
        has_arrivals=rows["direction"] != "out",
        has_departures=rows["direction"] != "in",
    )
    aggregations = {
        "level": "sum",
        "date_from": "min",
        "date_to": "max",
        "period": "max",
        "has_arrivals": "any",
        "has_departures": "any",
    }
    sums = rows.groupby(REGION_YEAR, observed=True).agg(aggregations).reset_index()
    return sums[sums["has_arrivals"] & sums["has_departures"]]


def _note_counts_used(planned: pd.DataFrame, counts: Counts, notes: Notes) -> None:
    """Note the counts on which each planned flow's level and ages rest."""
    years = planned["year_from"].astype("str") + " and " + planned["year_to"].astype("str")
    opening = np.where(
        planned["source_total"],
        "The source's net migrants get their ages from the counts of ",
        "Net migrants are derived from the counts of ",
    )
    ending = ", and hold every error in those counts and in the rates between them."
    notes.add("assumption", opening + years + ending, planned)

    has_other_window = (planned["window"] != planned["year_from"]) | (
        planned["window_end"] != planned["year_to"]
    )
    borrowers = planned[has_other_window]
    years = borrowers["window"].astype("str") + " and " + borrowers["window_end"].astype("str")
    texts = "Its derived migrants have the ages of those between the counts of " + years + "."
    notes.add("assumption", texts, borrowers)

    is_projected = is_among(planned[REGION_YEAR], counts.rows[counts.rows["projected"]])
    text = "Its derived migrants rest on a later count that is projected."
    notes.add("assumption", text, planned[planned["projected"] & ~is_projected])


def _derive_migrants(
    planned: pd.DataFrame,
    windows: pd.DataFrame,
    ages: AgeGrid,
    residual: ResidualEstimate,
    counts: Counts,
    notes: Notes,
) -> pd.DataFrame:
    """Return the planned flows that a batch of windows gives, by sex and age."""
    window_positions = find_positions(planned[_WINDOW], windows)
    in_batch = window_positions >= 0
    rows, window_positions = planned[in_batch], window_positions[in_batch]
    growth = ((windows["end"] - windows["start"]) / windows["years"]).to_numpy()
    balance = growth - residual.births + residual.deaths
    level = np.where(rows["level"].isna(), balance[window_positions], rows["level"])
    # Children beyond a plausible rate are not taken as migrants. Smoothed counts keep the whole balance,
    # since smoothing moves people into and out of the children's ages, and keeps the total.
    is_capped = (rows["year_to"] <= rows["window_end"]) & ~rows["source_total"] & ~rows["is_smoothed"]
    unexplained = np.where(is_capped, residual.unexplained[window_positions], 0)
    level -= unexplained
    persons = counts.count_by_age(get_region_years(windows, "year_from"), ages).sum(axis=1)
    model = rogers_castro_shares(ages, persons + 1e-9)[window_positions, None] / 2
    net = scale_to_total(residual.migrants[window_positions], level, model)

    text = "Its counts are no multiple of five years apart, so their groups are split, with some error."
    notes.add("assumption", text, rows[windows["is_split"].to_numpy()[window_positions]])
    has_unexplained = np.abs(residual.unexplained) > _FEW_CHILDREN * residual.births
    _note_unexplained_children(rows, has_unexplained[window_positions], unexplained, level, notes)
    _warn_of_doubts(rows, windows["doubt"].to_numpy(dtype=object)[window_positions], notes)
    keys = rows[[*REGION_YEAR, "begins", "ends", "period", "repeated", "source_total"]]
    return stack(
        build_frame_by_age(keys.assign(sex=sex), ages, value=net[:, index]) for index, sex in enumerate(SEXES)
    )


def _note_unexplained_children(
    rows: pd.DataFrame, has_unexplained: np.ndarray, unexplained: Floats, level: Floats, notes: Notes
) -> None:
    """Note where the children's rate was capped, and warn where that changes the level much.

    `unexplained` are the children a year who were taken out of the `level`.
    """
    text = (
        "Its count of children implies far more migrants than the adults' does, which points to an error in "
        "that count or in the births. Their rate is held to half as much again as the adults' highest."
    )
    is_many = np.abs(unexplained) > np.maximum(_MANY_OF_FLOW * np.abs(level), _MANY_OF_ALL * rows["start"])
    notes.add("assumption", text, rows[has_unexplained & ~rows["is_smoothed"] & ~is_many])
    notes.add("warning", text + " That changes its net migrants by over a fifth.", rows[is_many])


def _warn_of_doubts(rows: pd.DataFrame, window_doubts: np.ndarray, notes: Notes) -> None:
    """Warn of the doubt in each flow's interval or, if that has none, in its window."""
    doubts = np.where(rows["doubt"] != "", rows["doubt"], window_doubts)
    opening = np.where(
        rows["source_total"],
        "The ages of its migrants, derived from counts, are in doubt.",
        "Its migrants derived from counts may be errors of the rates.",
    ).astype(object)
    is_doubted = doubts != ""
    notes.add("warning", (opening + doubts)[is_doubted], rows[is_doubted])
