"""How a table, a stage and a figure are declared."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from popmomentum.config.dataset import Dataset

MOST_PERSONS = 1e15  # in any figure that is not projected; far more than have ever lived


@dataclass(frozen=True)
class Usual:
    """The inclusive range in which a column's values normally lie. A row outside it gets a warning."""

    low: float
    high: float
    of: str = ""  # what the values are, in words; by default, the column's name
    per: str = ""  # another column, which the values are first divided by

    @property
    def claim(self) -> str:
        return f"{self.of} is {self.low:g} to {self.high:g}"


@dataclass(frozen=True)
class Column:
    """A column. `low` and `high` are inclusive, and hold for every value that is possible at all.

    A numeric column is limited on both sides, by what is possible or by what is usual.
    """

    name: str
    meaning: str
    unit: str = ""
    dtype: Literal["float", "int", "text", "flag"] = "float"
    low: float | None = None
    high: float | None = None
    nullable: bool = False
    values: tuple[str, ...] = ()  # the texts allowed, in the order in which rows are sorted
    formula: str = ""  # in words, for `explain` and the data dictionary
    usual: Usual | None = None


def amount(
    name: str, meaning: str, unit: str, formula: str = "", nullable: bool = False, **limits: Any
) -> Column:
    return Column(name, meaning, unit, low=0, formula=formula, nullable=nullable, **limits)


def date(name: str, meaning: str, nullable: bool = False) -> Column:
    return Column(name, meaning, "decimal year", low=0, high=11_000, nullable=nullable)


REGION = Column("region", "The region", dtype="text")
YEAR = Column("year", "The year, or the first year of a period", dtype="int", low=0, high=11_000)
SEX = Column("sex", "The sex", dtype="text", values=("female", "male", "both"))
EACH_SEX = replace(SEX, values=("female", "male"))
AGE = Column("age", "The start of the age group", "years", "int", low=0, high=150)
WIDTH = Column(
    "width", "The width of the age group; null if open", "years", "int", low=1, high=150, nullable=True
)
PROJECTED = Column("projected", "Whether the row rests on projected figures", dtype="flag")


@dataclass(frozen=True)
class Table:
    """A table, from which its schema, its structural expectations and its documentation come.

    Rows are sorted by the keys. If the columns include PROJECTED and the stage leaves it out, it is
    filled from the stage's inputs.
    """

    name: str
    meaning: str
    keys: tuple[Column, ...]
    values: tuple[Column, ...]
    published: bool = True  # false for a table that only passes between stages

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.keys + self.values

    @property
    def key_names(self) -> list[str]:
        return [column.name for column in self.keys]


@dataclass(frozen=True)
class Stage:
    """A calculation from frames to tables: `popmomentum.stages.<topic>.<name>.run(inputs, settings, notes)`.

    An input is a table's name, `sources/<role>` for a role's observations, or `notes/<stage>` for the
    notes of an earlier stage or of a source (`notes/sources/<role>`). `make rules` writes the stage's
    Snakemake rule from this declaration.
    """

    name: str
    does: str  # one sentence, which becomes the rule's docstring
    makes: tuple[str, ...] = ()  # by default, the table of its own name
    needs: tuple[str, ...] = ()  # the stage runs only if the dataset has all of these
    needs_one_of: tuple[str, ...] = ()  # and one of these, which it lists under `wants`
    # Needed too, unless a setting stands in for them.
    needs_unless: Mapping[str, Callable[[Dataset], bool]] = field(default_factory=dict)
    wants: tuple[str, ...] = ()  # passed where the dataset has them
    # Passed where the dataset has them, and the settings call for them.
    wants_if: Mapping[str, Callable[[Dataset], bool]] = field(default_factory=dict)
    settings: tuple[str, ...] = ()  # the only config keys that the stage can read
    replays: tuple[str, ...] = ()  # stages that it runs again on other inputs; it gets their settings too
    enabled: Callable[[Dataset], bool] = lambda _: True
    # True if a region's results depend on its own rows and its members' alone, so that the stage can be
    # sharded. Such a stage lists `region` first among its tables' keys.
    by_region: bool = True
    # For a stage that is not by region: the only regions whose rows it needs, or None for all.
    reads_regions: Callable[[Dataset], list[str] | None] = lambda _: None
    # What a region-year's results read beyond its own rows, in words for the data dictionary. Where one is
    # given, `explain` cites the inputs of every year, or of every region, unless `traced_by` is.
    other_years: str = ""
    other_regions: str = ""
    traced_by: str = ""  # a function in audit/lineage/ that picks the very cells, as "<module>.<function>"

    def __post_init__(self) -> None:
        if not self.makes:
            object.__setattr__(self, "makes", (self.name,))  # the class is frozen

    @property
    def inputs(self) -> tuple[str, ...]:
        return (*self.needs, *self.wants, *self.wants_if, *self.needs_unless)


@dataclass(frozen=True)
class FigureKind:
    """`popmomentum.report.figures.<module>.<name>(canvas, tables)` draws it and returns its numbers."""

    name: str
    module: str
    title: str
    caption: str
    needs: tuple[str, ...]
    wants: tuple[str, ...] = ()
    of_region: bool = True
