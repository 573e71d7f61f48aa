"""The key that a heading names, such as the age or the region."""

import re
from functools import lru_cache

from popmomentum.sources.labels.compound import split_code, split_halves
from popmomentum.sources.labels.words import meaning, mentions, take, without_footnote, words

_MAIN_KEYS = ("region", "year", "month", "sex", "age")


@lru_cache(2**14)
def key_named(name: str) -> str | None:
    """Return the key that a heading names. In "GEO/AGE", the first names the labels below."""
    name = re.sub(r"[(（].*?[)）]|\[.*?\]", "", without_footnote(name))
    for text in (name, space_camel_case(name), re.split(r"[/\\]", name)[0], split_code(name)[1]):
        if key := _look_up_key(text):
            return key
    return _key_named_twice(name) or _key_beside_translation(name)


def space_camel_case(text: str) -> str:
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)


def _look_up_key(text: str) -> str | None:
    qualifiers, rest = take("qualifiers", words(text))
    key = meaning("keys", text) or meaning("keys", rest)
    if not key and not text.isupper():
        key = meaning("short_keys", text)
    return "code" if key == "region" and "code" in qualifiers else key


def _key_named_twice(name: str) -> str | None:
    """Return the key of a heading that only names it in two languages, as "Yaş grubu Age group" does."""
    named, rest = take("keys", words(name))
    if len(named) == 2 and named[0] == named[1] and named[0] in _MAIN_KEYS and not rest:
        return named[0]
    return None


def _key_beside_translation(name: str) -> str | None:
    """Return the key that one half of a heading names, if nothing in the other half is known.

    "Oed / Age" is the age, but "Births / Year" is no year. A dash is too common in the names of places to
    mark a heading of regions.
    """
    halves = split_halves(name.strip())
    if not halves or re.search(r"\d", name):
        return None
    for half, other in (halves, halves[::-1]):
        key = _look_up_key(half)
        if key not in _MAIN_KEYS or (key == "region" and re.search("[-–—]", name)):
            continue
        sections = ("keys", "measures", "sexes", "totals", "units", "other_things", "directions")
        if not any(mentions(section, other) for section in sections):
            return key
    return None
