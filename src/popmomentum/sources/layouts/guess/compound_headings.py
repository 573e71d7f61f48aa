"""Rows among the ages that head them with both a sex and a group, as "Total Male Malays" does."""

import re
from functools import lru_cache
from itertools import pairwise

from popmomentum.frames.observations import COUNTS
from popmomentum.sources.formats.sheet import as_text
from popmomentum.sources.labels.headings import key_named, read_heading
from popmomentum.sources.labels.sex_and_age import read_age, read_sex
from popmomentum.sources.labels.words import mentions
from popmomentum.sources.layouts.dimensions import SheetColumn

_MOST_LABELS = 400


def has_compound_headings(ages: SheetColumn) -> bool:
    """Return whether several rows have a sex among other words, all count the same, and ages follow each."""
    if ages.is_numeric or len(ages.members) > _MOST_LABELS:
        return False
    headings = {label: parts for label in ages.members if (parts := split_sex_and_name(label))}
    compound = [
        label for label, (sex, _) in headings.items() if sex != "both" and "problem" in read_sex(label)
    ]
    measures = {read_heading(label, None).facts.get("measure") for label in headings} - {None}
    if len(compound) < 2 or len(measures) > 1:
        return False
    labels = list(map(as_text, ages.cells.to_pylist()))
    return all("problem" not in read_age(below) for label, below in pairwise(labels) if label in headings)


@lru_cache(2**10)
def split_sex_and_name(label: str) -> tuple[str, str] | None:
    """Return the sex and the group that a label names, or None if it is an age or says something else."""
    if len(label) < 2 or re.search(r"\d", label) or key_named(label) or "problem" not in read_age(label):
        return None
    heading = read_heading(label, None)
    if heading.facts.get("measure") not in (None, *COUNTS):
        return None
    name = [word for word in re.findall(r"[\w'’-]+", label) if not _is_sex_total_or_measure(word)]
    return heading.facts.get("sex", "both"), " ".join(name) if heading.rest else "Total"


def _is_sex_total_or_measure(word: str) -> bool:
    return any(mentions(section, word) for section in ("sexes", "totals", "measures"))
