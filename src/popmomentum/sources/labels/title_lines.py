"""What one line of a title says."""

import re
from functools import lru_cache

from popmomentum.sources.labels.dates import YEAR, day_of, take_date
from popmomentum.sources.labels.facts import Facts, Mark, merge_facts
from popmomentum.sources.labels.measures import UNUSED, direction_of
from popmomentum.sources.labels.sex_and_age import SEXES, kind_of_age
from popmomentum.sources.labels.units import is_per_woman, take_unit, take_yearly
from popmomentum.sources.labels.words import (
    find_mentions,
    folded,
    meaning,
    mentions,
    phrases,
    take,
    without_footnote,
    words,
)

COUNTED_ON_A_DAY = (None, "population", "undercoverage")  # the roles that may not be of events
_OF_MOTHERS = ("fertility", "births", "sex_ratio_at_birth")
_LONGEST_TITLE = 2000
_MOST_UNITS = 4
_LAST_DAYS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


@lru_cache(2**10)
def read_title(text: str, role: str | None) -> Facts:
    """Return what a line says once: of two sexes or two years, neither. `measures` lists all it names."""
    units, plain = take_units(fold_title(text))
    yearly, plain = take_yearly(plain)
    when, plain = take_date(plain)
    if is_imprint(plain) or _is_day_of_printing(when, plain, role):
        when = {}
    elif role in COUNTED_ON_A_DAY and "day" not in when and (month := find_last_month(plain)):
        when = {**when, "day": day_of(month, _LAST_DAYS[month - 1])}
    unit = merge_facts(*reversed(units), yearly)
    return merge_facts(
        unit, when, _read_sex(plain, role), kind_of_age(text), _read_measures(plain, text, role)
    )


def fold_title(text: str) -> str:
    """Return a folded line without the number of its table, since "Table 2019" gives no year."""
    plain = re.sub(r"(https?://|www\.)\S+", " ", folded(text[:_LONGEST_TITLE]))  # nor does an address
    if re.fullmatch(r"\d \d \d \d", plain):  # a year that is spread over its cell
        return plain.replace(" ", "")
    return re.sub(rf"^\W*{phrases('titles')}\s+[\w.-]*\d[\w.-]*", "", plain).replace("_", " ")


def take_units(plain: str) -> tuple[list[Facts], str]:
    """Return each unit in a folded title, and the rest. In "at 4 percent", the per cent is a figure's."""
    plain = compile_figure_in_per_cent().sub(" ", plain)
    units = []
    for _ in range(_MOST_UNITS):
        unit, plain = take_unit(plain)
        if not unit:
            break
        units.append(unit)
    return units, plain


def compile_figure_in_per_cent() -> re.Pattern[str]:
    """Return a pattern for "4 percent" or "2.5 per cent", but not for the ages in "15-19 per cent"."""
    return re.compile(
        rf"(?<=[^\W\d] )\d\d?(?:[.,]\d+)? ?(?:{phrases('units', 'per_cent')}|per cent\b|pour cent\b)"
    )


def is_imprint(plain: str) -> bool:
    """Return whether a line dates the file, not its figures, as "Released 3 March 2016" does."""
    return bool(mentions("imprints", plain)) and not mentions("measures", plain)


def find_last_month(plain: str) -> int | None:
    """Return the month in which a folded title says that its years end: "annual-dec", "year ended june"."""
    plain = words(plain)
    for ending in find_mentions("parts_of_year", plain, "ending"):
        following = re.match(r" (?:\d\d? )?([^\W\d]+)", plain[ending.end :])
        if following and (month := meaning("months", following[1])):
            return int(month)
    return None


def find_month_of_year(plain: str) -> int | None:
    """Return the one month that a folded title names before a year and without a day, as "march 2020"."""
    names = re.findall(rf"(?<!\d )(?<!\d)\b([^\W\d_]+) (?:de )?{YEAR}", words(plain))
    months = [month for name in names if (month := meaning("months", name))]
    if len(months) != 1 or len(mentions("months", plain)) != 1 or "day" in take_date(plain)[0]:
        return None
    return int(months[0])


def _is_day_of_printing(when: Facts, plain: str, role: str | None) -> bool:
    """Return whether a line gives a day and no measure above events, which are not counted on a day."""
    is_one_day = when.get("marks", 0) & Mark.PART_OF_YEAR and "note" not in when  # a month has a note
    return bool(is_one_day) and role not in COUNTED_ON_A_DAY and not mentions("measures", plain)


def _read_sex(plain: str, role: str | None) -> Facts:
    """Return the one sex that a title mentions. Above births, women are the mothers."""
    sexes = take("sexes", words(plain))[0]
    if role in _OF_MOTHERS and "female" in sexes and not re.search(r"female (live )?births", plain):
        return {}
    return SEXES[sexes[0]] if len({SEXES[sex]["sex"] for sex in sexes}) == 1 else {}


def _read_measures(plain: str, text: str, role: str | None) -> Facts:
    """Return the `measures` that a title mentions, and the direction of its migrants if it has only one."""
    if role == "births" and (topic := meaning("topics", without_footnote(text))):
        return {"measures": (topic,)}
    measures, directions = mentions("measures", plain), mentions("directions", plain, "in", "out")
    if role == "births" and is_per_woman(fold_title(text)):  # such a rate is no crude birth rate
        measures = ["asfr" if measure == "births" else measure for measure in measures]
    is_net = role == "migration" and mentions("directions", plain, "net")
    if not directions and not is_net and "migra" not in plain:
        return {"measures": tuple(measures)} if measures else {}
    facts: Facts = {"measures": tuple(measure for measure in measures if measure != UNUSED) or ("migrants",)}
    if len(set(directions)) < 2 and role in (None, "migration"):
        facts |= direction_of(plain)
    return facts
