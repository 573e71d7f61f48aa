"""The migrants of a dataset's own years in a scenario: one year's, a mean of years, or the later years'.

Each is a trajectory of flows, with the axes that `source_flows` describes.
"""

import numpy as np
import pandas as pd

from popmomentum.config.base import YearRange, Years
from popmomentum.demography.ages import Floats
from popmomentum.demography.trajectories import Trajectory, hold_constant
from popmomentum.frames.keys import REGION_YEAR, find_positions, is_among
from popmomentum.stages.migration.flow_history import UNKNOWN
from popmomentum.stages.projection.scenario_context import ScenarioContext
from popmomentum.stages.projection.source_flows import (
    SharedHistory,
    gather_flows,
    group_by_history,
    is_past_last_count,
    make_zero_flows,
    select_batch_totals,
    sum_flows,
)

_STALE_AFTER = 5  # years; a flow that ended so long before the base year is not carried on


def hold_mean_migrants(years: Years | None, context: ScenarioContext) -> Trajectory:
    """Return a level trajectory at each flow's mean over those of some years that have it.

    With None for the years, it holds the base year's flows.
    """
    base = context.base
    looks_ahead = years is not None and _find_last_year(years) > base.year
    inputs = base.sources.inputs if looks_ahead else base.known_inputs
    totals = select_batch_totals(inputs, base)
    if years is None:
        totals = totals[totals["year"] == base.year]

    means = make_zero_flows(base)
    has_migrants = np.zeros(len(base.keys), dtype=bool)
    for group in group_by_history(totals, base):
        history = group.history
        mean_years = _choose_mean_years(years, group)
        spans = np.searchsorted(history.bounds, mean_years, "right") - 1
        weights, years_known = history.weigh_mean(np.bincount(spans, minlength=len(history.bounds) - 1))
        if not weights.any():
            continue
        used = np.flatnonzero(weights)
        flows = gather_flows(totals, group.rows[:, used], inputs, base.ages)
        means[group.region_positions] = sum_flows(flows, weights[used])
        has_migrants[group.region_positions] = True
        if years is not None:
            years_asked = len(mean_years) + _count_years_outside(years, history.bounds)
            _note_mean(group, mean_years, spans, years_known, years_asked, context)
        _warn_of_doubtful_flows(totals.iloc[group.rows[:, used].ravel()], context)

    if isinstance(years, YearRange):
        context.refuse("it has no migrants in the years of the mean.", ~has_migrants)
    else:
        _require_every_year(years if years else [base.year], totals, context)
    return hold_constant(means)


def follow_later_migrants(context: ScenarioContext) -> tuple[Trajectory, Floats]:
    """Return the trajectory of the flows through the sources' later years.

    Also return, for each region, the years until its flows end if they outlast its counts, or else 0.
    """
    base, inputs = context.base, context.base.sources.inputs
    totals = select_batch_totals(inputs, base)
    available = totals.groupby(REGION_YEAR, observed=True)["period"].max().reset_index()
    context.check_later_years(available, "migration")

    step_length = int(base.ages.widths[0])
    years = base.year + np.arange(context.years + 2 * step_length)
    parts = []
    uncounted_until = np.zeros(len(base.keys))
    for group in group_by_history(totals, base):
        regions = group.region_positions
        weights = _weigh_later_years(group, years, context)
        used = np.flatnonzero(weights.any(axis=0))
        if not len(used):
            continue
        parts.append(
            (regions, gather_flows(totals, group.rows[:, used], inputs, base.ages), weights[:, used])
        )
        _warn_of_doubtful_flows(totals.iloc[group.rows[:, used].ravel()], context)
        is_uncounted = is_past_last_count(group.first_totals.iloc[used], base.keys.iloc[regions], inputs)
        uncounted_until[regions[is_uncounted]] = group.history.bounds[-1] - base.year

    def trajectory(start: int, length: int) -> Floats:
        step_flows = make_zero_flows(base)
        elapsed = np.minimum(np.arange(start, start + max(length, 1)), len(years) - 1)
        for regions, flows, weights in parts:
            step_flows[regions] = sum_flows(flows, weights[elapsed].mean(axis=0))
        return step_flows

    return trajectory, uncounted_until


def _find_last_year(years: Years) -> float:
    if isinstance(years, YearRange):
        return np.inf if years.last is None else years.last
    return max(years, default=0)


def _choose_mean_years(years: Years | None, group: SharedHistory) -> np.ndarray:
    """Return those of the years that lie within a history; with None, all of its years."""
    bounds, totals = group.history.bounds, group.first_totals
    every_year = np.arange(int(bounds[0]), int(bounds[-1]))
    chosen = np.array([year for year in every_year if years is None or year in years], dtype=int)
    # The last count repeats the interval before it, which is not to count twice.
    measured = chosen[~np.isin(chosen, totals.loc[totals["repeated"], "year"])]
    return measured if len(measured) else chosen


def _count_years_outside(years: Years, bounds: np.ndarray) -> int:
    """Return how many years of a range lie before the first of a history's bounds, or after the last."""
    if not isinstance(years, YearRange):
        return 0
    before = 0 if years.first is None else bounds[0] - years.first
    after = 0 if years.last is None else years.last + 1 - bounds[-1]
    return int(max(before, 0) + max(after, 0))


def _require_every_year(years: list[int], totals: pd.DataFrame, context: ScenarioContext) -> None:
    """Refuse the regions that have no flow in one of the years."""
    for year in years:
        covering = totals[(totals["year"] <= year) & (year < totals["year"] + totals["period"])]
        context.refuse(f"it has no migrants for {year}.", ~is_among(context.base.keys[["region"]], covering))


def _note_mean(
    group: SharedHistory,
    years: np.ndarray,
    spans: np.ndarray,
    years_known: Floats,
    years_asked: int,
    context: ScenarioContext,
) -> None:
    """Say which years a mean rests on, and warn of each flow that lacks some of those asked for.

    `spans` has the history's span of time for each of the `years`, and `years_known` a count for each flow.
    """
    history, regions = group.history, group.region_positions
    states = history.rows[:, spans]  # by flow and year
    is_known = states != UNKNOWN
    text = f"migration is the mean of {_describe_years(years[is_known.any(axis=0)])}."
    context.note("assumption", text, regions)
    for index, (flow, _, scope) in enumerate(history.flows):
        is_replaced = years_known[index] > 0 and not (states[index] >= 0).any()
        if is_replaced or _is_made_by_system(scope, context):
            continue
        if years_known[index] == 0:
            context.note("warning", f'the flow "{flow}" is left out, as no year of the mean has it.', regions)
        elif years_known[index] < years_asked:
            text = f'the flow "{flow}" is the mean of {_describe_years(years[is_known[index]])} alone.'
            context.note("warning", text, regions)


def _weigh_later_years(group: SharedHistory, years: np.ndarray, context: ScenarioContext) -> Floats:
    """Return the weights of a history's rows, by year and row, and note the flows that end early.

    Such a flow stays level, unless it ended long before the base year: then it is left out.
    """
    history, totals, regions = group.history, group.first_totals, group.region_positions
    weights = history.weigh_by_year(years)
    for (flow, direction, scope), states in zip(history.flows, history.rows, strict=True):
        is_of_flow = ((totals["flow"] == flow) & (totals["direction"] == direction)).to_numpy()
        if _is_made_by_system(scope, context) or not weights[:, is_of_flow].any():
            continue
        last_year = int(history.bounds[1:][states != UNKNOWN].max(initial=0)) - 1
        if last_year < context.base.year - _STALE_AFTER:
            weights[:, is_of_flow] = 0
            text = f'the flow "{flow}" is left out, as it is not known after {last_year}.'
            context.note("warning", text, regions)
        elif last_year + 1 < min(history.bounds[-1], years[-1]):
            context.note("assumption", f'the flow "{flow}" stays as in {last_year}, its last year.', regions)
    return weights


def _is_made_by_system(scope: str, context: ScenarioContext) -> bool:
    """Return whether a flow is of internal moves, in a joint projection that makes those itself."""
    return scope == "internal" and context.base.mixing is not None


def _warn_of_doubtful_flows(totals: pd.DataFrame, context: ScenarioContext) -> None:
    """Warn of regions whose flows have warnings. The base year's own stand beside its projection already."""
    base = context.base
    doubtful = totals[totals["doubtful"] & (totals["year"] != base.year)].drop_duplicates("region")
    texts = [
        f"migration rests on flows that have a warning, such as those of {year}." for year in doubtful["year"]
    ]
    context.note("warning", texts, find_positions(doubtful[["region"]], base.keys))


def _describe_years(years: np.ndarray) -> str:
    """Return ascending years as text, such as "2010 to 2012, 2015"."""
    ranges = []
    for consecutive in np.split(years, np.flatnonzero(np.diff(years) > 1) + 1):
        if len(consecutive) > 1:
            ranges.append(f"{consecutive[0]} to {consecutive[-1]}")
        else:
            ranges.append(str(consecutive[0]))
    return ", ".join(ranges)
