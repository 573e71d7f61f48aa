"""What the layouts share whose columns a publisher has fixed, so that nothing is guessed."""

from functools import partial

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.facts import Facts
from popmomentum.sources.layouts.layout import Conventions, Layout

LabelKeys = dict[tuple[int, ...], str]  # by the columns that give each, its own first


def list_cells(sheet: Sheet, column: int) -> list[str]:
    """Return a column's first cells, below a header in the first row."""
    return [row[column] for row in sheet.head[1:] if column < len(row)]


def fix_layout(
    conventions: Conventions,
    header: int,
    names: list[str],
    label_keys: LabelKeys,
    values: dict[int, Facts],
    common: Facts,
) -> Layout:
    """Return a layout whose labels are read by the publisher's own readers, and not guessed."""
    used = {*values, *(column for columns in label_keys for column in columns)}
    return Layout(
        name=conventions.name,
        header=header,
        column_names=names,
        # These readers stand alone, so they are given no usual one to fall back on.
        labels={columns: partial(conventions.readers[key], None) for columns, key in label_keys.items()},
        values=values,
        common=common,
        decimal=conventions.decimal,
        flags=conventions.flags,
        label_keys=label_keys,
        publisher=conventions.publisher,
        set_aside={
            column: "a column of this publisher's that is not needed"
            for column in range(len(names))
            if column not in used
        },
    )
