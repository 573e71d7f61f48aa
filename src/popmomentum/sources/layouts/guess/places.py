"""Whether labels that no heading explains could be the names of places."""

from popmomentum.sources.formats.sheet import as_text
from popmomentum.sources.labels.countries import country_named
from popmomentum.sources.labels.sex_and_age import is_total
from popmomentum.sources.labels.words import meaning, mentions
from popmomentum.sources.layouts.dimensions import Dimension, SheetColumn, are_numbers
from popmomentum.sources.layouts.guess.grid import Grid

_LABELS_JUDGED = 60


def are_no_places(dimension: Dimension) -> bool:
    """Return whether a dimension is plainly of something else, such as race or cause of death.

    Its name says so, or a total such as "All races" does, or a third of its labels. One is not enough,
    since White is also a county.
    """
    labels = [label for label in dimension.members[:_LABELS_JUDGED] if not is_total(label)]
    others = [label for label in labels if mentions("no_places", label)]
    if mentions("no_places", dimension.name) or any(mentions("totals", label, "total") for label in others):
        return True
    return bool(others) and 3 * len(others) >= len(labels)


def are_surely_places(dimension: Dimension, titles: list[str]) -> bool:
    """Return whether a title speaks of regions, or a label is a country or has a word such as "County".

    A title shows nothing if it or a label also speaks of a trait: the "estado" of "estado civil" is no state.
    """
    labels = dimension.members[:_LABELS_JUDGED]
    if any(meaning("other_things", label) == "region" for label in labels):  # urban and rural
        return False
    has_trait = any(mentions("no_places", text) for text in (*titles, *labels))
    witnesses = labels if has_trait else [*titles, *labels]
    if any(mentions("keys", text, "region") for text in witnesses):
        return True
    return any(len(label) > 3 and country_named(label) for label in labels)


def ignore_regions_of_totals(columns: list[SheetColumn], grid: Grid, first_value: int) -> None:
    """Ignore a column of regions that has only "Total". The table then lacks the name of its region."""
    for column in columns:
        is_suspect = column.key == "region" and column.members and all(map(is_total, column.members))
        if is_suspect and _has_only_totals(column, grid, first_value):
            column.ignore("it has only the total of all regions")


def _has_only_totals(column: SheetColumn, grid: Grid, first_value: int) -> bool:
    """Look at the whole column, since the total may fill the sample and the regions come after it."""
    for chunk in grid.sheet.body(grid.last, len(grid.columns), sorted([column.index, first_value])):
        cells = chunk.columns[column.index].filter(are_numbers(chunk.columns[first_value]))
        if not all(map(is_total, filter(None, map(as_text, cells.unique().to_pylist())))):
            return False
    return True
