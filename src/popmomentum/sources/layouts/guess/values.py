"""Which columns hold values, and what the header says of each."""

import re
from dataclasses import dataclass, field
from itertools import dropwhile

from popmomentum.errors import InputError
from popmomentum.frames.observations import ALL_AGES, MEASURES
from popmomentum.sources.labels.facts import UNSTATED, Facts
from popmomentum.sources.labels.headings import UNUSED, Heading, key_named
from popmomentum.sources.labels.words import meaning, mentions, words
from popmomentum.sources.layouts.dimensions import HeaderRow, SheetColumn
from popmomentum.sources.layouts.guess.candidates import UNUSED_MEASURE, Candidate, choose_candidates
from popmomentum.sources.layouts.guess.commutation import find_commutation_columns
from popmomentum.sources.layouts.guess.grid import Grid
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.guess.header_rows import (
    Headings,
    drop_prose_over_symbols,
    find_row_key,
    join_headings,
    read_row,
    split_header,
)
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import HoldsOtherData, NotASource

_STUBS = 60  # columns in which ages are looked for
_ROWS_OF_A_YEAR = 4  # at least, in a long table


@dataclass(frozen=True)
class Values:
    facts: dict[int, Facts]  # by column of values
    rows: list[HeaderRow]  # those of the header that are dimensions of their own
    row_names: list[str]  # of all the header's rows
    set_aside: dict[int, str] = field(default_factory=dict)  # by column of numbers, why it is not read

    @property
    def first(self) -> int:
        return min(self.facts)


def find_values(grid: Grid, keys: Keys) -> Values:
    """Return the columns of values. Refuse a table that has none."""
    columns = _find_candidate_columns(grid.columns, keys) or _take_numbers_as_values(grid.columns, keys)
    columns = _ignore_constant_codes(columns, grid, keys)
    rows = split_header(grid.columns, columns, keys)
    for row in rows:
        row.key = find_row_key(row, keys)
    has_ages = any(_holds_ages(column, keys) for column in grid.columns[:_STUBS])
    read = drop_prose_over_symbols({row: read_row(row, keys, has_ages) for row in rows if row.key is None})
    candidates = [_describe(column, list(read.values()), keys.role) for column in columns]
    _drop_numbers_of_columns(candidates, grid, has_ages)
    if len(rows) == 1:
        _take_persons_as_population(candidates)
    _take_birth_rates_by_age_as_asfr(
        candidates, has_ages or any(column.key == "age" for column in grid.columns)
    )
    commutation = find_commutation_columns(columns, grid)
    for candidate in candidates:
        if candidate.column in commutation:
            candidate.facts = {"measure": UNUSED}
    has_names = any(_is_row_of_names(headings) for headings in read.values())
    facts = {
        chosen.column.index: chosen.facts for chosen in choose_candidates(candidates, has_names, keys.role)
    }
    _check(facts, candidates, grid, keys.role)
    facts = _overrule_measure(facts, grid, keys)
    keyed_rows = [row for row in rows if row.key not in (None, "ignore")]
    return Values(
        facts=facts,
        rows=[*keyed_rows, *_make_rows_of_unknown_words(read, list(facts))],
        row_names=[row.name for row in rows],
        set_aside={other.column.index: other.why_dropped for other in candidates if other.why_dropped},
    )


def _find_candidate_columns(columns: list[SheetColumn], keys: Keys) -> list[SheetColumn]:
    """Return the columns of numbers. Those at the left under no heading are years, ages or codes."""
    numeric = (column for column in columns if _may_hold_values(column, keys))
    from_first_heading = dropwhile(lambda column: not column.heading, numeric)
    return [column for column in from_first_heading if column.heading or len(column.headings) > 1]


def _take_numbers_as_values(columns: list[SheetColumn], keys: Keys) -> list[SheetColumn]:
    """In a table with no other values, return the one column of numbers under a heading such as "Projection".

    Such a heading usually names labels, which would be words or a few codes.
    """
    found = [
        column
        for column in columns
        if column.key in ("scenario", "measure", "unit") and column.is_numeric and not column.is_forced
    ]
    if len(found) != 1 or keys.is_chosen(found[0]):
        return []
    (column,) = found
    column.key, column.headings = None, [*column.headings[:-1], "value"]
    return found


def _ignore_constant_codes(columns: list[SheetColumn], grid: Grid, keys: Keys) -> list[SheetColumn]:
    """Return the columns less any that has one code, under an unknown heading and before its one label."""
    for column in columns[:-1]:
        labels = grid.columns[column.index + 1]
        if column.is_forced or len(column.cells) < 2 or not labels.heading or not labels.kinds.words:
            continue
        heading = keys.heading(column.heading)
        if len(column.members) == len(labels.members) == 1 and heading.rest and not heading.facts:
            column.ignore("it has the code of the label beside it")
    return [column for column in columns if column.key is None]


def _may_hold_values(column: SheetColumn, keys: Keys) -> bool:
    """Return whether a column is no key and has numbers. Under a known heading, a few are enough."""
    if column.key or keys.is_chosen(column):
        return False
    if column.is_forced:
        return True
    if column.is_numeric:
        return not _holds_codes_or_years(column, keys)
    if column.kinds.words and not column.kinds.numbers:
        return False
    if column.heading and not keys.heading(column.heading).rest:
        return True
    return bool(column.members) and not column.kinds.words


def _holds_codes_or_years(column: SheetColumn, keys: Keys) -> bool:
    """Return whether a heading that is not known is such as "cause_id", or stands over recurring years."""
    if len(column.headings) > 1 or column.index >= _STUBS:
        return False
    if len(column.heading) == 1 and len(column.cells) > _STUBS and set(column.members) <= {"0", "1", "2"}:
        return True  # H is a half-year here, and no count of men
    heading = keys.heading(column.heading)
    if heading.facts or not heading.rest:
        return False
    parts = words(column.heading).split()
    if len(parts) > 1 and "code" in (meaning("qualifiers", parts[0]), meaning("qualifiers", parts[-1])):
        return True
    is_recurring = len(column.cells) >= _ROWS_OF_A_YEAR * len(column.members)
    return is_recurring and all(re.fullmatch(r"(19|20)\d\d", label) for label in column.members)


def _holds_ages(column: SheetColumn, keys: Keys) -> bool:
    """Return whether a column has the ages: several, and as groups unless its heading names them.

    The heading alone is not enough, since in a pivot's corner it may name the row beside it.
    """
    is_free_text = (
        column.key is None and not column.is_numeric and not mentions("other_things", column.heading)
    )
    if column.key != "age" and not is_free_text:
        return False
    return len(column.members) > 2 and keys.share("age", column) > 0.5


def _describe(column: SheetColumn, rows: list[Headings], role: str | None) -> Candidate:
    headings = [row[column.index] for row in rows]
    return Candidate(
        column,
        join_headings(headings, role),
        is_unclear=any(heading.rest for heading in headings),
        is_total=any(heading.is_total for heading in headings),
    )


def _drop_numbers_of_columns(candidates: list[Candidate], grid: Grid, has_ages: bool) -> None:
    """Beside a column of ages, the bare number in a heading such as Population_1 is no age."""
    if not has_ages and not any(column.key == "age" and column.is_numeric for column in grid.columns):
        return
    for candidate in candidates:
        if candidate.facts.get("width") == UNSTATED and "measure" in candidate.facts:
            candidate.facts = {
                name: fact for name, fact in candidate.facts.items() if name not in ("age", "width")
            }


def _take_persons_as_population(candidates: list[Candidate]) -> None:
    """Take "Persons" as the measure, unless it stands beside "Males" or "Females"."""
    if all(candidate.sex == "both" for candidate in candidates):
        for candidate in candidates:
            if meaning("totals", candidate.column.name) == "persons":
                candidate.facts = {"measure": "population"}


def _take_birth_rates_by_age_as_asfr(candidates: list[Candidate], has_ages: bool) -> None:
    """Take a "Birth rate" that has an age of mother as asfr, unless it is called crude."""
    for candidate in candidates:
        if candidate.facts.get("measure") != "crude_birth_rate" or candidate.column.is_forced:
            continue
        is_crude = re.search(r"crude|cbr|brut", " ".join(candidate.column.headings), re.IGNORECASE)
        if not is_crude and (has_ages or candidate.facts.get("age", ALL_AGES) >= 0):
            note = "Its birth rates are by age, so they are taken as asfr."
            candidate.facts = {**candidate.facts, "measure": "asfr", "note": note}


def _overrule_measure(facts: dict[int, Facts], grid: Grid, keys: Keys) -> dict[int, Facts]:
    """Return the columns' facts with the config's `measure`, if all their headings name one other.

    Like sheets are told apart by their headings, so those stand.
    """
    chosen, named = keys.source.measure, {said.get("measure") for said in facts.values()}
    if not chosen or len(named) > 1 or named & {None, chosen} or grid.sheet.has_twins:
        return facts
    if keys.role is None or chosen not in MEASURES[keys.role]:
        return facts
    warning = f"Its headings say {named.pop()}, but its values are taken as {chosen}, as `measure` says."
    return {index: {**said, "measure": chosen, "warning": warning} for index, said in facts.items()}


def _is_row_of_names(headings: Headings) -> bool:
    return all(heading.rest or heading.is_total for heading in headings.values())


def _make_rows_of_unknown_words(read: dict[HeaderRow, Headings], columns: list[int]) -> list[HeaderRow]:
    """Return what is left of each row once its facts are taken, as a dimension that has no key yet."""
    rows = []
    for row, headings in read.items():
        if not any(headings[index].rest for index in columns):
            continue
        # Beside "Males" and "Females", "Undetermined" is a part that the other columns are not divided by.
        understood = [heading for heading in headings.values() if not heading.rest]
        has_sexes = {"male", "female"} <= {heading.facts.get("sex") for heading in understood}
        labels = {}
        for index in columns:
            heading = headings[index]
            rest = "" if _says_nothing_more(heading, row) else heading.rest
            labels[index] = rest or ("Total" if heading.is_total or has_sexes else "")
        if any(labels.values()):
            rows.append(HeaderRow(row.name, labels))
    return rows


def _says_nothing_more(heading: Heading, row: HeaderRow) -> bool:
    """Return whether the words name just their row, a key, or what a total is of, as in "All causes"."""
    if heading.is_total and meaning("no_places", heading.rest):
        return True
    is_leftover = bool(heading.facts) or len(row.members) == 1
    return is_leftover and (words(heading.rest) == words(row.name) or key_named(heading.rest) in STRICT)


def _check(facts: dict[int, Facts], candidates: list[Candidate], grid: Grid, role: str | None) -> None:
    for said in facts.values():
        if "problem" in said:
            raise InputError(f"{grid.sheet.title}: {said['problem']}.")
    if not facts and {other.why_dropped for other in candidates} == {UNUSED_MEASURE}:
        raise HoldsOtherData(
            f"{grid.sheet.title}: by its headings it holds only measures that are not used, such as life "
            "expectancy or ratios. If not, `columns` says what a column is."
        )
    if not facts:
        wanted = MEASURES[role] if role else ("population", "deaths", "asfr")
        names = [column.heading[:60] for column in grid.columns if column.heading]
        raise NotASource(
            f"{grid.sheet.title}: none of its columns ({', '.join(names[:20])}) holds values. Expected "
            f"{', '.join(wanted)}; `columns` gives odd ones their tidy names.",
            columns={len(grid.columns): wanted[0]},
        )
