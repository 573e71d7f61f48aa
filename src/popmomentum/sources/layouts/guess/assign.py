"""Which column is which key: by the config, by its heading, or else by its labels."""

import re
from itertools import pairwise

from popmomentum.config.blocks import name_column
from popmomentum.frames.observations import OPEN
from popmomentum.sources.formats.sheet import as_text
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.facts import UNSTATED
from popmomentum.sources.labels.sex_and_age import is_total, read_age, read_sex
from popmomentum.sources.labels.words import mentions, words
from popmomentum.sources.layouts.dimensions import HeaderRow, SheetColumn
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.guess.header_rows import names_months
from popmomentum.sources.layouts.guess.regions import choose_places
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import NotASource

_NO_PLACE = r"\b(name|type|kind|level|size|class|origin|citizenship)\b"
_MOST = 0.6  # of a column's labels
_ROWS_JUDGED = 500
_MOST_SEXES = 4  # with both and unknown
_OF_MIGRANTS = ("origin", "destination", "flow", "direction", "scope")


def assign_keys(
    columns: list[SheetColumn], rows: list[HeaderRow], headed: set[str], keys: Keys, title: str
) -> list[str]:
    """Set each column's key, and return what had to be assumed.

    `headed` are the keys that the header gives to every value.
    """
    unnamed = [column for column in columns if column.key is None and column.heading]
    _assign_keys_of_migrants(columns, keys)
    _take_sexes_over_ages_as_ages(columns, keys)
    if "age" not in headed and all(column.key != "age" for column in columns):
        _find_ages_among_places(columns)
    for key in STRICT:
        _choose_column(key, columns, key in headed, keys, title)
    if keys.role == "population":
        _prefer_dates_to_years(columns)
    _ignore_copies_of_ages(columns)
    _assign_months(columns, keys)
    _assign_units_and_measures(columns, headed, keys)
    if not keys.source.region and all(dimension.key != "region" for dimension in (*columns, *rows)):
        for column in columns:
            if column.key is None and _mentions_region(column):
                column.key = "region"
    _find_names_of_coded_regions(columns)
    assumptions = [f'"{column.name}" is taken as the {column.key}.' for column in unnamed if column.key]
    choose_places(columns, rows, keys)
    _ignore_aliases(columns)
    return assumptions


def _assign_keys_of_migrants(columns: list[SheetColumn], keys: Keys) -> None:
    """Take "Origin" or "Flow" as a key only in a table that may be of migration."""
    for column in columns:
        column.key = keys.end_of_move(column) or column.key
        if column.key in _OF_MIGRANTS and keys.role not in (None, "migration"):
            column.key = None


def _take_sexes_over_ages_as_ages(columns: list[SheetColumn], keys: Keys) -> None:
    """Take a column called "Sex / Age" as the ages if most of its labels are. The sexes then head them."""
    for column in columns:
        if column.key != "sex" or column.is_forced or not mentions("keys", column.heading, "age"):
            continue
        may_be_codes = column.is_numeric and len(column.members) <= _MOST_SEXES
        if not may_be_codes and keys.share("age", column) >= keys.share("sex", column):
            column.key = "age"


def _find_ages_among_places(columns: list[SheetColumn]) -> None:
    """Take a column such as "District and age" as the ages if most rows have one. The places head them."""
    for column in columns:
        if column.key or column.is_numeric or not {"age", "region"} <= {*mentions("keys", column.heading)}:
            continue
        labels = [as_text(cell) for cell in column.cells[:_ROWS_JUDGED].to_pylist()]
        if sum("problem" not in read_age(label) for label in labels) > _MOST * len(labels):
            column.key, column.is_forced = "age", True
            return


def _choose_column(key: str, columns: list[SheetColumn], is_headed: bool, keys: Keys, title: str) -> None:
    """Give the year, sex or age to the one column with the best claim. Refuse if two have the same."""
    named = [column for column in columns if column.key == key]
    shares = {column: keys.share(key, column) for column in named}  # of its labels, those that can be read
    if not is_headed and not any(column.is_forced for column in named):
        shares |= _find_by_labels(key, columns, keys)
    if not shares:
        return

    def claim(column: SheetColumn) -> tuple[bool, ...]:
        is_named = column in named
        return is_named and column.is_forced, shares[column] > 0.5, words(column.name) == key, is_named

    def rank(column: SheetColumn) -> tuple[object, ...]:
        widths = _count_stated_widths(column) if key == "age" and len(shares) > 1 else 0
        return claim(column), round(shares[column], 1), widths

    best = max(shares, key=rank)
    for column in named:
        is_rival = column is not best and claim(column) == claim(best) and shares[column] > 0.5
        if is_rival and not _is_alias(column, best):
            raise _explain_rivals(best, column, key, title)
        column.key = None
    if not is_headed or best.is_forced or (key == "sex" and shares[best] > 0.5):
        best.key = key
    elif shares[best] < 0.5:  # in a pivot's corner, the name was that of the row beside it
        best.heading, best.name = "", f"column {best.index + 1}"


def _prefer_dates_to_years(columns: list[SheetColumn]) -> None:
    """Beside a column of years, one that gives each year its day, such as 2002-01-01, dates the counts."""
    years = next((column for column in columns if column.key == "year" and not column.is_forced), None)
    if years is None or not all(label.isdecimal() and len(label) == 4 for label in years.members):
        return
    for column in columns:
        if (
            column.key
            or len(column.members) != len(years.members)
            or not mentions("keys", column.name, "year")
        ):
            continue
        dates = list(map(read_year, column.members))
        is_same = [str(date.get("year")) for date in dates] == years.members
        if is_same and all(date.get("day") in (0, 0.5, 1) for date in dates):
            column.key = "year"
            years.ignore("it repeats the year")
            return


def _explain_rivals(best: SheetColumn, rival: SheetColumn, key: str, title: str) -> NotASource:
    """Return the refusal of two columns for one key. Those of the same name are told apart by letter."""
    if best.name != rival.name:
        both = f'"{best.name}" and "{rival.name}" could each be the {key}'
        return NotASource(f"{title}: {both}. Choose one with `columns`.", columns={best.name: key})
    left, right = map(name_column, sorted([best.index, rival.index]))
    return NotASource(
        f'{title}: columns {left} and {right} ("{best.name}") could each be the {key}. If two tables stand '
        "side by side, state each in `blocks`, with its own columns of labels."
    )


def _find_by_labels(key: str, columns: list[SheetColumn], keys: Keys) -> dict[SheetColumn, float]:
    """Return the columns whose labels mostly read as a key's, whatever their headings, with that share."""
    shares = {}
    for column in columns:
        # The corner of a cross table may say "Country" above the ages.
        is_free = column.key is None or (
            column.key == "region" and not column.is_numeric and not column.is_forced
        )
        if is_free and _may_be(key, column, len(columns)) and (share := keys.share(key, column)) > _MOST:
            shares[column] = share
    return shares


def _count_stated_widths(column: SheetColumn) -> int:
    return sum(read_age(label).get("width", UNSTATED) != UNSTATED for label in column.members[:200])


def _may_be(key: str, column: SheetColumn, label_columns: int) -> bool:
    """Return whether a column may be a key. Bare numbers need a heading that mentions it, or none at all."""
    is_mentioned = bool(mentions("keys", column.heading, key))
    # "Age of father" and "Year of birth" are something else, but "Age at birth" is not.
    other_things = ("person",) if is_mentioned and key == "age" else ("person", "heading")
    if mentions("other_things", column.heading, *other_things):
        return False
    first = column.members[:5]
    if key == "sex":
        return is_mentioned or _are_sexes(first)
    has_open_group = key == "age" and any(
        read_age(label).get("width") == OPEN for label in column.members[:200]
    )
    if is_mentioned or has_open_group or not column.is_numeric:
        return not all(map(is_total, first))
    numbers_rows = label_columns > 1 and len(column.members) == len(column.cells) and first[0] in ("0", "1")
    return not column.heading and not numbers_rows


def _are_sexes(labels: list[str]) -> bool:
    """Return whether labels name both sexes, or one in full. A lone F may be a flag."""
    sexes = {read_sex(label).get("sex") for label in labels} - {"both", None}
    return len(sexes) == 2 or (bool(sexes) and min(map(len, labels)) > 1)


def _ignore_copies_of_ages(columns: list[SheetColumn]) -> None:
    """Each panel may print the ages again, under a heading such as "Region / Age" that names another key."""
    ages = next((column for column in columns if column.key == "age"), None)
    for column in columns:
        if ages is None or column.key != "region" or column.is_forced:
            continue
        if column.heading == ages.heading and column.cells.equals(ages.cells):
            column.ignore("it repeats the age")


def _assign_months(columns: list[SheetColumn], keys: Keys) -> None:
    """Give the month to one column at most: the finest that is called so, or else that names months."""
    named = [column for column in columns if column.key == "month"]
    # A town's "Quarter" is something else.
    candidates = [column for column in named if column.is_forced or keys.share("month", column) > 0.5]
    if not candidates:
        candidates = [column for column in columns if column.key is None and names_months(column, keys)]
    for column in named:
        column.key = None
    if candidates:
        max(candidates, key=lambda column: (column.is_forced, len(column.members))).key = "month"


def _assign_units_and_measures(columns: list[SheetColumn], headed: set[str], keys: Keys) -> None:
    given = headed | {column.key for column in columns if column.key in STRICT}
    for column in columns:
        if column.key or column.is_numeric or mentions("other_things", column.name, "heading", "person"):
            continue
        if keys.share("unit", column) > _MOST:
            column.key = "unit"
        elif _names_measures(column, given, keys):
            column.key = "measure"
    measures = [column for column in columns if column.key == "measure"]
    if len(measures) > 1 and "measure" not in keys.conventions.readers:
        for column in measures:
            if not keys.share("measure", column):  # such as the codes beside the measures' names
                column.key = None


def _names_measures(column: SheetColumn, given: set[str], keys: Keys) -> bool:
    """Return whether labels name measures, or join two keys that are still lacking, as "Women 15-19" does."""
    if keys.share("measure", column) <= _MOST:
        return False
    told = {name for label in column.members[:50] for name in keys.heading(label).facts}
    return "measure" in told or len(told & (STRICT.keys() - given)) > 1


def _mentions_region(column: SheetColumn) -> bool:
    """Return whether a column of text has a heading such as "Region of residence", but not "Area type"."""
    if not mentions("keys", column.heading, "region") or mentions("other_things", column.heading):
        return False
    return not column.is_numeric and not re.search(_NO_PLACE, words(column.heading))


def _find_names_of_coded_regions(columns: list[SheetColumn]) -> None:
    """Beside a "Region" that has numbers, take a column such as "Regional District" as their names."""
    for before, after in pairwise(columns):
        for codes, names in ((before, after), (after, before)):
            if codes.key != "region" or codes.is_forced or not codes.is_numeric or names.key:
                continue
            if _mentions_region(names) and names.pairs_with(codes) == len(names.members) == len(
                codes.members
            ):
                names.key = "region"


def _ignore_aliases(columns: list[SheetColumn]) -> None:
    keyed = [column for column in columns if column.key not in (None, "ignore")]
    for column in columns:
        if column.key is None and (
            same := next((other for other in keyed if _is_alias(column, other)), None)
        ):
            column.ignore(f"it repeats the {same.key}" if _is_surely_alias(column, same) else "")


def _is_surely_alias(column: SheetColumn, keyed: SheetColumn) -> bool:
    """Where each label has one row, any numbers seem to repeat it: those of a year that was not read, too."""
    if not column.is_numeric or len(column.cells) >= 2 * len(keyed.members):
        return True
    return not column.heading or bool(
        mentions("keys", column.heading) or mentions("qualifiers", column.heading)
    )


def _is_alias(column: SheetColumn, keyed: SheetColumn) -> bool:
    """Return whether a column only repeats one that has a key, as a column of codes does."""
    if len(column.members) <= 1:
        is_named_alike = words(column.name).split()[:1] == words(keyed.name).split()[:1]
        return len(keyed.members) == 1 and (is_named_alike or _is_code_before(column, keyed))
    if keyed.key == "year" and not column.is_numeric and not mentions("keys", column.name, "year"):
        return False  # such as a basis that changes from one census to the next
    is_as_fine = keyed.key == "region" or len(column.members) == len(keyed.members)
    return is_as_fine and column.pairs_with(keyed) == len(keyed.cells.unique())


def _is_code_before(column: SheetColumn, keyed: SheetColumn) -> bool:
    """Return whether a column has a heading and a code in capitals, just before one that has neither."""
    is_coded = all(re.fullmatch(r"[A-Z][A-Z\d_]*", text) for text in (column.heading, *column.members))
    return is_coded and keyed.index == column.index + 1 and not keyed.heading.isupper()
