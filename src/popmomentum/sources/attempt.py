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
from popmomentum.sources.series.deduplicate import deduplicate


@dataclass
class Attempt:
    role: str
    reading: Reading
    notes: Notes
    tables: list[ReadTable] = field(default_factory=list)
    rows: pd.DataFrame = field(default_factory=make_empty_observations)  # as far as it got
    error: InputError | None = None

    def list_notes(self, *kinds: str) -> list[tuple[str, str]]:
        """Return the kind and text of each different note, or of those of some kinds."""
        notes = self.notes.frame()[["kind", "text"]].drop_duplicates().to_numpy()
        return [(kind, text) for kind, text in notes if kind in kinds or not kinds]


def attempt_reading(
    sheets: list[Sheet], source: Source, role: str, settings: SourceSettings, keeps_tables: bool = False
) -> Attempt:
    """Read a file, and return what came of it. With `keeps_tables`, that includes each cell's fate."""
    notes = Notes(role)
    attempt = Attempt(role, Reading(settings, role, [source.path], notes), notes)
    if keeps_tables:
        attempt.reading.tables = attempt.tables
    try:
        attempt.rows = join_observations(attempt.reading.read(sheets, source))
        attempt.reading.problems.stop_if_any()
        count = len(attempt.rows)
        attempt.rows = deduplicate(attempt.rows, role, notes)
        attempt.reading.left_out["a total or an overlap of finer groups, or a repeat"] = count - len(
            attempt.rows
        )
    except InputError as error:
        attempt.error = error
    return attempt
