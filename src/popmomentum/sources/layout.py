"""How a sheet is laid out: which columns hold labels, which hold values, and what each says.

A cell's facts are those of the layout, its column and its row's labels together:

- `region`, `year`, `sex`, `age`, `width`, `measure`, `flow`, `direction` and `scope`, as in observations;
- `traits`, which add up, and `scale`, which multiplies and brings the value to persons or a fraction;
- `years`, the length of the period that a count covers, and `scenario`, of which only one is read;
- `skip`, the reason for leaving the cell out, or `problem`, the reason why its label cannot be read;
- `note`, an assumption to record; `total`, for a label that marks a sum; and `unavailable`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from popmomentum.config.sources import Source
from popmomentum.errors import InputError
from popmomentum.sources.labels import Facts


@dataclass(frozen=True)
class Layout:
    name: str
    header: int  # the last row of the sheet's head that is not data
    column_names: list[str]
    labels: Mapping[Any, Callable[..., Facts]]  # what reads the labels, by a tuple of their columns
    values: dict[int, Facts]
    common: Facts = field(default_factory=dict)
    decimal: str | None = "."  # None if the values must show it, and then their unit too
    flags: str = ""  # a pattern for the symbols that follow values
    ends_at_blank_row: bool = False
    unread_columns: tuple[str, ...] = ()


@dataclass(frozen=True)
class Request:
    """What a file is read for. Without a role, its content alone must say what it holds."""

    source: Source
    role: str | None


class NotASource(InputError):
    """A sheet holds nothing that can be used. Beside others that do, it is left out with a note."""


def filled_rightwards(cells: list[str]) -> list[str]:
    """A merged cell's text stands only in its first column."""
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(cell or filled[-1])
    return filled


def merged(*several: Facts) -> Facts:
    facts: Facts = {}
    for each in several:
        traits = facts.get("traits", 0) | each.get("traits", 0)
        scale = {"scale": facts["scale"] * each["scale"]} if "scale" in facts and "scale" in each else {}
        facts |= {**each, "traits": traits, **scale}
    return facts
