"""How a table is laid out: which columns hold labels, which hold values, and what each says."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from popmomentum.config.blocks import StatedBlock
from popmomentum.config.sources import Source
from popmomentum.errors import InputError
from popmomentum.sources.formats.sheet import Chunk, Sheet
from popmomentum.sources.labels.facts import UNSTATED, Facts

Reader = Callable[..., Facts]


@dataclass(frozen=True)
class Layout:
    name: str
    header: int  # the last row of the sheet's head that is not data
    column_names: list[str]
    labels: Mapping[Any, Reader]  # what reads the labels, by a tuple of their columns
    values: dict[int, Facts]
    common: Facts = field(default_factory=dict)
    decimal: str | None = "."  # None if the values must show it, and then their unit too
    flags: str = ""  # a pattern for the symbols that follow values
    # For each entry of `labels`, the key that it gives or, if it gives none, PART and its dimension's name.
    label_keys: Mapping[tuple[int, ...], str] = field(default_factory=dict)
    publisher: str | None = None  # the one whose conventions its labels are read by
    set_aside: Mapping[int, str] = field(default_factory=dict)  # by column, why it is not read
    read_elsewhere: tuple[int, ...] = ()  # columns that only head sections, or are of the panels `beside`
    assumptions: tuple[str, ...] = ()
    # Gives every row its own labels, from sections and blank cells, and needs these columns for it.
    reshape: Callable[[Iterator[Chunk]], Iterator[Chunk]] = iter
    other_columns: tuple[int, ...] = ()
    offered: str = ""  # the labels among which `where` chooses
    choices: dict[str, Any] = field(default_factory=dict)  # options that may mend unreadable labels
    unread_codes: tuple[str, ...] = ()  # the headings of columns that may tell clashing rows apart
    beside: Sheet | None = None  # the panels to its right, into which a long table is wrapped

    @property
    def used(self) -> list[int]:
        columns = {*self.values, *self.other_columns, *(index for each in self.labels for index in each)}
        return sorted(index for index in columns if index < len(self.column_names))


@dataclass(frozen=True)
class Conventions:
    """What a publisher means by its tables, and does not print in them."""

    name: str = "a table"
    publisher: str | None = None  # as a block's `publisher` names it
    clean: Callable[[str], str] = str  # takes footnotes off a label
    key_of: Callable[[str], str | None] = lambda _: None  # a dimension's, by its name
    readers: Mapping[str, Reader] = field(
        default_factory=dict
    )  # by key; they get the usual reader and a label
    # The facts that follow from the names of the dimensions and from what the titles say.
    implied: Callable[[list[str], Facts], Facts] = lambda *_: {}
    bare_width: int = UNSTATED
    decimal: str | None = None
    flags: str = ""
    renamed: Mapping[str, str] = field(default_factory=dict)  # tidy names of columns
    coded_keys: tuple[str, ...] = ()  # those whose readers get a label such as "F: Female" whole
    region_needs_code: bool = False  # the region's reader takes its code as a second label


@dataclass(frozen=True)
class Request:
    """What a file is read for. Without a role, its content alone must say what it holds."""

    source: Source
    role: str | None
    inherited: Facts = field(default_factory=dict)  # what the titles said of the table above this one
    block: StatedBlock | None = None  # the one of the source's `blocks` that is read


class Unsettled(InputError):
    """The user must choose. `options` is the nearest guess, which `inspect` offers but nothing applies."""

    def __init__(self, message: str, otherwise: dict[str, Any] | None = None, **options: Any) -> None:
        super().__init__(message)
        self.options, self.otherwise = options, otherwise  # the second is the next nearest


class Clash(Unsettled):
    """Two values have the same keys, so something that tells them apart was not read."""


class NotASource(Unsettled):
    """A sheet holds nothing that can be used. Beside others that do, it is left out with a note."""


class HoldsOtherData(NotASource):
    """A sheet is understood, and what it holds is not what is wanted."""
