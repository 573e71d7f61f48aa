"""What the text above a table, and the name of its sheet, say of all its values."""

import re
from dataclasses import dataclass, field

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.countries import country_named
from popmomentum.sources.labels.dates import YEAR
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.headings import read_heading
from popmomentum.sources.labels.key_names import key_named
from popmomentum.sources.labels.sex_and_age import read_sex
from popmomentum.sources.labels.title_lines import read_title
from popmomentum.sources.labels.words import meaning, mentions

__all__ = ["WITH_YEAR", "Titles", "read_title"]

WITH_YEAR = ("year", "start", "years", "warning")  # the facts that go if the year does
_FEWEST_LIKE_SHEETS = 3  # two places, and the sheet that has none
_LONGEST_CAPTION = 4  # words, on each side of its colon


@dataclass
class Titles:
    name: str  # the sheet's
    has_twins: bool
    twins: tuple[str, ...] = ()
    lines: list[str] = field(default_factory=list)
    captions: list[tuple[str, str]] = field(default_factory=list)  # such as "Sex: Female"
    remarks: list[str] = field(default_factory=list)  # such as "Note: ...", which are not read

    @classmethod
    def of(cls, sheet: Sheet, rows: list[list[str]]) -> "Titles":
        """Return a sheet's own titles, and the `rows` above its header, as lines and captions."""
        is_file = bool(re.search(r"\.[a-z]{2,4}$", sheet.name))
        titles = cls("" if is_file else sheet.name, sheet.has_twins, sheet.twins)
        for row in (*([line] for line in sheet.titles), *rows):
            if cells := list(filter(None, row)):
                titles._add_row(cells)
        return titles

    def read(self, role: str | None) -> Facts:
        """Return what the titles say. The sheet's name has the last word, as it tells the sheets apart."""
        facts, named = self._read_lines(role), self._read_name(role)
        return merge_facts(_omit(facts, WITH_YEAR) if "year" in named else facts, named)

    def region(self, role: str | None) -> tuple[str | None, bool]:
        """Return the region, and whether it is so sure that the config's `region` must be another sheet's.

        It is if a title confirms the name of one of several like sheets, or if just one of them has no place.
        """
        parts = [part for line in self.lines for part in _split_line(line)]
        name = self._find_place_in_name(role)
        if name and not mentions("titles", name):
            for part in parts:
                starts_name = f"{name} ".startswith(f"{part} ")
                if starts_name and not re.search(r"\d", part) and not read_title(part, role):
                    return part, self.has_twins
            if self._is_named_for_place(role):
                return name, self._has_one_twin_without_place(role)
        countries = {part for part in (*parts, name) if _is_country(part)}
        return countries.pop() if len(countries) == 1 else None, False

    def list_lines_in_use(self, role: str | None) -> list[str]:
        """Return the lines, less any that gives just a day after the last year that the others name.

        Under "Population, 2011-2012", the line "Date 28/02/2013" dates the file.
        """
        kept = []
        for line in self.lines:
            said = read_title(line, role)
            if said.get("marks", 0) & Mark.PART_OF_YEAR and "year" in said and "measures" not in said:
                years = re.findall(YEAR, " ".join(other for other in self.lines if other != line))
                if years and said["year"] > max(map(int, years)):
                    continue
            kept.append(line)
        return kept

    def _add_row(self, cells: list[str]) -> None:
        name, label = _split_caption(cells)
        key = key_named(name) if label else None
        if key in ("ignore", "remark") or re.match(r"(data )?extracted|©|https?:", cells[0].lower()):
            if meaning("titles", re.sub(r"[\d.]+", "", name)) and not label[:1].isdigit():  # "Table: Births"
                self.lines.append(label)
            else:
                self.remarks.append(" ".join(cells))
        elif key or _looks_like_caption(name, label):
            self.captions.append((name, label))
        else:
            self.lines.append(re.sub(r"(?<=\d), (?=000\b)", ",", ", ".join(cells)))

    def _read_lines(self, role: str | None) -> Facts:
        """Return what the lines say. The first has the last word, but two sexes or two years give neither."""
        lines = [read_title(line, role) for line in self.list_lines_in_use(role)]
        measures = tuple(measure for line in lines for measure in line.get("measures", ()))
        facts = merge_facts(*reversed(lines), {"measures": measures})
        if len({line["sex"] for line in lines if "sex" in line}) > 1:
            facts = _omit(facts, ("sex",))
        if len({line["year"] for line in lines if "year" in line}) > 1:
            facts = _omit(facts, (*WITH_YEAR, "note"))
        return facts

    def _read_name(self, role: str | None) -> Facts:
        if self._is_named_by_code():
            return {}
        facts, heading = read_title(self.name, role), read_heading(self.name, role)
        if self.name.isdecimal():  # sheet 100 is no unit
            facts = _omit(facts, ("times", "per"))
        if "problem" not in (sex := read_sex(self.name)):
            facts = merge_facts(facts, sex)
        is_age = "age" in heading.facts and self.has_twins and not self.name.isdecimal()
        if is_age and not heading.rest and not mentions("titles", self.name):
            facts = merge_facts(facts, heading.facts)
        if heading.is_symbol:
            facts = {**facts, "measures": (heading.facts["measure"],)}
        return facts

    def _is_named_by_code(self) -> bool:
        """Return whether one of several like sheets has two capitals for a name, and they are no symbol.

        SE and TO are then states of Brazil, not a standard error and a destination.
        """
        return self.has_twins and bool(re.fullmatch("[A-Z][A-WYZ]", self.name))

    def _is_named_for_place(self, role: str | None) -> bool:
        """Return whether the name of one of several like sheets has unknown words that may be a place.

        In "Población media" or "Deaths January" they only qualify the measure.
        """
        if not self.has_twins or self._is_named_by_code():
            return self.has_twins
        name = self._find_place_in_name(role)
        if not name or mentions("titles", name) or mentions("keys", name) or meaning("months", name):
            return False
        if mentions("measures", self.name, "unused") and len(self.name.split()) > 1:
            return False
        return not (name.islower() and self.name[0].isupper() and mentions("measures", self.name))

    def _has_one_twin_without_place(self, role: str | None) -> bool:
        if len(self.twins) < _FEWEST_LIKE_SHEETS:
            return False
        if any(meaning("other_things", name) or meaning("no_places", name) for name in self.twins):
            return False
        return sum(not Titles(name, has_twins=True)._is_named_for_place(role) for name in self.twins) == 1

    def _find_place_in_name(self, role: str | None) -> str:
        """Return the words of the sheet's name that say nothing else."""
        if self._is_named_by_code():
            return self.name
        unknown = (
            word
            for word in self.name.split()
            if not read_heading(word, role).facts and not meaning("totals", word)
        )
        return " ".join(unknown).strip(" -_,")


def _split_caption(cells: list[str]) -> tuple[str, str]:
    """Return the name and the label of "Sex: Female", in one cell or two. Other rows have no label."""
    name, _, label = (part.strip() for part in cells[0].replace("：", ":").partition(":"))
    if len(cells) == 1:
        return name, label
    return name, cells[1] if len(cells) == 2 and not label else ""


def _looks_like_caption(name: str, label: str) -> bool:
    """Return whether a few words that say nothing known name a short label, as in "Citizenship: Total"."""
    is_short = label[:1].isupper() and max(len(name.split()), len(label.split())) <= _LONGEST_CAPTION
    return is_short and not re.search(r"\d", name) and not read_title(name, None)


def _split_line(line: str) -> list[str]:
    """Return the parts of a line between its punctuation, less the years at their ends."""
    parts = (part.strip() for part in re.split(r"[,:;()]|\. | [-–] ", line))
    return list(filter(None, (re.sub(r"[\s.]+[\d\s/–-]*$", "", part) for part in parts)))


def _is_country(text: str) -> bool:
    """Return whether text is a country's name. In a title, a code is more likely something else."""
    return (len(text) > 3 or not text.isascii()) and bool(country_named(text))


def _omit(facts: Facts, names: tuple[str, ...]) -> Facts:
    return {name: fact for name, fact in facts.items() if name not in names}
