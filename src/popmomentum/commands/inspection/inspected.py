"""The file that is inspected, and its readings under one set of options or another."""

from dataclasses import replace
from pathlib import Path

from popmomentum.config.dataset import Dataset
from popmomentum.config.sources import Source
from popmomentum.errors import InputError
from popmomentum.sources.attempt import Attempt, attempt_reading
from popmomentum.sources.formats.containers import open_sheets
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.proposal.cautions import list_cautions
from popmomentum.sources.roles import find_roles


class InspectedFile:
    def __init__(self, path: Path, role: str | None, settings: Dataset) -> None:
        self.path, self.role, self._settings = path, role, settings
        self.on_invalid = settings.on_invalid
        (self.source,) = settings.sources
        self.roles = [role] if role else []  # those that are first recognised stand
        self._opened: dict[tuple[str | None, str | None], list[Sheet]] = {}

    def open(self, source: Source) -> list[Sheet]:
        options = source.sheet, source.encoding
        if options not in self._opened:
            every = self._opened.get((None, source.encoding), [])
            chosen = [replace(sheet, has_twins=False) for sheet in every if sheet.name == source.sheet]
            self._opened[options] = chosen or open_sheets(self.path, source)
        return self._opened[options]

    def try_reading(
        self, source: Source, keeps_tables: bool = False
    ) -> tuple[list[Attempt], InputError | None]:
        """Return the file's readings, as far as they got, and the first error."""
        try:
            attempts = self.read(source, keeps_tables)
        except InputError as refusal:
            return [], refusal
        return attempts, next((attempt.error for attempt in attempts if attempt.error), None)

    def read(self, source: Source, keeps_tables: bool = False) -> list[Attempt]:
        """Return the file's reading in each of its roles. Raise an InputError if it shows no role."""
        sheets = self.open(source)
        if not self.roles:
            self.roles = find_roles(sheets, source)
        attempts = [
            attempt_reading(sheets, source, role, self._settings, keeps_tables) for role in self.roles
        ]
        for attempt in attempts:
            if source.blocks and not attempt.error:
                for text in list_cautions(sheets, source, attempt.role, attempt.rows):
                    attempt.notes.add("warning", text)
        return attempts
