"""What a file was read as, in a few lines."""

from collections.abc import Iterator
from math import inf

import numpy as np
import pandas as pd

from popmomentum.demography.ages import age_label
from popmomentum.frames.observations import ALL_AGES, EVERY_YEAR, OPEN, UNKNOWN_AGE, Trait
from popmomentum.lists import format_list, format_ranges
from popmomentum.sources.attempt import Attempt

_MOST_NOTES, _MOST_BEFORE_ERROR = 30, 4
_MOST_REASONS = 12


def format_summary(file: str, attempt: Attempt) -> Iterator[str]:
    yield f"{file}, as {attempt.role}"
    reading = attempt.reading
    facts = {"layout": "; ".join(reading.layouts), **describe_rows(attempt.rows)}
    for name, text in facts.items():
        if text:
            yield f"  {name + ':':11}{text}"
    for reason, count in reading.left_out.most_common(_MOST_REASONS):
        if count:
            yield f"  left out:  {count:,} cells: {reason}"
    verdict = reading.scrutiny.verdict
    for check in attempt.list_confirmed():
        yield f"  confirmed: {check}"
    if not (attempt.error or verdict.confirmed or verdict.failed):
        yield "  unchecked: it prints no total, and no other figure that could confirm this"
    notes = sorted(attempt.list_notes(), key=lambda note: note[0] != "warning")
    most = _MOST_BEFORE_ERROR if attempt.error else _MOST_NOTES
    for kind, text in notes[:most]:
        yield f"  {kind}: {text}"
    if len(notes) > most:
        yield f"  and {len(notes) - most:,} more notes"


def describe_rows(rows: pd.DataFrame) -> dict[str, str]:
    """Return what some observations cover, by heading. A text is empty where there is nothing to say."""
    regions = sorted(set(rows["region"]) - {""})
    years = set(rows["year"]) - {EVERY_YEAR}
    groups = rows[["age", "width"]].drop_duplicates().sort_values(["age", "width"]).itertuples(index=False)
    flows = rows[["flow", "direction"]].drop_duplicates().to_numpy()
    traits = Trait(int(np.bitwise_or.reduce(rows["traits"].to_numpy())))
    values = rows["value"]
    spread = f" from {values.min():g} to {values.max():g}" if values.count() else ""
    return {
        "measures": ", ".join(sorted(set(rows["measure"]))),
        "regions": f"{len(regions):,}: {format_list(regions, 16)}" if regions else "all",
        "years": format_ranges(years) if years else "all",
        "dates": f"{rows['begins'].min():.2f} to {rows['ends'].max():.2f}" if years else "",
        "sexes": ", ".join(sorted(set(rows["sex"]))),
        "ages": format_list([_format_age_group(age, width) for age, width in groups], 24),
        "flows": ", ".join(
            sorted({f"{flow} ({direction})".strip() for flow, direction in flows if direction})
        ),
        "marked as": ", ".join(str(trait.name).lower().replace("_", " ") for trait in traits),
        "values": f"{values.count():,}{spread}, and {values.isna().sum():,} unavailable",
    }


def _format_age_group(age: int, width: int) -> str:
    if age == ALL_AGES:
        return "all"
    if age == UNKNOWN_AGE:
        return "unknown"
    return age_label(age, inf if width == OPEN else abs(width))
