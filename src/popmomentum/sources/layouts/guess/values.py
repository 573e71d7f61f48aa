"""Which columns hold values, and what the rows of the header say of each."""

from collections import Counter
from dataclasses import dataclass, field

from popmomentum.frames.observations import MEASURES
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.labels.headings import UNUSED, Heading, as_rate, key_named, rate_of
from popmomentum.sources.labels.sex_and_age import BOTH_SEXES, EVERY_AGE
from popmomentum.sources.labels.words import meaning
from popmomentum.sources.layouts.dimensions import HEADING, HeaderRow, SheetColumn
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.keys import Keys

Headings = dict[int, Heading]  # a row's, by column
_IDENTITY = ("measure", "year", "age", "width", "flow", "per")
_ROW_KEYS = ("region", "origin", "destination", "measure", "scenario", "flow", "unit")


@dataclass
class Values:
    facts: dict[int, Facts] = field(default_factory=dict)  # by column
    rows: list[HeaderRow] = field(
        default_factory=list
    )  # those of the header that are dimensions of their own
    names: list[str] = field(default_factory=list)  # of all its rows


def read_header(every: list[SheetColumn], keys: Keys) -> Values:
    columns = [each for each in every if _may_hold_values(each, keys)]
    # Numbers under no heading, at the left, are years, ages or codes.
    while columns and not columns[0].heading:
        columns = columns[1:]
    columns = [each for each in columns if each.heading or len(each.headings) > 1]
    values, free = Values(), []
    for row in _rows(every, columns, keys):
        values.names.append(row.name)
        key = keys.end_of_move(row) or (keys.named(row.name) if row.name != HEADING else None)
        if key in _ROW_KEYS or (key in STRICT and keys.share(key, row) > 0.5):
            row.key = key
            values.rows.append(row)
        elif key not in ("ignore", "code", "remark") and row.members:
            free.append(row)
    read = _without_prose_over_symbols({row: _read_row(row, keys) for row in free})
    facts = {each.index: _together([row[each.index] for row in read.values()], keys.role) for each in columns}
    if len(values.names) == 1 and all(each.get("sex", "both") == "both" for each in facts.values()):
        facts |= {
            x.index: {"measure": "population"} for x in columns if meaning("totals", x.name) == "persons"
        }
    has_names = any(all(each.rest or each.is_total for each in row.values()) for row in read.values())
    unclear = {index for row in read.values() for index, each in row.items() if each.rest}
    values.facts = {index: facts[index] for index in _chosen(columns, facts, unclear, has_names, keys.role)}
    for row, headings in read.items():
        if any(headings[index].rest for index in values.facts):
            rests = {n: headings[n].rest or "Total" * headings[n].is_total for n in values.facts}
            values.rows.append(HeaderRow(row.name, rests))
    return values


def _may_hold_values(column: SheetColumn, keys: Keys) -> bool:
    if keys.is_chosen(column):
        return False
    if column.key or column.is_forced or column.is_numeric:
        return not column.key
    is_clear = bool(column.heading) and not keys.heading(column.heading).rest
    return (is_clear and column.kinds[0] > 0) or (not column.kinds[1] and (is_clear or bool(column.members)))


def _rows(every: list[SheetColumn], columns: list[SheetColumn], keys: Keys) -> list[HeaderRow]:
    """A merged cell's text stands only in its first column. A pivot names each row in a column of labels."""
    rows, starts = [], set()
    for number in range(len(columns[0].headings) if columns else 0):
        stubs = [each for each in every[: columns[0].index] if each.headings[number]]
        corner = stubs[-1].headings[number] if stubs else ""
        is_label = bool({"sex", "year"} & keys.heading(corner).facts.keys()) and not keys.named(corner)
        text = corner if is_label and not columns[0].headings[number] else ""
        labels: dict[int, str] = {}
        is_last = number + 1 == len(columns[0].headings)
        for column in every[columns[0].index :]:
            if own := column.headings[number]:
                starts.add(column.index)
            # The last row's labels end where one above them does, unless it has just one, such as a unit.
            if own or (is_last and column.index in starts and len(set(labels.values())) > 1):
                text = own
            labels[column.index] = "" if key_named(text) else text
        is_named = stubs and corner != stubs[-1].heading and not is_label
        rows.append(
            HeaderRow(corner if is_named else HEADING, {each.index: labels[each.index] for each in columns})
        )
    return rows


def _read_row(row: HeaderRow, keys: Keys) -> Headings:
    read = {text: keys.heading(keys.meant(row, text)) for text in ("", *row.members)}
    filled = [read[text] for text in row.members]
    # Among names, "Isle of Man" is no sex, and "District 9" no age.
    names = sum(bool(each.rest) and not each.facts for each in filled)
    if 2 * names >= len(filled) and all(each.rest or (each.is_total and not each.facts) for each in filled):
        return {index: Heading(rest=text) for index, text in row.labels.items()}
    for key, total in (("sex", BOTH_SEXES), ("age", EVERY_AGE)):
        if any(key in each.facts for each in filled):
            sums = {text: each for text, each in read.items() if each.is_total and key not in each.facts}
            read |= {text: Heading(merge_facts(total, each.facts), each.rest) for text, each in sums.items()}
    return {index: read[text] for index, text in row.labels.items()}


def _without_prose_over_symbols(rows: dict[HeaderRow, Headings]) -> dict[HeaderRow, Headings]:
    """Beside a life table's symbols, words only explain them, unless they tell its repeats apart."""
    symbols = next((row for row in rows.values() if sum(each.is_symbol for each in row.values()) > 1), None)
    if symbols is None:
        return rows
    used = Counter(each.facts["measure"] for each in symbols.values() if each.is_symbol)
    repeats = max((count for measure, count in used.items() if measure != UNUSED), default=1)

    def tells(row: HeaderRow) -> bool:
        said = [each for each in rows[row].values() if each.facts or each.rest]
        is_key = all({"sex", "year"} & each.facts.keys() or "per" in each.facts for each in said)
        return is_key or 1 < repeats >= len(row.members)

    return {row: headings for row, headings in rows.items() if headings is symbols or tells(row)}


def _together(headings: list[Heading], role: str | None) -> Facts:
    """Under "Deaths", "Rate" is a death rate; under "qx", it says nothing."""
    facts = merge_facts(*(each.facts for each in sorted(headings, key=lambda each: not each.is_rate)))
    if len(headings) == 1 or not any(each.is_rate for each in headings):
        return as_rate(facts, role)
    return {
        **facts,
        "measure": UNUSED if (facts["measure"], role) == ("rate", None) else rate_of(facts["measure"], role),
    }


def _chosen(
    columns: list[SheetColumn], facts: dict[int, Facts], unclear: set[int], has_names: bool, role: str | None
) -> list[int]:
    """`unclear` columns have words in their headings that are not known, unless a whole row `has_names`."""
    empty = {each.index for each in columns if not each.kinds[0]}
    kept = [n for n in facts if facts[n].get("measure") != UNUSED and (has_names or n not in empty & unclear)]
    clear = {n for n in kept if n not in unclear and n not in empty}
    wanted = {n for n in clear if role is None or facts[n].get("measure") in (None, *MEASURES[role])}
    # Beside columns of years, ages or a named measure, "Total" and "Count" are something else.
    for spread, judges in (("year", wanted), ("age", wanted), ("measure", clear)):
        if any(spread in facts[n] for n in judges & {*kept} or {*kept} - empty or kept):
            kept = [
                n for n in kept if spread in facts[n] or (spread == "measure" and _sex(facts[n]) != "both")
            ]
    if (
        role == "fertility"
        and any("measure" in facts[n] for n in kept)
        and "male" not in map(_sex, facts.values())
    ):
        kept = [n for n in kept if "measure" in facts[n]]  # not "Women" beside "Births"
    if has_names:
        return kept
    # Of columns that say the same, the one that the config names is read, or else a clear one with values.
    forced = {each.index for each in columns if each.is_forced}
    identities = {n: (_sex(facts[n]), *map(facts[n].get, _IDENTITY)) for n in kept}
    ranks = {n: (n in forced, n not in empty, n not in unclear) for n in kept}
    best = {identities[n]: ranks[n] for n in sorted(kept, key=ranks.__getitem__)}
    kept = [n for n in kept if ranks[n] == best[identities[n]]]
    if clear:
        return [n for n in kept if n not in unclear or (role and facts[n].keys() & {"measure", "sex", "age"})]
    return [n for n in kept if facts[n]] or kept


def _sex(facts: Facts) -> str:
    return str(facts.get("sex", "both"))
