"""Sections that only group regions, and so are no dimension of the values."""

import pandas as pd

from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.keys import Keys


def ignore_groupings(
    levels: list[SheetColumn], columns: list[SheetColumn], values: SheetColumn, keys: Keys
) -> list[str]:
    """Ignore each level of sections that only groups the regions, and return what was assumed."""
    region = next((column for column in columns if column.key == "region"), None)
    if region is None:
        return []
    assumptions = []
    for level in levels:
        is_free = level.key is None and not any(map(level.answers_to, keys.source.where))
        if is_free and _only_groups(level, region, values):
            level.ignore("it only groups the regions")
            names = ", ".join(level.members[:3])
            assumptions.append(
                f"Its sections ({names}) only group the regions. One that is in several counts once."
            )
    return assumptions


def _only_groups(level: SheetColumn, region: SheetColumn, values: SheetColumn) -> bool:
    """Return whether most regions are in one section, and the rest have the same values in each of theirs.

    A country's total may head both its provinces and its health boards. To add the sections would double it.
    """
    columns = {"section": level, "region": region, "value": values}
    rows = pd.DataFrame({name: column.cells.to_pylist() for name, column in columns.items()}, dtype="str")
    printed = rows.groupby(["region", "section"])["value"].agg(tuple).groupby("region")
    is_repeated = printed.size() > 1
    return bool(0 < is_repeated.mean() < 0.5 and (printed.nunique() == 1).all())
