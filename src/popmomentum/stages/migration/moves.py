"""Moves between regions, as each region's arrivals and departures."""

import numpy as np
import pandas as pd

from popmomentum.errors import InputError
from popmomentum.frames.blocks import stack
from popmomentum.frames.keys import REGION_YEAR, is_among, look_up
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import ALL_AGES, Trait, has_trait
from popmomentum.stages.common.groups import Groups
from popmomentum.stages.migration.group_flows import added_up

_WAY = [*REGION_YEAR, "direction"]
_AGREED_WITHIN = 0.01


def moves_of(rows: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """The rows that have a partner, but for pairs of regions with no values at all."""
    moves = rows[rows["partner"] != ""]
    for row in moves[moves["measure"] == "migration_rate"].head(1).itertuples():
        raise InputError(
            f"{row.file}: moves from {row.region} to {row.partner} are rates. Give them as persons."
        )
    moves = moves[moves["measure"] == "migrants"]
    if moves["value"].notna().all():
        return moves
    pair = [*_WAY, "partner"]
    has_values = is_among(moves[pair], moves[moves["value"].notna() | has_trait(moves, Trait.INVALID)])
    blank = moves[~has_values & is_among(moves[REGION_YEAR], moves[has_values])].drop_duplicates(pair)
    texts = [f"Moves to or from {partner} have no values, and count as 0." for partner in blank["partner"]]
    notes.add("warning", texts, blank)
    return moves[has_values]


def without_partners(rows: pd.DataFrame, groups: Groups, notes: Notes) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows with moves summed over the other regions; and the groups' moves across their own borders."""
    moves, others = moves_of(rows, notes), rows[rows["partner"] == ""]
    if moves.empty:
        return others, moves
    across = _across_borders(moves, groups, notes) if groups.names else moves[:0]
    moves = added_up(moves, notes)

    gross = others[
        (others["scope"] == "internal") & (others["direction"] != "net") & (others["measure"] == "migrants")
    ]
    gross = gross[is_among(gross[_WAY], moves)].dropna(subset="value")
    if gross.empty:
        return stack([others, moves]), across
    _warn_of_disagreement(moves, gross, notes)
    # Of two accounts of the same people, the one with ages is kept.
    aged = gross[(gross["age"] != ALL_AGES) & ~is_among(gross[_WAY], moves[moves["age"] != ALL_AGES])]
    is_double = (
        (others["scope"] == "internal") & is_among(others[_WAY], gross) & ~is_among(others[_WAY], aged)
    )
    return stack([others[~is_double], moves[~is_among(moves[_WAY], aged)]]), across


def _across_borders(moves: pd.DataFrame, groups: Groups, notes: Notes) -> pd.DataFrame:
    leaves, own = groups.leaves, moves[moves["region"].isin(groups.leaves["member"])]
    across = leaves.merge(own.astype({"region": "str"}).rename(columns={"region": "member"}), on="member")
    is_inside = is_among(across[["region", "partner"]], leaves.rename(columns={"member": "partner"}))
    return added_up(across.assign(value=across["value"].mask(is_inside, 0)).drop(columns="member"), notes)


def _warn_of_disagreement(moves: pd.DataFrame, gross: pd.DataFrame, notes: Notes) -> None:
    sums, of_moves = (
        each.groupby(_WAY, observed=True)["value"].sum().reset_index() for each in (gross, moves)
    )
    text = "Its internal migrants are given both in total and by origin and destination"
    notes.add("note", f"{text}, and are counted once.", sums)
    differs = ~np.isclose(look_up(sums[_WAY], of_moves, "value"), sums["value"], rtol=_AGREED_WITHIN)
    notes.add("warning", f"{text}, and the two differ by over {_AGREED_WITHIN:.0%}.", sums[differs])
