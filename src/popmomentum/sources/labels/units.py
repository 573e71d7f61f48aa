"""The unit that a heading or a title states: thousands of persons, say, or per 1,000."""

import re
from functools import cache

from popmomentum.sources.labels.facts import Facts, Mark
from popmomentum.sources.labels.words import find_mentions, phrases

_POWER = r"(?:10{0,2}(?:[ ,.]?000){1,2}|100)(?!\d)"
_SIZES = {"hundred_thousand": 1e5, "ten_thousand": 1e4, "thousand": 1e3, "hundreds": 100, "million": 1e6}
_BASES = {"per_hundred_thousand": 100_000, "per_thousand": 1000, "per_cent": 100}

_Found = tuple[Facts, int, int]  # a unit, and where its words start and end


def take_unit(text: str) -> tuple[Facts, str]:
    """Return the unit that folded text states, and the rest. The base of a rate comes before a multiple."""
    finders = (
        _find_base_after_per,
        _find_base_before_per,
        _find_named_base,
        _find_factor,
        _find_named_factor,
    )
    for find in finders:
        if found := find(text):
            facts, start, end = found
            return facts, text.replace(text[start:end], " ")
    return {}, text


def take_yearly(text: str) -> tuple[Facts, str]:
    """Return a mark if folded text says that counts are yearly averages, and the rest."""
    for mention in find_mentions("units", text, "yearly"):
        return {"marks": Mark.YEARLY}, f"{text[: mention.start]} {text[mention.end :]}"
    return {}, text


def is_per_woman(text: str) -> bool:
    """Return whether folded text gives a base of women, as "per 1,000 women" does."""
    found = _find_base_after_per(text) or _find_base_before_per(text)
    return found is not None and bool(find_mentions("sexes", text[found[1] : found[2]], "female"))


def _find_base_after_per(text: str) -> _Found | None:
    """Find "per 1,000 women", "per one thousand" or "/1000"."""
    if "/" not in text and not find_mentions("units", text, "per"):
        return None
    match = _compile_base_after_per().search(text)
    if not match:
        return None
    if match["power"]:
        base = _read_digits(match["power"])
    else:
        base = (100 if match["hundred"] else 1) * (1000 if match["thousand"] else 1)
    return {"per": base}, match.start(), match.end() + _measure_whom(text[match.end() :])


@cache
def _compile_base_after_per() -> re.Pattern[str]:
    per, each, hundred, thousand = (phrases("units", name) for name in ("per", "each", "hundred", "thousand"))
    in_words = rf"(?={hundred}|{thousand})(?P<hundred>{hundred})?(?:[ -]?(?P<thousand>{thousand}))?"
    return re.compile(rf"(?:{per}\.?|/(?= ?1[ ,.]?000)) ?(?:{each} )?(?:(?P<power>{_POWER})|{in_words})")


def _find_base_before_per(text: str) -> _Found | None:
    """Find "1000 elaniku kohta" or "ezer nőre jutó", in languages that put "per" last."""
    for per in find_mentions("units", text, "per_after"):
        thousand = phrases("units", "thousand")
        if match := re.search(
            rf"(?<!\d)(?:({_POWER})|{thousand})(?: ?[^\W\d]+){{0,4}} ?$", text[: per.start][-40:]
        ):
            start = per.start - len(match[0])
            return {"per": _read_digits(match[1]) if match[1] else 1000}, start, per.end
    return None


def _find_named_base(text: str) -> _Found | None:
    """Find "percentage", % or ‰. The sign of a figure such as 95% is no unit."""
    if sign := re.search(r"‰|\(0/00\)|(?<!\d)(?<!\d )%", text):
        return {"per": 100 if sign[0] == "%" else 1000}, *sign.span()
    for mention in find_mentions("units", text, *_BASES):
        return {"per": _BASES[mention.meaning]}, mention.start, mention.end
    return None


def _find_factor(text: str) -> _Found | None:
    """Find "x 1000", "(1,000)" or "in 1000 persons"."""
    for match in re.finditer(rf"(?:\b(x|in|en) ?|^|\()({_POWER})s?", text):
        after = text[match.end() :]
        if match[1] == "x" or after[:1] in ("", ")") or _measure_whom(after):
            return {"times": _read_digits(match[2])}, *match.span()
    return None


def _find_named_factor(text: str) -> _Found | None:
    """Find "thousands", "millions" or '000."""
    if zeros := re.search(r"['’]000s?\b|\(000s?\)", text):
        return {"times": 1e3}, *zeros.span()
    for mention in find_mentions("units", text, *_SIZES):
        return {"times": _SIZES[mention.meaning]}, mention.start, mention.end
    return None


def _measure_whom(text: str) -> int:
    """Return the length of the words, such as " women", with which text starts to say whom a unit counts."""
    found = [
        *find_mentions("sexes", text),
        *find_mentions("totals", text, "persons"),
        *find_mentions("measures", text, "population", "births"),
    ]
    return max((mention.end for mention in found if text[: mention.start] == " "), default=0)


def _read_digits(power: str) -> float:
    return float(re.sub(r"\D", "", power))
