"""The figures that a table prints beside its values. They are not kept, but they check the reading."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from popmomentum.config.blocks import name_column
from popmomentum.sources.cells.extraction import split_text_and_numbers
from popmomentum.sources.cells.numbers import Numbers
from popmomentum.sources.cells.unused import read_column_headings
from popmomentum.sources.formats.sheet import Chunk, Sheet
from popmomentum.sources.labels.facts import Facts
from popmomentum.sources.labels.headings import read_heading
from popmomentum.sources.labels.printed import printed_measure
from popmomentum.sources.layouts.layout import Layout, Reader

# The figures that check each role.
_CHECKING = {"mortality": ("ex",), "fertility": ("tfr", "women")}
_HEADINGS_READ = 3  # above a column; those higher up are titles


class Subject(NamedTuple):
    """Whom some figures are about."""

    region: str
    year: int
    sex: str


class Printed(NamedTuple):
    """A figure, and those whom it may be about: a column of life expectancies may be either sex's."""

    name: str  # ex, tfr or women
    value: float
    age: int
    subjects: frozenset[Subject]
    place: str


def note_printed_measure(read: Reader, role: str, label: str, *others: str) -> Facts:
    """Return a label's facts. If it is skipped and names a figure that checks the role, `printed` says so."""
    facts = read(label, *others)
    if "skip" in facts and printed_measure(label) in _CHECKING.get(role, ()):
        return {**facts, "printed": printed_measure(label)}
    return facts


def find_printed_columns(sheet: Sheet, layout: Layout, role: str) -> dict[int, str]:
    """Return the unread columns that check a role, each with the name of its figure."""
    found = {}
    if role in _CHECKING:
        for column in sorted({*range(len(layout.column_names))} - {*layout.used}):
            headings = read_column_headings(sheet, layout, column)[-_HEADINGS_READ:]
            names = [name for name in map(_name_figure, headings) if name in _CHECKING[role]]
            if names:
                found[column] = names[-1]
    return found


def _name_figure(heading: str) -> str | None:
    if name := printed_measure(heading):
        return name
    said = read_heading(heading, "population")
    is_count = said.facts.get("measure", "population") == "population" and "per" not in said.facts
    return "women" if is_count and said.facts.get("sex") == "female" and not said.rest else None


def read_printed_columns(
    chunk: Chunk, columns: dict[int, str], sample: pd.DataFrame, numbers: Numbers
) -> list[Printed]:
    """Return the figures in some columns, on the lines of a sample of the table's observations."""
    subjects: dict[int, set[Subject]] = {}
    ages: dict[int, int] = {}
    for line, age, *subject in zip(
        *(sample[name] for name in ("line", "age", *Subject._fields)), strict=True
    ):
        subjects.setdefault(line, set()).add(Subject(*subject))
        ages[line] = age
    rows = np.flatnonzero(np.isin(chunk.lines, list(subjects)))
    figures = []
    for column, name in columns.items():
        texts, typed = split_text_and_numbers(chunk, column)
        values = parse_figures(texts.take(rows), typed[rows], numbers)
        for line, value in zip(chunk.lines[rows].tolist(), values.tolist(), strict=True):
            if value > 0:
                place = f"cell {name_column(column)}{line}"
                figures.append(Printed(name, value, ages[line], frozenset(subjects[line]), place))
    return figures


def read_printed_rows(cells: pd.DataFrame, texts: pa.Array, numbers: Numbers) -> list[Printed]:
    """Return the figures among a chunk's cells that `note_printed_measure` marked, for birth or no age."""
    if "printed" not in cells:
        return []
    rows = np.flatnonzero((cells["printed"] != "") & (cells["age"] <= 0) & (cells["per"] != 100))
    values = parse_figures(texts.take(rows), cells["value"].to_numpy()[rows], numbers)
    figures = []
    for cell, value in zip(cells.iloc[rows].itertuples(), values.tolist(), strict=True):
        if value > 0:
            subjects = frozenset([Subject(cell.region, cell.year, cell.sex or "both")])
            place = f"cell {name_column(cell.column - 1)}{cell.line}"
            figures.append(Printed(cell.printed, value, 0, subjects, place))
    return figures


def parse_figures(texts: pa.Array, typed: np.ndarray, numbers: Numbers) -> np.ndarray:
    """Return cells as numbers in the file's own unit; NaN for any that is none."""
    return np.where(np.isnan(typed), numbers.parse_aside(texts), typed)
