"""The balance between each of a region's counts and the next, by which the sources check each other."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.frames.blocks import Inputs, Tables
from popmomentum.frames.notes import Notes
from popmomentum.stages.migration.cohort_accounts import CohortAccounts
from popmomentum.stages.migration.count_intervals import Counts, keys_at
from popmomentum.stages.migration.event_totals import KNOWN_ENOUGH, with_known_events
from popmomentum.stages.migration.flow_accounts import signs
from popmomentum.stages.migration.flow_history import mean_between

_LARGEST_USUAL_RESIDUAL = 0.002  # of the population, a year
_CHANCE = 3  # standard deviations of the events, which rates and rounded counts do not give exactly


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    if inputs["population"].empty:
        return {"components_of_change": pd.DataFrame()}
    counts = Counts(inputs)
    rows = counts.intervals()
    if rows.empty:
        return {"components_of_change": rows}
    rows = with_known_events(rows, inputs).assign(interpolated=False, doubt="")
    if "schedule_constants" in inputs:
        rows = CohortAccounts(inputs, counts).with_events(rows)
    rows = _with_migrants(rows, inputs)
    for name in ("births", "deaths", "net_migrants"):
        rows[name] *= rows["years"]
    rows["implied_net_migrants"] = rows["end"] - rows["start"] - rows["births"] + rows["deaths"]
    rows["residual"] = rows["implied_net_migrants"] - rows["net_migrants"]
    rows["remark"] = ""
    for name, words in (("births", "births"), ("deaths", "deaths"), ("net_migrants", "migrants")):
        rows.loc[rows[name].isna(), "remark"] += f" Its {words} are not known for the whole interval."
    _warn(rows, "migration_totals" in inputs, notes)
    return {"components_of_change": rows.assign(remark=rows["remark"].str.strip())}


def _with_migrants(rows: pd.DataFrame, inputs: Inputs) -> pd.DataFrame:
    """Return the intervals with their net migrants a year; NaN unless every flow is known in both ways."""
    if "migration_totals" not in inputs:
        return rows.assign(net_migrants=np.nan, derived=False)
    flows = inputs["migration_totals"].query("not repeated")
    parts, known = mean_between(flows, rows)
    used = flows.iloc[parts["row"]].assign(interval=parts["interval"].array, weight=parts["weight"].array)
    used = used[used["weight"] > 1e-6]
    used = used.assign(
        net=used["migrants"] * signs(used) * used["weight"],
        derived=used["derived"] & ~used["source_total"],
        has_arrivals=used["direction"] == "in",
        has_departures=used["direction"] == "out",
    )
    ways = used.groupby(["interval", "scope"], observed=True)[["has_arrivals", "has_departures"]].any()
    is_one_sided = (ways["has_arrivals"] != ways["has_departures"]).groupby("interval").any()
    sums = used.groupby("interval").agg({"net": "sum", "derived": "any"})
    net = sums["net"].mask(is_one_sided).reindex(rows.index)
    return rows.assign(
        net_migrants=net.where(known >= KNOWN_ENOUGH),
        derived=sums["derived"].reindex(rows.index, fill_value=False),
    )


def _warn(rows: pd.DataFrame, has_migration: bool, notes: Notes) -> None:
    """With no migration at all a population is taken as closed, which its counts must then bear out."""
    gap = rows["residual"] if has_migration else rows["implied_net_migrants"]
    person_years = (rows["start"] + rows["end"]) / 2 * rows["years"]
    chance = _CHANCE * np.sqrt(rows["births"] + rows["deaths"])
    # A year's chance in the rates is repeated in every year that borrows them.
    chance *= np.where(rows["interpolated"], np.sqrt(np.maximum(rows["years"] / 2, 1)), 1)
    is_large = gap.abs() > _LARGEST_USUAL_RESIDUAL * person_years + chance
    most = f"over {_LARGEST_USUAL_RESIDUAL:.1%} of the population a year"
    text = (
        f"It is taken as closed, but between its counts components_of_change leaves {most} to migrants or "
        "to errors."
    )
    if has_migration:
        text = (
            "Its births, deaths and migrants do not lead from one count to the next: the residual in "
            f"components_of_change is {most}. A count, a flow or the events are wrong or incomplete."
        )
    doubted = rows[rows["doubt"] != ""]
    for end in ("year_from", "year_to"):
        notes.add("warning", text, keys_at(rows[is_large], end))
        texts = "The births and deaths between its counts are in doubt." + doubted["doubt"]
        notes.add("warning", texts, keys_at(doubted, end))
