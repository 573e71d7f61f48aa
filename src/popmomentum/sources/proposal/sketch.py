"""First blocks for a sheet whose layout could not be guessed, for the user to finish."""

import re
from dataclasses import dataclass, field
from itertools import pairwise, zip_longest
from typing import Any

from popmomentum.config.blocks import OPEN_CHOICE, name_column
from popmomentum.config.sources import Source
from popmomentum.frames.observations import MEASURES
from popmomentum.sources.formats.sheet import HEAD_ROWS, Sheet
from popmomentum.sources.labels.dates import YEAR
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.sex_and_age import read_sex
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.constants import write_constants
from popmomentum.sources.layouts.dimensions import is_no_number, is_number
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.keys import OPTIONAL, USUAL_MEASURES
from popmomentum.sources.proposal.cautions import find_titles

_IN_TITLES = ("year", "start", "years", "day", "sex", "times", "per")
_NAMED_KEYS = ("region", "year", "month", "sex", "age", "measure", "unit")
_FEWEST_AGES, _LONGEST_STEP = 5, 10
_LONGEST_GAP, _HEADER_ROWS, _COLUMNS_JUDGED = 3, 5, 400


@dataclass
class _Table:
    start: int = 0  # its first column
    keys: dict[str, Any] = field(default_factory=dict)  # with their places
    unknown: list[int] = field(default_factory=list)  # columns of other labels
    values: list[int] = field(default_factory=list)


def sketch_blocks(sheets: list[Sheet], source: Source, role: str) -> list[dict[str, Any]]:
    """Return a block for each table in the first run of rows of figures, in the likeliest sheet.

    Keys go to the columns on its left, and the rows above it, whose labels can be read as theirs.
    """
    named = [sheet for sheet in sheets if set(mentions("measures", sheet.name)) & set(MEASURES[role])]
    sheet = max(named or sheets, key=lambda sheet: sum(map(_count_figures, sheet.head)))
    rows = _find_rows_of_figures(sheet.head)
    if not rows:
        return []
    headings = sheet.head[rows[0] - 1] if rows[0] else []
    columns = _add_labels_in_own_rows(_list_columns([sheet.head[row] for row in rows]), sheet.head, rows)
    tables = _sort_columns(columns, headings)
    blocks = []
    for table in tables:
        keys, values = table.keys, table.values
        for row in reversed(range(max(rows[0] - _HEADER_ROWS, 0), rows[0])):
            for key in _list_keys_in_headings(sheet.head[row][values[0] : values[-1] + 1], role):
                keys.setdefault(key, {"row": row + 1})
        if len(tables) > 1:
            keys = _find_sex_above(sheet, rows[0], table) | keys
        keys = _read_titles(sheet, rows[0] + 1, source, role) | keys
        keys |= _fill_lacking_keys(keys, table.unknown, columns, source, role)
        if table.unknown:
            keys["others"] = {
                _name_other(column, headings): {"column": name_column(column)} for column in table.unknown
            }
        # A table on the right may be shorter than its neighbour.
        last = max(row for row in rows if any(sheet.head[row][values[0] : values[-1] + 1]))
        last_row = "" if last + 1 == HEAD_ROWS else last + 1
        cells = f"{name_column(values[0])}{rows[0] + 1}:{name_column(values[-1])}{last_row}"
        blocks.append({**({"sheet": sheet.name} if sheet.name else {}), "values": cells, **keys})
    return blocks


def _read_titles(sheet: Sheet, first_row: int, source: Source, role: str) -> dict[str, str]:
    """Return the constants that the titles give, for what the options do not."""
    facts = find_titles(sheet, first_row).read(role)
    measures = [measure for measure in facts.get("measures", ()) if measure in MEASURES[role]]
    said = write_constants({name: facts[name] for name in _IN_TITLES if name in facts})
    if len(set(measures)) == 1:
        said["measure"] = measures[0]
    given = {"date": source.reference_date or source.january, "unit": source.per or source.thousands}
    return {key: text for key, text in said.items() if not given.get(key) and not getattr(source, key, None)}


def _find_sex_above(sheet: Sheet, first_row: int, table: _Table) -> dict[str, str]:
    """Return the sex that stands alone above one of several tables."""
    for row in sheet.head[max(first_row - _HEADER_ROWS, 0) : first_row]:
        texts = list(filter(None, row[table.start : table.values[-1] + 1]))
        if len(texts) == 1 and len(texts[0]) > 1 and (sex := read_sex(texts[0]).get("sex")):
            return {"sex": sex}
    return {}


def _list_columns(rows: list[list[str]]) -> list[list[str]]:
    """Return the texts in each column of some rows, without the blanks."""
    columns = zip_longest(*(row[:_COLUMNS_JUDGED] for row in rows), fillvalue="")
    return [list(filter(None, texts)) for texts in columns]


def _add_labels_in_own_rows(
    columns: list[list[str]], head: list[list[str]], rows: list[int]
) -> list[list[str]]:
    """Return the columns with labels for any on the left that has them only in the rows between figures."""
    between = [head[row] for row in range(rows[0], rows[-1]) if row not in rows]
    first = next(index for index, texts in enumerate(columns) if texts)
    return [*_list_columns([[""] * first, *(row[:first] for row in between)]), *columns[first:]]


def _name_other(column: int, headings: list[str]) -> str:
    is_headed = column < len(headings) and headings[column] and not is_number(headings[column])
    return headings[column] if is_headed else f"column {name_column(column)}"


def _list_keys_in_headings(headings: list[str], role: str) -> list[str]:
    """Return the keys that most of some headings say something of."""
    said = [read_heading(text, role).facts for text in headings if text]
    return [key for key in (*STRICT, "measure") if 2 * sum(key in facts for facts in said) > len(said)]


def _fill_lacking_keys(
    keys: dict[str, Any], unknown: list[int], columns: list[list[str]], source: Source, role: str
) -> dict[str, Any]:
    """Return the keys that are lacking, and take their columns out of the `unknown`.

    The last with digits in most of its labels may be the age.
    """
    filled: dict[str, Any] = {}
    for key in ("age", "region", "year"):
        is_needed = key not in OPTIONAL.get(role, ()) or role == "fertility"
        if is_needed and key not in keys and not getattr(source, key, None):
            filled[key] = OPEN_CHOICE
    numbered = [column for column in unknown if _have_digits(columns[column])]
    if "age" in filled and numbered:
        filled["age"] = {"column": name_column(numbered[-1])}
        unknown.remove(numbered[-1])
    if "measure" not in keys and not source.measure and role not in USUAL_MEASURES:
        filled["measure"] = f"{OPEN_CHOICE} {' or '.join(MEASURES[role][:6])}"
    return filled


def _count_figures(row: list[str]) -> int:
    """Return how many of a row's later cells are numbers or stand for one; none if it has only years."""
    numbers = [text for text in row[1:_COLUMNS_JUDGED] if is_number(text)]
    return (
        0 if _are_years(numbers) else len(numbers) + sum(map(bool, map(is_no_number, row[1:_COLUMNS_JUDGED])))
    )


def _are_years(numbers: list[str]) -> bool:
    """Return whether numbers are years that lie near each other. Any count may have four digits."""
    if not all(re.fullmatch(rf"{YEAR}( ?\D.*| \d)?", text) for text in numbers):
        return False
    years = sorted({int(text[:4]) for text in numbers})
    return all(later - year <= _LONGEST_STEP for year, later in pairwise(years))


def _find_rows_of_figures(head: list[list[str]]) -> list[int]:
    counts = list(map(_count_figures, head))
    rows: list[int] = []
    for row, count in enumerate(counts):
        if rows and row > rows[-1] + 1 + _LONGEST_GAP:
            break
        if count and 2 * count >= max(counts):
            rows.append(row)
    return rows


def _have_digits(texts: list[str]) -> bool:
    return 2 * sum(any(map(str.isdigit, text)) for text in texts) > len(texts)


def _sort_columns(columns: list[list[str]], headings: list[str]) -> list[_Table]:
    """Return the tables that stand side by side, each with its labels and a run of values."""
    tables = [_Table()]
    named = set(map(key_named, headings[:_COLUMNS_JUDGED])) - {None}
    for column, texts in enumerate(columns):
        if not texts:
            continue
        table = tables[-1]
        is_numeric = 2 * sum(1 for text in texts if is_number(text) or is_no_number(text)) > len(texts)
        key = key_named(headings[column]) if column < len(headings) else None
        if key is None and not (table.values and is_numeric) and column + 1 < len(columns):
            key = _find_key(texts, is_numeric)
            if key in named:  # such as a year of birth, beside the column of years
                table.unknown.append(column)
                continue
        if key is None and is_numeric:
            table.values.append(column)
            continue
        if table.values:
            tables.append(table := _Table(column))
        if key in _NAMED_KEYS and key not in table.keys:
            table.keys[key] = {"column": name_column(column)}
        elif key is None and len(set(texts)) > 1:
            table.unknown.append(column)
    return _join_pieces(tables)


def _join_pieces(tables: list[_Table]) -> list[_Table]:
    """Return the tables if they are alike or each has its ages or years. Otherwise they are one."""
    valued = [table for table in tables if table.values]
    is_alike = len({len(table.values) for table in valued}) == 1 and len(valued[0].values) > 2
    if is_alike or any(all(key in table.keys for table in valued) for key in ("age", "year")):
        return valued
    whole = _Table(values=max((table.values for table in reversed(valued)), key=len))
    for table in tables:
        whole.keys = table.keys | whole.keys
        # Numbers among the labels are codes.
        whole.unknown += [column for column in table.unknown + table.values if column < whole.values[0]]
    return [whole]


def _find_key(texts: list[str], is_numeric: bool) -> str | None:
    """Return the key that most of some labels can be read as. Bare numbers are ages if several rise."""
    for key, read in STRICT.items():
        if key == "year" and is_numeric and not _are_years(texts):
            continue
        said = [facts for facts in map(read, texts) if "problem" not in facts]
        if 3 * len(said) > 2 * len(texts):
            ages = list(dict.fromkeys(facts.get("age", 0) for facts in said if facts.get("age", 0) >= 0))
            if key != "age" or not is_numeric or (len(ages) >= _FEWEST_AGES and ages == sorted(ages)):
                return key
    return None
