"""What the text above a table, and the name of its sheet, say of all its values."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from popmomentum.frames.observations import MEASURES
from popmomentum.sources.countries import country_named
from popmomentum.sources.dates import take_date
from popmomentum.sources.facts import Facts, merged
from popmomentum.sources.headings import UNUSED, direction_of, key_named, read_heading, take_unit
from popmomentum.sources.labels import SEXES, kind_of_age, read_sex
from popmomentum.sources.sheet import Sheet
from popmomentum.sources.words import folded, mentions, take, words

_PLAIN_SHEET = (
    r"(sheet|feuil(le)?|tabelle|hoja|planilha|foglio|blad|ark|taul|tab(le|la|ela)?|data|t)? ?[\d ]*"
)
_NUMBERED = (
    r"^\W*(table|tableau|tabla|tabela|tabelle|tabell?|tavola|cuadro|quadro|taulukko)\s+[\w.-]*\d[\w.-]*"
)


@dataclass
class Titles:
    lines: list[str] = field(default_factory=list)
    captions: list[tuple[str, str]] = field(default_factory=list)  # such as "Sex: Female"

    def add(self, cells: list[str]) -> None:
        cells = [cell for cell in cells if cell]
        name, _, value = (cells[0] if cells else "").partition(":")
        pair = (
            (name, value.strip()) if len(cells) == 1 else (name, cells[-1]) if len(cells) == 2 else ("", "")
        )
        key = key_named(pair[0]) if all(pair) else None
        is_short = all(pair) and len(pair[0].split()) <= 4 and len(pair[1].split()) <= 4
        if key == "ignore" and words(pair[0]) in ("dataset", "table", "tableau") and not pair[1][0].isdigit():
            self.lines.append(pair[1])
        elif key == "ignore" or (cells and re.match(r"(data )?extracted|©|https?:", cells[0].lower())):
            return
        elif key or (
            is_short
            and pair[1][0].isupper()
            and not re.search(r"\d", pair[0])
            and not read_title(pair[0], None)
        ):
            self.captions.append(pair)
        elif cells:
            self.lines.append(", ".join(cells))


@lru_cache(2**10)
def read_title(text: str, role: str | None) -> Facts:
    """Only what it says once: of two sexes or two years, neither. `measures` lists all that it mentions."""
    unit, plain = take_unit(re.sub(_NUMBERED, "", folded(text[:2000])).replace("_", " "))
    when, plain = take_date(plain)
    when.pop("warning", None) if "year" not in when else None
    sexes = take("sexes", words(plain))[0]
    if role in ("fertility", "births", "sex_ratio_at_birth"):  # "women" are the mothers
        sexes = [
            each
            for each in sexes
            if each != "female" or (not mentions("keys", text, "age") and "wom" not in plain)
        ]
    sex = SEXES[sexes[0]] if len({SEXES[each]["sex"] for each in sexes}) == 1 else {}
    measures = mentions("measures", plain)
    if role in (None, "migration") and (mentions("directions", plain, "in", "out") or "migra" in plain):
        measures = ["migrants" if each == UNUSED else each for each in measures] or ["migrants"]
        ways = mentions("directions", plain, "in", "out")
        unit |= direction_of(plain) if len(set(ways)) < 2 else {}
    return merged(unit, when, sex, kind_of_age(text), {"measures": tuple(measures)} if measures else {})


def read_titles(titles: Titles, sheet: Sheet, role: str | None) -> Facts:
    """The sheet's name has the last word, since it is what tells the sheets of a workbook apart."""
    lines = [read_title(line, role) for line in titles.lines]
    facts = merged(*reversed(lines))
    for key, dependent in (("sex", ()), ("year", ("start", "years", "note", "warning"))):
        if len({each[key] for each in lines if key in each}) > 1:
            facts = {name: value for name, value in facts.items() if name not in (key, *dependent)}
    facts["measures"] = tuple(measure for each in lines for measure in each.get("measures", ()))
    name = sheet.name if "." not in sheet.name[-5:] else ""
    named = dict(read_title(name, role))
    if "problem" not in (sex := read_sex(name)):
        named |= sex
    heading = read_heading(name, role)
    if "age" in heading.facts and not heading.rest and sheet.has_twins and not name.isdecimal():
        named |= heading.facts
    if heading.is_symbol and heading.facts["measure"] in MEASURES["mortality"]:
        named["measures"] = (heading.facts["measure"],)
    facts = merged(facts, named, {"of_sheet": named.get("measures", ())})
    return facts


def region_named(titles: Titles, sheet: Sheet, role: str | None) -> tuple[str | None, bool]:
    """A region that a title or the sheet's name gives, and whether it sets this sheet apart from others."""
    parts = [part.strip() for line in titles.lines for part in re.split(r"[,:;()]|\. | [-–] ", line)]
    parts = [re.sub(r"[\s.]+[\d\s/–-]*$", "", part) for part in parts]
    own = [
        word
        for word in sheet.name.split()
        if read_heading(word, role).rest or (word.islower() and "problem" in read_sex(word))
    ]
    name = " ".join(own).strip(" -_,") if "." not in sheet.name[-5:] else ""
    if name and not re.fullmatch(_PLAIN_SHEET, words(name)):
        if printed := [
            part
            for part in parts
            if part and f"{name} ".startswith(f"{part} ") and not re.search(r"\d", part)
        ]:
            return printed[0], sheet.has_twins
        if sheet.has_twins and not mentions("keys", name):
            return name, True
    countries = {part: None for part in (*parts, name) if len(part) > 3 and country_named(part)}
    return (next(iter(countries)), False) if len(countries) == 1 else (None, False)
