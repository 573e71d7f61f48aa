"""The stationary population equivalent (SPE), and what births and each flow of migrants add to it.

The SPE is the final size of a population at replacement fertility with no migration. An effect is a change in
it, in persons a year.
"""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography import spe
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.schedules import Schedules
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import batch_schedules
from popmomentum.stages.migration.flow_accounts import FLOW_KEYS, SCOPE_KEYS, direction_signs
from popmomentum.stages.migration.net_migrants import choose_arrival_ages, is_arrival_flow

_NO_FLOWS = "The migration source has no usable flows for it."


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    accounts = stack(_open_accounts(keys, schedules, inputs) for keys, schedules in batch_schedules(inputs))
    if accounts.empty:
        return dict.fromkeys(("spe", "spe_flows", "spe_scopes"), accounts)
    flows = None
    if "migration" in inputs:
        flows = _compute_flow_effects(inputs["migration"], accounts)
    accounts = close_accounts(accounts, flows)
    is_modelled = accounts["replacement_in_migration"].notna() & (accounts["arrival_ages"] == "model")
    text = "Replacement in-migration rests on a model pattern of ages."
    notes.add("assumption", text, accounts[is_modelled])
    if flows is None:
        notes.add("assumption", "With no migration source, the populations are taken as closed.")
        return {"spe": accounts, "spe_flows": pd.DataFrame(), "spe_scopes": pd.DataFrame()}
    text = f"{_NO_FLOWS} Its SPE has the births side only."
    notes.add("warning", text, accounts[accounts["total_effect"].isna()])
    return {
        "spe": accounts,
        "spe_flows": _add_relative_effects(flows, accounts, "effect"),
        "spe_scopes": sum_by_scope(flows, accounts),
    }


def _open_accounts(keys: pd.DataFrame, schedules: Schedules, inputs: Inputs) -> pd.DataFrame:
    """Return each region-year's SPE, with the quantities that its effects are worked out from.

    `effect_of_stand_in` is what one extra arrival adds; NaN where the region's own arrivals tell that.
    """
    arrivals = choose_arrival_ages(keys, schedules, inputs)
    effect_of_one = spe.stationary_equivalent(arrivals.shares[:, 0], schedules)
    return keys.assign(
        population=schedules.population,
        spe=spe.stationary_equivalent(schedules.women, schedules),
        mean_age_childbearing=schedules.mean_age_childbearing,
        generations=spe.number_of_generations(schedules),
        births=schedules.births,
        replacement_births=schedules.births / schedules.nrr,
        sex_ratio=schedules.sex_ratio,
        arrival_ages=arrivals.origin,
        effect_of_stand_in=np.where(arrivals.is_unchanged, np.nan, effect_of_one),
    )


def _compute_flow_effects(migration: pd.DataFrame, accounts: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each flow in the accounts' region-years, with its `effect`."""
    aggregations = {
        "migrants": "sum",
        "daughters": "sum",
        **dict.fromkeys(("scope", "tfr", "modelled", "derived", "source_total"), "first"),
    }
    rows = migration[is_among(migration[REGION_YEAR], accounts)]
    rows = rows.assign(daughters=rows["migrants"] * rows["reproductive_value"])
    flows = rows.groupby(FLOW_KEYS, observed=True).agg(aggregations).reset_index()
    generations = look_up(flows[REGION_YEAR], accounts, "generations")
    return flows.assign(effect=direction_signs(flows) * generations * flows["daughters"])


def close_accounts(accounts: pd.DataFrame, flows: pd.DataFrame | None) -> pd.DataFrame:
    """Return the accounts with their effects, and the arrivals or births that would cancel those.

    If `flows` is None, the populations are taken as closed.
    """
    births = accounts["births"].to_numpy()
    replacement_births = accounts["replacement_births"].to_numpy()
    generations = accounts["generations"].to_numpy()
    sex_ratio = accounts["sex_ratio"].to_numpy()
    sums = _sum_flows(flows, accounts)
    arrivals = sums["arrivals"]
    births_effect = spe.births_effect(births, replacement_births, generations, sex_ratio)
    total_effect = births_effect + sums["effect"]

    stand_in = np.asarray(accounts.get("effect_of_stand_in", np.nan))
    effect_of_one = np.where(np.isnan(stand_in), ratio(sums["arrivals_effect"], arrivals), stand_in)
    arrivals_needed = spe.replacement_in_migration(arrivals, effect_of_one, total_effect)
    births_needed = spe.fill_the_gap_births(births, total_effect, generations, sex_ratio)
    is_unbounded = np.isnan(arrivals_needed) | (arrivals_needed > accounts["population"].to_numpy())
    remarks = _explain_nulls(total_effect, arrivals_needed, is_unbounded, births_needed)
    arrivals_needed = np.where(is_unbounded | (arrivals_needed < 0), np.nan, np.abs(arrivals_needed))
    accounts = accounts.assign(
        ratio=accounts["spe"] / accounts["population"],
        births_effect=births_effect,
        migration_effect=sums["effect"],
        total_effect=total_effect,
        arrivals=np.maximum(arrivals, 0),
        replacement_in_migration=arrivals_needed,
        replacement_net_migration=sums["net_migrants"] + arrivals_needed - arrivals,
        arrivals_basis=np.select([sums["in_migrants"] > 0, arrivals > 0], ["gross", "net"], "none"),
        fill_the_gap_births=np.where(births_needed < 0, np.nan, births_needed),
        remark=pd.Series(remarks, accounts.index).str.strip(),
    )
    return _add_relative_effects(accounts, accounts, "births_effect", "migration_effect", "total_effect")


def _sum_flows(flows: pd.DataFrame | None, accounts: pd.DataFrame) -> dict[str, Floats]:
    """Return sums over each account's flows: NaN where it has none, and 0 if `flows` is None.

    `in_migrants` are the flows in. `arrivals` are the same or, where there are none, the net gains.
    """
    if flows is None:
        names = ("effect", "arrivals_effect", "net_migrants", "arrivals", "in_migrants")
        return dict.fromkeys(names, np.zeros(len(accounts)))
    is_arrival = is_arrival_flow(flows)
    terms = {
        "effect": flows["effect"],
        "arrivals_effect": flows["effect"] * is_arrival,
        "net_migrants": flows["migrants"] * direction_signs(flows),
        "arrivals": flows["migrants"] * is_arrival,
        "in_migrants": flows["migrants"] * (flows["direction"] == "in"),
    }
    sums = flows[REGION_YEAR].assign(**terms).groupby(REGION_YEAR, observed=True).sum().reset_index()
    return {name: look_up(accounts[REGION_YEAR], sums, name) for name in terms}


def _explain_nulls(
    total_effect: Floats, arrivals_needed: Floats, is_unbounded: np.ndarray, births_needed: Floats
) -> np.ndarray:
    """Return why each account lacks replacement in-migration or fill-the-gap births, or else no text."""
    reasons = {
        _NO_FLOWS: np.isnan(total_effect),
        "Its arrivals have no children, so no number of them is enough.": np.isnan(arrivals_needed),
        "It would need more arrivals in a year than it has people.": is_unbounded,
        "No arrivals are needed: the SPE grows without them.": arrivals_needed < 0,
    }
    remarks = np.select(list(reasons.values()), list(reasons), "").astype(object)
    remarks[births_needed < 0] += " No births are needed: migration alone makes the SPE grow."
    return remarks


def sum_by_scope(flows: pd.DataFrame, accounts: pd.DataFrame) -> pd.DataFrame:
    """Return the flows' migrants and effects summed by scope, and over all scopes as the scope "all"."""
    is_in, is_out = flows["direction"] == "in", flows["direction"] == "out"
    sides = flows[SCOPE_KEYS].assign(
        arrivals=flows["migrants"] * is_in,
        departures=flows["migrants"] * is_out,
        net_migrants=flows["migrants"] * direction_signs(flows),
        arrivals_effect=flows["effect"] * is_in,
        departures_effect=flows["effect"] * is_out,
        net_effect=flows["effect"],
    )
    sums = (
        pd.concat([sides, sides.assign(scope="all")]).groupby(SCOPE_KEYS, observed=True).sum().reset_index()
    )
    return _add_relative_effects(sums, accounts, "arrivals_effect", "departures_effect", "net_effect")


def _add_relative_effects(rows: pd.DataFrame, accounts: pd.DataFrame, *effects: str) -> pd.DataFrame:
    """Return the rows with some of their effects also as a fraction of the SPE, named `relative_...`."""
    size = look_up(rows[REGION_YEAR], accounts, "spe")
    return rows.assign(**{f"relative_{name}": rows[name] / size for name in effects})
