"""Which columns hold values, and what the header says of each."""

import re
from dataclasses import dataclass, field
from itertools import dropwhile

from popmomentum.errors import InputError
from popmomentum.frames.observations import ALL_AGES, MEASURES
from popmomentum.sources.labels.facts import UNSTATED, Facts, Mark, merge_facts
from popmomentum.sources.labels.headings import UNUSED, Heading, key_named
from popmomentum.sources.labels.sex_and_age import EVERY_AGE
from popmomentum.sources.labels.words import meaning, mentions, words
from popmomentum.sources.layouts.dimensions import HeaderRow, SheetColumn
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
from popmomentum.sources.layouts.layout import NotASource

UNUSED_MEASURE = "a measure that is not used"
_STUBS = 60  # columns in which ages are looked for
_ROWS_OF_A_YEAR = 4  # at least, in a long table
_IDENTITY = ("measure", "year", "age", "width", "flow", "per")  # with the sex, what tells columns apart


@dataclass(frozen=True)
class Values:
    facts: dict[int, Facts]  # by column of values
    rows: list[HeaderRow]  # those of the header that are dimensions of their own
    row_names: list[str]  # of all the header's rows
    set_aside: dict[int, str] = field(default_factory=dict)  # by column of numbers, why it is not read

    @property
    def first(self) -> int:
        return min(self.facts)


@dataclass(eq=False)
class _Candidate:
    """A column that may hold values."""

    column: SheetColumn
    facts: Facts
    is_unclear: bool  # its headings have words that are not known
    is_total: bool  # one of its headings says so
    why_dropped: str = ""

    @property
    def is_empty(self) -> bool:
        return not self.column.kinds.numbers

    @property
    def is_clear(self) -> bool:
        return not self.is_unclear and not self.is_empty

    @property
    def sex(self) -> str:
        return str(self.facts.get("sex", "both"))

    @property
    def identity(self) -> tuple[object, ...]:
        return self.sex, *map(self.facts.get, _IDENTITY)

    @property
    def is_undated_census(self) -> bool:
        return bool(self.facts.get("marks", 0) & Mark.CENSUS) and "day" not in self.facts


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
    facts = {chosen.column.index: chosen.facts for chosen in _choose(candidates, has_names, keys.role)}
    _check(facts, grid, keys.role)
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


def _describe(column: SheetColumn, rows: list[Headings], role: str | None) -> _Candidate:
    headings = [row[column.index] for row in rows]
    return _Candidate(
        column,
        join_headings(headings, role),
        is_unclear=any(heading.rest for heading in headings),
        is_total=any(heading.is_total for heading in headings),
    )


def _drop_numbers_of_columns(candidates: list[_Candidate], grid: Grid, has_ages: bool) -> None:
    """Beside a column of ages, the bare number in a heading such as Population_1 is no age."""
    if not has_ages and not any(column.key == "age" and column.is_numeric for column in grid.columns):
        return
    for candidate in candidates:
        if candidate.facts.get("width") == UNSTATED and "measure" in candidate.facts:
            candidate.facts = {
                name: fact for name, fact in candidate.facts.items() if name not in ("age", "width")
            }


def _take_persons_as_population(candidates: list[_Candidate]) -> None:
    """Take "Persons" as the measure, unless it stands beside "Males" or "Females"."""
    if all(candidate.sex == "both" for candidate in candidates):
        for candidate in candidates:
            if meaning("totals", candidate.column.name) == "persons":
                candidate.facts = {"measure": "population"}


def _take_birth_rates_by_age_as_asfr(candidates: list[_Candidate], has_ages: bool) -> None:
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


def _choose(candidates: list[_Candidate], has_names: bool, role: str | None) -> list[_Candidate]:
    """Return the candidates that are read. Unknown words count against one, unless a whole row is names."""
    kept = _drop_unused_measures(candidates)
    if not has_names:
        kept = [candidate for candidate in kept if not (candidate.is_empty and candidate.is_unclear)]
    _spread_lone_year(kept)
    _take_totals_as_all_ages(kept)
    clear = [candidate for candidate in kept if candidate.is_clear]
    for key in ("year", "age", "measure"):
        kept = _drop_those_without(key, kept, role)
    if role == "fertility" and all(candidate.sex != "male" for candidate in candidates):
        kept = _drop_women_beside_births(kept)
    if has_names:
        return kept
    kept = _drop_censuses_beside_estimates(_drop_repeats(kept))
    if clear:
        years = {candidate.facts.get("year") for candidate in clear}
        return [candidate for candidate in kept if not _says_too_little(candidate, role, years)]
    return [candidate for candidate in kept if candidate.facts] or kept


def _drop_unused_measures(candidates: list[_Candidate]) -> list[_Candidate]:
    for candidate in candidates:
        if candidate.facts.get("measure") == UNUSED:
            candidate.why_dropped = UNUSED_MEASURE
    return [candidate for candidate in candidates if not candidate.why_dropped]


def _spread_lone_year(candidates: list[_Candidate]) -> None:
    """Give the one year that stands over some columns of ages to all of them: it is a centred title."""
    dated = [
        candidate.facts for candidate in candidates if "year" in candidate.facts and "age" in candidate.facts
    ]
    if len({facts["year"] for facts in dated}) != 1 or all(
        "year" in candidate.facts for candidate in candidates
    ):
        return
    when: Facts = {name: dated[0][name] for name in ("year", "start", "years", "day") if name in dated[0]}
    for candidate in candidates:
        if "year" not in candidate.facts and ("age" in candidate.facts or candidate.is_total):
            candidate.facts = {**when, **candidate.facts}


def _take_totals_as_all_ages(candidates: list[_Candidate]) -> None:
    """Take the one column of totals beside columns of ages as all ages, so that it checks them.

    Its heading may name the measure or the sex for them all, as "Male population" does.
    """
    by_age = [candidate for candidate in candidates if candidate.facts.get("age", ALL_AGES) >= 0]
    others = [other for other in candidates if "age" not in other.facts and other.is_clear]
    if len(by_age) <= 2 or len(others) != 1:
        return
    (total,) = others
    said: Facts = {key: total.facts[key] for key in ("measure", "year", "sex") if key in total.facts}
    heads_them = said.get("measure") == "population" and all(
        not said.keys() & other.facts.keys() for other in by_age
    )
    if heads_them and total.column.index < by_age[0].column.index:
        for candidate in by_age:
            candidate.facts = {**candidate.facts, **said}
    elif not total.is_total:
        return
    if all(
        other.facts.get(key) == total.facts.get(key) for other in by_age for key in ("measure", "year", "sex")
    ):
        total.facts = merge_facts(total.facts, EVERY_AGE)


def _drop_those_without(key: str, candidates: list[_Candidate], role: str | None) -> list[_Candidate]:
    """Beside columns of years, ages or named measures, one that names none is something else, as "Count" is.

    A column of one sex needs no measure of its own.
    """
    if not any(key in judge.facts for judge in _find_judges(key, candidates, role)):
        return candidates
    kept = []
    for candidate in candidates:
        if key in candidate.facts or (key == "measure" and candidate.sex != "both"):
            kept.append(candidate)
        elif not _fits_role(candidate, role):
            candidate.why_dropped = "another measure"
        elif (candidate.is_total or candidate.facts.get("age") == ALL_AGES) and not candidate.is_unclear:
            candidate.why_dropped = "a total of other columns"
    return kept


def _find_judges(key: str, candidates: list[_Candidate], role: str | None) -> list[_Candidate]:
    """Return the best understood columns, which decide whether the header gives a key."""
    clear = [candidate for candidate in candidates if candidate.is_clear]
    if key != "measure":
        clear = [candidate for candidate in clear if _fits_role(candidate, role)]
    return clear or [candidate for candidate in candidates if not candidate.is_empty] or candidates


def _fits_role(candidate: _Candidate, role: str | None) -> bool:
    return role is None or candidate.facts.get("measure") in (None, *MEASURES[role])


def _drop_women_beside_births(candidates: list[_Candidate]) -> list[_Candidate]:
    """Beside "Births", and with no males, "Women" counts the mothers and not their daughters."""
    named = [candidate for candidate in candidates if "measure" in candidate.facts]
    if not named:
        return candidates
    for candidate in candidates:
        if "measure" not in candidate.facts and candidate.sex == "female":
            candidate.why_dropped = "it counts women, not births"
    return [
        candidate
        for candidate in candidates
        if candidate in named or (not candidate.why_dropped and candidate.facts.get("age", ALL_AGES) >= 0)
    ]


def _drop_repeats(candidates: list[_Candidate]) -> list[_Candidate]:
    """Of columns that say the same, keep the one that the config names, or else a clear one with values."""

    def rank(candidate: _Candidate) -> tuple[bool, ...]:
        return candidate.column.is_forced, not candidate.is_empty, not candidate.is_unclear

    best = {candidate.identity: candidate for candidate in sorted(candidates, key=rank)}
    kept = []
    for candidate in candidates:
        rival = best[candidate.identity]
        if rank(candidate) == rank(rival):
            kept.append(candidate)
        elif rival.column.is_forced:
            candidate.why_dropped = "`columns` names another column for the same values"
    return kept


def _drop_censuses_beside_estimates(candidates: list[_Candidate]) -> list[_Candidate]:
    """Of a census and an estimate for one year, keep the estimate, which fits those of the other years.

    A census whose heading has its day is kept, since counts of a year are then chosen among by their days.
    """
    estimated = {candidate.identity for candidate in candidates if not candidate.is_undated_census}
    for candidate in candidates:
        if candidate.is_undated_census and candidate.identity in estimated:
            candidate.why_dropped = "a census, beside an estimate for the same year"
    return [candidate for candidate in candidates if not candidate.why_dropped]


def _says_too_little(candidate: _Candidate, role: str | None, years: set[int | None]) -> bool:
    """Beside clear columns, an unclear one is read only for a role, if it names a measure, sex or age.

    So is one for a later year than all of theirs, as a projection is.
    """
    if role and None not in years and candidate.facts.get("year", 0) > max(filter(None, years)):
        return False
    return candidate.is_unclear and not (role and candidate.facts.keys() & {"measure", "sex", "age"})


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


def _check(facts: dict[int, Facts], grid: Grid, role: str | None) -> None:
    for said in facts.values():
        if "problem" in said:
            raise InputError(f"{grid.sheet.title}: {said['problem']}.")
    if not facts:
        wanted = MEASURES[role] if role else ("population", "deaths", "asfr")
        names = [column.heading[:60] for column in grid.columns if column.heading]
        raise NotASource(
            f"{grid.sheet.title}: none of its columns ({', '.join(names[:20])}) holds values. Expected "
            f"{', '.join(wanted)}; `columns` gives odd ones their tidy names.",
            columns={len(grid.columns): wanted[0]},
        )
