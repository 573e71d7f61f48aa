"""Why a column is not read. One for which there is no reason is reported to the user."""

from collections.abc import Iterable

from popmomentum.frames.observations import ALL_AGES
from popmomentum.sources.labels.headings import UNUSED
from popmomentum.sources.labels.sex_and_age import is_total, read_age
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.candidates import UNUSED_MEASURE
from popmomentum.sources.layouts.guess.grid import Grid
from popmomentum.sources.layouts.guess.values import Values
from popmomentum.sources.layouts.keys import Keys


def explain_unread_columns(
    grid: Grid, values: Values, label_columns: Iterable[tuple[int, ...]], keys: Keys
) -> dict[int, str]:
    """Return, by column, the reason why it gives neither values nor labels, where one is known."""
    read = set(values.facts).union(*label_columns)
    reasons = {}
    for column in grid.columns:
        if column.index in read or column.is_read_elsewhere or not column.members:
            continue
        if reason := column.why_ignored or values.set_aside.get(column.index) or _find_reason(column, keys):
            reasons[column.index] = reason
        elif _is_total_of_neighbours(column, grid, values):
            reasons[column.index] = "a total of other columns"
    return reasons


def _find_reason(column: SheetColumn, keys: Keys) -> str:
    """Return what a column's heading or cells show it to be, or "" if they show nothing."""
    if column.key == "width":
        return "it has widths, but no column has ages"
    if key := keys.named(column.heading):
        return f"its heading names a label ({key}) that is not needed"
    if keys.heading(column.heading).facts.get("measure") == UNUSED:
        return UNUSED_MEASURE
    if _numbers_rows(column):
        return "it numbers the rows"
    if not any(column.kinds):
        return "it has only symbols for missing values"
    return ""


def _is_total_of_neighbours(column: SheetColumn, grid: Grid, values: Values) -> bool:
    """Return whether a column next to years or ages says only "Total" or "All ages", beyond what they say."""
    for index in (column.index - 1, column.index + 1):
        if values.facts.get(index, {}).keys() & {"year", "age"}:
            shared = grid.columns[index].headings
            own = " ".join(heading for heading in column.headings if heading and heading not in shared)
            if own and (is_total(own) or read_age(own).get("age") == ALL_AGES):
                return True
    return False


def _numbers_rows(column: SheetColumn) -> bool:
    """Return whether a column counts up by one from 0 or 1, for three rows or more."""
    labels = column.members
    if len(labels) < max(3, len(column.cells)) or labels[0] not in ("0", "1"):
        return False
    return all(label == str(number) for number, label in enumerate(labels, int(labels[0])))
