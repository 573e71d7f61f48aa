"""Errors that a user can mend. Commands print them without a traceback."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

SHOWN_IN_FULL = 20


class InputError(ValueError):
    """A source, a setting or an argument is wrong. The message says where, what, and what to do."""


class ValidationError(InputError):
    """A table failed an expectation, so it was not published."""


def list_problems(problems: Sequence[str], total: int | None = None) -> str:
    """The first twenty problems, one a line, and a count of the rest."""
    lines = list(problems[:SHOWN_IN_FULL])
    hidden = (len(problems) if total is None else total) - len(lines)
    return "\n".join([*lines, f"... and {hidden:,} more."] if hidden > 0 else lines)


def suggest(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the known name nearest to a mistyped one, or nothing."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.5)
    return f' Did you mean "{by_folded[nearest[0]]}"?' if nearest else ""
