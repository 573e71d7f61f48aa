"""The stationary population equivalent, and what births and each flow of migrants add to it."""

import numpy as np
import pandas as pd

from popmomentum.config.dataset import Dataset
from popmomentum.demography import spe
from popmomentum.demography.ages import Floats, ratio
from popmomentum.demography.schedules import Schedules
from popmomentum.frames.blocks import Inputs, Tables, stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.stages.common.batches import schedule_batches
from popmomentum.stages.migration.flow_accounts import FLOW, SCOPE, signs
from popmomentum.stages.migration.net_migrants import are_arrivals, arrival_shares

_NO_FLOWS = "The migration source has no usable flows for it."


def run(inputs: Inputs, settings: Dataset, notes: Notes) -> Tables:
    accounts = stack(_opened(keys, given, inputs) for keys, given in schedule_batches(inputs))
    if accounts.empty:
        return dict.fromkeys(("spe", "spe_flows", "spe_scopes"), accounts)
    flows = _flows(inputs["migration"], accounts) if "migration" in inputs else None
    accounts = close_accounts(accounts, flows)
    modelled = accounts["replacement_in_migration"].notna() & (accounts["arrival_ages"] == "model")
    notes.add("assumption", "Replacement in-migration rests on a model pattern of ages.", accounts[modelled])
    if flows is None:
        notes.add("assumption", "With no migration source, the populations are taken as closed.")
        return {"spe": accounts, "spe_flows": pd.DataFrame(), "spe_scopes": pd.DataFrame()}
    notes.add(
        "warning", f"{_NO_FLOWS} Its SPE has the births side only.", accounts[accounts["total_effect"].isna()]
    )
    return {
        "spe": accounts,
        "spe_flows": _relative(flows, accounts, "effect"),
        "spe_scopes": subtotals(flows, accounts),
    }


def _opened(keys: pd.DataFrame, given: Schedules, inputs: Inputs) -> pd.DataFrame:
    shares, origin, are_own = arrival_shares(keys, given, inputs)
    return keys.assign(
        population=given.population,
        spe=spe.stationary_equivalent(given.women, given),
        mean_age_childbearing=given.mean_age_childbearing,
        generations=spe.generations(given),
        births=given.births,
        replacement_births=given.births / given.nrr,
        sex_ratio=given.sex_ratio,
        arrival_ages=origin,
        effect_of_stand_in=np.where(are_own, np.nan, spe.stationary_equivalent(shares[:, 0], given)),
    )


def _flows(rows: pd.DataFrame, accounts: pd.DataFrame) -> pd.DataFrame:
    how = {
        "migrants": "sum",
        "daughters": "sum",
        **dict.fromkeys(("scope", "tfr", "modelled", "derived", "source_total"), "first"),
    }
    rows = rows[is_among(rows[REGION_YEAR], accounts)]
    rows = rows.assign(daughters=rows["migrants"] * rows["reproductive_value"])
    flows = rows.groupby(FLOW, observed=True).agg(how).reset_index()
    generations = look_up(flows[REGION_YEAR], accounts, "generations")
    return flows.assign(effect=signs(flows) * generations * flows["daughters"])


def close_accounts(accounts: pd.DataFrame, flows: pd.DataFrame | None) -> pd.DataFrame:
    """The effects, and the arrivals or births that would cancel them. No flows means closed."""
    births, generations, sex_ratio = (
        accounts[name].to_numpy() for name in ("births", "generations", "sex_ratio")
    )
    migration = arrivals_effect = net = arrivals = gross = np.zeros(len(accounts))
    if flows is not None:
        arriving, is_in = are_arrivals(flows), flows["direction"] == "in"
        migration, arrivals_effect = (
            _sums(flows, flows["effect"] * each, accounts) for each in (1, arriving)
        )
        net, arrivals, gross = (
            _sums(flows, flows["migrants"] * each, accounts) for each in (signs(flows), arriving, is_in)
        )
    stand_in = np.asarray(accounts.get("effect_of_stand_in", np.nan))
    effect_of_one = np.where(np.isnan(stand_in), ratio(arrivals_effect, arrivals), stand_in)
    births_effect = spe.births_effect(
        births, accounts["replacement_births"].to_numpy(), generations, sex_ratio
    )
    total = births_effect + migration
    needed = spe.replacement_in_migration(arrivals, effect_of_one, total)
    filling = spe.fill_the_gap_births(births, total, generations, sex_ratio)
    is_unbounded = np.isnan(needed) | (needed > accounts["population"].to_numpy())
    reasons = {
        _NO_FLOWS: np.isnan(total),
        "Its arrivals have no children, so no number of them is enough.": np.isnan(needed),
        "It would need more arrivals in a year than it has people.": is_unbounded,
        "No arrivals are needed: the SPE grows without them.": needed < 0,
    }
    remark = np.select(list(reasons.values()), list(reasons), "").astype(object)
    needed = np.where(is_unbounded | (needed < 0), np.nan, np.abs(needed))
    remark[filling < 0] += " No births are needed: migration alone makes the SPE grow."
    accounts = accounts.assign(
        ratio=accounts["spe"] / accounts["population"],
        births_effect=births_effect,
        migration_effect=migration,
        total_effect=total,
        arrivals=np.maximum(arrivals, 0),
        replacement_in_migration=needed,
        replacement_net_migration=net + needed - arrivals,
        arrivals_basis=np.select([gross > 0, arrivals > 0], ["gross", "net"], "none"),
        fill_the_gap_births=np.where(filling < 0, np.nan, filling),
        remark=pd.Series(remark, accounts.index).str.strip(),
    )
    return _relative(accounts, accounts, "births_effect", "migration_effect", "total_effect")


def subtotals(flows: pd.DataFrame, accounts: pd.DataFrame) -> pd.DataFrame:
    is_in, is_out = flows["direction"] == "in", flows["direction"] == "out"
    sides = flows[SCOPE].assign(
        arrivals=flows["migrants"] * is_in,
        departures=flows["migrants"] * is_out,
        net_migrants=flows["migrants"] * signs(flows),
        arrivals_effect=flows["effect"] * is_in,
        departures_effect=flows["effect"] * is_out,
        net_effect=flows["effect"],
    )
    sums = pd.concat([sides, sides.assign(scope="all")]).groupby(SCOPE, observed=True).sum().reset_index()
    return _relative(sums, accounts, "arrivals_effect", "departures_effect", "net_effect")


def _sums(flows: pd.DataFrame, values: pd.Series, accounts: pd.DataFrame) -> Floats:
    sums = flows.assign(sum=values).groupby(REGION_YEAR, observed=True)["sum"].sum().reset_index()
    return look_up(accounts[REGION_YEAR], sums, "sum")


def _relative(rows: pd.DataFrame, accounts: pd.DataFrame, *effects: str) -> pd.DataFrame:
    size = look_up(rows[REGION_YEAR], accounts, "spe")
    return rows.assign(**{f"relative_{name}": rows[name] / size for name in effects})
