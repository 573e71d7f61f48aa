"""A table's dimensions: its columns of labels, rows of headings, captions and levels of sections."""

from dataclasses import dataclass, field

import numpy as np

from popmomentum.sources.formats.sheet import is_filled
from popmomentum.sources.labels.sex_and_age import is_total
from popmomentum.sources.labels.words import meaning, mentions, take, words
from popmomentum.sources.layouts.dimensions import HEADING, Dimension, HeaderRow, SheetColumn
from popmomentum.sources.layouts.guess.assign import assign_keys
from popmomentum.sources.layouts.guess.broken_names import join_broken_names
from popmomentum.sources.layouts.guess.centred_labels import CentredLabels, move_centred_labels
from popmomentum.sources.layouts.guess.compound_headings import has_compound_headings
from popmomentum.sources.layouts.guess.fill_down import find_filled_down
from popmomentum.sources.layouts.guess.grid import Grid
from popmomentum.sources.layouts.guess.groupings import ignore_groupings
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.guess.options import apply_options
from popmomentum.sources.layouts.guess.over_ages import find_measures_over_ages
from popmomentum.sources.layouts.guess.places import are_surely_places, ignore_regions_of_totals
from popmomentum.sources.layouts.guess.regions import ENDS, take_names_as_regions
from popmomentum.sources.layouts.guess.sections import Sections
from popmomentum.sources.layouts.guess.stray_labels import StrayLabels, move_stray_labels
from popmomentum.sources.layouts.guess.values import Values
from popmomentum.sources.layouts.keys import OPTIONAL, Keys
from popmomentum.sources.layouts.titles import Titles

_ALL = -1  # the column of a caption's label
_MOST_CODED = 12  # columns
_MOST_UNLABELLED = 10  # rows


@dataclass(frozen=True)
class Structure:
    grid: Grid
    values: Values
    titles: Titles
    captions: list[HeaderRow]
    columns: list[SheetColumn]  # of labels
    sections: Sections
    levels: list[SheetColumn]  # of sections, as columns after the table's own
    taken: set[str]  # the keys that the header and the columns give
    assumptions: list[str]
    warnings: list[str] = field(default_factory=list)

    @property
    def dimensions(self) -> list[Dimension]:
        return [*self.values.rows, *self.captions, *self.levels, *self.columns]


def find_structure(grid: Grid, values: Values, keys: Keys) -> Structure:
    """Return a table's dimensions, each with its key if it has one."""
    title, titles = grid.sheet.title, Titles.of(grid.sheet, grid.titles)
    columns = _find_label_columns(grid, values, keys)
    headed = _find_keys_of_header(values)
    assumptions = assign_keys(columns, values.rows, headed, keys, title)
    if keys.role != "undercoverage":  # whose total is a rate for every region
        ignore_regions_of_totals(columns, grid, values.first)
    columns = [column for column in columns if column.key or not column.heading or keys.is_dimension(column)]
    taken = headed | {dimension.key for dimension in (*columns, *values.rows) if dimension.key}
    if taken & set(ENDS):
        taken |= {"region", "direction"}

    grid, broken_names, whole_names = join_broken_names(grid, columns, values.first)
    assumptions += [f'"{name}" is taken as one name, broken over two rows.' for name in whole_names]
    grid, stray_labels = move_stray_labels(grid, columns)
    if stray_labels:
        assumptions.append("A region in a row of its own is taken as that of the sexes just below it.")
    grid, centred_labels = (grid, None) if stray_labels else move_centred_labels(grid, columns)
    if centred_labels:
        assumptions.append("A label on the middle row of three sexes is taken as that of all three.")
    sections = _make_sections(grid, columns, values, stray_labels or centred_labels, keys)
    sections.broken_names = broken_names
    for index in sections.filled_down:
        assumptions.append(f'A blank in "{grid.columns[index].name}" is taken as the label above.')
    levels = _find_levels(sections, columns, taken)
    captions = _find_captions(titles, taken, keys)

    structure = Structure(grid, values, titles, captions, columns, sections, levels, taken, assumptions)
    if regions := take_names_as_regions(structure.dimensions, values.first, keys, title):
        _report_nameless_regions(regions, structure)
    _number_nameless_rows(values.rows, keys)
    apply_options(structure.dimensions, keys.source, title)
    assumptions += _ignore_words_over_all_columns(grid, values, keys)
    assumptions += ignore_groupings(levels, columns, grid.columns[values.first], keys)
    return structure


def _report_nameless_regions(regions: Dimension, structure: Structure) -> None:
    """Record that some names were taken as regions: as a warning, if nothing shows them to be places."""
    text = f"With no heading to say so, {', '.join(regions.members[:3])} and the like are taken as regions."
    if are_surely_places(regions, [structure.titles.name, *structure.titles.lines]):
        structure.assumptions.append(text)
    else:
        structure.warnings.append(f"{text} If they are not places, set `region`.")


def _ignore_words_over_all_columns(grid: Grid, values: Values, keys: Keys) -> list[str]:
    """Ignore unknown words that stand over every one of several columns, and return what was assumed.

    They are a title. Words that pick out some of the people, such as a race or a cause, still get a warning.
    """
    assumptions = []
    for row in values.rows:
        if row.key or keys.is_chosen(row) or len(row.labels) < 2 or len(set(row.labels.values())) > 1:
            continue
        label = row.members[0]
        if not is_total(label) and not _narrows(label) and not _has_rivals(label, grid):
            row.key = "ignore"
            assumptions.append(f'"{label}" stands over every column, and is taken to change nothing.')
    return assumptions


def _has_rivals(label: str, grid: Grid) -> bool:
    """Return whether other headings stand beside one, in its row, over columns of numbers."""
    for level in range(len(grid.columns[0].headings)):
        headings = {column.headings[level] for column in grid.columns if column.is_numeric and not column.key}
        if label in headings and len(headings - {""}) > 1:
            return True
    return False


def _narrows(label: str) -> bool:
    """Return whether a label picks out some of the people, as a race or a cause of death does."""
    return bool(mentions("no_places", label) or mentions("other_things", label))


def _find_levels(sections: Sections, columns: list[SheetColumn], taken: set[str]) -> list[SheetColumn]:
    """Return the levels of sections whose keys nothing else gives.

    A column that is blank beside the values, and has its labels in rows of their own, hands its key to them.
    """
    blank = {
        column.index: column for column in columns if column.key in (*STRICT, "region") and not column.members
    }
    levels = []
    for level, (index, _) in zip(sections.find_levels(), sections.levels, strict=True):
        if index in blank and level.key in (None, blank[index].key):
            column = blank.pop(index)
            level.key = column.key
            column.hand_over()
            levels.append(level)
        elif level.key not in taken:
            if not sections.grid.columns[index].members and not sections.grid.columns[index].key:
                sections.grid.columns[index].hand_over()
            levels.append(level)
    return levels


def _number_nameless_rows(rows: list[HeaderRow], keys: Keys) -> None:
    """Call a second row with no name "heading 2", so that its labels do not replace those of the first."""
    nameless = [row for row in rows if row.name == HEADING and row.key is None]
    names = [f"{HEADING} {number}" for number in range(2, len(nameless) + 1)]
    # An entry that names only "heading" chooses in all of them at once.
    if names and (
        not keys.is_chosen(nameless[0]) or set(names) & {*keys.source.where, *keys.source.sum_over}
    ):
        for row, name in zip(nameless[1:], names, strict=True):
            row.name = name


def _find_label_columns(grid: Grid, values: Values, keys: Keys) -> list[SheetColumn]:
    """Return the columns that have a key, stand left of the values, or look like labels."""
    others = [column for column in grid.columns if column.index not in values.facts]
    unread = _find_unread_numbers(others, values.first, keys)
    labels = []
    for column in others:
        if column in unread or column.index in values.set_aside or _holds_flags(column, values.first):
            continue
        if column.key or (any(column.kinds) and column.index < values.first) or keys.is_dimension(column):
            labels.append(column)
    return labels


def _find_unread_numbers(columns: list[SheetColumn], first_value: int, keys: Keys) -> set[SheetColumn]:
    """Return the columns of numbers that are no codes: those that name a measure, or are one of very many."""
    numeric = [
        column for column in columns if column.is_numeric and not column.key and not keys.is_chosen(column)
    ]
    unread = set()
    for column in numeric:
        is_one_of_many = len(numeric) > _MOST_CODED and column.index > min(first_value, _MOST_CODED)
        if is_one_of_many or "measure" in keys.heading(column.heading).facts:
            unread.add(column)
    return unread


def _holds_flags(column: SheetColumn, first_value: int) -> bool:
    """Flags, such as p for provisional, are short and follow values under no heading of their own."""
    is_placed_so = not column.heading and column.index > first_value
    return is_placed_so and all(len(label) < 3 for label in column.members[:9])


def _find_keys_of_header(values: Values) -> set[str]:
    """Return which of the year, sex and age the header gives to every value."""
    in_headings = {key for key in STRICT if all(key in facts for facts in values.facts.values())}
    return in_headings | {row.key for row in values.rows if row.key in STRICT}


def _make_sections(
    grid: Grid,
    columns: list[SheetColumn],
    values: Values,
    stray_labels: StrayLabels | CentredLabels | None,
    keys: Keys,
) -> Sections:
    labels = [column for column in columns if column.key not in ("ignore", "remark")]
    keyed = [column for column in labels if column.key] or labels
    filled_down = find_filled_down(columns, values.first, keys.role)
    return Sections(
        grid=grid,
        labels=[column.index for column in keyed],
        values=list(values.facts),
        role=keys.role,
        ages=next((column.index for column in labels if column.key == "age"), None),
        filled_down=filled_down,
        over_ages=find_measures_over_ages(labels, grid.sample, keys),
        unlabelled=_find_unlabelled_lines(grid, keyed, values, filled_down, keys.role),
        has_compound_headings=any(has_compound_headings(column) for column in labels if column.key == "age"),
        stray_labels=stray_labels,
    )


def _find_unlabelled_lines(
    grid: Grid, labels: list[SheetColumn], values: Values, filled_down: list[int], role: str | None
) -> list[int]:
    """Return the lines just below a table by age that are someone's sums or checks.

    They have no age, and either lack another label too or have gaps among their values.
    """
    if "age" in OPTIONAL.get(role or "", ()) or all(column.key != "age" for column in labels):
        return []
    sample = grid.sample
    filled = {column: is_filled(sample.columns[column.index]) for column in labels if column.members}
    ages = [column for column in filled if column.key == "age"]
    if any(column.index in filled_down for column in ages):  # a row with any label has the age above
        ages = list(filled)
    has_age = np.any([filled[column] for column in ages], axis=0)
    if not has_age.any():
        return []
    first = int((has_age & grid.is_data).nonzero()[0].max(initial=-1)) + 1
    rows = slice(first, first + _MOST_UNLABELLED)
    if has_age[rows].all():
        return []
    counts = np.sum([is_filled(sample.columns[index][rows]) for index in values.facts], axis=0)
    label_counts = np.sum([cells[rows] for cells in filled.values()], axis=0)
    has_gaps = (label_counts == 0) & (counts < len(values.facts))
    is_stray = ~has_age[rows] & (counts > 0) & (has_gaps | (label_counts < len(filled) - 1))
    return list(sample.lines[rows][is_stray].tolist())


def _find_captions(titles: Titles, taken: set[str], keys: Keys) -> list[HeaderRow]:
    """Return captions such as "Sex: Female" as dimensions with one label.

    One whose label cannot be read as its key is added to the titles instead, as is one that repeats the
    sheet's name.
    """
    captions = []
    for name, label in titles.captions:
        caption = HeaderRow(name, {_ALL: label}, keys.named(name) or _name_levels_of_places(name))
        if caption.key in (*STRICT, "measure") and not keys.share(str(caption.key), caption):
            titles.lines.append(f"{name}: {label}")
        elif caption.key is None and words(label) == words(titles.name):
            titles.lines.append(label)
        elif caption.key is None and meaning("asides", name) == "topic" and not _narrows(label):
            titles.remarks.append(f"{name}: {label}")
        elif caption.key not in taken:
            captions.append(caption)
    return captions


def _name_levels_of_places(name: str) -> str | None:
    """Return "region" if a caption's name only joins kinds of places, as "State and county" does."""
    named, rest = take("keys", words(name))
    return "region" if len(named) > 1 and set(named) == {"region"} and len(rest) <= len("and") else None
