"""What a topic has to say in the report and the explorer."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from popmomentum.report.flags import Flag, Flags, Quote, list_first_names


class Section(StrEnum):
    """The questions that the pages answer, in the order in which they are read."""

    HEADING = "Where is it heading?"
    WHY = "Why?"
    MIGRATION = "What does migration add?"
    DATA = "How good are the data?"


@dataclass(frozen=True)
class Headline:
    """A number and a few words, for the top of the page."""

    number: str
    words: str
    quotes: Sequence[Quote] = ()  # as in a Finding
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
    quoted_regions = {quote.region for quote in statement.quotes}
    if not statement.counted and len(quoted_regions) < 2:
        return [Flag(text) for text in flags.find_texts(statement.quotes)]
    by_text = {flag.text: flag for flag in flags.locate_warnings(statement.quotes)}
    # A warning about every region is given in full. The others on counted figures are only summed up.
    general_texts = flags.find_texts(
        dict.fromkeys(quote._replace(region=None) for quote in statement.counted)
    )
    by_text |= {text: Flag(text) for text in general_texts}
    flagged_regions = {
        str(quote.region)
        for quote in statement.counted
        if set(flags.find_texts([quote])) - set(general_texts)
    }
    if not flagged_regions:
        return list(by_text.values())
    text = f"This counts figures that have warnings, in {len(flagged_regions):,} of the regions."
    return [*by_text.values(), Flag(text, list_first_names(sorted(flagged_regions)))]
