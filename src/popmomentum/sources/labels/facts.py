"""What a label, a heading or a title says of the values that it stands over.

A cell's facts are those of its table, its row and its column together:

- `region`, `code`, `partner`, `year`, `sex`, `age`, `width`, `measure`, `flow`, `direction`, `scope` and
  `traits`, as in observations;
- `times`, the unit of a count, and `per`, the base of a rate;
- `day`, the fraction of `year` at which a population was counted; `start` and `years`, how long after 1
  January of `year` a period starts, and how long it is;
- `month` (1 to 12) or `quarter` (1 to 4), if the value is for that part of `year`;
- `scenario`, of which only one is read, and `part <name>`, its label in a dimension that is no key;
- `skip`, the reason for leaving the cell out, or `problem`, the reason why its label cannot be read;
- `note` and `warning`, to record; `marks`; and `unavailable`.
"""

from enum import IntFlag, auto
from typing import Any

Facts = dict[str, Any]

UNSTATED = -1  # the width of a group that is named by its starting age alone
AFTER_LAST = -7  # the age of an open group that starts where the others end
PART = "part "
UNKNOWN_SEX = "unknown sex"  # a reason to skip
ADDED_UP = ("traits", "marks")


class Mark(IntFlag):
    """What matters only while a value is read."""

    TOTAL = auto()
    EVERY_AGE = auto()
    PART_OF_YEAR = auto()  # a month, a quarter or a day
    AGE_REACHED = auto()  # the year less the year of birth
    AGE_STATED = auto()
    CHILD_S_SEX = auto()  # "female" cannot be the mother's sex
    RATE = auto()  # a unit column says so, but not per how many
    IN_PERSONS = auto()  # a unit column says so
    CENSUS = auto()  # its heading calls the count a census
    YEARLY = auto()  # a count for a period is its mean for one year


def merge_facts(*several: Facts) -> Facts:
    """Return the facts of all. The later ones have the last word, but traits, marks and warnings add up."""
    merged: Facts = {}
    for facts in several:
        added = {name: merged.get(name, 0) | facts[name] for name in ADDED_UP if name in facts}
        if "warning" in facts and "warning" in merged:
            earlier, later = merged["warning"], facts["warning"]
            added["warning"] = earlier if later in earlier else f"{earlier} {later}"
        merged |= facts | added
    return merged
