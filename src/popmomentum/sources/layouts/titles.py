"""What the text above a table, and the name of its sheet, say of all its values."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.countries import country_named
from popmomentum.sources.labels.dates import take_date
from popmomentum.sources.labels.facts import Facts, merge_facts
from popmomentum.sources.labels.headings import UNUSED, direction_of, key_named, read_heading, take_unit
from popmomentum.sources.labels.sex_and_age import SEXES, kind_of_age, read_sex
from popmomentum.sources.labels.words import folded, meaning, mentions, phrases, take, words

WITH_YEAR = ("year", "start", "years", "warning")
_LONGEST_CAPTION = 4  # words, on each side of its colon


@dataclass
class Titles:
    name: str  # the sheet's
    has_twins: bool
    lines: list[str] = field(default_factory=list)
    captions: list[tuple[str, str]] = field(default_factory=list)  # such as "Sex: Female"

    @classmethod
    def of(cls, sheet: Sheet, rows: list[list[str]]) -> "Titles":
        is_file = bool(re.search(r"\.[a-z]{2,4}$", sheet.name))
        titles = cls("" if is_file else sheet.name, sheet.has_twins)
        for row in (*([line] for line in sheet.titles), *rows):
            if cells := list(filter(None, row)):
                titles._add(cells)
        return titles

    def _add(self, cells: list[str]) -> None:
        name, _, label = (each.strip() for each in cells[0].partition(":"))
        label = label if len(cells) == 1 else cells[1] if len(cells) == 2 and not label else ""
        key = key_named(name) if label else None
        if key in ("ignore", "remark") or re.match(r"(data )?extracted|©|https?:", cells[0].lower()):
            is_title = meaning("titles", re.sub(r"[\d.]+", "", name)) and not label[:1].isdigit()
            self.lines += [label] if is_title else []
            return
        is_short = label[:1].isupper() and max(len(name.split()), len(label.split())) <= _LONGEST_CAPTION
        if key or (is_short and not re.search(r"\d", name) and not read_title(name, None)):
            self.captions.append((name, label))
        else:
            self.lines.append(re.sub(r"(?<=\d), (?=000\b)", ",", ", ".join(cells)))

    def read(self, role: str | None) -> Facts:
        """The sheet's name has the last word, since it is what tells the sheets of a workbook apart."""
        lines = [read_title(line, role) for line in self.lines]
        facts = merge_facts(
            *reversed(lines), {"measures": sum((each.get("measures", ()) for each in lines), ())}
        )
        for names in (("sex",), (*WITH_YEAR, "note")):
            if len({each[names[0]] for each in lines if names[0] in each}) > 1:
                facts = {name: each for name, each in facts.items() if name not in names}
        named, heading = read_title(self.name, role), read_heading(self.name, role)
        if "problem" not in (sex := read_sex(self.name)):
            named = merge_facts(named, sex)
        is_age = "age" in heading.facts and self.has_twins and not self.name.isdecimal()
        if is_age and not heading.rest and not mentions("titles", self.name):
            named = merge_facts(named, heading.facts)
        if heading.is_symbol:
            named = {**named, "measures": (heading.facts["measure"],)}
        if "year" in named:
            facts = {name: each for name, each in facts.items() if name not in WITH_YEAR}
        return merge_facts(facts, named)

    def region(self, role: str | None) -> tuple[str | None, bool]:
        """And whether both a title and the name of one of several like sheets give it."""
        parts = [part.strip() for line in self.lines for part in re.split(r"[,:;()]|\. | [-–] ", line)]
        parts = [part for each in parts if (part := re.sub(r"[\s.]+[\d\s/–-]*$", "", each))]
        own = [
            each
            for each in self.name.split()
            if not read_heading(each, role).facts and not meaning("totals", each)
        ]
        name = " ".join(own).strip(" -_,")
        if name and not mentions("titles", name):
            for part in parts:
                if (
                    f"{name} ".startswith(f"{part} ")
                    and not re.search(r"\d", part)
                    and not read_title(part, role)
                ):
                    return part, self.has_twins
            if self.has_twins and not mentions("keys", name):
                return name, False
        countries = {part for part in (*parts, name) if len(part) > 3 and country_named(part)}
        return countries.pop() if len(countries) == 1 else None, False


@lru_cache(2**10)
def read_title(text: str, role: str | None) -> Facts:
    """Only what it says once: of two sexes or two years, neither. `measures` lists all that it mentions."""
    plain = re.sub(rf"^\W*{phrases('titles')}\s+[\w.-]*\d[\w.-]*", "", folded(text[:2000]))  # "Table 2019"
    unit, plain = take_unit(plain.replace("_", " "))
    when, plain = take_date(plain)
    when = {} if mentions("imprints", plain) and not mentions("measures", plain) else when
    sexes = take("sexes", words(plain))[0]
    if role in ("fertility", "births", "sex_ratio_at_birth") and not re.search(
        r"female (live )?births", plain
    ):
        sexes = [] if "female" in sexes else sexes  # they are the mothers
    sex = SEXES[sexes[0]] if len({SEXES[each]["sex"] for each in sexes}) == 1 else {}
    measures, ways = mentions("measures", plain), mentions("directions", plain, "in", "out")
    if ways or "migra" in plain:
        measures = [each for each in measures if each != UNUSED] or ["migrants"]
        unit |= direction_of(plain) if len(set(ways)) < 2 and role in (None, "migration") else {}
    return merge_facts(unit, when, sex, kind_of_age(text), {"measures": tuple(measures)} if measures else {})
