"""A table's layout, from its header, its labels, its sections and its titles."""

import re

from popmomentum.errors import InputError, suggest
from popmomentum.frames.observations import MEASURES, MOVES
from popmomentum.sources.crosstable.dimensions import assign_keys
from popmomentum.sources.crosstable.grid import STRICT, Grid, find_grid
from popmomentum.sources.crosstable.keys import OPTIONAL, Dimension, Keys
from popmomentum.sources.crosstable.sections import Sections, heads_ages, is_filled_down
from popmomentum.sources.crosstable.titles import Titles
from popmomentum.sources.crosstable.unsaid import check_keys, choices_for, from_titles
from popmomentum.sources.crosstable.values import Values, holds_values, is_code, read_header
from popmomentum.sources.dates import periods_in
from popmomentum.sources.facts import Facts, merged
from popmomentum.sources.labels import EVERY_AGE, is_total
from popmomentum.sources.layout import Conventions, Layout, NotASource, Reader, Request
from popmomentum.sources.sheet import Sheet
from popmomentum.sources.words import words

# The sheet's order of columns must not decide whether a flow's name or `direction` has the last word.
_ORDER = ("title", "measure", "flow")


def read_table(sheet: Sheet, request: Request, conventions: Conventions) -> Layout:
    grid = find_grid(sheet, request, conventions)
    years = [label for each in grid.columns if each.key == "year" for label in each.members]
    keys = Keys(request, conventions, periods_in([*years, *(cell for row in grid.header for cell in row)]))
    titles = _titles(sheet, grid, keys)
    values = read_header(grid, [each for each in grid.columns if holds_values(each, keys)], keys)
    _check_values(sheet, request, grid, values)
    labelled = [
        each
        for each in grid.columns
        if each.index not in values.facts
        and (
            each.key
            or (
                any(each.kinds)
                and (
                    (not each.is_numeric and len(each.members) < max(1000, len(each.cells) / 2))
                    or is_code(each)
                    or each.index < min(values.facts)
                )
            )
        )
    ]
    dimensions = [
        *values.dimensions,
        *(Dimension(each.name or f"column {each.index + 1}", each.members, each) for each in labelled),
    ]
    headed = {key for key in STRICT if all(key in facts for facts in values.facts.values())}
    assign_keys(dimensions, headed, keys, sheet.title)
    dimensions = [
        each
        for each in dimensions
        if each.key
        or each.column is None
        or not each.column.is_numeric
        or is_code(each.column)
        or not each.column.name
    ]
    labelled = [each.column for each in dimensions if each.column]
    guessed = [
        f'"{each.name}" is taken as the {each.key}, by its labels.'
        for each in dimensions
        if each.key in (*STRICT, "measure", "unit")
        and each.column
        and each.column.name
        and keys.named(each.name) is None
        and not each.column.key
    ]
    sections = _with_sections(grid, dimensions, values, keys)
    dimensions += _captions(titles, dimensions, headed, keys)
    note = _region_by_elimination(dimensions, values, keys, sheet)
    _check_options(sheet, dimensions, keys)

    common: Facts = {}
    for each in dimensions:
        if each.column is None:
            read = keys.reader(each, may_be_blank=each.key is None)
            meanings = {label: read(label) for label in {*each.cells.values(), *each.members}}
            if not each.cells:
                common = merged(common, meanings[each.members[0]])
            values.facts = {
                n: merged(facts, meanings[each.cells[n]]) if each.cells else facts
                for n, facts in values.facts.items()
            }
    sampled = [
        facts
        for each in dimensions
        if each.key == "measure" and each.column
        for facts in map(keys.reader(each), each.members[:200])
    ]
    sampled += [
        facts
        for each in dimensions
        if each.key in ("title", "unit") and each.column
        for facts in map(keys.reader(each), each.members[:200])
    ]
    told = {name for facts in (common, *values.facts.values(), *sampled) for name in facts}
    told -= (
        {"sex"} if sum("sex" in facts for facts in values.facts.values()) == 1 < len(values.facts) else set()
    )
    told |= {
        each.key
        for each in dimensions
        if each.key in (*STRICT, "region", "flow", "direction") and each.column and each.column.headings
    }
    if {"origin", "destination"} <= {each.key for each in dimensions}:
        common = {"flow": MOVES, "direction": "out", "scope": "internal", **common}
        told |= {"region", "direction"}
    names = [*values.names, *(each.name for each in dimensions if each.key != "ignore")]
    has_measures = any(each.key == "measure" for each in dimensions) and any(
        "measure" in each for each in (*sampled, common, *values.facts.values())
    )
    is_unnamed = not has_measures and any("measure" not in facts for facts in values.facts.values())
    common = merged(
        from_titles(
            sheet,
            request,
            titles,
            told,
            is_unnamed,
            grid,
            values.facts,
            lambda facts: conventions.implied(names, facts),
        ),
        common,
    )
    if any(each.key == "sex" and each.column for each in dimensions):
        values.facts = {
            n: {k: v for k, v in facts.items() if (k, v) != ("sex", "both")}
            for n, facts in values.facts.items()
        }
    given = {*told, *common, *(each.key or "" for each in dimensions)}
    check_keys(
        sheet, request, grid, dimensions, given, [{**common, **each} for each in values.facts.values()]
    )
    unread = [
        each.name
        for each in grid.columns
        if each.name and each.members and each.index not in values.facts and each not in labelled
    ]
    return Layout(
        conventions.name,
        grid.last,
        [each.name if len(grid.header) == 1 else "" for each in grid.columns],
        _label_readers(dimensions, sections, common, keys),
        values.facts,
        common,
        conventions.decimal,
        conventions.flags,
        tuple(dict.fromkeys(unread)),
        (*guessed, *note),
        sections.reshape,
        (*sections.labels[:1], *(range(len(grid.columns)) if sections.levels else ())),
        choices_for(dimensions, keys),
    )


def _titles(sheet: Sheet, grid: Grid, keys: Keys) -> Titles:
    """A row at the top of the header that has one label for all the values is a title or a caption too."""
    while len(grid.header) > 1:
        filled = [index for index, cell in enumerate(grid.header[0]) if cell]
        first = next(
            (
                each.index
                for each in grid.columns
                if each.is_numeric and not each.key and any(each.headings[1:])
            ),
            0,
        )
        is_key = len(filled) == 1 and keys.named(grid.header[0][filled[0]])
        has_heading_below = any(grid.header[1][filled[0] :]) and filled[-1] <= first
        if (
            is_key
            or len(filled) > 2
            or not has_heading_below
            or (len(filled) == 2 and not any(row[filled[0]] for row in grid.header[1:]))
        ):
            break
        if (len(filled) == 1 and filled[0] == first) or (
            keys.named(grid.header[0][filled[0]]) not in (None, "ignore") and filled[-1] == first
        ):
            break
        grid.titles.append(grid.header.pop(0))
        for column in grid.columns:
            column.headings = column.headings[1:] or column.headings
            column.__dict__.pop("name", None), column.__dict__.pop("key", None)
    titles = Titles()
    for row in (*([line] for line in sheet.titles), *grid.titles):
        titles.add(row)
    return titles


def _check_values(sheet: Sheet, request: Request, grid: Grid, values: Values) -> None:
    for facts in values.facts.values():
        if "problem" in facts:
            raise InputError(f"{sheet.title}: {facts['problem']}.")
    if not values.facts:
        wanted = MEASURES[request.role] if request.role else ("population", "deaths", "asfr")
        names = [each.name for each in grid.columns if each.name]
        raise NotASource(
            f"{sheet.title}: none of its columns ({', '.join(names[:20])}) holds values. Expected "
            f"{', '.join(wanted)}; `columns` gives odd ones their tidy names.",
            columns={len(grid.columns): wanted[0]},
        )


def _with_sections(grid: Grid, dimensions: list[Dimension], values: Values, keys: Keys) -> Sections:
    """Adds a dimension for each level of sections."""
    columns = [
        each for each in dimensions if each.column is not None and each.key not in ("ignore", "remark")
    ]
    ages = next((each.column.index for each in columns if each.key == "age" and each.column), None)
    sections = Sections(
        grid,
        [each.column.index for each in columns if each.column and each.key],
        list(values.facts),
        keys.role,
        ages,
    )
    sections.labels = sections.labels or [each.column.index for each in columns if each.column]
    stubs = [
        each for each in columns if each.column and each.column.index < min(values.facts) and each.members
    ]
    has_remarks = any(each.key == "remark" and any(map(is_total, each.members)) for each in dimensions)
    for each in (
        stubs[:-1] if keys.role not in ("undercoverage", "sex_ratio_at_birth") and not has_remarks else ()
    ):
        assert each.column and stubs[-1].column
        may_be_blank = each.key in (
            *OPTIONAL.get(keys.role or "fertility", ()),
            "scope",
            "unit",
            "scenario",
            "code",
        ) or (each.key is None and bool(each.column.name))
        if is_filled_down(each.column, stubs[-1].column, may_be_blank):
            sections.filled_down.append(each.column.index)
    taken = {each.key for each in dimensions} | {
        key for key in STRICT if all(key in f for f in values.facts.values())
    }
    for column in sections.columns():
        key = column.forced if column.forced not in taken or column.forced == "title" else "ignore"
        dimensions.append(Dimension("section", column.members, column, key=key if column.forced else None))
    return sections


def _captions(titles: Titles, dimensions: list[Dimension], headed: set[str], keys: Keys) -> list[Dimension]:
    """Those that are no key are dimensions with one label. A key that the table itself gives has none."""
    taken = {each.key for each in dimensions if each.name != "section"} | headed
    taken |= {"region"} if "origin" in taken else set()
    captions = []
    for name, label in titles.captions:
        caption = Dimension(name, [label], key=keys.named(name))
        if caption.key in (*STRICT, "measure") and not keys.share(caption.key, caption):
            titles.lines.append(f"{name}: {label}")
        elif caption.key is None or caption.key not in taken:
            captions.append(caption)
    return captions


def _region_by_elimination(
    dimensions: list[Dimension], values: Values, keys: Keys, sheet: Sheet
) -> list[str]:
    """Names under no heading are the regions of a table that has no others."""
    nameless = [
        each
        for each in dimensions
        if each.key is None
        and re.fullmatch(r"heading|section|column \d+", each.name)
        and not all(map(is_total, each.members))
        and (each.column is None or each.column.index < min(values.facts) or each.name == "section")
        and not any(each.answers_to(name) for name in keys.source.sum_over)
    ]
    regions = [each for each in dimensions if each.key == "region"]
    if keys.role in (None, "migration"):
        for row in (each for each in nameless if each.cells):
            for side in (each for each in (*regions, *nameless) if each.column):
                if len(set(row.members) & set(side.members)) > 1:
                    assert side.column
                    position = side.column.index + 1
                    raise NotASource(
                        f"{sheet.title}: nothing says whether this matrix has its origins down the side or "
                        f"across. Set `columns` to {{{position}: origin}} or {{{position}: destination}}.",
                        columns={position: "origin"},
                    )
    if regions or keys.source.region or any(each.key == "origin" for each in dimensions):
        return []
    texts = [
        each
        for each in nameless
        if not (each.column and each.column.is_numeric)
        and (len(each.members) > 1 or each.column or all(label[0].isupper() for label in each.members))
    ]
    # A plain table's unknown headings are not names.
    texts = [each for each in texts if each.column or len(each.members) > 1 or len(values.names) > 1]
    if not texts:
        return []
    region = max(texts, key=lambda each: len(each.members))
    region.key = "region"
    for each in nameless:
        if (
            each.column
            and region.column
            and each.column.is_numeric
            and len(each.members) == len(region.members)
        ):
            each.key = "code"
    return [f"With no heading to say so, {', '.join(region.members[:3])} and the like are taken as regions."]


def _check_options(sheet: Sheet, dimensions: list[Dimension], keys: Keys) -> None:
    source = keys.source
    for option, names in (("where", source.where), ("sum_over", source.sum_over)):
        for name in names:
            found = [each for each in dimensions if each.answers_to(name)]
            if not found:
                known = [each.name for each in dimensions]
                hint = suggest(name, known) or f" It has: {', '.join(known)}."
                raise NotASource(f'{sheet.title}: `{option}` names "{name}", which is not there.{hint}')
            # Of two columns whose names differ by case, the one that is named exactly.
            for each in found if len(found) > 1 and any(one.name == name for one in found) else ():
                each.deaf_to |= {name} if each.name != name else set()
            for each in found if option == "sum_over" else ():
                if each.answers_to(name):
                    each.key = None
                    each.name = name
    # A Statistics Canada table's own dimension may be chosen as its scenario.
    if source.scenario and not any(each.key == "scenario" for each in dimensions):
        for each in dimensions:
            if each.key is None and any(words(source.scenario) in words(label) for label in each.members):
                each.key = "scenario"
                break


def _label_readers(
    dimensions: list[Dimension], sections: Sections, common: Facts, keys: Keys
) -> dict[tuple[int, ...], Reader]:
    readers: dict[tuple[int, ...], Reader] = {}
    columns = {each: each.column.index for each in dimensions if each.column is not None}
    width = [index for each, index in columns.items() if each.key == "width"]
    heads_sections = any(index == sections.ages and kind == "text" for index, kind in sections.levels)
    for each in sorted(
        columns, key=lambda each: (each.name != "section", each.key not in _ORDER, each.key or "")
    ):
        is_filtered = any(each.answers_to(name) for name in keys.source.where)
        if each.key == "width" or (each.key == "ignore" and not is_filtered):
            continue
        read = keys.reader(each, may_be_blank=each.name == "section" and each.key in common)
        if each.key == "age" and heads_sections:
            read = _with_totals(read)
        readers[(columns[each], *(width if each.key == "age" else []))] = read
    return readers


def _with_totals(read: Reader) -> Reader:
    """A section's heading among the ages has the section's total."""
    return lambda label, *width: (
        EVERY_AGE if label and heads_ages(label) and "problem" in read(label, *width) else read(label, *width)
    )
