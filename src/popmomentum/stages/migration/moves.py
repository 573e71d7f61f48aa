"""Moves between regions, as each region's arrivals and departures.

A move is a row with a `partner`, the region at its other end.
"""

import numpy as np
import pandas as pd

from popmomentum.errors import InputError
from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, Trait, has_trait
from popmomentum.stages.common.groups import RegionGroups
from popmomentum.stages.migration.group_flows import sum_over_partners

_REGION_YEAR_DIRECTION = [*REGION_YEAR, "direction"]
_AGREED_WITHIN = 0.01  # as a share of a flow's stated total


def extract_moves(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the counts of migrants that have a partner, less the pairs of regions with no values at all."""
    moves = rows[rows["partner"] != ""]
    rates = moves[moves["measure"] == "migration_rate"]
    if len(rates):
        row = rates.iloc[0]
        raise InputError(
            f"{row.file}: moves from {row.region} to {row.partner} are rates. Give them as persons."
        )
    moves = moves[moves["measure"] == "migrants"]
    if moves["value"].notna().all():
        return moves
    pair = [*_REGION_YEAR_DIRECTION, "partner"]
    has_values = is_among(moves[pair], moves[moves["value"].notna() | has_trait(moves, Trait.INVALID)])
    blank = moves[~has_values & is_among(moves[REGION_YEAR], moves[has_values])].drop_duplicates(pair)
    texts = [f"Moves to or from {partner} have no values, and count as 0." for partner in blank["partner"]]
    notes.add("warning", texts, blank)
    return moves[has_values]


def fold_moves_into_flows(
    rows: pd.DataFrame, groups: RegionGroups, notes: Notes
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows with moves summed over their partners, and the moves across each group's border."""
    moves, others = extract_moves(rows, notes), rows[rows["partner"] == ""]
    if moves.empty:
        return others, moves
    border_moves = moves[:0]
    if groups.names:
        border_moves = _sum_border_moves(moves, groups, notes)
    return _join_moves_to_flows(sum_over_partners(moves, notes), others, notes), border_moves


def _sum_border_moves(moves: pd.DataFrame, groups: RegionGroups, notes: Notes) -> pd.DataFrame:
    """Return each group's arrivals and departures, in which moves between its members count as 0."""
    members = groups.expanded_members
    member_moves = moves[moves["region"].isin(members["member"])]
    member_moves = member_moves.astype({"region": "str"}).rename(columns={"region": "member"})
    group_moves = members.merge(member_moves, on="member")
    is_inside = is_among(group_moves[["region", "partner"]], members.rename(columns={"member": "partner"}))
    group_moves = group_moves.assign(value=group_moves["value"].mask(is_inside, 0))
    return sum_over_partners(group_moves.drop(columns="member"), notes)


def _join_moves_to_flows(moves: pd.DataFrame, flows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Return the rows of other flows and the summed moves together.

    Where both count a region's internal arrivals or departures, the moves are kept, unless only the flows
    have ages.
    """
    keys = _REGION_YEAR_DIRECTION
    is_internal = flows["scope"] == "internal"
    gross = flows[is_internal & (flows["direction"] != "net") & (flows["measure"] == "migrants")]
    gross = gross[is_among(gross[keys], moves)].dropna(subset="value")
    if gross.empty:
        return stack([flows, moves])
    _warn_of_disagreement(moves, gross, notes)
    moves_have_ages = is_among(gross[keys], moves[moves["age"] != ALL_AGES])
    preferred = gross[(gross["age"] != ALL_AGES) & ~moves_have_ages]
    is_replaced = is_internal & is_among(flows[keys], gross) & ~is_among(flows[keys], preferred)
    return stack([flows[~is_replaced], moves[~is_among(moves[keys], preferred)]])


def _warn_of_disagreement(moves: pd.DataFrame, gross: pd.DataFrame, notes: Notes) -> None:
    """Note the internal flows that are also given as moves, and warn where the two sums differ."""
    keys = _REGION_YEAR_DIRECTION
    flow_sums = gross.groupby(keys, observed=True)["value"].sum().reset_index()
    move_sums = moves.groupby(keys, observed=True)["value"].sum().reset_index()
    text = "Its internal migrants are given both in total and by origin and destination"
    notes.add("note", f"{text}, and are counted once.", flow_sums)
    agrees = np.isclose(look_up(flow_sums[keys], move_sums, "value"), flow_sums["value"], rtol=_AGREED_WITHIN)
    notes.add("warning", f"{text}, and the two differ by over {_AGREED_WITHIN:.0%}.", flow_sums[~agrees])
