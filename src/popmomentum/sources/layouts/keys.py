"""What the labels of each key mean, given the source's options and its publisher's conventions."""

import re
from collections.abc import Callable
from functools import cache, partial

from popmomentum.frames.observations import EVERY_REGION, MOVES, OPEN
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.facts import PART, Facts, Mark, merge_facts
from popmomentum.sources.labels.headings import (
    UNUSED,
    Heading,
    direction_of,
    key_named,
    read_heading,
    take_unit,
)
from popmomentum.sources.labels.sex_and_age import EVERY_AGE, is_total, kind_of_age, read_age, read_sex
from popmomentum.sources.labels.words import folded, meaning, mentions, words
from popmomentum.sources.layouts.dimensions import Dimension, HeaderRow, SheetColumn
from popmomentum.sources.layouts.layout import Conventions, Reader, Request
from popmomentum.sources.layouts.titles import read_title

# The keys that a role may leave blank or out, to mean all.
OPTIONAL = {
    "undercoverage": ("region", "year", "sex", "age"),
    "sex_ratio_at_birth": ("region", "year", "sex", "age"),
    "fertility": ("region", "year", "sex", "age"),
    "births": ("sex", "age"),
    "migration": ("sex", "age", "year"),
}
# The measure of a role's values where nothing says another.
USUAL_MEASURES = {
    "population": "population",
    "undercoverage": "rate",
    "migration": "migrants",
    "births": "births",
}
_NEVER_BLANK = ("region", "origin", "destination", "year", "sex", "age", "measure")
_SUM = {"skip": "a row of totals"}
_END_OF_MOVE = r",? (?:province|region|state|place|country)s? (?:of|d['’e]) ?(origine?|destination)$"
_MOVE = {"flow": MOVES, "direction": "out", "scope": "internal"}
_LABELS_JUDGED = 120
_NONE = HeaderRow("", {})


class Keys:
    def __init__(self, request: Request, conventions: Conventions, periods: set[tuple[int, int]]) -> None:
        self.role, self.source, self.conventions = request.role, request.source, conventions
        self.periods = periods
        self.heading: Callable[[str], Heading] = cache(self._heading)

    def _heading(self, text: str) -> Heading:
        if (
            "year" in self.conventions.readers
            and "problem" not in (year := self._reader("year", _NONE)(text))
            and "year" in year
        ):
            return Heading(year)
        return read_heading(text, self.role, self.periods, self.source.census_transition)

    def named(self, name: str) -> str | None:
        return self.conventions.key_of(name) or key_named(name)

    def is_chosen(self, dimension: Dimension) -> bool:
        return any(map(dimension.answers_to, (*self.source.where, *self.source.sum_over)))

    def is_dimension(self, column: SheetColumn) -> bool:
        return self.is_chosen(column) or column.may_be_labels

    def end_of_move(self, dimension: Dimension) -> str | None:
        """By labels such as "Ontario, province of origin"."""
        found = (
            re.search(_END_OF_MOVE, self.conventions.clean(dimension.members[0]))
            if dimension.members
            else None
        )
        return found and meaning("keys", found[1])

    def meant(self, dimension: Dimension, label: str, key: str | None = None) -> str:
        """A label in the config's words."""
        key = key or dimension.key
        for name, meanings in self.source.labels.items():
            applies = (
                dimension.answers_to(name)
                or name == key
                or (name == "region" and key in ("origin", "destination"))
            )
            if applies and label in meanings:
                return meanings[label]
        return self.conventions.clean(label)

    def share(self, key: str, dimension: Dimension) -> float:
        """How many of a dimension's labels can be read as a key's."""
        labels = dimension.members[:: len(dimension.members) // _LABELS_JUDGED + 1]
        texts = [self.meant(dimension, label, key) for label in labels]
        if key == "measure":
            read = [
                bool(each.facts.keys() - {"times", "per"}) and (not each.rest or "measure" in each.facts)
                for each in map(self.heading, texts)
            ]
        elif key == "unit":
            read = [bool(_unit(text).keys() - {"warning"}) and not self.heading(text).rest for text in texts]
        else:
            meanings = map(self._reader(key, dimension), texts)
            read = [
                not {"problem", "skip"} & facts.keys() and (key == "sex" or "sex" not in facts)
                for facts in meanings
            ]
        return sum(read) / max(len(read), 1)

    def reader(self, dimension: Dimension, may_be_blank: bool = False) -> Reader:
        key = dimension.key or PART
        read = self._reader(key, dimension)
        wanted = [labels for name, labels in self.source.where.items() if dimension.answers_to(name)]
        chosen = {words(each) for labels in wanted for each in labels}
        may_be_blank |= key not in _NEVER_BLANK or key in OPTIONAL.get(self.role or "undercoverage", ())

        def facts_of(label: str, *others: str) -> Facts:
            text = self.meant(dimension, label)
            if wanted and not {words(label), words(text)} & chosen:
                return {"skip": "a row that `where` leaves out"}
            if not text:
                return {} if may_be_blank else {"problem": f"the {key} is blank"}
            facts = read(text, *others)
            if wanted and key == "measure" and "skip" in facts and "measure" not in self.heading(text).facts:
                return {}
            return facts

        return facts_of

    def _reader(self, key: str, dimension: Dimension) -> Reader:
        readers: dict[str, Reader] = {
            "region": self._region,
            "origin": lambda label: self._end(label, "region"),
            "destination": lambda label: self._end(label, "partner"),
            "code": lambda label: {"code": label},
            "year": self._year,
            "sex": lambda label: _sex(label, dimension),
            "age": lambda label, *width: merge_facts(
                self._age(label, *width), kind_of_age(f"{dimension.name} {label}")
            ),
            "flow": lambda label: _SUM if is_total(label) else {"flow": label, **direction_of(label)},
            "direction": lambda label: (
                direction_of(label) or {"problem": f'"{label}" is not a direction; use in, out or net'}
            ),
            "scope": _scope,
            "measure": lambda label: self._measure(label, dimension),
            "unit": _unit,
            "multiplier": lambda label: (
                {"times": 10 ** int(label)} if re.fullmatch(r"\d", label) else _unit(label)
            ),
            "scenario": lambda label: {"scenario": label},
            "remark": lambda label: {"marks": Mark.TOTAL} if is_total(label) else {},
            "title": lambda label: _section(label, self.role),
            "ignore": lambda label: {},
            PART: lambda label: {PART + dimension.name: label},
        }
        own = self.conventions.readers.get(key)
        return partial(own, readers.get(key)) if own else readers[key]

    def _region(self, label: str) -> Facts:
        if not is_total(label):
            return {"region": label}
        everywhere = {"region": EVERY_REGION, "note": f'The rates for "{label}" apply to every region.'}
        return everywhere if self.role == "undercoverage" else _SUM

    def _end(self, label: str, end: str) -> Facts:
        facts = dict(self._reader("region", _NONE)(re.sub(_END_OF_MOVE, "", label)))
        return (
            {end: facts.pop("region"), **facts, **(_MOVE if end == "region" else {})}
            if "region" in facts
            else facts
        )

    def _year(self, label: str) -> Facts:
        facts = read_year(label, self.periods, self.source.census_transition)
        if "problem" in facts and is_total(label):
            return {} if self.role == "undercoverage" else _SUM
        return facts

    def _age(self, label: str, width: str | None = None) -> Facts:
        if width is None:
            facts = read_age(label, self.conventions.bare_width)
        elif width.lower() in ("", "inf", "na", "nan", "-1"):
            facts = read_age(label, OPEN)
        elif re.fullmatch(r"[1-9]\d?(\.0)?", width):
            facts = read_age(label, int(float(width)))
        else:
            return {"problem": f'"{width}" is not the width of an age group'}
        if "problem" in facts and self.heading(label).facts.get("measure") == UNUSED:
            return {"skip": "a measure that is not used"}
        if "problem" in facts and len(label) > 1 and "problem" not in (sex := read_sex(label)):
            return merge_facts(EVERY_AGE, sex)
        return facts

    def _measure(self, label: str, dimension: Dimension) -> Facts:
        heading = self.heading(label)
        facts, measure = heading.facts, heading.facts.get("measure")
        skipped = {"skip": f'the measure "{label}"'}
        if measure == UNUSED:
            return skipped
        if not heading.rest:
            return facts
        others = (self.heading(self.meant(dimension, each)) for each in dimension.members[:_LABELS_JUDGED])
        if not measure or any(each.facts == facts and not each.rest for each in others):
            return skipped
        return {**facts, "warning": f'"{label}" is taken as {measure}, whatever "{heading.rest}" may mean.'}


def _sex(label: str, dimension: Dimension) -> Facts:
    if label.lower() == "m" and {"h", "H"} & set(dimension.members):  # hombres and mujeres
        return {"sex": "female"}
    is_child_s = re.search(r"child|enfant|baby|kind", dimension.name.lower())
    return merge_facts(read_sex(label), {"marks": Mark.CHILD_S_SEX if is_child_s else 0})


def _section(label: str, role: str | None) -> Facts:
    facts = dict(read_title(label, role))
    measures = facts.pop("measures", ())
    if measures[:1] == (UNUSED,):
        return {"skip": f'the measure "{label}"'}
    return {**facts, **({"measure": measures[0]} if len(set(measures)) == 1 else {})}


def _scope(label: str) -> Facts:
    scope = {"interne": "internal", "internationale": "international"}.get(words(label), words(label))
    if scope in ("internal", "international"):
        return {"scope": scope}
    return {"problem": f'"{label}" is not a scope; use international or internal'}


def _unit(label: str) -> Facts:
    if facts := take_unit(folded(label).replace("_", " "))[0]:
        return facts
    if not re.search(r"\d\d", label):
        if mentions("units", label, "number") or mentions("totals", label, "persons") or label == "PER":
            return {"marks": Mark.IN_PERSONS}
        if mentions("units", label, "rate"):
            return {"marks": Mark.RATE}
        if mentions("measures", label) or meaning("ages", label):
            return {}
    return {"warning": f'The unit "{label}" is not known. `per` and `thousands` state one.'}
