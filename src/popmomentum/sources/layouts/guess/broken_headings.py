"""Headings that are broken over two rows, as "All" over "ages" is."""

from popmomentum.sources.labels.headings import UNUSED, key_named, read_heading
from popmomentum.sources.labels.sex_and_age import is_total, read_age
from popmomentum.sources.labels.words import meaning
from popmomentum.sources.layouts.guess.header import Line


def join_broken_heading(headings: Line) -> Line:
    """Return a column's headings, with any two that only make sense together joined in the lower row."""
    joined = list(headings)
    for level in range(1, len(joined)):
        upper, lower = joined[level - 1 : level + 1]
        if upper and lower and (_is_broken_age(upper, lower) or _is_broken_phrase(upper, lower)):
            joined[level - 1 : level + 1] = "", f"{upper} {lower}"
    return joined


def _is_broken_age(upper: str, lower: str) -> bool:
    """Return whether two cells are one age group, as "85" over "and over", or "Under" over "1"."""
    if is_total(upper):  # it may span the columns beside it
        return key_named(lower) == "age"
    is_unfinished = meaning("ages", upper) == "below"
    is_ending = not any(map(str.isdigit, lower)) and (key_named(lower) or "problem" in read_age(lower))
    if key_named(upper) or not (is_unfinished or is_ending):
        return False
    return "problem" not in read_age(f"{upper} {lower}")


def _is_broken_phrase(upper: str, lower: str) -> bool:
    """Return whether words that are not known alone name a measure with those below, as "Live" does."""
    if not lower[0].islower() or not read_heading(upper, None).rest:
        return False
    whole = read_heading(f"{upper} {lower}", None)
    is_unused = whole.facts.get("measure") == UNUSED  # such a heading never has unknown words
    return "measure" in whole.facts and not whole.rest and not is_unused
