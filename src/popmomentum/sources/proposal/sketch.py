"""A first block for a sheet whose layout could not be guessed, for the user to finish."""

from itertools import zip_longest
from typing import Any

from popmomentum.config.blocks import OPEN_CHOICE, name_column
from popmomentum.config.sources import Source
from popmomentum.frames.observations import MEASURES
from popmomentum.sources.formats.sheet import HEAD_ROWS, Sheet
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.layouts.dimensions import is_number
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.keys import OPTIONAL, USUAL_MEASURES

_NAMED_KEYS = ("region", "year", "month", "sex", "age", "measure", "unit")
_LONGEST_GAP, _HEADER_ROWS, _COLUMNS_JUDGED = 3, 5, 400


def sketch_block(sheets: list[Sheet], source: Source, role: str) -> dict[str, Any] | None:
    """Return a block for the first run of rows of figures, in the sheet that has most of them.

    Keys go to the columns on its left, and the rows above it, whose labels can be read as theirs.
    """
    sheet = max(sheets, key=lambda sheet: sum(map(_count_figures, sheet.head)))
    rows = _find_rows_of_figures(sheet.head)
    if not rows:
        return None
    headings = sheet.head[rows[0] - 1] if rows[0] else []
    keys, unknown, values = _sort_columns(_list_columns([sheet.head[row] for row in rows]), headings)
    if not values:
        return None
    for row in reversed(range(max(rows[0] - _HEADER_ROWS, 0), rows[0])):
        for key in _list_keys_in_headings(sheet.head[row][values[0] : values[-1] + 1], role):
            keys.setdefault(key, {"row": row + 1})
    keys |= _fill_lacking_keys(keys, unknown, source, role)
    if unknown:
        keys["others"] = {f"column {name_column(each)}": {"column": name_column(each)} for each in unknown}
    last_row = "" if rows[-1] + 1 == HEAD_ROWS else rows[-1] + 1
    cells = f"{name_column(values[0])}{rows[0] + 1}:{name_column(values[-1])}{last_row}"
    return {**({"sheet": sheet.name} if sheet.name else {}), "values": cells, **keys}


def _list_columns(rows: list[list[str]]) -> list[list[str]]:
    """Return the texts in each column of some rows, without the blanks."""
    columns = zip_longest(*(row[:_COLUMNS_JUDGED] for row in rows), fillvalue="")
    return [list(filter(None, texts)) for texts in columns]


def _list_keys_in_headings(headings: list[str], role: str) -> list[str]:
    """Return the keys that most of some headings say something of."""
    said = [read_heading(text, role).facts for text in headings if text]
    return [key for key in (*STRICT, "measure") if 2 * sum(key in facts for facts in said) > len(said)]


def _fill_lacking_keys(keys: dict[str, Any], unknown: list[int], source: Source, role: str) -> dict[str, Any]:
    """Return the keys that are lacking. The last unknown column may be the age, the first the region."""
    filled: dict[str, Any] = {}
    for key in ("age", "region", "year"):
        if key in keys or getattr(source, key, None):
            continue
        if unknown and key != "year":
            filled[key] = {"column": name_column(unknown.pop(-1 if key == "age" else 0))}
        elif key not in OPTIONAL.get(role, ()) or role == "fertility":
            filled[key] = OPEN_CHOICE
    if "measure" not in keys and not source.measure and role not in USUAL_MEASURES:
        filled["measure"] = f"{OPEN_CHOICE} {' or '.join(MEASURES[role][:6])}"
    return filled


def _count_figures(row: list[str]) -> int:
    """Return how many of a row's cells, after its first, are numbers; but none if they are all years."""
    numbers = [text for text in row[1:_COLUMNS_JUDGED] if is_number(text)]
    return 0 if all("problem" not in read_year(text) for text in numbers) else len(numbers)


def _find_rows_of_figures(head: list[list[str]]) -> list[int]:
    counts = list(map(_count_figures, head))
    rows: list[int] = []
    for row, count in enumerate(counts):
        if rows and row > rows[-1] + 1 + _LONGEST_GAP:
            break
        if count and 2 * count >= max(counts):
            rows.append(row)
    return rows


def _sort_columns(
    columns: list[list[str]], headings: list[str]
) -> tuple[dict[str, Any], list[int], list[int]]:
    """Return the keys that columns give, the columns of unknown words, and the first wide run of values."""
    keys: dict[str, Any] = {}
    unknown: list[int] = []
    runs: list[list[int]] = [[]]
    for column, texts in enumerate(columns):
        if not texts:
            continue
        is_numeric = 2 * sum(1 for text in texts if is_number(text)) > len(texts)
        key = key_named(headings[column]) if column < len(headings) else None
        if key is None and not runs[-1] and column + 1 < len(columns):
            key = _find_key(texts, is_numeric)
        if key is None and is_numeric:
            runs[-1].append(column)
            continue
        runs.append([])
        if key in _NAMED_KEYS and key not in keys:
            keys[key] = {"column": name_column(column)}
        elif key is None and len(set(texts)) > 1:
            unknown.append(column)
    values = next(run for run in runs if 2 * len(run) >= max(map(len, runs)))
    return keys, [column for column in unknown if values and column < values[0]], values


def _find_key(texts: list[str], is_numeric: bool) -> str | None:
    """Return the key that most of some labels can be read as. Bare numbers are ages only if they rise."""
    for key, read in STRICT.items():
        said = [facts for facts in map(read, texts) if "problem" not in facts]
        if 3 * len(said) > 2 * len(texts):
            ages = list(dict.fromkeys(facts.get("age", 0) for facts in said if facts.get("age", 0) >= 0))
            if key != "age" or not is_numeric or ages == sorted(ages):
                return key
    return None
