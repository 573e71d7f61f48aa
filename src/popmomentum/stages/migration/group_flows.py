"""The migrants of regions that are made of others."""

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, is_among, series_ids
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import Groups, as_groups, listed, without_published
from popmomentum.stages.migration.flow_accounts import age_ends, signs

_FLOW = [*REGION_YEAR, "flow", "direction", "scope", "measure"]
_SERIES = [*_FLOW, "sex"]


def with_groups(
    rows: pd.DataFrame,
    groups: Groups,
    population: Population,
    notes: Notes,
    across: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """The rows, with each group's beside them or in their place. Migrants add up, and their rates average.

    `across` has the moves over the groups' borders, where known. They stand for the members' internal flows.
    """
    source = rows
    for members in groups.rounds():
        parts = without_published(as_groups(rows, members), source, notes)
        if across is not None:
            parts = parts[~((parts["scope"] == "internal") & is_among(parts[REGION_YEAR], across))]
            parts = _on_shared_periods(parts.assign(measure="migrants"))
            _warn_of_lacking(parts, members, notes)
        if len(parts):
            rows = stack([rows, _added(_on_shared_groups(parts, notes), population)[rows.columns]])
    if across is not None and len(across := across[across["region"].isin(groups.names)]):
        rows = stack([rows, across])
    return groups.without_replaced(rows)


def added_up(moves: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Counts that differ only by their partner, as one."""
    return _summed(_on_shared_groups(_summed(moves), notes)).assign(partner="") if len(moves) else moves


def netted(table: pd.DataFrame, where: pd.DataFrame) -> pd.DataFrame:
    """A table of flows with the internal ones of some region-years as their balance."""
    if table.empty or where.empty:
        return table
    is_chosen = (table["scope"] == "internal") & is_among(table[REGION_YEAR], where)
    rows = table[is_chosen]
    rows = rows.assign(
        migrants=rows["migrants"] * signs(rows), flow="net internal migration", direction="net"
    )
    cells = rows.groupby([name for name in (*REGION_YEAR, "sex", "age") if name in rows], observed=True)
    balance = cells.first().assign(migrants=cells["migrants"].sum())
    if "modelled" in rows:
        balance["modelled"] = cells["modelled"].any()
    return stack([table[~is_chosen], balance.reset_index()])


def _on_shared_periods(parts: pd.DataFrame) -> pd.DataFrame:
    """Return members' migrants a year, with each period cut where another member's starts or ends."""
    if parts.empty or (parts["period"] == 1).all():
        return parts
    flow, spans = ["region", "flow", "direction", "scope"], ["year", "period"]
    periods = parts[[*flow, *spans]].drop_duplicates()
    ends = periods.assign(year=periods["year"] + periods["period"])
    cuts = pd.concat([periods, ends])[[*flow, "year"]].drop_duplicates().sort_values("year")
    cuts["until"] = cuts.groupby(flow, observed=True)["year"].shift(-1)
    pieces = periods.merge(cuts.rename(columns={"year": "since"}), on=flow)
    pieces = pieces[pieces["since"].between(pieces["year"], pieces["year"] + pieces["period"] - 1)]
    rows = parts.merge(pieces, on=[*flow, *spans])
    # Where a member's own periods overlap, the one that starts last stands.
    latest = rows.groupby([*flow, "member", "since"], observed=True)["year"].transform("max")
    rows = rows[rows["year"] == latest]
    rows = rows.assign(
        begins=rows["begins"] + (rows["since"] - rows["year"]),
        ends=rows["ends"] - (rows["year"] + rows["period"] - rows["until"]),
        year=rows["since"].astype(parts["year"].dtype),
        period=(rows["until"] - rows["since"]).astype(int),
    )
    return rows.drop(columns=["since", "until"])


def _warn_of_lacking(parts: pd.DataFrame, members: pd.DataFrame, notes: Notes) -> None:
    given = parts[[*_FLOW, "member"]].drop_duplicates()
    expected = given[_FLOW].drop_duplicates().merge(members, on="region")
    lacking = expected[~is_among(expected, given)].groupby(_FLOW, observed=True)["member"].agg(listed)
    texts = [f'The flow "{key[2]}" counts as 0 for {names}, which lack it.' for key, names in lacking.items()]
    notes.add("warning", texts, lacking.reset_index())


def _on_shared_groups(parts: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Each row in the finest sex and age group that all the members with its flow tell apart."""
    is_count = parts["measure"] == "migrants"
    unsexed = is_count & is_among(parts[_FLOW], parts[parts["sex"] == "both"])
    parts = parts.assign(sex=parts["sex"].astype("str").mask(unsexed, "both"))
    ageless = is_count & is_among(parts[_SERIES], parts[parts["age"] == ALL_AGES])
    text = "A flow of which some parts have no ages is added up without ages."
    notes.add("assumption", text, parts[ageless & (parts["age"] != ALL_AGES)])
    parts.loc[ageless, ["age", "width"]] = ALL_AGES, OPEN

    is_aged = is_count & (parts["age"] >= 0)
    if not is_aged.any():
        return parts
    aged = parts[is_aged].sort_values([*_SERIES, "age"])
    aged["end"] = age_ends(aged)
    series = [aged[name] for name in _SERIES]
    # A group starts wherever no younger row reaches past the age.
    reached = aged["end"].groupby(series, observed=True).cummax().groupby(series, observed=True).shift()
    groups = aged.groupby((~(reached > aged["age"])).cumsum())
    age, end = groups["age"].transform("min"), groups["end"].transform("max")
    aged = aged.assign(age=age, width=(end - age).replace(np.inf, OPEN).astype(parts["width"].dtype))
    return pd.concat([parts[~is_aged], aged.drop(columns="end")])


def _added(parts: pd.DataFrame, population: Population) -> pd.DataFrame:
    is_rate = (parts["measure"] != "migrants").to_numpy()
    weight = np.ones(len(parts))
    weight[is_rate] = np.nan_to_num(population.total(parts.assign(region=parts["member"])[is_rate]), nan=1)
    added = _summed(parts.assign(value=parts["value"] * weight, weight=weight))
    return added.assign(value=added["value"] / added["weight"].where(added["measure"] != "migrants", 1))


def _summed(rows: pd.DataFrame) -> pd.DataFrame:
    _, firsts, cells = np.unique(
        series_ids(rows, [*_SERIES, "age", "width"]), return_index=True, return_inverse=True
    )
    traits = np.zeros(len(firsts), dtype=np.uint16)
    np.bitwise_or.at(traits, cells, rows["traits"].to_numpy(dtype=np.uint16))
    sums = {name: np.bincount(cells, rows[name]) for name in ("value", "weight") if name in rows}
    return rows.iloc[firsts].assign(**sums, traits=traits).reset_index(drop=True)
