"""Places that have one name and no code, told apart by their order in the file."""

import pandas as pd

from popmomentum.lists import format_list
from popmomentum.sources.cells.defaults import Remarks
from popmomentum.sources.series.parts import identify_cells, list_parts


def number_namesakes(cells: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Return the cells with "Springfield (2)" as the region of the second that have the same keys."""
    ids = pd.Series(identify_cells(cells, "column", *list_parts(cells)))
    order = ids.groupby(ids).cumcount().to_numpy() + 1
    names = cells["region"].astype("str")
    names = names.where(order == 1, names + " (" + order.astype(str) + ")")
    firsts = cells.assign(region=names)[order > 1].drop_duplicates("region")
    if len(firsts):
        listed = [f"{cell.region} at line {cell.line}" for cell in firsts.itertuples()]
        remarks["assumption", f"Places of one name are numbered in order: {format_list(listed, 40)}."] = None
    return cells.assign(region=names.astype("category"))
