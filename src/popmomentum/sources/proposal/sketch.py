"""A first block for a sheet whose layout could not be guessed, for the user to finish."""

from typing import Any

from popmomentum.config.blocks import name_column
from popmomentum.config.sources import Source
from popmomentum.frames.observations import MEASURES
from popmomentum.sources.formats.sheet import HEAD_ROWS, Sheet
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.headings import read_heading
from popmomentum.sources.labels.sex_and_age import read_age, read_sex
from popmomentum.sources.layouts.dimensions import is_number
from popmomentum.sources.layouts.keys import OPTIONAL, USUAL_MEASURES
from popmomentum.sources.layouts.layout import Reader

OPEN_CHOICE = "CHOOSE"
_READERS: dict[str, Reader] = {"year": read_year, "sex": read_sex, "age": read_age}
_LONGEST_GAP, _HEADER_ROWS, _COLUMNS_JUDGED = 3, 5, 400


def sketch_block(sheets: list[Sheet], source: Source, role: str) -> dict[str, Any] | None:
    """Return a block for the first run of rows of figures, in the sheet that has most of them.

    Keys go to the columns on its left, and the rows above it, whose labels can be read as theirs.
    """
    sheet = max(sheets, key=lambda sheet: sum(map(_count_figures, sheet.head)))
    rows = _find_rows_of_figures(sheet.head)
    if not rows:
        return None
    width = min(max(len(sheet.head[row]) for row in rows), _COLUMNS_JUDGED)
    columns = [
        [text for row in rows for text in sheet.head[row][each : each + 1] if text] for each in range(width)
    ]
    keys, unknown, values = _sort_columns(columns)
    if not values:
        return None
    for row in reversed(range(max(rows[0] - _HEADER_ROWS, 0), rows[0])):
        said = [
            read_heading(text, role).facts for text in sheet.head[row][values[0] : values[-1] + 1] if text
        ]
        for key in (*_READERS, "measure"):
            if key not in keys and 2 * sum(key in facts for facts in said) > len(said):
                keys[key] = {"row": row + 1}
    for key in ("age", "region", "year"):
        if key in keys or getattr(source, key, None):
            continue
        if unknown and key != "year":
            keys[key] = {"column": name_column(unknown.pop(-1 if key == "age" else 0))}
        elif key not in OPTIONAL.get(role, ()) or (key == "age" and role == "fertility"):
            keys[key] = OPEN_CHOICE
    if "measure" not in keys and not source.measure and role not in USUAL_MEASURES:
        keys["measure"] = f"{OPEN_CHOICE} {' or '.join(MEASURES[role][:6])}"
    last_row = "" if rows[-1] + 1 == HEAD_ROWS else rows[-1] + 1
    cells = f"{name_column(values[0])}{rows[0] + 1}:{name_column(values[-1])}{last_row}"
    return {**({"sheet": sheet.name} if sheet.name else {}), "values": cells, **keys}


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


def _sort_columns(columns: list[list[str]]) -> tuple[dict[str, Any], list[int], list[int]]:
    """Return the keys that columns give, the columns of words that give none, and those of values."""
    keys: dict[str, Any] = {}
    unknown: list[int] = []
    values: list[int] = []
    for column, texts in enumerate(columns):
        if not texts:
            continue
        is_numeric = 2 * sum(1 for text in texts if is_number(text)) > len(texts)
        if values and not is_numeric:
            break
        key = _find_key(texts, is_numeric) if not values and column + 1 < len(columns) else None
        if key and key not in keys:
            keys[key] = {"column": name_column(column)}
        elif is_numeric:
            values.append(column)
        else:
            unknown.append(column)
    return keys, unknown, values


def _find_key(texts: list[str], is_numeric: bool) -> str | None:
    """Return the key that most of some labels can be read as. Bare numbers are ages only if they rise."""
    for key, read in _READERS.items():
        said = [facts for facts in map(read, texts) if "problem" not in facts]
        if 3 * len(said) > 2 * len(texts):
            ages = list(dict.fromkeys(facts.get("age", 0) for facts in said if facts.get("age", 0) >= 0))
            if key != "age" or not is_numeric or ages == sorted(ages):
                return key
    return None
