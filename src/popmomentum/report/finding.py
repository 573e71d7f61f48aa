"""What a topic has to say in the report and the explorer."""

from dataclasses import dataclass
from enum import StrEnum


class Section(StrEnum):
    HEADING = "Where is it heading?"
    WHY = "Why?"
    MIGRATION = "What does migration add?"
    DATA = "How good are the data?"


@dataclass(frozen=True)
class Finding:
    """A few plain sentences made from the tables, with no key of the config and no name of a column."""

    section: Section
    text: str
    region: str | None = None  # None for the whole dataset
    year: int | None = None  # None if it holds whichever year is shown
    figures: tuple[str, ...] = ()  # kinds to show beside it, where they were drawn
    basis: str = ""  # what its numbers rest on, where that is more than the sources
    headline: tuple[str, str] | None = None  # a number and a few words, for the top of the page
