"""A role's sources as observations."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from popmomentum.config.sources import Source, SourceSettings
from popmomentum.frames.notes import Notes
from popmomentum.frames.observations import join_observations
from popmomentum.sources.cells.places import FRAME
from popmomentum.sources.files import Inventory, take_inventory
from popmomentum.sources.formats.containers import open_sheets
from popmomentum.sources.formats.sheet import sheet_of_frame
from popmomentum.sources.reading import Reading
from popmomentum.sources.series.deduplicate import deduplicate


def scan(
    project: Path,
    settings: SourceSettings,
    inventory: Inventory,
    role: str,
    notes: Notes,
    spellings: Iterable[str] = (),
) -> Iterator[pd.DataFrame]:
    """Yield rows that are not yet deduplicated. `spellings` are the regions of the first role."""
    sources = inventory.by_role[role]
    reading = Reading(settings, role, [source.path for source in sources], notes, spellings)
    for source in sources:
        yield from reading.read(open_sheets(project / source.path, source), source)
    reading.finish()
    for reason in inventory.unread if role == next(iter(inventory.by_role)) else ():
        notes.add("note", f"Left out: {reason}")


def ingest(
    project: Path, settings: SourceSettings, role: str, notes: Notes, spellings: Iterable[str] = ()
) -> pd.DataFrame:
    chunks = scan(project, settings, take_inventory(project, settings), role, notes, spellings)
    return deduplicate(join_observations(chunks), role, notes)


def ingest_frame(
    frame: pd.DataFrame, settings: SourceSettings, role: str, notes: Notes, spellings: Iterable[str] = ()
) -> pd.DataFrame:
    source = Source.model_validate({"path": f"the {role} {FRAME}"})
    reading = Reading(settings, role, [source.path], notes, spellings)
    rows = join_observations(reading.read([sheet_of_frame(source.path, frame)], source))
    reading.finish()
    return deduplicate(rows, role, notes)
