"""One file read for one role, with all that `inspect` shows of it, whether or not it succeeds."""

from dataclasses import dataclass, field

import pandas as pd

from popmomentum.config.sources import Source, SourceSettings
from popmomentum.errors import InputError
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import join_observations, make_empty_observations
from popmomentum.sources.account import ReadTable
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.reading import Reading
from popmomentum.sources.series.checks.totals import BY_AGE
from popmomentum.sources.series.deduplicate import AGES_MISS_TOTAL, deduplicate


@dataclass
class Attempt:
    role: str
    reading: Reading
    notes: Notes
    tables: list[ReadTable] = field(default_factory=list)
    rows: pd.DataFrame = field(default_factory=make_empty_observations)  # as far as it got
    error: InputError | None = None

    def list_notes(self, *kinds: str) -> list[tuple[str, str]]:
        """Return the kind and text of each different note, or of those of some kinds.

        A warning that is about region-years names the first of them.
        """
        listed = []
        for (kind, text), notes in self.notes.frame().groupby(["kind", "text"], sort=False):
            if kind == "warning" and notes["region"].notna().all():
                keys = notes[["region", "year"]].iloc[0].dropna()
                first = ", ".join(str(key) for key in keys if key)
                more = f", and {len(notes) - 1:,} more" if len(notes) > 1 else ""
                text = f"{text} ({first}{more})" if first else text
            if kind in kinds or not kinds:
                listed.append((kind, text))
        return listed

    def list_confirmed(self) -> list[str]:
        """Return the checks that held: in the sample, and for totals by age, in every series."""
        confirmed = self.reading.scrutiny.verdict.confirmed
        is_doubted = any(text.startswith(AGES_MISS_TOTAL) for _, text in self.list_notes("warning"))
        return [check for check in confirmed if check != BY_AGE or not is_doubted]


def attempt_reading(
    sheets: list[Sheet], source: Source, role: str, settings: SourceSettings, keeps_tables: bool = False
) -> Attempt:
    """Read a file, and return what came of it. With `keeps_tables`, that includes each cell's fate."""
    notes = Notes(role, settings.on_invalid)
    attempt = Attempt(role, Reading(settings, role, [source.path], notes), notes)
    if keeps_tables:
        attempt.reading.tables = attempt.tables
    try:
        attempt.rows = join_observations(attempt.reading.read(sheets, source))
        attempt.reading.problems.stop_if_any()
        count = len(attempt.rows)
        attempt.rows = deduplicate(attempt.rows, role, notes)
        attempt.reading.left_out["a total, a repeat, or what a note sets aside"] = count - len(attempt.rows)
    except InputError as error:
        attempt.error = error
    return attempt
