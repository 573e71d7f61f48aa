"""The warnings on the explorer's figures, as numbers. A text is packed once, however many rows it flags."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from popmomentum.report.flags import Flag, Flags


class FlagIndex:
    """Gives each distinct set of warnings a number. The page looks those up, and decides nothing itself."""

    def __init__(self, flags: Flags) -> None:
        self._flags = flags
        self._texts: dict[str, int] = {}
        self._sets: dict[tuple[str, ...], int] = {}

    def mark_rows(self, table: str, rows: pd.DataFrame, column: str = "flags") -> pd.DataFrame:
        """Add a column with the number of each row's set of warnings, if any row has one."""
        by_row = self._flags.find_texts_by_row(table, rows)
        if not any(by_row):
            return rows
        numbers = [self._sets.setdefault(texts, len(self._sets)) if texts else None for texts in by_row]
        return rows.assign(**{column: pd.array(numbers, dtype="Int32")})

    def number_flags(self, flags: Iterable[Flag]) -> list[tuple[int, str]]:
        """Return the number of each warning's text, with the regions and years that it concerns."""
        return [(self._number_text(flag.text), flag.region_years) for flag in flags]

    def list_sets_and_texts(self) -> dict[str, Any]:
        """Return the sets and the texts. Ask for them after everything has been marked."""
        sets = [[self._number_text(text) for text in texts] for texts in self._sets]
        return {"sets": sets, "texts": list(self._texts)}

    def _number_text(self, text: str) -> int:
        return self._texts.setdefault(text, len(self._texts))
