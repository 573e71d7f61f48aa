"""Which dimensions are the region and its code, or the two ends of a move."""

from collections.abc import Sequence
from itertools import pairwise

from popmomentum.sources.formats.sheet import is_filled
from popmomentum.sources.labels.headings import key_named
from popmomentum.sources.labels.sex_and_age import is_total
from popmomentum.sources.labels.words import meaning, mentions, words
from popmomentum.sources.layouts.dimensions import HEADING, SECTION, Dimension, HeaderRow, SheetColumn
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import NotASource

ENDS = ("origin", "destination")


def choose_places(columns: list[SheetColumn], rows: list[HeaderRow]) -> None:
    dimensions = [*rows, *columns]
    ends = [each for each in dimensions if each.key in ENDS]
    if len(ends) == 1:
        free = (each for each in dimensions if each.key in (None, "region"))
        other = next(
            (each for each in free if isinstance(each, HeaderRow) or _share_names(each, ends[0])), None
        )
        if other:
            other.key = ENDS[ends[0].key == "origin"]
        else:
            ends[0].key = None
    _name_by_neighbours(columns)
    named, codes = ([each for each in columns if each.key == key] for key in ("region", "code"))
    for each in (*named, *codes):
        each.key = None
    named = [each for each in named if each.is_forced or not _is_kind_of_area(each)] or named
    named = named or [
        each for each in codes if mentions("keys", each.name, "region") or "iso" in words(each.name)
    ]
    # Beside moves, a column of regions is for the rows that have no origin.
    placed = [each for each in dimensions if each.key in ("region", *ENDS)]
    if named and all(isinstance(each, SheetColumn) and not is_filled(each.cells).all() for each in placed):
        region = max(named, key=lambda each: _claim(each, named))
        region.key = "region"
        _choose_code(region, [each for each in named if each is not region], codes)


def _is_kind_of_area(column: SheetColumn) -> bool:
    return any(meaning("other_things", label) == "region" for label in column.members[:5])


def _name_by_neighbours(columns: list[SheetColumn]) -> None:
    """A column that says only "Counties" names those after it, and a heading may span a code and a name."""
    has_region = any(each.key == "region" for each in columns)
    for before, each in pairwise(columns):
        announces = not has_region and len(before.members) == 1 and key_named(before.members[0]) == "region"
        spans = before.key in ("region", "code") and (
            not each.heading
            or (not has_region and before.name.rpartition("_")[0] == each.name.rpartition("_")[0] != "")
        )
        if each.key is None and (announces or (spans and not each.is_numeric)):
            each.key = "region"


def _claim(column: SheetColumn, named: list[SheetColumn]) -> tuple[object, ...]:
    """The one called `region`, or else the finest that has names."""
    is_coarser = any(len(other.members) > len(column.members) or not other.heading for other in named)
    is_exact = words(column.name) in ("region", "geo") and not (column.is_numeric and is_coarser)
    has_places = not all(map(is_total, column.members[:3]))
    size = len(column.members), sum(map(len, column.members))
    return column.is_forced, is_exact, has_places, not column.is_numeric, *size


def _choose_code(region: SheetColumn, others: list[SheetColumn], codes: list[SheetColumn]) -> None:
    """With no code, the name of the wider region tells two Washington Counties apart."""
    count, has_code = len(region.members), False
    for each in sorted(
        {*others, *codes} - {region}, key=lambda x: (x not in codes, -len(x.members), x.index)
    ):
        pairs = each.pairs_with(region)
        is_code = pairs == len(each.members) and (each in codes or each.is_numeric or count > 1)
        is_wider = each in others and not each.is_numeric and len(each.members) < count < pairs
        if (is_code or is_wider) and pairs <= 2 * count and not has_code:
            each.key, has_code = "code", True
        elif pairs == count > 1:
            each.key = "ignore"


def region_by_elimination(
    dimensions: Sequence[Dimension], first_value: int, keys: Keys, title: str
) -> list[str]:
    """Names under no heading are the regions of a table that has no others."""
    nameless = [each for each in dimensions if each.key is None and _is_nameless(each, first_value)]
    nameless = [each for each in nameless if not any(map(each.answers_to, keys.source.sum_over))]
    regions = [each for each in dimensions if each.key in ("region", *ENDS)]
    for side in (each for each in (*regions, *nameless) if isinstance(each, SheetColumn)):
        if keys.role in (None, "migration") and any(
            isinstance(x, HeaderRow) and _share_names(x, side) for x in nameless
        ):
            raise NotASource(
                f"{title}: nothing says whether this matrix has its origins down the side or across. Set "
                f"`columns` to {{{side.index + 1}: origin}} or {{{side.index + 1}: destination}}.",
                columns={side.index + 1: "origin"},
            )
    names = [each for each in nameless if not (isinstance(each, SheetColumn) and each.is_numeric)]
    if regions or keys.source.region or not names:
        return []
    region = max(names, key=lambda each: len(each.members))
    region.key = "region"
    for each in nameless:
        if each not in names and len(each.members) == len(region.members):
            each.key = "code"
    return [f"With no heading to say so, {', '.join(region.members[:3])} and the like are taken as regions."]


def _is_nameless(dimension: Dimension, first_value: int) -> bool:
    if all(map(is_total, dimension.members)):
        return False
    if not isinstance(dimension, SheetColumn):  # what is left over from one heading is no name
        return dimension.name == HEADING and (len(dimension.members) > 1 or dimension.members[0][0].isupper())
    if dimension.name == SECTION:
        return bool(is_filled(dimension.cells).all())
    return not dimension.heading and dimension.index < first_value


def _share_names(first: Dimension, second: Dimension) -> bool:
    return len(set(first.members) & set(second.members)) > 1
