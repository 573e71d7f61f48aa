"""An actuary's commutation columns, whose symbols are also those of deaths, rates and population."""

import re

import numpy as np

from popmomentum.sources.layouts.dimensions import SheetColumn
from popmomentum.sources.layouts.guess.grid import Grid
from popmomentum.sources.layouts.guess.rough_numbers import read_rough_numbers

_SYMBOL = re.compile(r"\d* ?([a-zA-Z]) ?_?\(?x\)?")
_ACTUARIAL = "DNSCMRAa"
_TOLERANCE = 0.001  # for rounding


def find_commutation_columns(columns: list[SheetColumn], grid: Grid) -> list[SheetColumn]:
    """Return the columns D(x), N(x), M(x), a(x) and the like, if their numbers show them to be an actuary's.

    Such a D(x) starts at the radix of l(x), or N(x) falls by it from each age to the next. Deaths do neither.
    """
    letters = {column: match[1] for column in columns if (match := _SYMBOL.fullmatch(column.heading))}
    first = {letter: column.index for column, letter in reversed(letters.items())}
    if "D" not in first or len(grid.columns[first["D"]].cells) < 2:
        return []
    numbers = {
        letter: read_rough_numbers(grid, [first[letter]])[:3, 0] for letter in "DNl" if letter in first
    }
    starts_at_radix = "l" in numbers and numbers["l"][0] == numbers["D"][0]
    is_summed = "N" in numbers and np.allclose(-np.diff(numbers["N"]), numbers["D"][:-1], rtol=_TOLERANCE)
    if not starts_at_radix and not is_summed:
        return []
    return [column for column, letter in letters.items() if letter in _ACTUARIAL]
