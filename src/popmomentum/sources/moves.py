"""Migrants by origin and destination, which stand under both."""

import pandas as pd

from popmomentum.frames.keys import is_among
from popmomentum.sources.meanings import Remarks


def is_stay(cells: pd.DataFrame) -> pd.Series:
    """A matrix's diagonal."""
    partner = cells["partner"]
    if len(partner.cat.categories) == 1:
        return pd.Series(False, cells.index)
    return (partner != "") & (partner.cat.set_categories(cells["region"].cat.categories) == cells["region"])


def at_both_ends(cells: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    if (cells["partner"] == "").all():
        return cells
    turned = cells.assign(region=cells["partner"], partner=cells["region"], direction="in", code="")
    both = pd.concat([cells, turned]).astype(
        dict.fromkeys(("region", "partner", "direction", "code"), "category")
    )
    # A table goes on listing a region that has ceased to exist, with no values.
    known = both[both["value"].notna() | both["bad"] | (both["problem"] != "")]
    exists = is_among(both[["region", "year"]], known)
    for name in both.loc[~exists, "region"].unique():
        remarks["note", f"In some years it has no moves to or from {name}, which is then left out."] = None
    exists &= is_among(both[["partner", "year"]], known)
    return both[exists & ((both["direction"] == "out") | (both["measure"] == "migrants"))]
