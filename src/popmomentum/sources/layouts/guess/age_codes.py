"""Age groups that are given by their numbers in a code list, which would pass for single years of age."""

import numpy as np

from popmomentum.sources.labels.words import meaning
from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.grid import Grid
from popmomentum.sources.layouts.guess.rough_numbers import read_rough_numbers
from popmomentum.sources.layouts.guess.structure import Structure
from popmomentum.sources.layouts.keys import Keys
from popmomentum.sources.layouts.layout import Unsettled

_HIGHEST_CODE, _FEWEST_CODES = 24, 7
_FIRST_AGE_OF_MOTHERS = 15
_TOLERANCE = 0.01


def refuse_codes_for_ages(structure: Structure, keys: Keys) -> None:
    """Refuse ages that only count up from 0 or 1 to some twenty.

    Under a heading that says only "age" they may be those of children, and get a warning.
    """
    for column in structure.columns:
        if column.key != "age" or keys.role in (None, "undercoverage"):
            continue
        codes = _list_codes(column, keys)
        if not codes:
            continue
        doubt = (
            f'"{column.name}" has only the numbers {codes[0]} to {codes[-1]}, which may be codes of groups.'
        )
        advice = "Say what each means in `labels`, from the publisher's list of codes."
        if meaning("ages", column.heading) == "years" and keys.role != "fertility":
            structure.warnings.append(f"{doubt} They are read as years of age. {advice}")
            continue
        has_total = _is_total(codes[0], column, structure.grid, list(structure.values.facts))
        groups = _list_usual_groups(len(codes) - has_total, str(keys.role))
        meanings = dict(zip(codes, ["total", *groups] if has_total else groups, strict=True))
        raise Unsettled(f"{structure.grid.sheet.title}: {doubt} {advice}", labels={"age": meanings})


def _list_codes(column: SheetColumn, keys: Keys) -> list[str]:
    """Return a column's labels in order if they count up from 0 or 1 and stop early, or else none."""
    if not _FEWEST_CODES <= len(column.members) <= _HIGHEST_CODE + 1:
        return []
    if not all(label.isdecimal() and keys.meant(column, label) == label for label in column.members):
        return []
    codes = sorted((label for label in column.members if int(label) <= _HIGHEST_CODE), key=int)
    is_nearly_all = len(codes) >= len(column.members) - 1  # 99 may stand for unknown
    if is_nearly_all and int(codes[0]) <= 1 and int(codes[-1]) - int(codes[0]) + 1 == len(codes):
        return codes
    return []


def _is_total(code: str, column: SheetColumn, grid: Grid, values: list[int]) -> bool:
    """Return whether the rows of one code have as many people as all the others."""
    numbers = np.nan_to_num(read_rough_numbers(grid, values)[:, 0])
    is_own = np.array([str(cell) == code for cell in column.cells.to_pylist()])
    return bool(np.isclose(numbers[is_own].sum(), numbers[~is_own].sum(), rtol=_TOLERANCE))


def _list_usual_groups(count: int, role: str) -> list[str]:
    """Return some five-year groups. Eight or more of mothers start at 10, and others end in an open one."""
    if role == "fertility":
        first = _FIRST_AGE_OF_MOTHERS - (5 if count > _FEWEST_CODES else 0)
        return [f"{age}-{age + 4}" for age in range(first, first + 5 * count, 5)]
    return [*(f"{age}-{age + 4}" for age in range(0, 5 * (count - 1), 5)), f"{5 * (count - 1)}+"]
