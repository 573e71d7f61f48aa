"""Plain words for the labels that name a sex, an age or a year only beside the others of their dimension."""

from collections.abc import Callable, Iterator, Sequence

from popmomentum.sources.labels import label_sets
from popmomentum.sources.labels.label_sets import DASHES, ORDINAL, Paraphrase
from popmomentum.sources.labels.sex_and_age import read_age
from popmomentum.sources.labels.title_lines import COUNTED_ON_A_DAY
from popmomentum.sources.layouts.dimensions import Dimension, HeaderRow

Rule = Callable[[Sequence[str]], dict[str, Paraphrase]]
MOST_COMPARED = 2000  # labels


class Paraphrased(str):
    """A label in other words, which keeps the note that says so until its facts are read."""

    note: str

    def __new__(cls, paraphrase: Paraphrase) -> "Paraphrased":
        text = super().__new__(cls, paraphrase.text)
        text.note = paraphrase.note
        return text


class Paraphrases:
    """Applies each rule once to a dimension, and only when one of its labels may need it."""

    def __init__(self, role: str | None, named: Callable[[str], str | None], has_own_ages: bool) -> None:
        self._role, self._named = role, named
        self._has_own_ages = has_own_ages  # its publisher's ages are known
        self._found: dict[tuple[Dimension, Rule], dict[str, Paraphrase]] = {}

    def find(self, dimension: Dimension, label: str, key: str | None) -> Paraphrased | None:
        """Return a label's plain words as those of a key or, with none, of whatever it may be."""
        for rule in self._list_rules(dimension, label, key):
            if (dimension, rule) not in self._found:
                self._found[dimension, rule] = rule(dimension.members[:MOST_COMPARED])
            if paraphrase := self._found[dimension, rule].get(label):
                return Paraphrased(paraphrase)
        return None

    def _list_rules(self, dimension: Dimension, label: str, key: str | None) -> Iterator[Rule]:
        is_heading = key is None and isinstance(dimension, HeaderRow)
        if key == "sex":
            yield label_sets.paraphrase_sexes
        if is_heading:
            yield label_sets.paraphrase_headings_of_sexes
        if is_heading and label[-1:].isdecimal():
            yield label_sets.paraphrase_numbered_headings
        if key in ("age", None):
            yield from self._list_rules_for_ages(dimension, label, key)
        if key == "year" and self._role not in COUNTED_ON_A_DAY and len(label) > len("2020Q1"):
            yield label_sets.paraphrase_first_days
        if key in ("year", None) and len(label) in (5, 6) and label.replace(" ", "").isdecimal():
            yield label_sets.paraphrase_years

    def _list_rules_for_ages(self, dimension: Dimension, label: str, key: str | None) -> Iterator[Rule]:
        if label.endswith(DASHES) or ORDINAL.match(label):
            yield label_sets.paraphrase_ages
        if label.isdecimal():
            if len(label) == 2:
                yield label_sets.paraphrase_bare_first_age
        elif key == "age" and not self._has_own_ages and "problem" in read_age(label):
            is_named = self._named(dimension.name) == "age"
            yield label_sets.paraphrase_unknown_ages if is_named else label_sets.paraphrase_likely_ages
