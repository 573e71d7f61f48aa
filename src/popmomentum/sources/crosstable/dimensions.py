"""Which dimension of a table is which key: by the config, by its name, or else by its labels."""

import re

import pyarrow as pa

from popmomentum.frames.observations import OPEN
from popmomentum.sources.crosstable.grid import STRICT, Column
from popmomentum.sources.crosstable.keys import Dimension, Keys
from popmomentum.sources.facts import UNSTATED
from popmomentum.sources.labels import is_total, read_age, read_sex
from popmomentum.sources.layout import NotASource
from popmomentum.sources.words import mentions, words

_ENDS = ("origin", "destination")


def assign_keys(dimensions: list[Dimension], headed: set[str], keys: Keys, title: str) -> None:
    """`headed` are the keys that the header gives every value. Afterwards, no key is a dimension's twice."""
    for each in dimensions:
        if each.column is not None and each.key is None:
            named = (
                each.column.key
                if each.column.forced
                else keys.conventions.key_of(each.name) or each.column.key
            )
            each.key = keys.end_of_move(each) or ("title" if each.column.forced == "title" else named)
    for key in STRICT:
        _choose(key, dimensions, key in headed, keys, title)
    ends = [each for each in dimensions if each.key in _ENDS]
    if keys.role not in (None, "migration") or (len(ends) == 1 and not _other_end(ends[0], dimensions)):
        for each in ends:
            each.key = None
    for each in dimensions:
        if each.key is None and each.column is not None and not each.column.is_numeric:
            shares = {key: keys.share(key, each) for key in ("unit", "measure")}
            each.key = next((key for key, share in shares.items() if share > 0.6), None)
            told = {name for label in each.members[:50] for name in keys.heading(label).facts}
            if each.key == "measure" and (
                (
                    told & {*headed, *(one.key for one in dimensions if one.key in STRICT)}
                    and "measure" not in told
                )
                or mentions("other_things", each.name, "heading")
            ):
                each.key = None
        elif each.key in ("flow", "direction", "scope") and keys.role not in (None, "migration"):
            each.key = None
    measures = [each for each in dimensions if each.key == "measure"]
    for each in measures if len(measures) > 1 and not keys.conventions.readers.get("measure") else ():
        each.key = "measure" if keys.share("measure", each) > 0 else None
    _choose_region(dimensions, title)
    keyed = [each for each in dimensions if each.key not in (None, "ignore") and each.column is not None]
    for each in dimensions:
        if each.key is None and each.column is not None and any(_is_alias(each, other) for other in keyed):
            each.key = "ignore"


def _choose(key: str, dimensions: list[Dimension], is_headed: bool, keys: Keys, title: str) -> None:
    named = [each for each in dimensions if each.key == key]
    if any(each.column is None for each in named):
        is_headed, named = True, [each for each in named if each.column is not None]
    shares = {each: keys.share(key, each) for each in named}
    forced = [
        each for each in named if each.column is not None and each.column.forced and each.column.headings
    ]
    for each in dimensions if not forced and not is_headed else ():
        is_free = each.column is not None and (
            each.key is None or (each.key == "region" and not each.column.is_numeric)
        )
        if is_free and _may_be(key, each, dimensions) and (share := keys.share(key, each)) > 0.6:
            shares[each] = share
    if not shares:
        return

    def rank(each: Dimension) -> tuple[object, ...]:
        explicit = (
            sum(read_age(label).get("width", UNSTATED) != UNSTATED for label in each.members[:200])
            if key == "age" and len(shares) > 1
            else 0
        )
        return (
            each in forced,
            shares[each] > 0.5,
            words(each.name) == key,
            each in named,
            round(shares[each], 1),
            explicit,
        )

    best = max(shares, key=rank)
    for each in shares:
        if (
            each is not best
            and rank(each)[:4] == rank(best)[:4]
            and each in named
            and shares[each] > 0.5
            and not _is_alias(each, best)
            and each.column
            and each.column.headings
        ):
            raise NotASource(
                f'{title}: "{best.name}" and "{each.name}" could each be the {key}; see `columns`.',
                columns={best.name: key},
            )
        each.key = None if each in named else each.key
    # In a pivot's corner, the name may be that of the row beside it.
    if not (is_headed and best not in forced and (key != "sex" or shares[best] < 0.5)):
        best.key = key
    elif shares[best] < 0.5 and best.column is not None:
        best.name = f"column {best.column.index + 1}"


def _may_be(key: str, dimension: Dimension, dimensions: list[Dimension]) -> bool:
    """Bare numbers are a key's only under its name, or under none."""
    assert dimension.column is not None
    if (
        mentions("other_things", dimension.name, "heading") and not mentions("keys", dimension.name, "age")
    ) or re.search("father|pere|padre|vater", words(dimension.name)):
        return False
    if key == "sex":
        labels = dimension.members[:5]
        sexes = {read_sex(each).get("sex") for each in labels} - {"both", None}
        return (
            len(sexes) == 2
            or (bool(sexes) and all(len(each) > 1 for each in labels))
            or bool(mentions("keys", dimension.name, key))
        )
    has_open_group = key == "age" and any(
        read_age(each).get("width") == OPEN for each in dimension.members[:200]
    )
    if mentions("keys", dimension.name, key) or has_open_group or not dimension.column.is_numeric:
        return not all(map(is_total, dimension.members[:5]))
    is_counter = (
        len(dimension.members) == len(dimension.column.cells)
        and sum(bool(each.column and each.column.headings) for each in dimensions) > 1
        and dimension.members[:1] in (["0"], ["1"])
    )
    return not dimension.column.name and not is_counter


def _other_end(end: Dimension, dimensions: list[Dimension]) -> bool:
    """In a matrix, the dimension that lists the same regions."""
    for each in dimensions:
        shared = set(each.members) & set(end.members)
        if each is not end and each.key in (None, "region") and (len(shared) > 1 or each.column is None):
            each.key = _ENDS[end.key == "origin"]
            return True
    return False


def _choose_region(dimensions: list[Dimension], title: str) -> None:
    named = [each for each in dimensions if each.key == "region"]
    codes = [each for each in dimensions if each.key == "code"]
    columns = {each: each.column for each in (*named, *codes) if each.column is not None}
    for each in columns:
        each.key = None
    if any(each.key in ("region", *_ENDS) for each in dimensions):
        return
    named = [
        each
        for each in named
        if columns[each].forced
        or not any(
            mentions("other_things", label, "region") == ["region"] and len(label.split()) == 1
            for label in each.members[:5]
        )
    ]
    named = named or [
        each for each in codes if mentions("keys", each.name, "region") or words(each.name).startswith("iso")
    ]
    if not named:
        return

    def rank(each: Dimension) -> tuple[object, ...]:
        is_coarse_code = columns[each].is_numeric and any(
            len(other.members) > len(each.members) for other in named
        )
        is_exact = words(each.name) in ("region", "geo") and not is_coarse_code
        is_all = all(map(is_total, each.members[:3]))
        return (
            bool(columns[each].forced),
            is_exact,
            not is_all,
            not columns[each].is_numeric,
            len(each.members),
            sum(map(len, each.members)),
        )

    region = max(named, key=rank)
    region.key = "region"
    others = [each for each in columns if each is not region and each.members]
    for each in sorted(others, key=lambda each: (each not in codes, -len(each.members))):
        pairs = _pairs(columns[each], columns[region])
        is_code = pairs == len(each.members) <= 2 * len(region.members) and (
            each in codes or columns[each].is_numeric or len(region.members) > 1
        )
        is_parent = (
            each in named
            and not columns[each].is_numeric
            and len(region.members) < pairs <= 2 * len(region.members)
            and len(each.members) < len(region.members)
        )
        if (is_code or is_parent) and not any(other.key == "code" for other in others):
            each.key = "code"
        elif pairs == len(region.members) > 1:
            each.key = "ignore"


def _pairs(first: Column, second: Column) -> int:
    return int(
        pa.table({"a": first.cells, "b": second.cells})
        .group_by(["a", "b"], use_threads=False)
        .aggregate([])
        .num_rows
    )


def _is_alias(dimension: Dimension, key: Dimension) -> bool:
    """Whether it only repeats a key, as a column of codes does."""
    if dimension.column is None or key.column is None:
        return False
    blanks = len(key.column.cells.unique())
    if len(dimension.members) <= 1:
        return len(key.members) == 1 and words(dimension.name).split()[:1] == words(key.name).split()[:1]
    return _pairs(dimension.column, key.column) == blanks and (
        key.key == "region" or len(dimension.members) == len(key.members)
    )
