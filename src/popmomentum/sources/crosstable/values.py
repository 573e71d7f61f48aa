"""Which columns hold values, and what the rows of the header say of each."""

from collections import Counter
from dataclasses import dataclass, field

from popmomentum.frames.observations import MEASURES
from popmomentum.sources.crosstable.grid import STRICT, Column, Grid
from popmomentum.sources.crosstable.keys import Dimension, Keys
from popmomentum.sources.facts import Facts, merged
from popmomentum.sources.headings import UNUSED, Heading, as_rate, key_named, rate_of
from popmomentum.sources.labels import BOTH_SEXES, EVERY_AGE
from popmomentum.sources.words import meaning, mentions

_IDENTITY = ("measure", "year", "sex", "age", "width", "flow", "per")
_ROW_KEYS = ("region", "origin", "destination", "measure", "scenario", "flow", "unit")


@dataclass
class Values:
    facts: dict[int, Facts]  # by column
    dimensions: list[Dimension] = field(default_factory=list)  # the header's rows that are read whole
    names: list[str] = field(default_factory=list)  # of all its rows


def holds_values(column: Column, keys: Keys) -> bool:
    """Possibly: a numeric column of codes is told apart later."""
    is_count = column.key == "width" and (
        any(column.headings[:-1]) or max(map(len, column.members), default=0) > 4
    )
    if column.key and not is_count:
        return False
    if column.forced or column.is_numeric:
        return True
    heading = keys.heading(column.name)
    is_clear = bool(column.name) and not heading.rest
    return (is_clear and column.kinds[0] > 0) or (
        not column.kinds[1] and (is_clear or bool(column.members and column.name))
    )


def read_header(grid: Grid, columns: list[Column], keys: Keys) -> Values:
    columns = _without_leading_labels(columns, grid)
    values = Values({column.index: {} for column in columns})
    if not columns:
        return values
    first, free = columns[0].index, {}
    for number, cells in enumerate(_spread(grid, columns)):
        stub = next(
            (each for each in reversed(grid.columns[:first]) if each.headings[number : number + 1] > [""]),
            None,
        )
        name = stub.headings[number] if stub and any(stub.headings[number + 1 :]) else ""
        dimension = Dimension(
            name or "heading", list(filter(None, dict.fromkeys(cells.values()))), cells=cells
        )
        values.names.append(name)
        key = keys.named(name) if name else keys.end_of_move(dimension)
        if key in _ROW_KEYS or (key in STRICT and keys.share(key, dimension) > 0.5):
            dimension.key = key
            values.dimensions.append(dimension)
        elif key not in ("ignore", "code", "remark") and dimension.members:
            free[number] = dimension
    read = {number: _read_row(dimension, keys) for number, dimension in free.items()}
    _drop_prose_over_symbols(read)
    rests = {}
    for index in list(values.facts):
        headings = [row[index] for row in read.values()]
        values.facts[index] = _together(headings, keys.role)
        rests[index] = any(each.rest for each in headings)
    is_tidy = len(grid.header) <= 1
    for column in columns if is_tidy else ():
        if meaning("totals", column.name) == "persons" and not any(
            f.get("sex", "both") != "both" for f in values.facts.values()
        ):
            values.facts[column.index] = {"measure": "population"}
    kept = _chosen(
        columns,
        values.facts,
        rests,
        keys,
        whole=any(all(h.rest or h.is_total for h in row.values()) for row in read.values()),
    )
    values.facts = {index: values.facts[index] for index in kept}
    for number, row in read.items():
        if any(row[index].rest for index in kept):
            cells = {n: row[n].rest or ("Total" if row[n].is_total else "") for n in kept}
            values.dimensions.append(
                Dimension(free[number].name, list(filter(None, dict.fromkeys(cells.values()))), cells=cells)
            )
    return values


def _together(headings: list[Heading], role: str | None) -> Facts:
    """ "Rate" under "Deaths" is a death rate, but under "qx" it says nothing."""
    facts = merged(*(each.facts for each in sorted(headings, key=lambda each: not each.is_rate)))
    if any(each.is_rate for each in headings) and len(headings) > 1:
        if facts["measure"] == "rate" and role is None:
            return {"measure": UNUSED}
        return {**facts, "measure": rate_of(facts["measure"], role)}
    return as_rate(facts, role)


def _without_leading_labels(columns: list[Column], grid: Grid) -> list[Column]:
    """Numbers under no heading, at the left, are years, ages or codes. So are those under a pivot's names."""
    while len(columns) > 1 and not columns[0].forced and not any(columns[0].headings):
        columns = columns[1:]
    return [each for each in columns if any(each.headings) or len(grid.header) > 1]


def _spread(grid: Grid, columns: list[Column]) -> list[dict[int, str]]:
    """A merged cell's text stands only in its first column, and reaches to the next text."""
    rows = []
    starts: set[int] = set()
    wanted = {each.index for each in columns}
    for number in range(len(columns[0].headings)):
        cells: dict[int, str] = {}
        text = ""
        is_lone = (
            sum(bool(each.headings[number]) for each in grid.columns if len(each.headings) > number) == 1
        )
        for column in grid.columns[columns[0].index :]:
            own = column.headings[number] if number < len(column.headings) else ""
            if own or (
                column.index in starts
                and not is_lone
                and number + 1 == len(column.headings)
                and not _is_spread(cells)
            ):
                text = own
            if own:
                starts.add(column.index)
            if column.index in wanted:
                cells[column.index] = "" if key_named(text) and key_named(text) != "width" else text
        rows.append(cells)
    return rows


def _is_spread(cells: dict[int, str]) -> bool:
    return len(set(cells.values())) == 1


def _read_row(dimension: Dimension, keys: Keys) -> dict[int, Heading]:
    read = {text: keys.heading(keys.meant(dimension, text)) for text in ("", *dimension.members)}
    filled = [each for text, each in read.items() if text]
    # Among names, "Isle of Man" is no sex, and "District 9" no age.
    if all(each.rest or (each.is_total and not each.facts) for each in filled) and sum(
        bool(each.rest) and not each.facts for each in filled
    ) * 2 >= len(filled):
        read = {text: Heading(rest=text) for text in read}
    for key, total in (("sex", BOTH_SEXES), ("age", EVERY_AGE)):
        if any(key in each.facts for each in filled):
            read = {
                text: Heading(merged(total, each.facts), each.rest)
                if each.is_total and key not in each.facts
                else each
                for text, each in read.items()
            }
    return {index: read[text] for index, text in dimension.cells.items()}


def _drop_prose_over_symbols(rows: dict[int, dict[int, Heading]]) -> None:
    """Above a life table's symbols, words only explain them, unless they tell its repeats apart."""
    for symbols in [row for row in rows.values() if sum(each.is_symbol for each in row.values()) > 1][-1:]:
        used = Counter(each.facts["measure"] for each in symbols.values() if each.is_symbol)
        repeats = max((count for measure, count in used.items() if measure != UNUSED), default=1)
        for number, row in list(rows.items()):
            distinct = {repr(each) for each in row.values() if each.facts or each.rest}
            tells = all(
                {"sex", "year"} & each.facts.keys() or not (each.facts or each.rest) for each in row.values()
            )
            if row is not symbols and not tells and (len(distinct) > repeats or repeats == 1):
                del rows[number]


def _chosen(
    columns: list[Column], facts: dict[int, Facts], rests: dict[int, bool], keys: Keys, whole: bool
) -> list[int]:
    """`whole` says that a row of the header has names, not descriptions."""
    empty = {each.index for each in columns if not each.kinds[0]}
    kept = [
        n for n in facts if facts[n].get("measure") != UNUSED and not (n in empty and rests[n] and not whole)
    ]
    forced = {each.index for each in columns if each.forced}
    wanted = (None, *MEASURES[keys.role]) if keys.role else None
    clear = [n for n in kept if not rests[n] and n not in empty]
    # Beside columns of years, ages or a named measure, "Total" and "Count" are something else.
    for spread in ("year", "age", "measure"):
        judged = [
            n
            for n in clear
            if n in kept and (wanted is None or spread == "measure" or facts[n].get("measure") in wanted)
        ]
        if any(spread in facts[n] for n in judged or kept if n not in empty or not clear):
            kept = [
                n
                for n in kept
                if spread in facts[n] or (spread == "measure" and facts[n].get("sex", "both") != "both")
            ]
    if (clear and not whole) or (any(facts[n] for n in kept) and not whole):
        told = {_identity(facts[n]) for n in kept if n in clear}
        measured = any("measure" in facts[n] for n in clear)
        kept = [
            n
            for n in kept
            if not rests[n]
            or (
                facts[n].keys() & ({"measure", "sex", "age"} if clear else facts[n].keys())
                and _identity(facts[n]) not in told
                and not (measured and keys.role is None)
            )
        ]
    told = {_identity(facts[n]) for n in kept if n not in empty}
    kept = [n for n in kept if n not in empty or whole or _identity(facts[n]) not in told]
    preferred = {_identity(facts[n]) for n in kept if n in forced}
    return [n for n in kept if n in forced or _identity(facts[n]) not in preferred or whole]


def _identity(facts: Facts) -> tuple[object, ...]:
    return tuple(facts.get(name, "both" if name == "sex" else None) for name in _IDENTITY)


def is_code(column: Column) -> bool:
    """Whether an unread column of numbers may label the rows, as RACE 1 to 6 does."""
    few = 0 < len(column.members) <= min(40, len(column.cells) // 2) and all(
        each.isdecimal() and len(each) < 5 for each in column.members
    )
    return few and not mentions("measures", column.name)
