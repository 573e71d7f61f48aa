"""What a label says of sex or age."""

import re
from functools import lru_cache

from popmomentum.frames.observations import ALL_AGES, BORN_IN_YEAR, OPEN, UNKNOWN_AGE, Trait
from popmomentum.sources.labels.compound import drop_plain_code, split_halves
from popmomentum.sources.labels.facts import AFTER_LAST, UNSTATED, Facts, Mark
from popmomentum.sources.labels.vocabulary import load_words
from popmomentum.sources.labels.words import (
    find_mentions,
    folded,
    meaning,
    mentions,
    take,
    without_footnote,
    words,
)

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
# The words of an age's label are replaced by these signs, in this order.
_SIGNS = {
    "up_to_below": "~",
    "or_less": "≤",
    "or_more": "+",
    "to": "-",
    "below": "<",
    "above": ">",
    "one": "1",
}
_KINDS_OF_AGE: dict[str, Facts] = {
    "reached": {"marks": Mark.AGE_REACHED | Mark.AGE_STATED},
    "at_start": {"traits": Trait.AGE_AT_START},
    "completed": {"marks": Mark.AGE_STATED},
}
_DATE_LIKE_GROUPS = ((1, 4), (5, 9), (10, 14))
_LONGEST_LABEL = 80
_LONGER_WORD = re.compile(r"[^\W\d_]{4,}")
_YOUNGEST_OPEN_AGE = 40


def is_total(label: str) -> bool:
    """Return whether a label is such as "Total", "All persons" or "Total - Gender"; not "Total fertility"."""
    if label == "ALL":  # Allier, or the lek
        return False
    if label == "_T":  # SDMX
        return True
    totals, rest = take("totals", words(without_footnote(drop_plain_code(label))))
    rest = re.sub(r"^(los|las|les|os|as|the|gli|i|le) ", "", rest)  # "Todos los meses"
    return "total" in totals and (
        not rest or bool(meaning("keys", rest) or meaning("keys", rest.removesuffix("s")))
    )


def read_sex(label: str) -> Facts:
    """Return the sex that a whole label names, in one language or in two that agree, or else a problem."""
    plain = words(without_footnote(drop_plain_code(label)))
    totals, rest = take("totals", plain)
    if sex := meaning("sexes", plain) or meaning("sexes", rest) or INITIALS.get(plain):
        return SEXES[sex]
    if totals and (not rest or meaning("keys", rest) == "sex"):
        return BOTH_SEXES
    sexes, rest = take("sexes", rest)
    if set(sexes) == {"female", "male"} and meaning("conjunctions", rest):
        return BOTH_SEXES
    says_no_more = not rest or meaning("keys", rest) == "sex"
    if len(set(sexes)) == 1 and says_no_more and "." not in label:  # "Man. - Males" are those of Manitoba
        return SEXES[sexes[0]]
    return {"problem": f'"{label}" is not a sex; use female, male or both, or say what it means in `labels`'}


@lru_cache(2**12)
def kind_of_age(text: str) -> Facts:
    """Return the first kind of age that a text mentions, such as the age reached in the year."""
    kinds = mentions("kinds_of_age", text)
    return _KINDS_OF_AGE[kinds[0]] if kinds else {}


@lru_cache(2**12)
def read_age(label: str, bare_width: int = UNSTATED) -> Facts:
    """Return the age group that a whole label names, or else a problem.

    `bare_width` is the width of a group such as "5".
    """
    text = without_footnote(label)
    return (
        _read_one_age(drop_plain_code(text), bare_width)
        or _read_age_in_two_languages(text, bare_width)
        or _read_age_turned_into_date(label)
    )


def may_be_age(plain: str) -> bool:
    """Return whether all the longer words of folded text are those of ages. Most labels fail this quickly."""
    longer = _LONGER_WORD.findall(plain)
    return not longer or load_words("ages", "totals", "keys").issuperset(longer)


def _read_one_age(label: str, bare_width: int) -> Facts:
    text = folded(label)[:_LONGEST_LABEL]
    if not may_be_age(text):
        return {}
    text = _unify_signs(text)
    if re.match(r"y\d", text):  # SDMX: Y5, Y5-9, Y5T9
        text = text.replace("t", "-")
        bare_width = 1 if bare_width == UNSTATED else bare_width
    if not text.isdecimal():
        text = re.sub(r"(?<=\d)-(?=[^\W\d_]{3})|(?<=[a-z])-(?=[a-z])|[_'’/().,:]", " ", text)
        text = " ".join(text.replace("&", " and ").split())
        if "unknown" in (meaning("ages", text), meaning("ages", take("ages", text, "years")[1])):
            return {"age": UNKNOWN_AGE, "width": OPEN}
        if meaning("ages", text) == "birth":
            return {"age": 0, "width": 1, "traits": 0}
        text = take("ages", _write_words_as_signs(text), "years")[1]
        if is_total(text) or meaning("totals", text) or meaning("ages", text) == "all" or label == "_T":
            return EVERY_AGE
    group = _read_group(text if re.search(r"\d \d", text) else text.replace(" ", ""), bare_width)
    if not group:
        return {}
    age, width = group
    if age > OLDEST or age + width > OLDEST + 1:
        return {}
    return {"age": age, "width": width, "traits": Trait.AGE_AT_START if age == BORN_IN_YEAR else 0}


def _unify_signs(text: str) -> str:
    """Return a label with one way to write each sign, and without the >> of a link to finer groups."""
    text = re.sub(r"(?<=\d)_(?=\d)", "-", text)
    text = re.sub(r"(?<=\d)[.,]0+\b|^'+|(?<=\S) ?(>>|»)$", "", text)
    for written, sign in (("<=", "≤"), (">=", "+"), ("≥", "+"), ("..", "-"), ("--", "-")):
        text = text.replace(written, sign)
    return text


def _write_words_as_signs(text: str) -> str:
    """Return "15 to 19" as "15 - 19". A word for "to" counts only between two numbers."""
    if not find_mentions("ages", text, *_SIGNS):
        return text
    for name, sign in _SIGNS.items():
        for mention in reversed(find_mentions("ages", text, name)):
            before, after = text[: mention.start], text[mention.end :]
            if name != "to" or (re.search(r"\d\D+\d", text) and re.match(r" ?<? ?\d", after)):
                text = before + sign + after
    return text


def _read_group(signs: str, bare_width: int) -> tuple[int, int] | None:
    """Return the starting age and the width of a group that is written in digits and signs."""
    if signs == "-1":
        return BORN_IN_YEAR, 1
    if signs.isdecimal() and len(signs) > 3:  # 0010 is more likely the years 2000 to 2010
        return None
    if signs.isdecimal():
        return int(signs), bare_width
    if ends := re.fullmatch(r"(-1|\d+)[-≤](\d+)|(\d+)\+(\d+)≤", signs):
        first, last = map(int, filter(None, ends.groups()))
        return (first, last + 1 - first) if last >= first else None
    if ends := re.fullmatch(r"(-1|\d+)(?:~|-<)(\d+)|(\d+)[-+](\d+)<", signs):
        first, following = map(int, filter(None, ends.groups()))
        return (first, following - first) if following > first else None
    return _read_group_with_one_end(signs)


def _read_group_with_one_end(signs: str) -> tuple[int, int] | None:
    if below := re.fullmatch(r"<([1-9]\d*)|([1-9]\d*)<", signs):
        return 0, int(below[1] or below[2])
    if up_to := re.fullmatch(r"(\d+)[-≤]|[-≤](\d+)", signs):
        age = int(up_to[1] or up_to[2])
        is_open = signs.endswith("-") and age >= _YOUNGEST_OPEN_AGE  # as "85-" is
        return (age, OPEN) if is_open else (0, age + 1)
    if start := re.fullmatch(r"(\d+)(?:(?:and|or|et|ou)?\+|-[wx])|\+(\d+)", signs):
        return int(start[1] or start[2]), OPEN
    return (AFTER_LAST, OPEN) if re.fullmatch(r">\d*|\d+>", signs) else None


def _read_age_in_two_languages(label: str, bare_width: int) -> Facts:
    """Return the age of a label whose halves agree, or have the same numbers while only one can be read."""
    halves = split_halves(label[: 2 * _LONGEST_LABEL])
    if not halves or re.findall(r"\d+", halves[0]) != re.findall(r"\d+", halves[1]):
        return {}
    first, second = (_read_one_age(half, bare_width) for half in halves)
    if first and second:
        return first if first == second else {}
    # Unknown words beside a bare number could make it any group, and beside "Total" they could be a name.
    age = first or second
    return age if age and age["width"] != bare_width and re.search(r"\d", label) else {}


def _read_age_turned_into_date(label: str) -> Facts:
    """Return 1-4, 5-9 or 10-14 if a spreadsheet made a date of it, and otherwise the label's problem."""
    text = folded(label)[:_LONGEST_LABEL]
    pairs = _find_pairs_in_date(text)
    for first, last in map(sorted, pairs):
        if (first, last) in _DATE_LIKE_GROUPS:
            note = f'The age "{label}" is taken as {first}-{last}, which a spreadsheet turned into a date.'
            return {"age": first, "width": last - first + 1, "note": note}
    if pairs or re.fullmatch(r"[34]\d{4}", text):
        return {"problem": f'the age "{label}" is a group that a spreadsheet turned into a date; retype it'}
    return {"problem": f'"{label[:_LONGEST_LABEL]}" is not an age group, such as 0, 1-4 or 85+'}


def _find_pairs_in_date(text: str) -> list[tuple[int, int]]:
    """Return the pairs of numbers that may have been typed for a date: day and month, or month and year."""
    numbers = [int(digits) for digits in re.findall(r"\d+", text)]
    if 1 <= len(numbers) <= 2 and re.fullmatch(r"[\d\s./-]*[a-z]{3,9}[\d\s./-]*", text):
        return [(int(month), numbers[0] % 100) for month in mentions("months", text)]
    if not re.fullmatch(r"\d{4}-\d\d-\d\d( 00:00:00)?|\d\d?[/.]\d\d?[/.]\d{4}", text):
        return []
    year, larger, smaller = sorted(numbers[:3], reverse=True)
    return [(larger, smaller), (larger, year % 100)] if smaller == 1 else [(larger, smaller)]
