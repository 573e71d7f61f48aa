"""Labels that say one thing twice: as a code and in words, or in two languages."""

import re

_CODED = re.compile(r"([A-Z0-9_][A-Z0-9_.+-]{0,39}): (\S.*)")
_LATIN, _OTHER_SCRIPT = "[A-Za-z]", "[\u0370-\u1dff\u3005-\ud7a3]"
# The first of these that parts a label in two is where its second language starts.
_BETWEEN_LANGUAGES = [
    re.compile(pattern)
    for pattern in (
        r" ?[/|] ?",
        r" [-–—] ",
        rf"(?<={_OTHER_SCRIPT}) ?(?=\(?{_LATIN})|(?<={_LATIN}) ?(?=\(?{_OTHER_SCRIPT})",
        rf"(?<={_OTHER_SCRIPT}) (?=\d+\D*\d* ?{_LATIN})",
        r" (?=\([^()]+\)$)",
        r"(?<=[^\W\d_]) ?[-–] ?(?=[A-Z])",
    )
]


def split_code(label: str) -> tuple[str, str]:
    """Return the code and the words of a label such as "F: Females". With no code, the first is blank.

    A year is no code, unless the words repeat it.
    """
    coded = _CODED.fullmatch(label)
    if not coded or (re.fullmatch(r"(19|20)\d\d([-_].*)?", coded[1]) and coded[1][:4] not in coded[2]):
        return "", label
    return coded[1], coded[2]


def drop_plain_code(label: str) -> str:
    """Return a label without a code that has a digit or stands for a total.

    Any other may be a place or a sex, as in "NSW: Males" or "F: 0-4", so only the labels beside it can tell.
    """
    code, text = split_code(label)
    return text if re.search(r"\d", code) or code in ("_T", "TOT", "TOTAL") else label


def split_halves(label: str) -> tuple[str, str] | None:
    """Return the halves of a label that may be in two languages, as "Erkek-Male" or "男 Male" are."""
    for separator in _BETWEEN_LANGUAGES:
        halves = separator.split(label)
        if len(halves) == 2 and all(halves):
            return halves[0].strip("()"), halves[1].strip("()")
    return None
