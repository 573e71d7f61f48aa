"""What a topic has to say in the report and the explorer."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from popmomentum.report.flags import Flag, Flags, Quote, list_places


class Section(StrEnum):
    HEADING = "Where is it heading?"
    WHY = "Why?"
    MIGRATION = "What does migration add?"
    DATA = "How good are the data?"


@dataclass(frozen=True)
class Headline:
    """A number and a few words, for the top of the page."""

    number: str
    words: str
    quotes: Sequence[Quote] = ()
    counted: Sequence[Quote] = ()


@dataclass(frozen=True)
class Finding:
    """A few plain sentences made from the tables, with no key of the config and no name of a column."""

    section: Section
    text: str
    region: str | None = None  # None for the whole dataset
    year: int | None = None  # None if it holds whichever year is shown
    figures: tuple[str, ...] = ()  # kinds to show beside it, where they were drawn
    basis: str = ""  # what its numbers rest on, where that is more than the sources
    headline: Headline | None = None
    quotes: Sequence[Quote] = ()  # every figure that it gives, so that their warnings stand beside it
    counted: Sequence[Quote] = ()  # the figures that it only counts, ranks or adds up


def flag_statement(statement: Finding | Headline, flags: Flags) -> list[Flag]:
    """Return the warnings on the figures that it quotes, and say which of those that it counts have any."""
    if not statement.counted and len({quote.region for quote in statement.quotes}) < 2:
        return [Flag(text) for text in flags.texts(statement.quotes)]
    found = {flag.text: flag for flag in flags.with_places(statement.quotes)}
    for_all = flags.texts({quote._replace(region=None): None for quote in statement.counted})
    found |= {text: Flag(text) for text in for_all}
    regions = {
        str(quote.region): None for quote in statement.counted if set(flags.texts([quote])) - set(for_all)
    }
    if not regions:
        return list(found.values())
    text = f"This counts figures that have warnings, in {len(regions):,} of the regions."
    return [*found.values(), Flag(text, list_places(sorted(regions)))]
