"""The migrants of a dataset's own years in a scenario: one year's, a mean of years, or the later years'.

Each function gives a course of arrays by region, then GAINS, LOSSES and RATES of leaving, then sex and age.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from popmomentum.config.base import YearRange, Years
from popmomentum.demography.ages import AgeGrid, Floats, ratio
from popmomentum.demography.courses import Course, constant
from popmomentum.demography.projection import by_sex
from popmomentum.frames.blocks import Inputs, blocks, gathered
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up, positions
from popmomentum.frames.sums import around
from popmomentum.stages.common.batches import with_both_sexes
from popmomentum.stages.migration.flow_accounts import FLOW
from popmomentum.stages.migration.flow_history import UNKNOWN, FlowHistory, by_whole_years, flow_histories
from popmomentum.stages.migration.net_migrants import gains_and_losses
from popmomentum.stages.projection.outset import Draft

GAINS, LOSSES, RATES = range(3)
_STALE = 5  # years; a flow that ended so long before the base year is not carried on
_NEAR_A_COUNT = 1  # years


def mean_migrants(years: Years | None, draft: Draft) -> Course:
    """Return the mean of each flow over those of some years that have it; with None, the base year's."""
    outset = draft.outset
    looks_ahead = years is not None and (_last(years) > outset.year)
    inputs = outset.sources.inputs if looks_ahead else outset.known_then
    totals = _own_totals(inputs, draft)
    if years is None:
        totals = totals[totals["year"] == outset.year]
    means = np.zeros((len(outset.keys), 3, 2, len(outset.given.ages)))
    has_any = np.zeros(len(outset.keys), dtype=bool)
    for owners, rows, history, own in _histories(totals, draft):
        every_year = np.arange(int(history.bounds[0]), int(history.bounds[-1]))
        chosen = np.array([year for year in every_year if years is None or year in years], dtype=int)
        # The last count repeats the interval before it, which is not to count twice.
        measured = chosen[~np.isin(chosen, own.loc[own["repeated"], "year"])]
        chosen = measured if len(measured) else chosen
        spans = np.searchsorted(history.bounds, chosen, "right") - 1
        weights, known = history.mean(np.bincount(spans, minlength=len(history.bounds) - 1))
        if not weights.any():
            continue
        has_any[owners] = True
        used = np.flatnonzero(weights)
        means[owners] = _weighted(_flows(totals, rows[:, used], inputs, outset.given.ages), weights[used])
        if years is not None:
            asked = len(chosen) + _years_beyond(years, history.bounds)
            _note_mean(history, chosen, spans, known, asked, owners, draft)
        _warn_of_doubtful(totals.iloc[rows[:, used].ravel()], draft)
    if isinstance(years, YearRange):
        draft.refuse("it has no migrants in the years of the mean.", ~has_any)
        return constant(means)
    for year in years or [outset.year]:
        covering = totals[(totals["year"] <= year) & (year < totals["year"] + totals["period"])]
        draft.refuse(f"it has no migrants for {year}.", ~is_among(outset.keys[["region"]], covering))
    return constant(means)


def later_migrants(draft: Draft) -> tuple[Course, Floats]:
    """Return each flow's course through the sources' years.

    Also return, for each region, the years until its flows end if they outlast its counts, or else 0.
    """
    outset, inputs = draft.outset, draft.outset.sources.inputs
    totals, ages = _own_totals(inputs, draft), outset.given.ages
    draft.check_later_years(
        totals.groupby(REGION_YEAR, observed=True)["period"].max().reset_index(), "migration"
    )
    years = outset.year + np.arange(draft.years + 2 * int(ages.widths[0]))
    parts, uncounted_until = [], np.zeros(len(outset.keys))
    for owners, rows, history, own in _histories(totals, draft):
        weights = history.by_year(years)
        for (flow, direction, scope), states in zip(history.flows, history.rows, strict=True):
            last = int(history.bounds[1:][states != UNKNOWN].max(initial=0)) - 1
            is_own = ((own["flow"] == flow) & (own["direction"] == direction)).to_numpy()
            if _is_made_by_system(scope, draft) or not weights[:, is_own].any():
                continue
            if last < outset.year - _STALE:
                weights[:, is_own] = 0
                draft.note(
                    "warning", f'the flow "{flow}" is left out, as it is not known after {last}.', owners
                )
            elif last + 1 < min(history.bounds[-1], years[-1]):
                draft.note("assumption", f'the flow "{flow}" stays as in {last}, its last year.', owners)
        used = np.flatnonzero(weights.any(axis=0))
        if not len(used):
            continue
        parts.append((owners, _flows(totals, rows[:, used], inputs, ages), weights[:, used]))
        _warn_of_doubtful(totals.iloc[rows[:, used].ravel()], draft)
        last_count = _last_counts(inputs, outset.keys.iloc[owners])
        is_uncounted = _middles(own.iloc[used]).max() > last_count + _NEAR_A_COUNT
        uncounted_until[owners[is_uncounted]] = history.bounds[-1] - outset.year

    def course(start: int, length: int) -> Floats:
        moved = np.zeros((len(outset.keys), 3, 2, len(ages)))
        elapsed = np.minimum(np.arange(start, start + max(length, 1)), len(years) - 1)
        for owners, flows, weights in parts:
            moved[owners] = _weighted(flows, weights[elapsed].mean(axis=0))
        return moved

    return course, uncounted_until


def _last(years: Years) -> float:
    if isinstance(years, YearRange):
        return np.inf if years.last is None else years.last
    return max(years, default=0)


def _years_beyond(years: Years, bounds: np.ndarray) -> int:
    """Return how many years of a range lie before the first of a history's bounds, or after the last."""
    if not isinstance(years, YearRange):
        return 0
    before = 0 if years.first is None else bounds[0] - years.first
    after = 0 if years.last is None else years.last + 1 - bounds[-1]
    return int(max(before, 0) + max(after, 0))


def _own_totals(inputs: Inputs, draft: Draft) -> pd.DataFrame:
    totals = inputs["migration_totals"]
    return totals[is_among(totals[["region"]], draft.outset.keys)].reset_index(drop=True)


def _histories(
    totals: pd.DataFrame, draft: Draft
) -> Iterator[tuple[np.ndarray, np.ndarray, FlowHistory, pd.DataFrame]]:
    """Yield regions that share a history: their places, their rows of totals, it, and the first's totals."""
    owners = positions(totals[["region"]], draft.outset.keys)
    for rows, history in flow_histories(by_whole_years(totals)):
        yield owners[rows[:, 0]], rows, history, totals.iloc[rows[0]]


def _note_mean(
    history: FlowHistory,
    years: np.ndarray,
    spans: np.ndarray,
    known: Floats,
    asked: int,
    owners: np.ndarray,
    draft: Draft,
) -> None:
    is_known = history.rows[:, spans] != UNKNOWN
    some = years[is_known.any(axis=0)]
    draft.note("assumption", f"migration is the mean of {_in_words(some)}.", owners)
    is_used = [(states[spans] >= 0).any() for states in history.rows]
    for (flow, _, scope), own, count, used in zip(history.flows, is_known, known, is_used, strict=True):
        is_replaced = count > 0 and not used
        if is_replaced or _is_made_by_system(scope, draft):
            continue
        if count == 0:
            draft.note("warning", f'the flow "{flow}" is left out, as no year of the mean has it.', owners)
        elif count < asked:
            draft.note("warning", f'the flow "{flow}" is the mean of {_in_words(years[own])} alone.', owners)


def _is_made_by_system(scope: str, draft: Draft) -> bool:
    return scope == "internal" and draft.outset.mixing is not None


def _warn_of_doubtful(used: pd.DataFrame, draft: Draft) -> None:
    """The base year's own warnings stand beside its projection already."""
    doubted = used[used["doubtful"] & (used["year"] != draft.outset.year)].drop_duplicates("region")
    texts = [
        f"migration rests on flows that have a warning, such as those of {year}." for year in doubted["year"]
    ]
    draft.note("warning", texts, positions(doubted[["region"]], draft.outset.keys))


def _in_words(years: np.ndarray) -> str:
    runs = np.split(years, np.flatnonzero(np.diff(years) > 1) + 1)
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def _weighted(flows: Floats, weights: Floats) -> Floats:
    """Add rows up one by one, so that a region's sum does not depend on its batch."""
    return sum((weights[row] * flows[:, row] for row in np.flatnonzero(weights)), np.zeros(flows[:, 0].shape))


def _flows(totals: pd.DataFrame, rows: np.ndarray, inputs: Inputs, ages: AgeGrid) -> Floats:
    """Return the gains, losses and rates of leaving of some rows of totals, by region and row."""
    flows = totals.iloc[rows.ravel()]
    gains, losses = gains_and_losses(inputs["migration"], flows[FLOW], ages)
    rates = ratio(losses, _at_risk(flows, inputs, ages))
    return np.stack([gains, losses, rates], axis=1).reshape(*rows.shape, 3, *gains.shape[1:])


def _middles(flows: pd.DataFrame) -> pd.Series:
    """A year's flow goes with that year's count, and a longer one with the middle of its dates."""
    is_long = flows["date_to"] - flows["date_from"] > 1 + _NEAR_A_COUNT / 2
    return ((flows["date_from"] + flows["date_to"]) / 2).where(is_long, flows["year"] + 0.5)


def _counted(inputs: Inputs) -> pd.DataFrame:
    counted = with_both_sexes(inputs)[REGION_YEAR]
    return counted.assign(date=counted["year"] + 0.5)


def _last_counts(inputs: Inputs, keys: pd.DataFrame) -> Floats:
    return look_up(keys[["region"]], _counted(inputs).drop_duplicates("region", keep="last"), "date")


def _at_risk(flows: pd.DataFrame, inputs: Inputs, ages: AgeGrid) -> Floats:
    """Return the persons at the middle of each flow's time, on a line between the counts around it."""
    counted, schedules = _counted(inputs), inputs["schedules"]
    earlier, later, share = around(flows[["region"]].assign(date=_middles(flows)), counted)
    used, places = np.unique([earlier, later], return_inverse=True)
    keys = counted.iloc[used][REGION_YEAR]
    counts = list(blocks(schedules[is_among(schedules[REGION_YEAR], keys)], REGION_YEAR, ["women", "men"]))
    persons = by_sex(*(gathered(keys, counts, name, ages) for name in ("women", "men")))
    return persons[places[0]] + share[:, None, None] * (persons[places[1]] - persons[places[0]])
