"""What a table's labels leave unsaid, and its titles or the config say of all its values."""

from popmomentum.config.sources import Source
from popmomentum.frames.observations import COUNTS, Trait
from popmomentum.sources.formats.sheet import is_filled
from popmomentum.sources.labels.dates import take_date
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.labels.headings import take_unit
from popmomentum.sources.labels.title_lines import is_imprint
from popmomentum.sources.labels.words import folded
from popmomentum.sources.layouts.guess.grid import Grid
from popmomentum.sources.layouts.guess.header import STRICT
from popmomentum.sources.layouts.guess.measure import choose_measure, sections_name_measures
from popmomentum.sources.layouts.guess.readers import Stated
from popmomentum.sources.layouts.guess.structure import Structure
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import Request
from popmomentum.sources.layouts.title_warnings import warn_of_unused_titles
from popmomentum.sources.layouts.titles import WITH_YEAR, Titles

_LONGEST_FOOTNOTE = 200  # characters that are read
_FOOTNOTES_READ = 10


def find_table_defaults(structure: Structure, stated: Stated, request: Request, keys: Keys) -> Facts:
    """Return the facts of the whole table. Its labels and the config come before its titles."""
    grid, source = structure.grid, request.source
    facts = _inherit(request.inherited, structure.titles.read(request.role))
    facts = _drop_overruled(facts, stated.names | _list_keys_of_sections(structure), source)
    is_region_from_title = False
    if "region" not in stated.names and (region := _choose_region(structure.titles, request)):
        facts["region"], is_region_from_title = region, not source.region
    facts = merge_facts(facts, _find_implied(structure, facts, stated, keys))
    if request.role == "fertility" and "age" in stated.names:  # by age, a "birth rate" is no crude one
        facts["measures"] = tuple(
            "asfr" if name == "crude_birth_rate" else name for name in facts["measures"]
        )
    if stated.names_measure or sections_name_measures(structure.levels, facts, request.role):
        facts.pop("measure", None)
    else:
        facts = _add(facts, choose_measure(grid.sheet, request, facts))
    facts.pop("measures", None)
    if "per" in facts and not _fits_base(facts, stated.by_column, grid):
        del facts["per"]
    facts = _add(facts, _note_use_of_titles(facts, is_region_from_title))
    facts = _add(facts, warn_of_unused_titles(structure.titles, facts, stated.names, request))
    for warning in structure.warnings:
        facts = _add(facts, {"warning": warning})
    facts = merge_facts(facts, stated.common)
    if request.role == "population" and "day" not in stated.names | facts.keys():
        facts = _add(facts, _warn_of_day_in_footnotes(grid, source, facts.get("year", source.year)))
    return _add(facts, _warn_of_unit_in_footnotes(grid, stated.names | facts.keys(), source))


def _add(facts: Facts, more: Facts) -> Facts:
    """Return both sets of facts, with their notes and their warnings joined."""
    joined = merge_facts(facts, more)
    for kind in ("note", "warning"):
        if facts.get(kind) and more.get(kind):
            joined[kind] = f"{facts[kind]} {more[kind]}"
    return joined


def _inherit(above: Facts, own: Facts) -> Facts:
    """Return a table's facts, with those of the table above it for what its own titles do not say."""
    if "year" in own:
        above = {name: fact for name, fact in above.items() if name not in WITH_YEAR}
    return {**above, **own}


def _list_keys_of_sections(structure: Structure) -> set[str]:
    """Return the keys that sections give to every row, so that the title has no row to speak for."""
    return {
        str(level.key) for level in structure.levels if level.key in STRICT and is_filled(level.cells).all()
    }


def _drop_overruled(facts: Facts, stated: set[str], source: Source) -> Facts:
    """Return the titles' facts without those that the labels or the config give."""
    overruled = stated | source.model_dump(include={"year", "sex"}, exclude_none=True).keys()
    overruled -= {"traits", "marks", "note"}
    if source.thousands is not None:
        overruled.add("times")
    if "year" in overruled:
        overruled |= {*WITH_YEAR, "note"}
        facts = {**facts, "traits": facts.get("traits", 0) & ~Trait.DATE_ASSUMED.value}
    return {name: fact for name, fact in facts.items() if name not in overruled}


def _choose_region(titles: Titles, request: Request) -> str | None:
    """Return the config's region, unless there is none or the titles tell like sheets apart by theirs."""
    region, is_certain = titles.region(request.role)
    return region if region and is_certain else request.source.region or region


def _find_implied(structure: Structure, facts: Facts, stated: Stated, keys: Keys) -> Facts:
    """Return what the publisher means by a table with these dimensions and titles."""
    names = [*structure.taken, *structure.values.row_names]
    names += [dimension.name for dimension in structure.dimensions if dimension.key != "ignore"]
    return keys.conventions.implied(names, {**facts, "is_unnamed": not stated.names_measure})


def _fits_base(facts: Facts, by_column: dict[int, Facts], grid: Grid) -> bool:
    """Return whether a title's "per cent" or "per 1,000" can be that of the values.

    They must all be of one measure. If that is a count, none may have more digits than the base.
    """
    if facts["per"] == 1:
        return True
    measures = {said.get("measure", facts.get("measure")) for said in by_column.values()}
    if len(measures) > 1 or None in measures:
        return False
    if not measures <= set(COUNTS):
        return True
    cells = (cell for index in list(by_column)[:20] for cell in grid.columns[index].members[:200])
    digits = (len(cell.replace(",", ".").partition(".")[0].lstrip("-")) for cell in cells)
    return max(digits, default=0) <= len(f"{facts['per']:.0f}")


def _note_use_of_titles(facts: Facts, is_region_from_title: bool) -> Facts:
    taken: list[str] = [name for name in ("year", "sex") if name in facts]
    if is_region_from_title:
        taken.append("region")
    if facts.get("times", 1) > 1:
        taken.append(f"unit of {facts['times']:,.0f}")
    return {"note": f"Its title or its sheet's name gives the {', '.join(taken)}."} if taken else {}


def _warn_of_unit_in_footnotes(grid: Grid, known: set[str], source: Source) -> Facts:
    """Return a warning if a line below the table has a unit that nothing else states.

    It is not applied, since it may be that of only some cells.
    """
    options = {}  # by the name of a fact that is not known, the option that states it
    if "times" not in known and source.thousands is None:
        options["times"] = "thousands"
    if "per" not in known and source.per is None:
        options["per"] = "per"
    for text in _list_footnotes(grid):
        for name in take_unit(folded(text))[0].keys() & options.keys():
            return {"warning": f'Its footnote "{text}" is not applied. `{options[name]}` states the unit.'}
    return {}


def _warn_of_day_in_footnotes(grid: Grid, source: Source, year: int | None) -> Facts:
    """Return a warning if a line below an undated table names a day other than mid-year.

    A day in another year than the table's is more likely that of printing, unless it starts or ends one.
    """
    if source.january or source.reference_date:
        return {}
    for text in _list_footnotes(grid):
        said = take_date(folded(text))[0]
        is_of_counts = said.get("day") in (0, 1) or said.get("year", year) == year
        if said.get("day", 0.5) != 0.5 and is_of_counts and not is_imprint(folded(text)):
            return {"warning": f'Its footnote "{text}" is not applied. `reference_date` states the day.'}
    return {}


def _list_footnotes(grid: Grid) -> list[str]:
    """Return the starts of the first lines below a table."""
    below = range(grid.is_data.nonzero()[0].max(initial=-1) + 1, len(grid.is_data))
    columns = list(grid.sample.columns)[:3]
    lines = ((grid.sample.text(row, index) for index in columns) for row in below[:_FOOTNOTES_READ])
    return [" ".join(filter(None, cells))[:_LONGEST_FOOTNOTE] for cells in lines]
