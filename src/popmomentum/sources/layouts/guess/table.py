"""The steps by which a table's layout is guessed."""

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.dates import periods_in
from popmomentum.sources.layouts.guess.age_codes import refuse_codes_for_ages
from popmomentum.sources.layouts.guess.fathers import refuse_ages_of_fathers
from popmomentum.sources.layouts.guess.grid import Grid, find_grid
from popmomentum.sources.layouts.guess.lacking import require_keys
from popmomentum.sources.layouts.guess.options import describe_choices, list_unread_codes, suggest_meanings
from popmomentum.sources.layouts.guess.panels import split_off_panels
from popmomentum.sources.layouts.guess.readers import make_label_readers, read_headings
from popmomentum.sources.layouts.guess.set_aside import explain_unread_columns
from popmomentum.sources.layouts.guess.structure import find_structure
from popmomentum.sources.layouts.guess.table_defaults import find_table_defaults
from popmomentum.sources.layouts.guess.values import find_values
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import Conventions, Layout, Request


def guess_layout(sheet: Sheet, request: Request, conventions: Conventions) -> Layout:
    """Work out which cells hold labels and which hold values, and what each value means."""
    grid, other_panels = split_off_panels(find_grid(sheet, request, conventions))
    keys = Keys(request, conventions, _find_periods(grid))
    values = find_values(grid, keys)
    structure = find_structure(grid, values, keys)
    if request.role == "fertility":
        refuse_ages_of_fathers(structure)
    refuse_codes_for_ages(structure, keys)
    stated = read_headings(structure, keys)
    common = find_table_defaults(structure, stated, request, keys)
    require_keys(structure, stated, common, keys)
    readers, label_keys = make_label_readers(structure, stated, common, keys)
    return Layout(
        name=conventions.name,
        header=grid.last,
        column_names=[column.heading if len(grid.header) == 1 else "" for column in grid.columns],
        labels=readers,
        values=stated.by_column,
        common=common,
        decimal=conventions.decimal,
        flags=conventions.flags,
        label_keys=label_keys,
        publisher=conventions.publisher,
        set_aside=explain_unread_columns(grid, values, readers, keys),
        read_elsewhere=tuple(column.index for column in grid.columns if column.is_read_elsewhere),
        assumptions=tuple(structure.assumptions),
        reshape=structure.sections.reshape,
        other_columns=structure.sections.needed_columns,
        offered=describe_choices(structure.dimensions, keys),
        choices=suggest_meanings(structure.dimensions, keys),
        unread_codes=list_unread_codes(grid.columns, {*values.facts, *(place[0] for place in readers)}),
        beside=other_panels,
    )


def _find_periods(grid: Grid) -> set[tuple[int, int]]:
    """Return the table's periods of years. Together they show whether a period includes its last year."""
    labels: list[str] = []
    for column in grid.columns:
        labels += column.members if column.key == "year" else column.headings
    return periods_in(labels)
