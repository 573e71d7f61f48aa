"""One name for each region, whichever way the sources spell it."""

import unicodedata
from collections.abc import Iterable, Mapping

from popmomentum.frames.notes import Notes
from popmomentum.sources.labels import folded, tidied

_TYPOGRAPHY = str.maketrans("‘’ʼ“”‐‑–—", "'''\"\"----")


class Regions:
    """Names that differ by case or typography are one region. Across sources, accents may differ too."""

    def __init__(self, renamed: Mapping[str, str], known: Iterable[str], notes: Notes) -> None:
        self._renamed, self._notes = _tidied(renamed), notes
        self._known = list(known)
        self._by_case = {_plain(name): name for name in reversed(self._known)}
        self._by_letters = {folded(_plain(name)): name for name in reversed(self._known)}
        self._exact = set(self._known)
        self.seen: set[str] = set()

    def name(self, label: str, renamed: Mapping[str, str]) -> str:
        label = _tidied(renamed).get(label, label) if renamed else label
        label = self._renamed.get(label, label)
        name = label
        if label not in self._exact:
            name = self._by_case.get(_plain(label)) or self._by_letters.get(folded(_plain(label)), label)
            self._by_case.setdefault(_plain(label), name)
        if name != label:
            self._notes.add("assumption", f'The region "{label}" is taken to be "{name}".')
        self.seen.add(name)
        return name


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().translate(_TYPOGRAPHY).removesuffix(".")


def _tidied(renamed: Mapping[str, str]) -> dict[str, str]:
    return {tidied(old): new for old, new in renamed.items()}
