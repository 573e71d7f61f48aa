"""Turning dimensions into facts: at once for the header, and through a reader for each column of labels."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from popmomentum.frames.observations import Trait
from popmomentum.sources.labels.facts import PART, Facts, merge_facts
from popmomentum.sources.labels.sex_and_age import EVERY_AGE
from popmomentum.sources.layouts.dimensions import SECTION, SheetColumn
from popmomentum.sources.layouts.guess.amendments import amend_labels
from popmomentum.sources.layouts.guess.compound_headings import split_sex_and_name
from popmomentum.sources.layouts.guess.regions import ENDS
from popmomentum.sources.layouts.guess.sections import NAMES, heads_ages
from popmomentum.sources.layouts.guess.structure import Structure
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import Reader
from popmomentum.sources.layouts.titles import WITH_YEAR

Place = tuple[int, ...]  # the columns that are read together as one label
# These are read first, so that a key's own column has the last word.
_COMPOUND = ("title", "measure", "origin", "flow")


@dataclass(frozen=True)
class Stated:
    """What the captions, the header and the columns of labels say, without the titles and sections."""

    common: Facts
    by_column: dict[int, Facts]
    names: set[str]  # of the facts that any of them gives
    names_measure: bool  # of every value


def read_headings(structure: Structure, keys: Keys) -> Stated:
    """Return what the captions say of all values, and what the header says of each column."""
    common = merge_facts(*(keys.reader(caption)(caption.members[0]) for caption in structure.captions))
    by_column = structure.values.facts
    for row in structure.values.rows:
        read = keys.reader(row)
        said = {label: read(label) for label in set(row.labels.values())}
        by_column = {index: merge_facts(facts, said[row.labels[index]]) for index, facts in by_column.items()}
    if any(column.key == "sex" for column in structure.columns):
        by_column = {index: _drop_both_sexes(facts) for index, facts in by_column.items()}
    names = name_facts(structure.columns, keys) | common.keys()
    names_measure = "measure" in names or all("measure" in facts for facts in by_column.values())
    names = names.union(*by_column.values(), structure.taken & {"region", "direction"})
    return Stated(common, by_column, names, names_measure)


def _drop_both_sexes(facts: Facts) -> Facts:
    """Beside a column of sexes, a heading such as "Persons" must not overrule it."""
    return {name: fact for name, fact in facts.items() if (name, fact) != ("sex", "both")}


def name_facts(columns: Sequence[SheetColumn], keys: Keys) -> set[str]:
    """Return the names of the facts that some columns' labels give."""
    names = {
        column.key for column in columns if column.key and column.key not in ("title", "measure", "unit")
    }
    for column in columns:
        if column.key in ("title", "measure", "unit", "multiplier"):
            names = names.union(*map(keys.reader(column), column.members[:200]))
    return names


def make_label_readers(
    structure: Structure, stated: Stated, common: Facts, keys: Keys
) -> tuple[dict[Place, Reader], dict[Place, str]]:
    """Return the reader and the key of each column of labels. Of two that give a fact, the later wins."""
    columns = sorted([*structure.levels, *structure.columns], key=_rank)
    widths = [column.index for column in structure.columns if column.key == "width"]
    readers, label_keys = {}, {}
    for column in columns:
        if column.key == "width":
            continue
        if column.key == "ignore" and not any(map(column.answers_to, keys.source.where)):
            continue
        place = (column.index, *widths) if column.key == "age" else (column.index,)
        readers[place] = _make_reader(column, structure, common, keys)
        if column.key == "title" and "year" in stated.names:
            readers[place] = partial(_read_without_period, readers[place])
        elif column in structure.levels and "years" in common:
            readers[place] = partial(_read_own_period, readers[place])
        label_keys[place] = column.key or PART + column.name
    return readers, label_keys


def _rank(column: SheetColumn) -> tuple[bool, int]:
    return column.name != SECTION, _COMPOUND.index(column.key) if column.key in _COMPOUND else len(_COMPOUND)


def _make_reader(column: SheetColumn, structure: Structure, common: Facts, keys: Keys) -> Reader:
    # The title speaks for the rows above the first section.
    has_default = column.name == SECTION and column.key in common
    # Moves have no region, and flows beside them have no origin.
    places = {"region", *ENDS}
    is_mixed = column.key in places and places <= {other.key for other in structure.columns}
    read = keys.reader(column, may_be_blank=has_default or is_mixed)
    if column.key == "age" and (column.index, NAMES) in structure.sections.levels:
        read = partial(_read_age_or_total, read, structure.sections.has_compound_headings)
    amended = amend_labels(column, structure, keys)
    return partial(_read_amended, read, amended) if amended else read


def _read_without_period(read: Reader, label: str) -> Facts:
    """Read a section's title. Where each value has its own year, "2010-2060" is only their range."""
    facts = read(label)
    if "year" not in facts:
        return facts
    kept = {name: fact for name, fact in facts.items() if name not in (*WITH_YEAR, "note")}
    return {**kept, "traits": facts.get("traits", 0) & ~Trait.DATE_ASSUMED.value}


def _read_own_period(read: Reader, label: str) -> Facts:
    """Read a section's heading. One with a year does not take the length of the title's period."""
    facts = read(label)
    return {"start": 0, "years": 1, **facts} if "year" in facts else facts


def _read_amended(read: Reader, amended: dict[str, Facts], label: str, *width: str) -> Facts:
    return amended[label] if label in amended else read(label, *width)


def _read_age_or_total(read: Reader, is_compound: bool, label: str, *width: str) -> Facts:
    """Read an age. A section's heading among the ages has the section's total."""
    if is_compound and split_sex_and_name(label):
        return EVERY_AGE
    facts = read(label, *width)
    return EVERY_AGE if "problem" in facts and heads_ages(label) else facts
