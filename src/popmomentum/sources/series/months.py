"""Events by month or by quarter, added up to years."""

import pandas as pd

from popmomentum.frames.observations import Trait
from popmomentum.sources.cells.defaults import Remarks
from popmomentum.sources.cells.places import place_of, subject
from popmomentum.sources.layouts.layout import NotASource, Unsettled
from popmomentum.sources.series.parts import identify_cells, list_parts, merge_traits

PARTS_OF_YEAR = {"quarter": 4, "month": 12}


def add_up_months(cells: pd.DataFrame, title: str, remarks: Remarks) -> pd.DataFrame:
    """Return a whole table's counts by year. A printed year comes first, then quarters, then months."""
    names = [name for name in PARTS_OF_YEAR if name in cells]
    if not names:
        return cells
    ids = identify_cells(cells, *list_parts(cells))
    cells = cells.assign(group=ids, **{name: cells[name].fillna(0) for name in names})
    years = cells[(cells[names] == 0).all(axis=1)]
    for name in names:
        parts = cells[(cells[name] > 0) & ~cells["group"].isin(years["group"])]
        if len(parts):
            years = pd.concat([years, _add_up(parts, name, remarks)])
    if years.empty and len(cells):
        raise NotASource(f"{title}: its values are for a month or a quarter, and make up no whole year.")
    lacking = sorted(set(cells.loc[~cells["group"].isin(years["group"]), "year"]))
    if lacking:
        listed = ", ".join(map(str, lacking[:10]))
        remarks["warning", f"Counts that lack some months of their year are left out: in {listed}."] = None
    return years


def _add_up(parts: pd.DataFrame, name: str, remarks: Remarks) -> pd.DataFrame:
    """Return the sums of the years that have all their months, or all their quarters."""
    parts = parts.drop_duplicates(["group", name, "value"])
    for twice in parts[parts.duplicated(["group", name])].head(1).itertuples():
        raise Unsettled(f"{place_of(twice)}: {subject(twice)} is given twice for one {name}.")
    parts = parts[parts.groupby("group")[name].transform("size") == PARTS_OF_YEAR[name]]
    sums = parts.groupby("group")["value"].sum(skipna=False)
    first = parts.drop_duplicates("group")
    if len(first):
        remarks["note", f"Its {name}s are added up to years."] = None
    traits = merge_traits(first, parts) & ~Trait.DATE_ASSUMED.value
    return first.assign(value=sums[first["group"]].to_numpy(), traits=traits)
