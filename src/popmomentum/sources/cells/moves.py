"""Migrants by origin and destination, which stand under both."""

import pandas as pd

from popmomentum.frames.keys import is_among
from popmomentum.frames.observations import MOVES
from popmomentum.sources.cells.defaults import Remarks

_ONE_END = "the origin, the destination or the region is blank"


def is_stay(cells: pd.DataFrame) -> pd.Series:
    """Return whether each cell is on a matrix's diagonal."""
    partner = cells["partner"]
    if len(partner.cat.categories) == 1:
        return pd.Series(False, cells.index)
    return (partner != "") & (partner.cat.set_categories(cells["region"].cat.categories) == cells["region"])


def put_moves_at_both_ends(cells: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Return the cells with each count of moves twice: out of its origin, and into its destination."""
    if (cells["partner"] == "").all():
        return cells
    moves, others = (cells[(cells["partner"] != "") == is_move] for is_move in (True, False))
    turned = moves.assign(region=moves["partner"], partner=moves["region"], direction="in", code="")
    both = pd.concat([moves, turned])
    # A table goes on listing a region that has ceased to exist, with no values.
    known = both[both["value"].notna() | both["bad"] | (both["problem"] != "")]
    exists = is_among(both[["region", "year"]], known)
    for name in both.loc[~exists, "region"].unique():
        remarks["note", f"In some years it has no moves to or from {name}, which is then left out."] = None
    exists &= is_among(both[["partner", "year"]], known.assign(partner=known["region"]))
    kept = both[exists & ((both["direction"] == "out") | (both["measure"] == "migrants"))]
    return pd.concat([kept, others]).astype(
        dict.fromkeys(("region", "partner", "direction", "code"), "category")
    )


def require_both_ends(cells: pd.DataFrame) -> pd.DataFrame:
    """Return the cells, with a problem for each that has neither a region nor both ends of a move."""
    if len(cells["partner"].cat.categories) == 1:
        return cells
    lacks = (cells["region"] == "") | ((cells["flow"] == MOVES) & (cells["partner"] == ""))
    problem = cells["problem"].cat.add_categories(_ONE_END)
    return cells.assign(problem=problem.mask(lacks & (problem == ""), _ONE_END))
