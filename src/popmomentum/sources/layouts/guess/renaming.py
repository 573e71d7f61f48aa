"""The names that a source's `columns`, or its publisher's conventions, give to headings."""

import re
from dataclasses import dataclass

from popmomentum.errors import suggest
from popmomentum.sources.labels.words import words
from popmomentum.sources.layouts.guess.header import Line
from popmomentum.sources.layouts.layout import Conventions, NotASource


@dataclass(frozen=True)
class Renaming:
    by_position: dict[int, str]
    by_words: dict[str, str]  # of the old heading

    def rename(self, cells: Line) -> Line:
        """Return some cells, with new names for those that are renamed by their text."""
        return [self.by_words.get(words(cell), cell) for cell in cells] if self.by_words else cells

    def covers(self, index: int, headings: Line) -> bool:
        """Return whether a column is renamed."""
        return index in self.by_position or any(words(heading) in self.by_words for heading in headings)


def read_renaming(given: dict[str, str], conventions: Conventions, rows: list[Line], title: str) -> Renaming:
    """Return what `columns` means for a sheet. An entry may be written either way round."""
    by_position = {}
    by_words = {words(old): new for old, new in conventions.renamed.items()}
    cells = {cell for row in rows for cell in row} if given else set()
    present = set(map(words, cells))
    for old, new in given.items():
        if old.isdecimal() and len(old) <= 3:  # a longer number is a year, and so a heading
            if re.fullmatch(r"[1-9]\d*", old):
                by_position[int(old) - 1] = new
        elif words(old) in present:
            by_words[words(old)] = new
        elif words(new) in present:
            by_words[words(new)] = old
        else:
            raise NotASource(f'{title}: `columns` names "{old}", which is not there.{suggest(old, cells)}')
    return Renaming(by_position, by_words)
