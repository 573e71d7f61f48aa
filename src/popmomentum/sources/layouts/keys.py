"""What the labels of each key mean, given the source's options and its publisher's conventions."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from popmomentum.frames.observations import EVERY_REGION, MEASURES, MOVES, OPEN
from popmomentum.sources.labels.compound import split_code, split_halves
from popmomentum.sources.labels.dates import read_year
from popmomentum.sources.labels.facts import PART, UNKNOWN_SEX, Facts, Mark, merge_facts
from popmomentum.sources.labels.headings import Heading, read_heading
from popmomentum.sources.labels.key_names import key_named
from popmomentum.sources.labels.label_sets import are_coded
from popmomentum.sources.labels.measures import UNUSED, direction_of
from popmomentum.sources.labels.months import PART_OF_YEAR_NOTE, read_month
from popmomentum.sources.labels.sex_and_age import EVERY_AGE, is_total, kind_of_age, read_age, read_sex
from popmomentum.sources.labels.units import take_unit, take_yearly
from popmomentum.sources.labels.words import folded, meaning, mentions, words
from popmomentum.sources.layouts.dimensions import Dimension, HeaderRow, SheetColumn
from popmomentum.sources.layouts.layout import Conventions, Reader, Request
from popmomentum.sources.layouts.paraphrases import MOST_COMPARED, Paraphrased, Paraphrases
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
_READ_WITH_CODE = ("region", "origin", "destination", "scenario", "code", "title")
_ROW_OF_TOTALS = {"skip": "a row of totals"}
_END_OF_MOVE = r",? (?:province|region|state|place|country)s? (?:of|d['’e]) ?(origine?|destination)$"
_MOVE = {"flow": MOVES, "direction": "out", "scope": "internal"}
_RAISED_NUMBERS = re.compile(r"(?<=\w) ?[¹²³⁴⁵⁶⁷⁸⁹][¹²³⁴⁵⁶⁷⁸⁹⁰,]*$")
_LABELS_JUDGED = 120
_NO_DIMENSION = HeaderRow("", {})


class Keys:
    """Reads one table's labels."""

    def __init__(self, request: Request, conventions: Conventions, periods: set[tuple[int, int]]) -> None:
        self.role, self.source, self.conventions = request.role, request.source, conventions
        self.periods = frozenset(periods)
        self._read_heading: Callable[[str], Heading] = cache(self._read_new_heading)
        self._is_coded: Callable[[Dimension], bool] = cache(lambda dimension: are_coded(dimension.members))
        self._paraphrases = Paraphrases(self.role, self.named, "age" in conventions.readers)

    def heading(self, text: str) -> Heading:
        """Return what a heading of values says."""
        heading = self._read_heading(text)
        if isinstance(text, Paraphrased):
            return replace(heading, facts={**heading.facts, "note": text.note})
        return heading

    def named(self, name: str) -> str | None:
        """Return the key that a dimension's name gives."""
        return self.conventions.key_of(name) or key_named(name)

    def is_chosen(self, dimension: Dimension) -> bool:
        """Return whether `where` or `sum_over` names a dimension."""
        return any(map(dimension.answers_to, (*self.source.where, *self.source.sum_over)))

    def is_dimension(self, column: SheetColumn) -> bool:
        return self.is_chosen(column) or column.may_be_labels

    def end_of_move(self, dimension: Dimension) -> str | None:
        """Return "origin" or "destination" if the labels are such as "Ontario, province of origin"."""
        if not dimension.members:
            return None
        ending = re.search(_END_OF_MOVE, self.conventions.clean(dimension.members[0]))
        return meaning("keys", ending[1]) if ending else None

    def meant(self, dimension: Dimension, label: str, key: str | None = None) -> str:
        """Return a label as `labels` explains it, or else without its footnote, code or translation."""
        key = key or dimension.key
        for name, meanings in self.source.labels.items():
            is_end = name == "region" and key in ("origin", "destination")
            # A heading may say anything, so what it means is looked for under every key.
            is_heading = key is None and isinstance(dimension, HeaderRow) and not label.isdecimal()
            if label in meanings and (dimension.answers_to(name) or name == key or is_end or is_heading):
                return meanings[label]
        if paraphrased := self._paraphrases.find(dimension, label, key):
            return paraphrased
        keeps_code = key in _READ_WITH_CODE or key in self.conventions.coded_keys
        if ": " in label and not keeps_code and self._is_coded(dimension):
            label = split_code(label)[1]
        return self.conventions.clean(label)

    def share(self, key: str, dimension: Dimension) -> float:
        """Return the share of a dimension's labels that can be read as a key's."""
        labels = dimension.members[:: len(dimension.members) // _LABELS_JUDGED + 1]
        texts = [self.meant(dimension, label, key) for label in labels]
        if key == "measure":
            fits = [_says_what_values_are(self.heading(text)) for text in texts]
        elif key == "unit":
            fits = [self._is_unit(text) for text in texts]
        else:
            fits = [_gives_key(facts, key) for facts in map(self._choose_reader(key, dimension), texts)]
        return sum(fits) / max(len(fits), 1)

    def reader(self, dimension: Dimension, may_be_blank: bool = False) -> Reader:
        """Return a function that gives the facts of each of a dimension's labels."""
        key = dimension.key or PART
        read = self._choose_reader(key, dimension)
        choices = [labels for name, labels in self.source.where.items() if dimension.answers_to(name)]
        chosen = {words(label) for labels in choices for label in labels}
        may_be_blank |= key not in _NEVER_BLANK or key in OPTIONAL.get(self.role or "undercoverage", ())

        def read_label(label: str, *others: str) -> Facts:
            text = self.meant(dimension, label)
            if choices and chosen.isdisjoint(map(words, (label, text, *filter(None, split_code(label))))):
                return {"skip": "a row that `where` leaves out"}
            if text == "ignore" != label:
                return {"skip": f'the label "{label}", which `labels` says to ignore'}
            if not text:
                return {} if may_be_blank else {"problem": f"the {key} is blank"}
            facts = read(text, *others)
            # A measure that `where` chooses is read even if its name is unknown.
            if choices and key == "measure" and "skip" in facts:
                measure = self.heading(text).facts.get("measure")
                if measure != UNUSED:
                    return {"measure": measure} if measure else {}
            return {**facts, "note": text.note} if isinstance(text, Paraphrased) else facts

        return read_label

    def _read_new_heading(self, text: str) -> Heading:
        if "year" in self.conventions.readers:
            facts = self._choose_reader("year", _NO_DIMENSION)(text)
            if "year" in facts and "problem" not in facts:
                return Heading(facts)
        heading = read_heading(text, self.role, self.periods, self.source.census_transition)
        return replace(heading, facts=self._drop_note_on_counts(heading.facts))

    def _is_unit(self, text: str) -> bool:
        return bool(_read_unit(text).keys() - {"warning"}) and not self.heading(text).rest

    def _choose_reader(self, key: str, dimension: Dimension) -> Reader:
        readers: dict[str, Reader] = {
            "region": partial(self._read_region, dimension),
            "origin": partial(self._read_end_of_move, dimension, "region"),
            "destination": partial(self._read_end_of_move, dimension, "partner"),
            "code": lambda label: {"code": label},
            "year": self._read_year,
            "month": partial(self._read_month, dimension),
            "sex": partial(_read_sex, dimension),
            "age": partial(self._read_age, dimension),
            "flow": _read_flow,
            "direction": _read_direction,
            "scope": _read_scope,
            "measure": partial(self._read_measure, dimension),
            "unit": _read_unit,
            "multiplier": _read_multiplier,
            "scenario": lambda label: {"scenario": label},
            "remark": lambda label: {"marks": Mark.TOTAL} if is_total(label) else {},
            "title": partial(_read_section, self.role),
            "ignore": lambda label: {},
            PART: lambda label: {PART + dimension.name: label},
        }
        publisher_s = self.conventions.readers.get(key)
        return partial(publisher_s, readers.get(key)) if publisher_s else readers[key]

    def _read_region(self, dimension: Dimension, label: str) -> Facts:
        code, name = split_code(label) if ": " in label and self._is_coded(dimension) else ("", label)
        if is_total(name):
            if self.role != "undercoverage":
                return _ROW_OF_TOTALS
            return {"region": EVERY_REGION, "note": f'The rates for "{label}" apply to every region.'}
        if not label.strip(".…-–—"):
            return {"problem": f'"{label}" is not the name of a region; say what it means in `labels`'}
        if code:
            return {"region": name, "code": code}
        return {"region": _RAISED_NUMBERS.sub("", label)}

    def _read_end_of_move(self, dimension: Dimension, end: str, label: str) -> Facts:
        """Return a place as the `end` of a move: "region" for its origin, "partner" for its destination."""
        facts = dict(self._choose_reader("region", dimension)(re.sub(_END_OF_MOVE, "", label)))
        if "region" not in facts:
            return facts
        if split_code(label)[0]:  # it may be the partner's, so it cannot be kept as the region's
            facts.pop("code", None)
        facts[end] = facts.pop("region")
        return {**facts, **_MOVE} if end == "region" else facts

    def _read_year(self, label: str) -> Facts:
        facts = read_year(label, self.periods, self.source.census_transition)
        if "problem" in facts and is_total(label):
            return {} if self.role == "undercoverage" else _ROW_OF_TOTALS
        return self._drop_note_on_counts(facts)

    def _read_month(self, dimension: Dimension, label: str) -> Facts:
        """Return a month or a quarter, with any year. Bare numbers need a dimension of months."""
        if is_total(label):
            return _ROW_OF_TOTALS
        numbered = None
        if dimension.key == "month":
            numbered = "quarter" if mentions("parts_of_year", dimension.name, "quarter") else "month"
        facts = read_month(label, numbered)
        if "problem" in facts and {"month", "quarter"} & (dated := self._read_year(label)).keys():
            return dated
        return self._drop_note_on_counts(facts)

    def _drop_note_on_counts(self, facts: Facts) -> Facts:
        """Return facts without the note on when in a month people are counted, unless that day is assumed."""
        is_assumed = self.role in (None, "population", "undercoverage") and not (
            self.source.reference_date or self.source.january
        )
        if facts.get("note") != PART_OF_YEAR_NOTE or is_assumed:
            return facts
        return {name: fact for name, fact in facts.items() if name not in ("note", "warning", "traits")}

    def _read_age(self, dimension: Dimension, label: str, width: str | None = None) -> Facts:
        if width is None:
            facts = read_age(label, self.conventions.bare_width)
        elif width.lower() in ("", "inf", "na", "nan", "-1"):
            facts = read_age(label, OPEN)
        elif re.fullmatch(r"[1-9]\d?(\.0)?", width):
            facts = read_age(label, int(float(width)))
        else:
            return {"problem": f'"{width}" is not the width of an age group'}
        if "problem" in facts:
            facts = self._read_among_ages(dimension, label) or facts
        return merge_facts(facts, kind_of_age(f"{dimension.name} {label}"))

    def _read_among_ages(self, dimension: Dimension, label: str) -> Facts:
        """Return what a label that is no age means among ages: another measure, or a total."""
        if self.heading(label).facts.get("measure") == UNUSED or words(label) == "tfr":
            return {"skip": "a measure that is not used"}
        if len(label) > 1 and "problem" not in (sex := read_sex(label)):
            return merge_facts(EVERY_AGE, sex)
        if dimension.key == "age" and _is_total_in_two_languages(label, dimension):
            return {**EVERY_AGE, "note": f'"{label}" is taken as all ages.'}
        return {}

    def _read_measure(self, dimension: Dimension, label: str) -> Facts:
        """Return a measure. One with unknown words gets a warning, or gives way to a clear one."""
        heading = self.heading(label)
        facts, measure = heading.facts, heading.facts.get("measure")
        skipped = {"skip": f'the measure "{label}"'}
        if measure == UNUSED:
            return skipped
        others = (self.heading(self.meant(dimension, other)) for other in dimension.members[:_LABELS_JUDGED])
        if not heading.rest:
            # Beside "Total births", "Resident births" are only some of them.
            is_part = measure and not heading.is_total and len(dimension.members) <= _LABELS_JUDGED
            has_total = is_part and any(
                other.is_total and other.facts == facts and not other.rest for other in others
            )
            return skipped if has_total else facts
        if not measure or any(other.facts == facts and not other.rest for other in others):
            return skipped
        if self.role and measure not in MEASURES[self.role]:  # it will not be read
            return facts
        return {**facts, "warning": f'"{label}" is taken as {measure}, whatever "{heading.rest}" may mean.'}


def _says_what_values_are(heading: Heading) -> bool:
    return "measure" in heading.facts or (bool(heading.facts.keys() - {"times", "per"}) and not heading.rest)


def _gives_key(facts: Facts, key: str) -> bool:
    """Return whether a label was read as a key's. Among ages, "Males" is read, but as a total."""
    return not {"problem", "skip"} & facts.keys() and (key == "sex" or "sex" not in facts)


def _is_total_in_two_languages(label: str, dimension: Dimension) -> bool:
    """Return whether half of a label is "Total", and it is the only one, unlike "Kent - Total"."""

    def has_total(text: str) -> bool:
        return not re.search(r"\d", text) and any(map(is_total, split_halves(text) or (text,)))

    return has_total(label) and sum(map(has_total, dimension.members[:MOST_COMPARED])) == 1


def _read_sex(dimension: Dimension, label: str) -> Facts:
    if dimension.key == "sex" and meaning("ages", label) == "unknown":
        return {"skip": UNKNOWN_SEX}
    is_child_s = re.search(r"child|enfant|baby|kind", dimension.name.lower())
    return merge_facts(read_sex(label), {"marks": Mark.CHILD_S_SEX if is_child_s else 0})


def _read_section(role: str | None, label: str) -> Facts:
    facts = dict(read_title(label, role))
    measures = facts.pop("measures", ())
    if measures[:1] == (UNUSED,):
        return {"skip": f'the measure "{label}"'}
    if len(set(measures)) == 1:
        facts["measure"] = measures[0]
    return facts


def _read_flow(label: str) -> Facts:
    return _ROW_OF_TOTALS if is_total(label) else {"flow": label, **direction_of(label)}


def _read_direction(label: str) -> Facts:
    return direction_of(label) or {"problem": f'"{label}" is not a direction; use in, out or net'}


def _read_scope(label: str) -> Facts:
    scope = {"interne": "internal", "internationale": "international"}.get(words(label), words(label))
    if scope in ("internal", "international"):
        return {"scope": scope}
    return {"problem": f'"{label}" is not a scope; use international or internal'}


def _read_multiplier(label: str) -> Facts:
    """Return a unit that may be given as a power of ten."""
    return {"times": 10 ** int(label)} if re.fullmatch(r"\d", label) else _read_unit(label)


def _read_unit(label: str) -> Facts:
    units = re.split(r"、|, |; ", label)
    if len(units) > 1 and {"%"} < {*units}:  # each is that of some columns
        return {}
    if facts := take_unit(folded(label).replace("_", " "))[0]:
        return facts
    if facts := take_yearly(folded(label))[0]:
        return facts
    if not re.search(r"\d\d", label):
        if mentions("units", label, "number") or mentions("totals", label, "persons") or label == "PER":
            return {"marks": Mark.IN_PERSONS}
        if mentions("units", label, "rate"):
            return {"marks": Mark.RATE}
        if mentions("measures", label) or meaning("ages", label):
            return {}
    return {"warning": f'The unit "{label}" is not known. `per` and `thousands` state one.'}
