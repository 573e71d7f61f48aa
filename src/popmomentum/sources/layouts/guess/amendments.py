"""Labels that mean something else than they say alone, as the rows around them show."""

import numpy as np

from popmomentum.frames.observations import ALL_AGES
from popmomentum.sources.formats.sheet import as_text
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.labels.sex_and_age import BOTH_SEXES
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.rough_numbers import read_rough_numbers
from popmomentum.sources.layouts.guess.structure import Structure
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import Unsettled

_COUNT_OF = {"asfr": "births", "mx": "deaths"}
_MOST_STRAYS = 3  # labels
_FEWEST_PARTS = 3
_TOLERANCE = 0.005  # of a total, for rounding
_BASES = (1, 100, 1000, 10_000)  # of rates, whose total may be per woman


def amend_labels(column: SheetColumn, structure: Structure, keys: Keys) -> dict[str, Facts]:
    """Return the facts that replace the usual ones of some of a column's labels."""
    if column.key == "age" and column not in structure.levels:
        return _skip_unnamed_totals(column, structure, keys)
    if column.key == "title":
        said = {label: keys.reader(column)(label) for label in column.members}
        said |= (totals := _take_total_as_both_sexes(said))
        return totals | _take_rates_as_counts(column, said, structure, keys)
    if column.key == "measure":  # a section's title is read as such, and not also as a measure
        titles = [label for level in structure.levels if level.key == "title" for label in level.members]
        return {title: {} for title in titles if title not in column.members}
    return {}


def _take_total_as_both_sexes(said: dict[str, Facts]) -> dict[str, Facts]:
    """Beside a section such as "Residents, women", "Residents, total" is of both sexes."""
    if not any("sex" in facts for facts in said.values()):
        return {}
    return {
        label: merge_facts(facts, BOTH_SEXES)
        for label, facts in said.items()
        if "sex" not in facts and mentions("totals", label)
    }


def _take_rates_as_counts(
    level: SheetColumn, said: dict[str, Facts], structure: Structure, keys: Keys
) -> dict[str, Facts]:
    """Let `measure` say that whole numbers are counts, though their section's title mentions rates.

    Without it, refuse whole numbers that are too large to be rates per 1,000.
    """
    doubtful = [
        label for label, facts in said.items() if facts.get("measure") in _COUNT_OF and "per" not in facts
    ]
    if not doubtful or keys.source.per is not None:
        return {}
    numbers = read_rough_numbers(structure.grid, list(structure.values.facts))
    labels = level.cells.to_numpy(False)
    amended = {}
    for label in doubtful:
        count, own = _COUNT_OF[said[label]["measure"]], numbers[labels == label]
        own = own[np.isfinite(own)]
        if not own.size or (own % 1).any():
            continue
        if keys.source.measure == count:
            amended[label] = {**said[label], "measure": count}
        elif count == "births" and keys.role == "fertility" and own.max() > 1000:
            raise Unsettled(
                f'{structure.grid.sheet.title}: "{label}" speaks of rates, but has whole numbers up to '
                f"{own.max():,.0f}. If they are counts, set `measure` to {count}; if not, set `per`.",
                measure=count,
            )
    return amended


def _skip_unnamed_totals(ages: SheetColumn, structure: Structure, keys: Keys) -> dict[str, Facts]:
    """Skip an unknown label among the ages if, wherever it stands, its values are the total of theirs."""
    read = keys.reader(ages)
    said = {label: read(label) for label in ages.members[:1000]}
    strays = [
        label for label, facts in said.items() if "problem" in facts and not any(map(str.isdigit, label))
    ]
    if not 0 < len(strays) <= _MOST_STRAYS or any(
        level[0] == ages.index for level in structure.sections.levels
    ):
        return {}
    labels = [as_text(cell) for cell in ages.cells.to_pylist()]
    widths = [_find_width(said.get(label, {})) for label in labels]
    numbers = read_rough_numbers(structure.grid, list(structure.values.facts))
    amended = {}
    for stray in strays:
        rows = [row for row, label in enumerate(labels) if label == stray]
        if all(_is_total_of_neighbours(row, numbers, widths) for row in rows):
            amended[stray] = {"skip": "a total of the ages beside it"}
            structure.assumptions.append(f'"{stray}" is taken as a total, since the ages add up to it.')
    return amended


def _find_width(facts: Facts) -> int:
    """Return an age group's width, which is 1 if it has none; or 0 for a label that is no age group."""
    if facts.get("age", ALL_AGES) == ALL_AGES:
        return 0
    return int(max(facts["width"], 1))


def _is_total_of_neighbours(row: int, numbers: np.ndarray, widths: list[int]) -> bool:
    """Return whether a row is the sum of the ages just above or below it, or the TFR of their rates."""
    for step in (-1, 1):
        parts, other = [], row + step
        while 0 <= other < len(widths) and widths[other]:
            parts.append(other)
            other += step
        if len(parts) < _FEWEST_PARTS:
            continue
        values = np.nan_to_num(numbers[parts])
        by_width = np.array([widths[part] for part in parts]) @ values
        totals = [values.sum(axis=0), *(by_width / base for base in _BASES)]
        if any(np.allclose(total, numbers[row], rtol=_TOLERANCE, atol=0) for total in totals):
            return True
    return False
