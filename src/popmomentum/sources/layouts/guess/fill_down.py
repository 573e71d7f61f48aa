"""Which columns print each label once, so that a blank cell means "as above"."""

import pyarrow.compute as pc

from popmomentum.sources.formats.sheet import is_filled
from popmomentum.sources.labels.sex_and_age import is_total
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.regions import ENDS
from popmomentum.sources.layouts.keys import OPTIONAL


def find_filled_down(columns: list[SheetColumn], first_value: int, role: str | None) -> list[int]:
    """Return the columns whose blanks take the label above. The innermost column of labels never does."""
    if _blank_means_all(columns, role):
        return []
    stubs = [
        column
        for column in columns
        if column.key not in ("ignore", "remark") and column.index < first_value and column.members
    ]
    optional = (*OPTIONAL.get(role or "fertility", ()), "scope", "unit", "scenario", "code")
    found = []
    for column in stubs[:-1]:
        may_be_blank = column.key in optional if column.key else bool(column.heading)
        if _prints_labels_once(column, stubs[-1], may_be_blank):
            found.append(column.index)
    return found


def _blank_means_all(columns: list[SheetColumn], role: str | None) -> bool:
    """So it does in two roles, in a table that marks its totals, and in one that mixes moves with flows."""
    marks_totals = any(column.key == "remark" and any(map(is_total, column.members)) for column in columns)
    is_mixed = {"region", *ENDS} <= {column.key for column in columns}
    return role in ("undercoverage", "sex_ratio_at_birth") or marks_totals or is_mixed


def _prints_labels_once(column: SheetColumn, inner: SheetColumn, may_be_blank: bool) -> bool:
    """Return whether a column is mostly blank, and each label stands at the top of its rows."""
    filled = is_filled(column.cells)
    if not len(filled) or filled.mean() > 0.5 or not filled[0] or not is_filled(inner.cells)[filled].all():
        return False
    follows_label = filled[1:] & filled[:-1]
    repeats_label = pc.equal(column.cells[1:], column.cells[:-1]).fill_null(False).to_numpy(False)
    return not (follows_label & (repeats_label | may_be_blank)).any()
