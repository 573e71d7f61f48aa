"""The migrants of regions that are made of others."""

import numpy as np
import pandas as pd

from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, encode_keys, is_among
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, OPEN
from popmomentum.stages.common.denominators import Population
from popmomentum.stages.common.groups import (
    RegionGroups,
    drop_published_groups,
    join_names,
    relabel_as_groups,
)
from popmomentum.stages.migration.flow_accounts import age_ends, direction_signs

_FLOW = [*REGION_YEAR, "flow", "direction", "scope", "measure"]
_SERIES = [*_FLOW, "sex"]


def add_group_flows(
    rows: pd.DataFrame,
    groups: RegionGroups,
    population: Population,
    notes: Notes,
    border_moves: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Return the rows with each group's beside them or in their place. Migrants add up, and rates average.

    `border_moves` is given with yearly migrants, and not with rates. It has the moves over the groups'
    borders, where known, which stand for the members' internal flows.
    """
    source = rows
    for members in groups.iter_member_tables():
        parts = drop_published_groups(relabel_as_groups(rows, members), source, notes)
        if border_moves is not None:
            is_replaced = (parts["scope"] == "internal") & is_among(parts[REGION_YEAR], border_moves)
            parts = _cut_to_shared_periods(parts[~is_replaced].assign(measure="migrants"))
            _warn_of_missing_members(parts, members, notes)
        if len(parts):
            combined = _combine_members(_coarsen_to_shared_cells(parts, notes), population)
            rows = stack([rows, combined[rows.columns]])
    if border_moves is not None:
        group_moves = border_moves[border_moves["region"].isin(groups.names)]
        if len(group_moves):
            rows = stack([rows, group_moves])
    return groups.drop_replaced(rows)


def sum_over_partners(moves: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the sums of moves that differ only by their partner, the region at their other end."""
    if moves.empty:
        return moves
    return _sum_cells(_coarsen_to_shared_cells(_sum_cells(moves), notes)).assign(partner="")


def reduce_internal_flows_to_net(table: pd.DataFrame, region_years: pd.DataFrame) -> pd.DataFrame:
    """Return a table of flows with the internal ones of some region-years replaced by their balance."""
    if table.empty or region_years.empty:
        return table
    is_chosen = (table["scope"] == "internal") & is_among(table[REGION_YEAR], region_years)
    rows = table[is_chosen]
    rows = rows.assign(
        migrants=rows["migrants"] * direction_signs(rows), flow="net internal migration", direction="net"
    )
    cells = rows.groupby([name for name in (*REGION_YEAR, "sex", "age") if name in rows], observed=True)
    balance = cells.first().assign(migrants=cells["migrants"].sum())
    if "modelled" in rows:
        balance["modelled"] = cells["modelled"].any()
    return stack([table[~is_chosen], balance.reset_index()])


def _cut_to_shared_periods(parts: pd.DataFrame) -> pd.DataFrame:
    """Return members' migrants a year, with each period cut where another member's starts or ends."""
    if parts.empty or (parts["period"] == 1).all():
        return parts
    flow_columns = ["region", "flow", "direction", "scope"]
    period_columns = [*flow_columns, "year", "period"]
    periods = parts[period_columns].drop_duplicates()
    ends = periods.assign(year=periods["year"] + periods["period"])
    # A piece runs from one cut (`since`) to the next (`until`).
    cuts = pd.concat([periods, ends])[[*flow_columns, "year"]].drop_duplicates().sort_values("year")
    cuts["until"] = cuts.groupby(flow_columns, observed=True)["year"].shift(-1)
    pieces = periods.merge(cuts.rename(columns={"year": "since"}), on=flow_columns)
    pieces = pieces[pieces["since"].between(pieces["year"], pieces["year"] + pieces["period"] - 1)]
    rows = parts.merge(pieces, on=period_columns)
    # Where a member's own periods overlap, the one that starts last stands.
    latest = rows.groupby([*flow_columns, "member", "since"], observed=True)["year"].transform("max")
    rows = rows[rows["year"] == latest]
    rows = rows.assign(
        begins=rows["begins"] + (rows["since"] - rows["year"]),
        ends=rows["ends"] - (rows["year"] + rows["period"] - rows["until"]),
        year=rows["since"].astype(parts["year"].dtype),
        period=(rows["until"] - rows["since"]).astype(int),
    )
    return rows.drop(columns=["since", "until"])


def _warn_of_missing_members(parts: pd.DataFrame, members: pd.DataFrame, notes: Notes) -> None:
    """Warn of each flow that only some of a group's members have."""
    present = parts[[*_FLOW, "member"]].drop_duplicates()
    expected = present[_FLOW].drop_duplicates().merge(members, on="region")
    lacking = expected[~is_among(expected, present)].groupby(_FLOW, observed=True)["member"].agg(join_names)
    lacking = lacking.reset_index()
    texts = [
        f'The flow "{row.flow}" counts as 0 for {row.member}, which lack it.' for row in lacking.itertuples()
    ]
    notes.add("warning", texts, lacking)


def _coarsen_to_shared_cells(parts: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return each count labelled with the finest sex and age group that all parts of its flow tell apart."""
    is_count = parts["measure"] == "migrants"
    is_unsexed = is_count & is_among(parts[_FLOW], parts[parts["sex"] == "both"])
    parts = parts.assign(sex=parts["sex"].astype("str").mask(is_unsexed, "both"))
    is_ageless = is_count & is_among(parts[_SERIES], parts[parts["age"] == ALL_AGES])
    text = "A flow of which some parts have no ages is added up without ages."
    notes.add("assumption", text, parts[is_ageless & (parts["age"] != ALL_AGES)])
    parts.loc[is_ageless, ["age", "width"]] = ALL_AGES, OPEN

    has_age = is_count & (parts["age"] >= 0)
    if not has_age.any():
        return parts
    return pd.concat([parts[~has_age], _merge_overlapping_ages(parts[has_age])])


def _merge_overlapping_ages(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with the overlapping age groups of each series widened to their union."""
    rows = rows.sort_values([*_SERIES, "age"])
    rows["end"] = age_ends(rows)
    series = [rows[name] for name in _SERIES]
    # A group starts wherever no younger row reaches past the age.
    highest_end = rows["end"].groupby(series, observed=True).cummax()
    end_of_younger = highest_end.groupby(series, observed=True).shift()
    starts_group = ~(end_of_younger > rows["age"])
    age_groups = rows.groupby(starts_group.cumsum())
    age, end = age_groups["age"].transform("min"), age_groups["end"].transform("max")
    width = (end - age).replace(np.inf, OPEN).astype(rows["width"].dtype)
    return rows.assign(age=age, width=width).drop(columns="end")


def _combine_members(parts: pd.DataFrame, population: Population) -> pd.DataFrame:
    """Return the sums of the members' migrants, and the means of their rates, weighted by population."""
    is_rate = (parts["measure"] != "migrants").to_numpy()
    weight = np.ones(len(parts))
    weight[is_rate] = np.nan_to_num(population.total(parts.assign(region=parts["member"])[is_rate]), nan=1)
    sums = _sum_cells(parts.assign(value=parts["value"] * weight, weight=weight))
    return sums.assign(value=sums["value"] / sums["weight"].where(sums["measure"] != "migrants", 1))


def _sum_cells(rows: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each series and age group, with the sums of `value` and any `weight`.

    It has the traits of all its rows, and the other columns of the first.
    """
    _, firsts, cells = np.unique(
        encode_keys(rows, [*_SERIES, "age", "width"]), return_index=True, return_inverse=True
    )
    traits = np.zeros(len(firsts), dtype=np.uint16)
    np.bitwise_or.at(traits, cells, rows["traits"].to_numpy(dtype=np.uint16))
    sums = {name: np.bincount(cells, rows[name]) for name in ("value", "weight") if name in rows}
    return rows.iloc[firsts].assign(**sums, traits=traits).reset_index(drop=True)
