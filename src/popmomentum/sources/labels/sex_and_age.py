"""What a label says of sex or age."""

import re
from functools import lru_cache

from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, OPEN, UNKNOWN_AGE, Trait
from popmomentum.sources.labels.facts import AFTER_LAST, UNSTATED, Facts, Mark
from popmomentum.sources.labels.words import folded, meaning, mentions, phrases, take, without_footnote, words

OLDEST = 150
BOTH_SEXES: Facts = {"sex": "both", "marks": Mark.TOTAL}
EVERY_AGE: Facts = {"age": ALL_AGES, "width": OPEN, "marks": Mark.TOTAL | Mark.EVERY_AGE}
SEXES: dict[str, Facts] = {
    "female": {"sex": "female"},
    "male": {"sex": "male"},
    "girls": {"sex": "female", "marks": Mark.CHILD_S_SEX},
    "both": BOTH_SEXES,
}
INITIALS = {"f": "female", "w": "female", "k": "female", "m": "male", "h": "male", "t": "both"}
_SIGNS = {
    "up_to_below": "~",
    "or_less": "≤",
    "or_more": "+",
    "to": "-",
    "below": "<",
    "above": ">",
    "one": "1",
}
_DATE_LIKE_GROUPS = ((1, 4), (5, 9), (10, 14))


def is_total(label: str) -> bool:
    """Such as "Total", "All persons" or "Total - Gender"; but not "Total fertility"."""
    if label == "ALL":  # Allier, or the lek
        return False
    found, rest = take("totals", words(without_footnote(label)))
    return ("total" in found and (not rest or bool(meaning("keys", rest)))) or label == "_T"


def read_sex(label: str) -> Facts:
    plain = words(without_footnote(label))
    totals, rest = take("totals", plain)
    if sex := meaning("sexes", plain) or meaning("sexes", rest) or INITIALS.get(plain):
        return SEXES[sex]
    if totals and (not rest or meaning("keys", rest) == "sex"):
        return BOTH_SEXES
    return {"problem": f'"{label}" is not a sex; use female, male or both, or say what it means in `labels`'}


@lru_cache(2**12)
def read_age(label: str, bare_width: int = UNSTATED) -> Facts:
    """`bare_width` is the width of a group such as "5"."""
    text = folded(without_footnote(label))[:80].lstrip("'").replace("<=", "≤").replace(">=", "+")
    text = re.sub(r"(?<=\d)[.,]0+\b", "", text).replace("≥", "+").replace("..", "-")
    if re.match(r"y\d", text):  # SDMX: Y5, Y5-9, Y5T9
        text, bare_width = text.replace("t", "-"), 1 if bare_width == UNSTATED else bare_width
    if not text.isdecimal():
        text = re.sub(
            r"(?<=\d)-(?=[a-z]{3})|(?<=[a-z])-(?=[a-z])|[_'’/().,:]", " ", text.replace("&", " and ")
        )
        text = " ".join(text.split())
        if "unknown" in (meaning("ages", text), meaning("ages", take("ages", text, "years")[1])):
            return {"age": UNKNOWN_AGE, "width": OPEN}
        for name, sign in _SIGNS.items():
            between = r"(?= ?<? ?\d)" if name == "to" else ""
            text = (
                re.sub(phrases("ages", name) + between, sign, text)
                if not between or re.search(r"\d\D+\d", text)
                else text
            )
        text = take("ages", text, "years")[1]
        if is_total(text) or meaning("totals", text) or label == "_T":
            return EVERY_AGE
    if group := _age_group(text if re.search(r"\d \d", text) else text.replace(" ", ""), bare_width):
        age, width = group
        if age <= OLDEST and age + width <= OLDEST + 1:
            return {"age": age, "width": width, "traits": Trait.AGE_AT_START if age == BORN_IN_YEAR else 0}
    return _from_date(label)


def _age_group(text: str, bare_width: int) -> tuple[int, int] | None:
    if re.fullmatch(r"-1|\d+", text):
        return int(text), 1 if text == "-1" else bare_width
    if ends := re.fullmatch(r"(-1|\d+)(-|~|-<|≤)(\d+)", text):
        width = int(ends[3]) - int(ends[1]) + (ends[2] in ("-", "≤"))
        return (int(ends[1]), width) if width > 0 else None
    if below := re.fullmatch(r"<([1-9]\d*)", text):
        return 0, int(below[1])
    if up_to := re.fullmatch(r"(\d+)[-≤]|[-≤](\d+)", text):
        # "85-" is also a way to write an open group.
        last = int(up_to[1] or up_to[2])
        return (last, OPEN) if text.endswith("-") and last >= 40 else (0, last + 1)
    if start := re.fullmatch(r"(\d+)(?:(?:and|or|et|ou)?\+|-w)|\+(\d+)", text):
        return int(start[1] or start[2]), OPEN
    return (AFTER_LAST, OPEN) if re.fullmatch(r">\d*", text) else None


def _from_date(label: str) -> Facts:
    """Spreadsheets turn 1-4, 5-9 and 10-14 into dates, with the day or the month first."""
    text, pairs = folded(label)[:80], []
    numbers = [int(each) for each in re.findall(r"\d+", text)]
    if 1 <= len(numbers) <= 2 and re.fullmatch(r"[\d\s./-]*[a-z]{3,9}[\d\s./-]*", text):
        pairs = [(int(month), numbers[0] % 100) for month in mentions("months", text)]
    elif re.fullmatch(r"\d{4}-\d\d-\d\d( 00:00:00)?|\d\d?[/.]\d\d?[/.]\d{4}", text):
        year, *others = sorted(numbers[:3], reverse=True)
        pairs = [(others[0], others[1]), (others[0], year % 100) if others[1] == 1 else (0, 0)]
    for first, last in map(sorted, pairs):
        if (first, last) in _DATE_LIKE_GROUPS:
            note = f'The age "{label}" is taken as {first}-{last}, which a spreadsheet turned into a date.'
            return {"age": first, "width": last - first + 1, "note": note}
    if pairs or re.fullmatch(r"[34]\d{4}", text):
        return {"problem": f'the age "{label}" is a group that a spreadsheet turned into a date; retype it'}
    return {"problem": f'"{label[:80]}" is not an age group, such as 0, 1-4 or 85+'}


def kind_of_age(text: str) -> Facts:
    kinds: dict[str, Facts] = {
        "reached": {"marks": Mark.AGE_REACHED | Mark.AGE_STATED},
        "at_start": {"traits": Trait.AGE_AT_START},
        "completed": {"marks": Mark.AGE_STATED},
    }
    return next((kinds[each] for each in mentions("kinds_of_age", text)), {})
