"""A table's layout, from its header, its labels, its sections and its titles."""

from collections.abc import Sequence
from functools import partial

from popmomentum.errors import InputError
from popmomentum.frames.observations import MEASURES
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.dates import periods_in
from popmomentum.sources.labels.facts import PART, Facts, merge_facts
from popmomentum.sources.labels.headings import take_unit
from popmomentum.sources.labels.sex_and_age import EVERY_AGE, is_total
from popmomentum.sources.labels.words import folded
from popmomentum.sources.layouts.dimensions import SECTION, HeaderRow, SheetColumn
from popmomentum.sources.layouts.guess.assign import assign_keys
from popmomentum.sources.layouts.guess.grid import Grid, find_grid
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.guess.options import apply_options, require_keys, usual_meanings
from popmomentum.sources.layouts.guess.regions import ENDS, region_by_elimination
from popmomentum.sources.layouts.guess.sections import NAMES, Sections, heads_ages, is_filled_down
from popmomentum.sources.layouts.guess.table_defaults import from_titles
from popmomentum.sources.layouts.guess.values import Values, read_header
from popmomentum.sources.layouts.keys import OPTIONAL, Keys
from popmomentum.sources.layouts.layout import Conventions, Layout, NotASource, Reader, Request
from popmomentum.sources.layouts.titles import Titles

_SHORT_FOOTNOTE, _MOST_CODED = 80, 12
_ALL = -1  # the column of a caption's label
# These are read first, so that a key's own column has the last word.
_COMPOUND = ("title", "measure", "origin", "flow")


def guess_layout(sheet: Sheet, request: Request, conventions: Conventions) -> Layout:
    grid = find_grid(sheet, request, conventions)
    years = [
        label for each in grid.columns for label in (each.members if each.key == "year" else each.headings)
    ]
    keys, titles = Keys(request, conventions, periods_in(years)), Titles.of(sheet, grid.titles)
    values = read_header(grid.columns, keys)
    _check_values(sheet, request, grid, values)
    first = min(values.facts)
    others = [each for each in grid.columns if each.index not in values.facts]
    columns = _label_columns(others, first, keys)
    headed = {key for key in STRICT if all(key in facts for facts in values.facts.values())}
    headed |= {each.key for each in values.rows if each.key in STRICT}
    assumed = assign_keys(columns, values.rows, headed, keys, sheet.title)
    columns = [each for each in columns if each.key or not each.heading or keys.is_dimension(each)]
    taken = {*headed, *(each.key for each in (*columns, *values.rows) if each.key)}
    taken |= {"region", "direction"} if taken & {*ENDS} else set()
    sections = _sections(grid, columns, values, keys)
    assumed += [
        f'A blank in "{grid.columns[n].name}" is taken as the label above.' for n in sections.filled_down
    ]
    levels = [each for each in sections.find_levels() if each.key not in taken]
    rows = [*values.rows, *_captions(titles, taken, keys)]
    dimensions = [*rows, *levels, *columns]
    assumed += region_by_elimination(dimensions, first, keys, sheet.title)
    apply_options(dimensions, request.source, sheet.title)

    common, facts = _read_rows(rows, values.facts, keys)
    if "sex" in (each.key for each in columns):
        facts = {n: {k: v for k, v in each.items() if (k, v) != ("sex", "both")} for n, each in facts.items()}
    told = _told(columns, keys) | common.keys() | {name for each in facts.values() for name in each}
    told |= taken & {"region", "direction"}
    is_unnamed = "measure" not in _told(columns, keys) | common.keys() and not all(
        "measure" in x for x in facts.values()
    )
    implied = partial(
        conventions.implied, [*taken, *values.names, *(x.name for x in dimensions if x.key != "ignore")]
    )
    sample = {grid.columns[index]: each for index, each in facts.items()}
    common = merge_facts(
        from_titles(sheet, request, titles, told, is_unnamed, sample, implied, levels), common
    )
    if "times" not in told | common.keys() and request.source.thousands is None:
        common |= _unit_in_footnotes(grid)
    measures = {{**common, **each}.get("measure") for each in facts.values()}
    require_keys(told | common.keys() | _told(levels, keys), measures, grid.columns, keys, sheet.title)
    readers, label_keys = _label_readers([*levels, *columns], sections, common, keys)
    return Layout(
        conventions.name,
        grid.last,
        [each.heading if len(grid.header) == 1 else "" for each in grid.columns],
        readers,
        facts,
        common,
        conventions.decimal,
        conventions.flags,
        label_keys,
        conventions.publisher,
        {},
        tuple(
            dict.fromkeys(
                each.name for each in others if each.heading and any(each.kinds) and each not in columns
            )
        ),
        tuple(assumed),
        sections.reshape,
        (0, *sections.labels[:1], *(range(len(grid.columns)) if sections.levels else ())),
        " ".join(f'"{x.name}" has {", ".join(x.members[:12])}.' for x in dimensions if keys.is_chosen(x)),
        usual_meanings(dimensions, keys),
    )


def _check_values(sheet: Sheet, request: Request, grid: Grid, values: Values) -> None:
    for facts in values.facts.values():
        if "problem" in facts:
            raise InputError(f"{sheet.title}: {facts['problem']}.")
    if not values.facts:
        wanted = MEASURES[request.role] if request.role else ("population", "deaths", "asfr")
        names = [each.heading[:60] for each in grid.columns if each.heading]
        raise NotASource(
            f"{sheet.title}: none of its columns ({', '.join(names[:20])}) holds values. Expected "
            f"{', '.join(wanted)}; `columns` gives odd ones their tidy names.",
            columns={len(grid.columns): wanted[0]},
        )


def _label_columns(others: list[SheetColumn], first_value: int, keys: Keys) -> list[SheetColumn]:
    """Numbers to the right of the values are codes only if few columns have them."""
    numeric = {each for each in others if each.is_numeric and not each.key and not keys.is_chosen(each)}
    unread = {
        each for each in numeric if len(numeric) > _MOST_CODED and each.index > min(first_value, _MOST_CODED)
    }
    unread |= {each for each in numeric - unread if "measure" in keys.heading(each.heading).facts}
    # Flags, such as p for provisional, stand under no heading of their own.
    unread |= {
        x
        for x in others
        if not x.heading and x.index > first_value and all(len(y) < 3 for y in x.members[:9])
    }
    kept = (each for each in others if each not in unread)
    return [x for x in kept if x.key or (any(x.kinds) and x.index < first_value) or keys.is_dimension(x)]


def _unit_in_footnotes(grid: Grid) -> Facts:
    rows = range(grid.is_data.nonzero()[0].max(initial=-1) + 1, len(grid.is_data))[:10]
    for text in (grid.sample.text(row, 0) for row in rows):
        if len(text) < _SHORT_FOOTNOTE and "times" in take_unit(folded(text))[0]:
            return {"warning": f'Its footnote "{text}" is not applied. `thousands` states the unit.'}
    return {}


def _sections(grid: Grid, columns: list[SheetColumn], values: Values, keys: Keys) -> Sections:
    labels = [each for each in columns if each.key not in ("ignore", "remark")]
    stubs = [each for each in labels if each.index < min(values.facts) and each.members]
    # A blank means "all" in these roles, and in a table that marks its totals.
    may_fill = keys.role not in ("undercoverage", "sex_ratio_at_birth")
    may_fill &= not any(each.key == "remark" and any(map(is_total, each.members)) for each in columns)
    optional = (*OPTIONAL.get(keys.role or "fertility", ()), "scope", "unit", "scenario", "code")
    filled = [
        each.index
        for each in (stubs[:-1] if may_fill and not {"region", *ENDS} <= {x.key for x in labels} else ())
        if is_filled_down(each, stubs[-1], each.key in optional if each.key else bool(each.heading))
    ]
    ages = next((each.index for each in labels if each.key == "age"), None)
    keyed = [each.index for each in labels if each.key] or [each.index for each in labels]
    return Sections(grid, keyed, list(values.facts), keys.role, ages, filled)


def _captions(titles: Titles, taken: set[str], keys: Keys) -> list[HeaderRow]:
    """Those that are no key are dimensions with one label. One that cannot be read is a title."""
    captions = []
    for name, label in titles.captions:
        caption = HeaderRow(name, {_ALL: label}, keys.named(name))
        if caption.key in (*STRICT, "measure") and not keys.share(str(caption.key), caption):
            titles.lines.append(f"{name}: {label}")
        elif caption.key not in taken:
            captions.append(caption)
    return captions


def _read_rows(rows: list[HeaderRow], facts: dict[int, Facts], keys: Keys) -> tuple[Facts, dict[int, Facts]]:
    """What the captions say of all values, and the header of each column."""
    common: Facts = {}
    for row in rows:
        read = keys.reader(row)
        said = {label: read(label) for label in {*row.labels.values()}}
        if _ALL in row.labels:
            common = merge_facts(common, *said.values())
        else:
            facts = {index: merge_facts(each, said[row.labels[index]]) for index, each in facts.items()}
    return common, facts


def _told(columns: Sequence[SheetColumn], keys: Keys) -> set[str]:
    """The facts that some columns' labels give."""
    told = {each.key for each in columns if each.key and each.key not in ("title", "measure", "unit")}
    for each in columns:
        if each.key in ("title", "measure", "unit", "multiplier"):
            told.update(name for facts in map(keys.reader(each), each.members[:200]) for name in facts)
    return told


def _label_readers(
    columns: list[SheetColumn], sections: Sections, common: Facts, keys: Keys
) -> tuple[dict[tuple[int, ...], Reader], dict[tuple[int, ...], str]]:
    readers, label_keys = {}, {}
    is_mixed = {"region", *ENDS} <= {each.key for each in columns}  # moves, and flows with no other end
    width = [each.index for each in columns if each.key == "width"]
    for each in sorted(
        columns, key=lambda each: (each.name != SECTION, (*_COMPOUND, each.key).index(each.key))
    ):
        if each.key == "width" or (each.key == "ignore" and not any(map(each.answers_to, keys.source.where))):
            continue
        read = keys.reader(
            each,
            may_be_blank=(each.name == SECTION and each.key in common)
            or (is_mixed and each.key in ("region", *ENDS)),
        )
        if (each.index, NAMES) in sections.levels and each.key == "age":
            read = partial(_age_or_total, read)
        place = (each.index, *(width if each.key == "age" else ()))
        readers[place], label_keys[place] = read, each.key or PART + each.name
    return readers, label_keys


def _age_or_total(read: Reader, label: str, *width: str) -> Facts:
    """A section's heading among the ages has the section's total."""
    facts = read(label, *width)
    return EVERY_AGE if "problem" in facts and heads_ages(label) else facts
