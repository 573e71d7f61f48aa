"""Which column is which key: by the config, by its heading, or else by its labels."""

import re

from popmomentum.frames.observations import OPEN
from popmomentum.sources.labels.facts import UNSTATED
from popmomentum.sources.labels.sex_and_age import is_total, read_age, read_sex
from popmomentum.sources.labels.words import mentions, words
from popmomentum.sources.layouts.dimensions import HeaderRow, SheetColumn
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.guess.regions import choose_places
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import NotASource

_NO_PLACE = r"\b(name|type|kind|level|size|class|origin|citizenship)\b"
_MOST = 0.6  # of a column's labels
_OF_MIGRANTS = ("origin", "destination", "flow", "direction", "scope")


def assign_keys(
    columns: list[SheetColumn], rows: list[HeaderRow], headed: set[str], keys: Keys, title: str
) -> list[str]:
    """`headed` are the keys that the header gives every value. Returns what had to be assumed."""
    unnamed = [each for each in columns if each.key is None and each.heading]
    for each in columns:
        each.key = keys.end_of_move(each) or each.key
        each.key = None if each.key in _OF_MIGRANTS and keys.role not in (None, "migration") else each.key
    for key in STRICT:
        _choose(key, columns, key in headed, keys, title)
    given = {*headed, *(each.key for each in columns if each.key in STRICT)}
    for each in columns:
        if (
            each.key is None
            and not each.is_numeric
            and not mentions("other_things", each.name, "heading", "person")
        ):
            told = {name for label in each.members[:50] for name in keys.heading(label).facts}
            if keys.share("unit", each) > _MOST:
                each.key = "unit"
            elif keys.share("measure", each) > _MOST and (
                "measure" in told or len(told & STRICT.keys() - given) > 1
            ):
                each.key = "measure"
    measures = [each for each in columns if each.key == "measure"]
    for each in measures if len(measures) > 1 and "measure" not in keys.conventions.readers else ():
        each.key = "measure" if keys.share("measure", each) else None
    if not keys.source.region and "region" not in (each.key for each in (*columns, *rows)):
        for each in columns:
            is_place = mentions("keys", each.heading, "region") and not mentions("other_things", each.heading)
            if (
                each.key is None
                and is_place
                and not each.is_numeric
                and not re.search(_NO_PLACE, words(each.heading))
            ):
                each.key = "region"
    guessed = [f'"{each.name}" is taken as the {each.key}.' for each in unnamed if each.key]
    choose_places(columns, rows)
    keyed = [each for each in columns if each.key not in (None, "ignore")]
    for each in columns:
        if each.key is None and any(_is_alias(each, other) for other in keyed):
            each.key = "ignore"
    return guessed


def _choose(key: str, columns: list[SheetColumn], is_headed: bool, keys: Keys, title: str) -> None:
    named = [each for each in columns if each.key == key]
    shares = {each: keys.share(key, each) for each in named}
    for each in columns if not is_headed and not any(each.is_forced for each in named) else ():
        is_free = each.key is None or (each.key == "region" and not each.is_numeric and not each.is_forced)
        if is_free and _may_be(key, each, columns) and (share := keys.share(key, each)) > _MOST:
            shares[each] = share
    if not shares:
        return

    def claim(each: SheetColumn) -> tuple[bool, ...]:
        return each in named and each.is_forced, shares[each] > 0.5, words(each.name) == key, each in named

    def detail(each: SheetColumn) -> int:
        groups = map(read_age, each.members[:200] if key == "age" and len(shares) > 1 else ())
        return sum(facts.get("width", UNSTATED) != UNSTATED for facts in groups)

    best = max(shares, key=lambda each: (claim(each), round(shares[each], 1), detail(each)))
    for each in named:
        if (
            each is not best
            and claim(each) == claim(best)
            and shares[each] > 0.5
            and not _is_alias(each, best)
        ):
            both = f'"{best.name}" and "{each.name}" could each be the {key}'
            raise NotASource(f"{title}: {both}. Choose one with `columns`.", columns={best.name: key})
        each.key = None
    if not is_headed or best.is_forced or (key == "sex" and shares[best] > 0.5):
        best.key = key
    elif shares[best] < 0.5:  # in a pivot's corner, the name was that of the row beside it
        best.heading, best.name = "", f"column {best.index + 1}"


def _may_be(key: str, column: SheetColumn, columns: list[SheetColumn]) -> bool:
    """Bare numbers are a key's only under a heading that mentions it, or under none."""
    is_mentioned = bool(mentions("keys", column.heading, key))
    if mentions(
        "other_things", column.heading, "person", *(() if is_mentioned and key == "age" else ("heading",))
    ):
        return False
    first = column.members[:5]
    if key == "sex":
        sexes = {read_sex(each).get("sex") for each in first} - {"both", None}
        return is_mentioned or len(sexes) == 2 or (bool(sexes) and min(map(len, first)) > 1)
    has_open_group = key == "age" and any(
        read_age(each).get("width") == OPEN for each in column.members[:200]
    )
    if is_mentioned or has_open_group or not column.is_numeric:
        return not all(map(is_total, first))
    numbers_rows = len(columns) > 1 and len(column.members) == len(column.cells) and first[0] in ("0", "1")
    return not column.heading and not numbers_rows


def _is_alias(column: SheetColumn, key: SheetColumn) -> bool:
    """Whether it only repeats a key, as a column of codes does."""
    if len(column.members) <= 1:
        return len(key.members) == 1 and words(column.name).split()[:1] == words(key.name).split()[:1]
    if key.key == "year" and not column.is_numeric and not mentions("keys", column.name, "year"):
        return False  # such as a basis that changes from one census to the next
    is_as_fine = key.key == "region" or len(column.members) == len(key.members)
    return is_as_fine and column.pairs_with(key) == len(key.cells.unique())
