"""A layout that the user states: where a sheet's values are, and where each of their keys is found."""

import re
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, model_validator

from popmomentum.config.base import Model

KEYS = (
    *("measure", "origin", "flow", "region", "code", "year", "month", "date", "sex", "age", "width"),
    *("unit", "scenario", "direction", "scope", "destination"),
)
Publisher = Literal["eurostat", "statcan", "un", "hmd", "sdmx"]
Marking = Literal[
    "adjusted",
    "projected",
    "modelled",
    "aggregate",
    "age_at_start",
    "age_reached",
    "age_completed",
    "yearly",
    "mothers",
]
OPEN_CHOICE = "CHOOSE"  # stands, in blocks that are printed, where the user must fill something in
_CELL = r"([A-Z]{1,3})([1-9]\d*)"


class Rectangle(NamedTuple):
    """Some cells. Columns count from 0 and rows from 1, and both ends are included."""

    first_column: int
    last_column: int
    first_row: int
    last_row: int | None  # None runs to the end of the sheet

    @property
    def columns(self) -> range:
        return range(self.first_column, self.last_column + 1)


def parse_column(letters: str) -> int:
    """Return a column's position from 0, so 2 for C."""
    position = 0
    for letter in letters:
        position = 26 * position + ord(letter) - ord("A") + 1
    return position - 1


def name_column(position: int) -> str:
    """Return the letters of a column, given its position from 0."""
    before, last = divmod(position, 26)
    letter = chr(ord("A") + last)
    return name_column(before - 1) + letter if before else letter


def parse_rectangle(text: str) -> Rectangle:
    """Return the cells of a range such as C6:H96, C2:C or C6."""
    parts = re.fullmatch(rf"{_CELL}(?::([A-Z]{{1,3}})([1-9]\d*)?)?", text)
    if parts is None:
        raise ValueError(f'"{text}" is not a range of cells, such as C6:H96, or C2:C to the last row.')
    first_column, first_row = parse_column(parts[1]), int(parts[2])
    if parts[3] is None:
        return Rectangle(first_column, first_column, first_row, first_row)
    last_column, last_row = parse_column(parts[3]), int(parts[4]) if parts[4] else None
    if last_column < first_column or (last_row is not None and last_row < first_row):
        raise ValueError(f'"{text}" must run from its top left cell to its bottom right.')
    return Rectangle(first_column, last_column, first_row, last_row)


def _check_range(text: str) -> str:
    parse_rectangle(text.upper())
    return text.upper()


def _check_column(text: str) -> str:
    if not re.fullmatch("[A-Z]{1,3}", text.upper()):
        raise ValueError(f'"{text}" is not a column\'s letters, such as B.')
    return text.upper()


def _check_cell(text: str) -> str:
    if not re.fullmatch(_CELL, text.upper()):
        raise ValueError(f'"{text}" is not a cell, such as A1.')
    return text.upper()


class LabelsAt(Model):
    """Where a key's labels stand in a sheet. Give one of the three."""

    column: Annotated[str, AfterValidator(_check_column)] | None = Field(
        None, description="The column with each row's label, such as B. A blank means the label above."
    )
    row: int | None = Field(
        None, ge=1, description="The row with each column's label. A blank means the label to the left."
    )
    cell: Annotated[str, AfterValidator(_check_cell)] | None = Field(
        None, description="The cell with one label for all the values, such as A1."
    )
    fill: bool = Field(True, description="If false, a blank label stays blank.")

    @model_validator(mode="after")
    def _check_one(self) -> Self:
        if [self.column, self.row, self.cell].count(None) != 2:
            raise ValueError("give just one of column, row and cell.")
        return self


Key = str | LabelsAt | list[str | LabelsAt] | None


class StatedBlock(Model):
    """Some values. Each key is a constant, or says where its labels stand, in one place or several."""

    values: Annotated[str, AfterValidator(_check_range)] = Field(
        description="The cells, as a spreadsheet names them: C6:H96, or C2:C to the last row."
    )
    sheet: str | None = Field(None, description="The sheet, or file of a zip, if the source has several.")
    measure: Key = Field(None, description="What the values are, such as population or asfr.")
    region: Key = Field(None, description="The region's name.")
    code: Key = Field(None, description="The publisher's code for the region.")
    year: Key = Field(None, description="The year, period or date.")
    month: Key = Field(None, description="The month or quarter of events, which are added up to years.")
    date: Key = Field(None, description="The day of a count, such as 12-31 or 31 December.")
    sex: Key = Field(None, description="The sex.")
    age: Key = Field(None, description="The age group.")
    width: Key = Field(None, description="The column of the groups' widths, if `age` has only their starts.")
    unit: Key = Field(None, description="The unit, such as thousands or per 1,000.")
    scenario: Key = Field(None, description="The scenario, among which the source's `scenario` chooses.")
    flow: Key = Field(None, description="The name of a flow of migrants.")
    direction: Key = Field(None, description="A flow's direction: in, out or net.")
    scope: Key = Field(None, description="A flow's scope: international or internal.")
    origin: Key = Field(None, description="The region that movers leave.")
    destination: Key = Field(None, description="The region that movers go to.")
    others: dict[str, str | LabelsAt] = Field(
        {},
        description="Other dimensions, such as marital status, by the names that `where` and `sum_over` use.",
    )
    publisher: Publisher | None = Field(None, description="Read the labels as this publisher writes them.")
    marked: list[Marking] = Field(
        [],
        description="What else is known of the values. `mothers` says that female is not the babies' sex.",
    )

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        if (self.origin is None) != (self.destination is None):
            raise ValueError("moves need both an origin and a destination.")
        return self

    def list_places(self) -> list[tuple[str, str | LabelsAt]]:
        """Return each key that is stated, with its constant or with each place of its labels."""
        places: list[tuple[str, str | LabelsAt]] = []
        for key in KEYS:
            given = getattr(self, key) or []
            places += [(key, at) for at in (given if isinstance(given, list) else [given])]
        return places

    @property
    def rectangle(self) -> Rectangle:
        return parse_rectangle(self.values)
