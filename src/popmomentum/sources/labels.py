"""What a label says: a year, a sex or an age group, in English or French.

A label's meaning is a mapping of facts, whose keys `layout.py` lists.
"""

import re
import unicodedata
from typing import Any

from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, OPEN, UNKNOWN_AGE, Trait

Facts = dict[str, Any]

UNSTATED = -1  # the width of a group that is named by its starting age alone
AFTER_LAST = -7  # the age of an open group that starts where the others end
OLDEST = 150
BOTH_SEXES, EVERY_AGE = 1, 2  # the flags of the fact `total`

TOTAL = r"(grand |sub ?)?totals?|totaux|all|tous|ensemble|sum"
SEXES = {
    "female": r"f|w|females?|wom[ae]n|girls?|femmes?|feminin|filles?|sexe feminin",
    "male": r"m|h|males?|m[ae]n|boys?|hommes?|masculin|garcons?|sexe masculin",
    "both": rf"t|both( sexes)?|(les )?deux sexes|persons|(?:{TOTAL})( (gender|genre|sex|sexe|sexes))?",
}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\x1a"))
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
_MONTHS = ("jan", "f[ea][bv]", "mar", "a[pv]r", "ma[iy]", "jui?n", "jui?l", "a[uo][gu]", "sep", "o[ck]t")
_DATE_LIKE_GROUPS = ((1, 4), (5, 9), (10, 14))


def tidied(text: str) -> str:
    """Without the padding and invisible marks that a cell picks up. Excel writes ="007" to keep text."""
    text = " ".join(unicodedata.normalize("NFC", text).translate(_INVISIBLE).split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def folded(text: str) -> str:
    """In lower case, without accents, and with plain dashes."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.translate(_DASHES))
    return "".join(each for each in letters if not unicodedata.combining(each)).casefold()


def words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", folded(text)))


def read_sex(label: str) -> Facts:
    for sex, pattern in SEXES.items():
        if re.fullmatch(pattern, words(label)):
            return {"sex": sex, "total": BOTH_SEXES if sex == "both" else 0}
    return {"problem": f'"{label}" is not a sex; use female, male or both'}


def read_year(label: str, census_transition: bool = False) -> Facts:
    text = re.sub(r"([.,]0+|\s*\*+|\s*\(?[pre]\)?)$", "", folded(label).lstrip("'"))
    if single := re.fullmatch(r"([1-9]\d{3})([-+]?)", text):
        return {"year": int(single[1]), "traits": Trait.OLD_TERRITORY if single[2] == "-" else 0}
    if day := re.fullmatch(r"([1-9]\d{3})-(01-01|06-30|07-01)", text):
        return {"year": int(day[1]), "traits": Trait.JANUARY if day[2] == "01-01" else 0}
    if period := re.fullmatch(r"([1-9]\d{3}) ?(?:[-/]|to|a) ?(\d\d|\d{4})", text):
        first = int(period[1])
        span = int(period[2]) - first if len(period[2]) == 4 else (int(period[2]) - first) % 100
        if span == 5 and census_transition:
            return {"year": first + span}
        if span == 1:
            return {
                "year": first,
                "month": 6,
                "note": "A year that spans two calendar years counts as the first.",
            }
        if span == 2:
            note = "Three-year periods count as their middle year, and their counts are divided by three."
            return {"year": first + 1, "years": 3, "month": -12, "note": note}
        if span in (4, 5):
            note = "Five-year periods count as their first year, and their counts are divided by five."
            return {"year": first, "years": 5, "month": 6 * (span - 4), "note": note}
    return {"problem": f'"{label}" is not a year, or a period of one, three or five years'}


def read_age(label: str, bare_width: int = UNSTATED) -> Facts:
    """`bare_width` is the width of a group such as "5"."""
    text = folded(label).lstrip("'").replace("_", " ")
    if re.fullmatch(rf"({TOTAL})( (les )?ages?)?", words(text)):
        return {"age": ALL_AGES, "width": OPEN, "total": EVERY_AGE}
    if re.fullmatch(
        r"(age )?(unk(nown)?|not (stated|known)|unspecified|inconnu|non declare)( age)?", words(text)
    ):
        return {"age": UNKNOWN_AGE, "width": OPEN}
    text = re.sub(r"\b(ages?|aged|old|de|d'|of)\b|(?<![a-z])(years?|yrs?|ans?|y)\b", " ", text)
    text = re.sub(r"(?<=\d)[.,]0+\b", "", " ".join(text.split()))
    if group := _age_group(text, bare_width):
        age, width = group
        if age <= OLDEST and age + width <= OLDEST + 1:
            return {"age": age, "width": width, "traits": Trait.AGE_AT_START if age == BORN_IN_YEAR else 0}
    return _from_date(label)


def _age_group(text: str, bare_width: int) -> tuple[int, int] | None:
    if re.fullmatch(r"-1|\d+", text):
        return int(text), 1 if text == "-1" else bare_width
    if ends := re.fullmatch(r"(-1|\d+) ?(?:-|to|a|\.\.) ?(\d+)", text):
        return (int(ends[1]), int(ends[2]) - int(ends[1]) + 1) if int(ends[1]) <= int(ends[2]) else None
    if below := re.fullmatch(r"(?:<|under|less than|below|moins(?: ')?) ?([1-9]\d*|one|un)", text):
        return 0, int(below[1]) if below[1].isdigit() else 1
    if up_to := re.fullmatch(
        r"(\d+) ?(?:-|(?:and|or|et|ou) (?:under|younger|less|moins))|(?:<=|≤) ?(\d+)", text
    ):
        # "85-" is also a way to write an open group.
        last = int(up_to[1] or up_to[2])
        return (last, OPEN) if text.endswith("-") and last >= 40 else (0, last + 1)
    onwards = r"(\d+) ?(?:\+|plus|(?:and|or|&|et|ou) (?:over|older|above|more|up|plus|\+))|(?:>=|≥) ?(\d+)"
    if start := re.fullmatch(onwards, text):
        return int(start[1] or start[2]), OPEN
    return None


def _from_date(label: str) -> Facts:
    """Spreadsheets turn 1-4, 5-9 and 10-14 into dates, with the day or the month first."""
    text, pairs = folded(label), []
    numbers = [int(each) for each in re.findall(r"\d+", text)]
    month = next((n for n, name in enumerate(_MONTHS, 1) if re.search(rf"(?<![a-z]){name}", text)), None)
    if month and 1 <= len(numbers) <= 2 and re.fullmatch(r"[\d\s./-]*[a-z]{3,9}[\d\s./-]*", text):
        pairs = [(month, numbers[0] % 100)]
    elif re.fullmatch(r"\d{4}-\d\d-\d\d( 00:00:00)?|\d\d?[/.]\d\d?[/.]\d{4}", text):
        year, *others = sorted(numbers[:3], reverse=True)
        pairs = [(others[0], others[1]), (others[0], year % 100) if others[1] == 1 else (0, 0)]
    for first, last in map(sorted, pairs):
        if (first, last) in _DATE_LIKE_GROUPS:
            note = f'The age "{label}" is taken as {first}-{last}, which a spreadsheet turned into a date.'
            return {"age": first, "width": last - first + 1, "note": note}
    if pairs or re.fullmatch(r"[34]\d{4}", text):
        return {"problem": f'the age "{label}" is a group that a spreadsheet turned into a date; retype it'}
    return {"problem": f'"{label}" is not an age group, such as 0, 1-4 or 85+'}
