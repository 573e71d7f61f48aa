"""The balance between each of a region's counts and the next, by which the sources check each other."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.frames.notes import Notes
from popmomentum.stages.migration.cohort_accounts import CohortAccounts
from popmomentum.stages.migration.count_intervals import Counts, get_region_years
from popmomentum.stages.migration.event_totals import LEAST_SHARE_KNOWN, add_known_events
from popmomentum.stages.migration.flow_accounts import direction_signs
from popmomentum.stages.migration.flow_history import weigh_flows_in_intervals

_LARGEST_USUAL_RESIDUAL = 0.002  # of the population, a year
_CHANCE = 3  # standard deviations of the events, which rates and rounded counts do not give exactly
_LEAST_WEIGHT = 1e-6  # in an interval's mean; a row with less only borders on the interval


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    if inputs["population"].empty:
        return {"components_of_change": pd.DataFrame()}
    counts = Counts(inputs)
    rows = counts.list_intervals()
    if rows.empty:
        return {"components_of_change": rows}
    rows = add_known_events(rows, inputs).assign(interpolated=False, doubt="")
    if "schedule_constants" in inputs:
        rows = CohortAccounts(inputs, counts).fill_events(rows)
    rows = _add_net_migrants(rows, inputs)
    # From a year's mean to the whole interval.
    for name in ("births", "deaths", "net_migrants"):
        rows[name] *= rows["years"]
    rows["implied_net_migrants"] = rows["end"] - rows["start"] - rows["births"] + rows["deaths"]
    rows["residual"] = rows["implied_net_migrants"] - rows["net_migrants"]
    rows["remark"] = ""
    for name, words in (("births", "births"), ("deaths", "deaths"), ("net_migrants", "migrants")):
        rows.loc[rows[name].isna(), "remark"] += f" Its {words} are not known for the whole interval."
    _warn_of_residuals(rows, "migration_totals" in inputs, notes)
    return {"components_of_change": rows.assign(remark=rows["remark"].str.strip())}


def _add_net_migrants(rows: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Return the intervals with their net migrants a year; NaN unless every flow is known, in and out."""
    if "migration_totals" not in inputs:
        return rows.assign(net_migrants=np.nan, derived=False)
    flows = inputs["migration_totals"].query("not repeated")
    weights, share_known = weigh_flows_in_intervals(flows, rows)
    used = flows.iloc[weights["row"]].assign(
        interval=weights["interval"].array, weight=weights["weight"].array
    )
    used = used[used["weight"] > _LEAST_WEIGHT]
    used = used.assign(
        net=used["migrants"] * direction_signs(used) * used["weight"],
        derived=used["derived"] & ~used["source_total"],
        has_arrivals=used["direction"] == "in",
        has_departures=used["direction"] == "out",
    )
    directions = used.groupby(["interval", "scope"], observed=True)[["has_arrivals", "has_departures"]].any()
    is_one_sided = (directions["has_arrivals"] != directions["has_departures"]).groupby("interval").any()
    sums = used.groupby("interval").agg({"net": "sum", "derived": "any"})
    net = sums["net"].mask(is_one_sided).reindex(rows.index)
    return rows.assign(
        net_migrants=net.where(share_known >= LEAST_SHARE_KNOWN),
        derived=sums["derived"].reindex(rows.index, fill_value=False),
    )


def _warn_of_residuals(rows: pd.DataFrame, has_migration: bool, notes: Notes) -> None:
    """Warn, under the years of both counts, of intervals that do not balance or whose events are in doubt.

    With no migration at all a population is taken as closed, which its counts must then bear out.
    """
    limit = f"over {_LARGEST_USUAL_RESIDUAL:.1%} of the population a year"
    if has_migration:
        gap = rows["residual"]
        text = (
            "Its births, deaths and migrants do not lead from one count to the next: the residual in "
            f"components_of_change is {limit}. A count, a flow or the events are wrong or incomplete."
        )
    else:
        gap = rows["implied_net_migrants"]
        text = (
            f"It is taken as closed, but between its counts components_of_change leaves {limit} to migrants "
            "or to errors."
        )
    unbalanced = rows[gap.abs() > _largest_usual_residual(rows)]
    doubted = rows[rows["doubt"] != ""]
    doubts = "The births and deaths between its counts are in doubt." + doubted["doubt"]
    for end in ("year_from", "year_to"):
        notes.add("warning", text, get_region_years(unbalanced, end))
        notes.add("warning", doubts, get_region_years(doubted, end))


def _largest_usual_residual(rows: pd.DataFrame) -> pd.Series:
    """Return the persons that each interval may leave unexplained without a warning."""
    person_years = (rows["start"] + rows["end"]) / 2 * rows["years"]
    chance = _CHANCE * np.sqrt(rows["births"] + rows["deaths"])
    # A year's chance in the rates is repeated in every year that borrows them.
    chance *= np.where(rows["interpolated"], np.sqrt(np.maximum(rows["years"] / 2, 1)), 1)
    return _LARGEST_USUAL_RESIDUAL * person_years + chance
