"""The constants of a stated block: what their texts mean, and the texts that say some facts."""

import re
from calendar import month_abbr

from popmomentum.config.blocks import Marking
from popmomentum.frames.observations import ALL_AGES, ALL_MEASURES, COUNTS, OPEN, UNKNOWN_AGE, Trait
from popmomentum.sources.labels.dates import day_of, read_year, take_date
from popmomentum.sources.labels.facts import AFTER_LAST, PART, UNSTATED, Facts, Mark, merge_facts
from popmomentum.sources.labels.words import folded

MARKINGS: dict[Marking, Facts] = {
    "adjusted": {"traits": Trait.ADJUSTED},
    "projected": {"traits": Trait.PROJECTED},
    "modelled": {"traits": Trait.MODELLED},
    "aggregate": {"traits": Trait.AGGREGATE},
    "age_at_start": {"traits": Trait.AGE_AT_START},
    "age_reached": {"marks": Mark.AGE_REACHED | Mark.AGE_STATED},
    "age_completed": {"marks": Mark.AGE_STATED},
    "yearly": {"marks": Mark.YEARLY},
    "mothers": {"traits": Trait.SEX_ASSUMED},
}
_AS_THEY_ARE = ("measure", "region", "code", "scenario", "flow", "direction", "scope")
_DAYS = {day_of(month, day): f"{month:02}-{day:02}" for month in range(12, 0, -1) for day in range(28, 0, -1)}
_DAYS |= {1.0: "12-31"}


def read_exactly(key: str | None, text: str) -> Facts | None:
    """Return the facts of a text in the config's own words, such as "per 1", or None for any other."""
    if key == "measure" and text in ALL_MEASURES:
        return {"measure": text}
    if key == "month" and (part := re.fullmatch(r"Q([1-4])|M?(0?[1-9]|1[0-2])", text)):
        return {"quarter": int(part[1])} if part[1] else {"month": int(part[2])}
    if key == "unit" and re.fullmatch(r"(times|per) \d+(, per \d+)?", text):
        return {name: float(number) for name, number in re.findall(r"(times|per) (\d+)", text)}
    return None


def read_day(text: str) -> Facts:
    """Return the day that a text names: as 12-31, as a fraction of the year, or in words."""
    if re.fullmatch(r"0\.\d+", text):
        return {"day": float(text)}
    said = take_date(f"2000-{text}" if re.fullmatch(r"\d\d-\d\d", text) else folded(text))[0]
    if "day" not in said:
        return {"problem": f'"{text}" is not a day of the year, such as 12-31'}
    return {"day": said["day"]}


def read_markings(markings: list[Marking]) -> Facts:
    return merge_facts(*(MARKINGS[name] for name in markings))


def write_constants(facts: Facts) -> dict[str, str]:
    """Return the constants that state some facts, by key. Other dimensions keep PART before their names."""
    texts = {name: facts[name] for name in facts if name in _AS_THEY_ARE or name.startswith(PART)}
    if "partner" in facts:
        texts["destination"] = facts["partner"]
    if "year" in facts:
        texts["year"] = _write_year(facts)
    if "month" in facts or "quarter" in facts:
        texts["month"] = f"M{facts['month']:02}" if "month" in facts else f"Q{facts['quarter']}"
    if "day" in facts:
        texts["date"] = _DAYS.get(facts["day"], f"{facts['day']:.8f}".rstrip("0"))
    if "sex" in facts:
        is_daughters = facts["sex"] == "female" and facts.get("marks", 0) & Mark.CHILD_S_SEX
        texts["sex"] = "girls" if is_daughters else facts["sex"]
    if "age" in facts:
        texts["age"] = _write_age(facts["age"], facts.get("width", UNSTATED))
    texts["unit"] = _write_unit(facts)
    return {key: text for key, text in texts.items() if text}


def list_markings(facts: Facts) -> list[Marking]:
    held = [
        name
        for name, marked in MARKINGS.items()
        if all(facts.get(kind, 0) & bits == bits for kind, bits in marked.items())
    ]
    return [name for name in held if name != "age_completed" or "age_reached" not in held]


def _write_year(facts: Facts) -> str:
    """Return the first of the ways to write a year or a period that reads back as it."""
    year, start, years = facts["year"], facts.get("start", 0), facts.get("years", 1)
    if facts.get("traits", 0) & Trait.OLD_TERRITORY:
        return f"{year}-"
    first, month = year + int(start), round(start * 12)
    for text in (f"{year}", f"{year}/{year + 1}", f"{year}-{year + years}"):
        read = read_year(text)
        if (read.get("year"), read.get("start", 0), read.get("years", 1)) == (year, start, years):
            return text
    if month > 0:
        return f"{month_abbr[month + 1]} {year} - {month_abbr[month]} {year + years}"
    return f"{first}-{first + years - 1} inclusive"


def _write_age(age: int, width: int) -> str:
    if age in (ALL_AGES, UNKNOWN_AGE, AFTER_LAST):
        return {ALL_AGES: "total", UNKNOWN_AGE: "unknown", AFTER_LAST: ">"}[age]
    if width == UNSTATED or age < 0:
        return str(age)
    return f"{age}+" if width == OPEN else f"{age}-{age + width - 1}"


def _write_unit(facts: Facts) -> str:
    """Return the unit of counts, the base of rates or, where the measure is not known, both."""
    measure = facts.get("measure")
    units = []
    if "times" in facts and measure in (None, *COUNTS):
        units.append(f"times {facts['times']:.0f}")
    if "per" in facts and measure not in COUNTS:
        units.append(f"per {facts['per']:.0f}")
    if not units and facts.get("marks", 0) & Mark.IN_PERSONS:
        return "persons"
    return ", ".join(units)
