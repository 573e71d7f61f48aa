"""Which dimensions are the region and its code, or the two ends of a move."""

from collections.abc import Sequence
from itertools import filterfalse, pairwise

from popmomentum.sources.formats.sheet import is_filled
from popmomentum.sources.labels.headings import key_named
from popmomentum.sources.labels.sex_and_age import is_total, read_age
from popmomentum.sources.labels.words import meaning, mentions, words
from popmomentum.sources.layouts.dimensions import HEADING, SECTION, Dimension, HeaderRow, SheetColumn
from popmomentum.sources.layouts.guess.places import are_no_places
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import NotASource

ENDS = ("origin", "destination")
_NAMESAKES = 1.2  # places for each name


def choose_places(columns: list[SheetColumn], rows: list[HeaderRow], keys: Keys) -> None:
    """Of the columns whose headings name places or codes, leave one as the region and one as its code."""
    dimensions = [*rows, *columns]
    _find_other_end(dimensions)
    _name_by_neighbours(columns)
    named = [column for column in columns if column.key == "region"]
    codes = [column for column in columns if column.key == "code"]
    for column in (*named, *codes):
        column.key = None
    named = _ignore_blank_columns(named)
    candidates = _list_candidates(named, codes)
    if candidates and not any(map(_places_every_row, dimensions)):
        region = max(candidates, key=lambda column: _rank_as_region(column, candidates, keys))
        region.key = "region"
        _choose_code(region, [column for column in candidates if column is not region], codes)


def _find_other_end(dimensions: Sequence[Dimension]) -> None:
    """Pair a lone origin or destination with a row of the header, or with a column of the same names."""
    ends = [dimension for dimension in dimensions if dimension.key in ENDS]
    if len(ends) != 1:
        return
    (end,) = ends
    for other in dimensions:
        if other.key in (None, "region") and (isinstance(other, HeaderRow) or _share_names(other, end)):
            other.key = "destination" if end.key == "origin" else "origin"
            return
    end.key = None


def _name_by_neighbours(columns: list[SheetColumn]) -> None:
    """A column that says only "Counties" names the one after it, and a heading may span a code and a name."""
    has_region = any(column.key == "region" for column in columns)
    for before, column in pairwise(columns):
        if column.key is not None:
            continue
        announces = not has_region and len(before.members) == 1 and key_named(before.members[0]) == "region"
        shares_prefix = before.name.rpartition("_")[0] == column.name.rpartition("_")[0] != ""
        spans = before.key in ("region", "code") and (
            not column.heading or (shares_prefix and not has_region)
        )
        if announces or (spans and not column.is_numeric):
            column.key = "region"


def _ignore_blank_columns(named: list[SheetColumn]) -> list[SheetColumn]:
    """Return the columns of places without those that have only a sign such as "." for no place."""
    filled = [column for column in named if column.is_forced or any(map(words, column.members[:5]))]
    for column in named:
        if filled and column.members and column not in filled:
            column.ignore("it names no place")
    return [column for column in named if column.key != "ignore"]


def _list_candidates(named: list[SheetColumn], codes: list[SheetColumn]) -> list[SheetColumn]:
    """Return the columns of places, or else of urban and rural areas, or else of places' codes."""
    places = [column for column in named if column.is_forced or not _is_kind_of_area(column)]
    coded = [
        column for column in codes if mentions("keys", column.name, "region") or "iso" in words(column.name)
    ]
    return places or named or coded


def _is_kind_of_area(column: SheetColumn) -> bool:
    return any(meaning("other_things", label) == "region" for label in column.members[:5])


def _places_every_row(dimension: Dimension) -> bool:
    """Beside moves, a column of regions is needed only for the rows that have no origin."""
    if dimension.key not in ("region", *ENDS):
        return False
    return not isinstance(dimension, SheetColumn) or bool(is_filled(dimension.cells).all())


def _rank_as_region(column: SheetColumn, candidates: list[SheetColumn], keys: Keys) -> tuple[object, ...]:
    """Prefer the column that is called `region`, or else the finest that has names."""
    is_coarser = any(len(other.members) > len(column.members) or not other.heading for other in candidates)
    has_names = any(
        not other.is_numeric and len(other.members) == len(column.members) for other in candidates
    )
    is_code = column.is_numeric and (is_coarser or has_names)
    is_exact = words(column.name) in ("region", "geo") and not is_code
    if is_exact and column.name not in ("region", "geo"):  # an office's "Region" is one of its levels
        is_exact = not any(_lies_within(other, column) and not keys.is_chosen(other) for other in candidates)
    has_places = not all(map(is_total, column.members[:3]))
    size = len(column.members), sum(map(len, column.members))
    return column.is_forced, is_exact, has_places, not column.is_numeric, *size


def _lies_within(inner: SheetColumn, outer: SheetColumn) -> bool:
    """Return whether a column names more places than another, and nearly each is in just one of those."""
    if inner.is_numeric or len(inner.members) <= len(outer.members):
        return False
    return inner.pairs_with(outer) <= _NAMESAKES * len(inner.members)


def _choose_code(region: SheetColumn, others: list[SheetColumn], codes: list[SheetColumn]) -> None:
    """Take one column as the code. With none, a wider region's name tells two Washington Counties apart."""
    count, has_code = len(region.members), False
    candidates = {*others, *codes} - {region}
    for column in sorted(
        candidates, key=lambda other: (other not in codes, -len(other.members), other.index)
    ):
        pairs = column.pairs_with(region)
        is_code = pairs == len(column.members) and (column in codes or column.is_numeric or count > 1)
        is_wider = column in others and not column.is_numeric and len(column.members) < count < pairs
        if (is_code or is_wider) and pairs <= 2 * count and not has_code:
            column.key, has_code = "code", True
        elif pairs == count > 1:
            column.ignore("it repeats the region")


def take_names_as_regions(
    dimensions: Sequence[Dimension], first_value: int, keys: Keys, title: str
) -> Dimension | None:
    """Take names under no heading as the regions of a table that has no others, and return them."""
    nameless = [
        dimension
        for dimension in dimensions
        if dimension.key is None
        and _is_nameless(dimension, first_value)
        and not any(map(dimension.answers_to, keys.source.sum_over))
    ]
    places = [dimension for dimension in dimensions if dimension.key in ("region", *ENDS)]
    if keys.role in (None, "migration"):
        _refuse_matrix_with_no_direction(places, nameless, title)
    names = [dimension for dimension in nameless if not _is_numeric(dimension)]
    for dimension in names:
        if isinstance(dimension, HeaderRow) and dimension.members == [keys.source.region]:
            dimension.key = "region"
    names = list(filterfalse(are_no_places, names))
    if places or keys.source.region or not names:
        return None
    region = max(names, key=lambda dimension: len(dimension.members))
    region.key = "region"
    for dimension in nameless:
        if _is_numeric(dimension) and len(dimension.members) == len(region.members):
            dimension.key = "code"
    return region


def _refuse_matrix_with_no_direction(places: list[Dimension], nameless: list[Dimension], title: str) -> None:
    rows = [dimension for dimension in nameless if isinstance(dimension, HeaderRow)]
    for side in (*places, *nameless):
        if isinstance(side, SheetColumn) and any(_share_names(row, side) for row in rows):
            raise NotASource(
                f"{title}: nothing says whether this matrix has its origins down the side or across. Set "
                f"`columns` to {{{side.index + 1}: origin}} or {{{side.index + 1}: destination}}.",
                columns={side.index + 1: "origin"},
            )


def _is_nameless(dimension: Dimension, first_value: int) -> bool:
    """Return whether a dimension has labels for all values, other than totals, and no name of its own."""
    if all(map(is_total, dimension.members)):
        return False
    if not isinstance(dimension, SheetColumn):
        return dimension.name == HEADING and _may_be_names(dimension.members)
    if dimension.name == SECTION:
        return bool(is_filled(dimension.cells).all())
    return not dimension.heading and dimension.index < first_value


def _may_be_names(headings: list[str]) -> bool:
    """What is left over from one heading is no name, and nor are 1, 2, 3 and 4+."""
    if len(headings) == 1:
        return headings[0][0].isupper() and not mentions("keys", headings[0], "year", "age", "sex")
    first = [heading for heading in headings[:20] if not is_total(heading)]
    return 2 * sum("problem" not in read_age(heading) for heading in first) <= len(first)


def _is_numeric(dimension: Dimension) -> bool:
    return isinstance(dimension, SheetColumn) and dimension.is_numeric


def _share_names(first: Dimension, second: Dimension) -> bool:
    return len(set(first.members) & set(second.members)) > 1
