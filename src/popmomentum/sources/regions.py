"""One name for each region, whichever way the sources spell it."""

from collections.abc import Iterable, Mapping

from popmomentum.notes import Notes
from popmomentum.sources.labels import folded, tidied


class Regions:
    """Names that differ only by case are one region. Across sources, so are those that differ by accents."""

    def __init__(self, renamed: Mapping[str, str], known: Iterable[str], notes: Notes) -> None:
        self._renamed, self._notes = _tidied(renamed), notes
        self._known = list(known)
        self._by_case = {name.casefold(): name for name in reversed(self._known)}
        self._by_letters = {folded(name): name for name in reversed(self._known)}
        self._exact = set(self._known)
        self.seen: set[str] = set()

    def name(self, label: str, renamed: Mapping[str, str]) -> str:
        label = _tidied(renamed).get(label, label) if renamed else label
        label = self._renamed.get(label, label)
        name = label
        if label not in self._exact:
            name = self._by_case.get(label.casefold()) or self._by_letters.get(folded(label), label)
            self._by_case.setdefault(label.casefold(), name)
        if name != label:
            self._notes.add("assumption", f'The region "{label}" is taken to be "{name}".')
        self.seen.add(name)
        return name


def _tidied(renamed: Mapping[str, str]) -> dict[str, str]:
    return {tidied(old): new for old, new in renamed.items()}
