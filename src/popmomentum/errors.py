"""Errors that a user can fix. Commands print them without a traceback."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

SHOWN_IN_FULL = 20  # problems in one message; the rest are only counted


class InputError(ValueError):
    """A source, a setting or an argument is wrong. The message says where, what, and what to do."""


class ValidationError(InputError):
    """A table failed an expectation, so it was not published."""


def list_problems(problems: Sequence[str], total: int | None = None) -> str:
    """Return the first twenty problems, one a line, and a count of the rest.

    `total` is the number of problems, for a caller that has put only the first few into words.
    """
    if total is None:
        total = len(problems)
    lines = list(problems[:SHOWN_IN_FULL])
    hidden = total - len(lines)
    if hidden > 0:
        lines.append(f"... and {hidden:,} more.")
    return "\n".join(lines)


def suggest(name: str, known: Iterable[str]) -> str:
    """Return a sentence, after a space, that offers the known name nearest to a mistyped one; or ""."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.5)
    return f' Did you mean "{by_folded[nearest[0]]}"?' if nearest else ""
