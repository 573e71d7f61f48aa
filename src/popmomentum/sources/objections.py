"""Why a reading that ends with no error should still not be offered to the user."""

import re
from typing import Any

from popmomentum.sources.attempt import Attempt
from popmomentum.sources.labels.dates import YEAR
from popmomentum.sources.labels.sex_and_age import OLDEST
from popmomentum.sources.series.parts import COUNTS_TWICE

_MOST_GAPS = 0.5
_BY_AGE = ("population", "mortality")


def find_objection(attempt: Attempt, guesses: dict[str, Any]) -> str | None:
    """Return the first check that a reading fails, or the first sign that one of its guesses is wrong."""
    if objections := attempt.reading.scrutiny.verdict.objections:
        return objections[0]
    rows, labels = attempt.rows, guesses.get("labels", {})
    gaps = rows["value"].isna().mean()
    if gaps == 1 or ("missing" in guesses and gaps > _MOST_GAPS):
        return f"{gaps:.0%} of its values are then unavailable."
    if "ignore" in labels.get("age", {}).values() and not has_every_age(attempt):
        return "a label that is not known may be an age group."
    if any("" in meanings for meanings in labels.values()) and not attempt.list_confirmed():
        return "a blank label may not be a total."
    if "sum_over" in guesses and any(COUNTS_TWICE in text for _, text in attempt.list_notes("warning")):
        return f"{COUNTS_TWICE}."
    if "columns" in guesses and all(re.fullmatch(YEAR, name) for name in rows["region"].unique()):
        return "its regions are then years."
    if {"where", "sum_over"} & guesses.keys() and attempt.role in _BY_AGE and (rows["age"] < 0).all():
        return "it then has no ages."
    return None


def has_every_age(attempt: Attempt) -> bool:
    """Return whether a reading's ages leave no gap, from birth to an open group or over childbearing."""
    for table in attempt.tables:
        reasons = {reason for cells in table.chunks for reason in cells["skip"].unique()}
        if "" not in reasons and any(reason.startswith("the label") for reason in reasons):
            return False  # a whole table is ignored
    rows = attempt.rows[attempt.rows["age"] >= 0]
    groups = set(zip(rows["age"], rows["width"], strict=True))
    ages = {age + step for age, width in groups for step in range(width or OLDEST)}
    return ages >= set(range(15, 45) if attempt.role in ("fertility", "births") else range(100))
