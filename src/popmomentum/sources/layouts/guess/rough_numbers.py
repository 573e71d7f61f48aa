"""A sample's values as rough numbers, for guesses that look at their size."""

import re

import numpy as np

from popmomentum.sources.layouts.guess.grid import Grid

_COLUMNS_JUDGED = 3


def read_rough_numbers(grid: Grid, columns: list[int]) -> np.ndarray:
    """Return the first few columns' numbers, by row of data and column. Any other cell is NaN."""
    cells = [grid.columns[index].cells.to_pylist() for index in columns[:_COLUMNS_JUDGED]]
    return np.array([[_read_number(str(cell)) for cell in column] for column in cells], dtype=float).T


def _read_number(text: str) -> float:
    """A comma before three digits is taken to part thousands, unless it follows a lone 0."""
    text = "".join(text.split())
    is_grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?", text)
    try:
        return float(text.replace(",", "" if is_grouped else "."))
    except ValueError:
        return np.nan
