"""What each row of the header says of the columns that may hold values."""

from collections import defaultdict
from dataclasses import replace

from popmomentum.frames.observations import ALL_AGES, UNKNOWN_AGE
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.labels.headings import UNUSED, Heading, as_rate, key_named, rate_of
from popmomentum.sources.labels.months import read_month
from popmomentum.sources.labels.sex_and_age import BOTH_SEXES, EVERY_AGE, is_total
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.dimensions import HEADING, Dimension, HeaderRow, SheetColumn
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.keys import Keys

Headings = dict[int, Heading]  # one row's, by column
_ROW_KEYS = ("region", "origin", "destination", "measure", "scenario", "flow", "unit")
_MOST_PARTS_OF_YEAR = 20  # labels: months, quarters, a total and an unknown one
_LONG_ROW, _LABELS_JUDGED = 2000, 200


def split_header(columns: list[SheetColumn], candidates: list[SheetColumn], keys: Keys) -> list[HeaderRow]:
    """Return the rows of the header, each with a label for every candidate for values.

    A merged cell's text stands only in its first column. A pivot names each row in its corner, which is the
    last filled cell to the left of the values.
    """
    if not candidates:
        return []
    first, depth = candidates[0].index, len(candidates[0].headings)
    rows = []
    starts: set[int] = set()  # the columns in which a label of any row so far starts
    for level in range(depth):
        name, label = _read_corner(columns[:first], level, keys)
        labels: dict[int, str] = {}
        distinct: set[str] = set()
        for column in columns[first:]:
            if column.headings[level]:
                starts.add(column.index)
                label = column.headings[level]
            # The last row's labels end where one above them does, unless it has just one, such as a unit.
            elif level == depth - 1 and column.index in starts and len(distinct) > 1:
                label = label if _is_only_unit(label, columns[first:], level, keys) else ""
            elif label and _is_under_next_age(label, column.headings[:level], keys):
                label = ""
            labels[column.index] = "" if key_named(label) else label
            distinct.add(labels[column.index])
        rows.append(HeaderRow(name, {column.index: labels[column.index] for column in candidates}))
    return rows


def _is_only_unit(label: str, columns: list[SheetColumn], level: int, keys: Keys) -> bool:
    """Return whether a label is a base such as "per 1,000 women", and alone in its row."""
    if "per" not in keys.heading(label).facts:
        return False
    return sum(bool(column.headings[level]) for column in columns) == 1


def _is_under_next_age(label: str, above: list[str], keys: Keys) -> bool:
    """Return whether a label is an age group, as 18-19 under 15-19 is, and another group starts above."""
    return (
        any(above)
        and "age" in keys.heading(label).facts
        and any("age" in keys.heading(heading).facts for heading in above if heading)
    )


def _read_corner(stubs: list[SheetColumn], level: int, keys: Keys) -> tuple[str, str]:
    """Return the name of a row of the header, and its first label if that stands left of the values."""
    stub = next((column for column in reversed(stubs) if column.headings[level]), None)
    if stub is None:
        return HEADING, ""
    corner = stub.headings[level]
    if {"sex", "year"} & keys.heading(corner).facts.keys() and not keys.named(corner):
        return HEADING, corner
    # A header in two languages names its columns twice.
    names_column = corner == stub.heading or (stub.key in STRICT and keys.named(corner) == stub.key)
    return HEADING if names_column else corner, ""


def find_row_key(row: HeaderRow, keys: Keys) -> str | None:
    """Return the key that a row's name or labels say it gives, "ignore", or None if its labels must tell."""
    key = keys.end_of_move(row) or (keys.named(row.name) if row.name != HEADING else None)
    if key in _ROW_KEYS or (key in STRICT and keys.share(key, row) > 0.5):
        return key
    if key in ("ignore", "code", "remark") or not row.members:
        return "ignore"
    is_numbered = key == "month" and all(label.isdecimal() or is_total(label) for label in row.members)
    return "month" if is_numbered or names_months(row, keys) else None


def names_months(dimension: Dimension, keys: Keys) -> bool:
    """Return whether a dimension names several months or quarters, and little else but their total."""
    if len(dimension.members) > _MOST_PARTS_OF_YEAR:
        return False
    labels = [keys.meant(dimension, label) for label in dimension.members if not is_total(label)]
    months = sum("problem" not in read_month(label) for label in labels)
    return months > 1 and months >= 0.8 * len(labels)


def read_row(row: HeaderRow, keys: Keys, has_column_of_ages: bool) -> Headings:
    """Return what each label of a row says, in the light of the others and of the table's columns."""
    if _is_long_row_of_names(row, keys):
        return _read_as_names(row)
    read = {label: keys.heading(keys.meant(row, label)) for label in ("", *row.members)}
    read |= _take_unknown_as_name(read)
    filled = [read[label] for label in row.members]
    if _are_names(filled) or (has_column_of_ages and _are_only_ages(filled)):
        return _read_as_names(row)
    # "Total" is the total of whatever the labels beside it divide.
    for key, total in (("sex", BOTH_SEXES), ("age", EVERY_AGE)):
        if not any(key in heading.facts for heading in filled):
            continue
        for label, heading in read.items():
            if heading.is_total and key not in heading.facts:
                read[label] = Heading(merge_facts(total, heading.facts), heading.rest)
    return {index: read[label] for index, label in row.labels.items()}


def _read_as_names(row: HeaderRow) -> Headings:
    return {index: Heading(rest=label) for index, label in row.labels.items()}


def _is_long_row_of_names(row: HeaderRow, keys: Keys) -> bool:
    """Judge thousands of labels by both ends, a spread and those of the config. To read all would be slow."""
    labels = row.members
    if len(labels) < _LONG_ROW:
        return False
    given = {*keys.source.columns, *keys.source.columns.values()}
    sample = [*labels[:_LABELS_JUDGED], *labels[-_LABELS_JUDGED:], *labels[:: len(labels) // _LABELS_JUDGED]]
    sample += given.intersection(labels)
    return _are_names([keys.heading(keys.meant(row, label)) for label in sample])


def _take_unknown_as_name(read: dict[str, Heading]) -> dict[str, Heading]:
    """A plain "Not stated" is an age only beside other ages. Beside kinds of area, it is one more kind."""
    if any(heading.facts.get("age", -1) >= 0 for heading in read.values()):
        return {}
    return {
        label: Heading(rest=label)
        for label, heading in read.items()
        if heading.facts.get("age") == UNKNOWN_AGE and not mentions("keys", label, "age")
    }


def _are_names(headings: list[Heading]) -> bool:
    """Return whether most labels say nothing known, and none is wholly understood.

    Among names, "Isle of Man" is no sex, and "District 9" no age.
    """
    names = sum(bool(heading.rest) and not heading.facts for heading in headings)
    return 2 * names >= len(headings) and all(
        heading.rest or (heading.is_total and not heading.facts) for heading in headings
    )


def _are_only_ages(headings: list[Heading]) -> bool:
    """Beside a column of ages, headings such as 1, 2, 3 and 4+ are something else: the birth order, say."""
    groups = [heading.facts for heading in headings if heading.facts.get("age", -1) >= 0]
    return len(groups) > 1 and all(facts.keys() <= {"age", "width", "traits", "marks"} for facts in groups)


def drop_prose_over_symbols(rows: dict[HeaderRow, Headings]) -> dict[HeaderRow, Headings]:
    """Return the rows without those that only explain a life table's symbols.

    A row is kept if it gives sexes, years or units, or tells the repeats of a symbol apart.
    """
    symbols = next(
        (row for row in rows if sum(heading.is_symbol for heading in rows[row].values()) > 1), None
    )
    if symbols is None:
        return rows
    by_measure = defaultdict(list)
    for index, heading in rows[symbols].items():
        if heading.is_symbol and heading.facts["measure"] != UNUSED:
            by_measure[heading.facts["measure"]].append(index)
    repeats = [columns for columns in by_measure.values() if len(columns) > 1]
    return {
        row: headings
        for row, headings in rows.items()
        if row is symbols or _gives_keys_or_units(headings) or _tells_apart(row, repeats)
    }


def _tells_apart(row: HeaderRow, repeats: list[list[int]]) -> bool:
    """Return whether a row has a label for each life table, given the columns of each repeated symbol."""
    if len(row.members) > max(map(len, repeats), default=0):
        return False
    return all(len({row.labels[index] for index in columns}) > 1 for columns in repeats)


def _gives_keys_or_units(headings: Headings) -> bool:
    said = [heading for heading in headings.values() if heading.facts or heading.rest]
    return all({"sex", "year", "per"} & heading.facts.keys() for heading in said)


def join_headings(headings: list[Heading], role: str | None) -> Facts:
    """Return what the headings of one column say together.

    Under "Deaths", "Rate" is a death rate; under "qx", it says nothing.
    """
    if any(heading.facts.get("age", ALL_AGES) >= 0 for heading in headings):
        headings = list(map(_drop_all_ages, headings))
    rates_first = sorted(headings, key=lambda heading: not heading.is_rate)
    facts = merge_facts(*(heading.facts for heading in rates_first))
    if len(headings) == 1 or not any(heading.is_rate for heading in headings):
        return as_rate(facts, role)
    if facts["measure"] == "rate" and role is None:
        return {**facts, "measure": UNUSED}
    return {**facts, "measure": rate_of(facts["measure"], role)}


def _drop_all_ages(heading: Heading) -> Heading:
    """Under "15-19", "Total" is that of the group and not of all ages."""
    if heading.facts.get("age") != ALL_AGES:
        return heading
    return replace(
        heading, facts={name: fact for name, fact in heading.facts.items() if name not in EVERY_AGE}
    )
