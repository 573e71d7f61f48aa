"""Text as plain words, and what `words.yaml` says that they mean."""

import re
import unicodedata
from functools import cache, lru_cache

from popmomentum.sources.labels.spelling import UNSPACED, fold_letters, space_words
from popmomentum.sources.labels.vocabulary import (
    Mention,
    join_phrases,
    load_phrases,
    load_section,
    load_unspaced_words,
)

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\x1a"))
_RAISED = "¹²³⁴⁵⁶⁷⁸⁹⁰ᵃᵇᶜᵈᵉᶠᵖʳ⁽⁾"
_MARK = rf"[*†{_RAISED}](?:,(?=[{_RAISED}]))?|[(\[](?:[a-z]|(?:[nN]otes? )?\d\d?(?:(?:,| and) \d\d?)*)[)\]]"
_FOOTNOTE = re.compile(rf"(?<=\S)(?:\s*(?:{_MARK})| \d\)|\\\d\d?)+$")
_SYMBOL_AT_END = re.compile(r"(?<![^\W\d_])n?[a-zA-Z] ?\(x\)$|\be\(0\)$")
_LONGEST = 400  # characters of a text that are searched


def tidied(text: str) -> str:
    """Return text without the padding and invisible marks that a cell picks up."""
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    text = " ".join(text.split())
    if text.startswith('="') and text.endswith('"'):  # Excel writes ="007" to keep text
        return text[2:-1]
    return text


def folded(text: str) -> str:
    """Return text in lower case, without accents, with plain dashes, and with spaces between its words."""
    plain = fold_letters(text)
    if plain.isascii() or not UNSPACED.search(plain):
        return plain
    return space_words(plain, load_unspaced_words())


@lru_cache(2**14)
def words(text: str) -> str:
    """Return the folded words and numbers of a text, without its punctuation."""
    return " ".join(re.findall(r"[^\W_]+", folded(text)))


def without_footnote(label: str) -> str:
    """Return a label less a mark such as *, ¹, 2), \\2, (a) or [note 3]. In T(x), the x is no mark."""
    if label.endswith(")") and _SYMBOL_AT_END.search(label):
        return label
    return _FOOTNOTE.sub("", label)


@cache
def phrases(section: str, *meanings: str) -> str:
    """Return a pattern for some of a section's meanings, or for all, that fits whole words only."""
    known = load_phrases(section)
    return join_phrases([phrase for name in meanings or known for phrase in known[name]])


@lru_cache(2**14)
def meaning(section: str, text: str) -> str | None:
    """Return what the whole of a text means."""
    return load_section(section).look_up(words(text[:_LONGEST]))


def find_mentions(section: str, plain: str, *meanings: str) -> list[Mention]:
    """Return where folded text mentions some of a section's meanings, or any. Longer phrases win."""
    known = load_section(section)
    found = list(_find_all(section, plain[:_LONGEST]))
    if meanings and found:
        found = [mention for mention in found if mention.meaning in meanings]
    if len(found) < 2:
        return found
    found.sort(key=lambda mention: (mention.start - mention.end, known.ranks[mention.meaning], mention.start))
    kept: list[Mention] = []
    for mention in found:
        if all(mention.end <= other.start or mention.start >= other.end for other in kept):
            kept.append(mention)
    return sorted(kept)


@lru_cache(2**12)
def _find_all(section: str, plain: str) -> tuple[Mention, ...]:
    return tuple(load_section(section).find(plain))


def take(section: str, plain: str, *meanings: str) -> tuple[list[str], str]:
    """Return the meanings that folded text mentions, in order, and the text without them."""
    found, rest = find_mentions(section, plain, *meanings), plain[:_LONGEST]
    for mention in reversed(found):
        rest = f"{rest[: mention.start]} {rest[mention.end :]}"
    return [mention.meaning for mention in found], " ".join(rest.split())


def mentions(section: str, text: str, *meanings: str) -> list[str]:
    """Return the meanings that a text mentions, in order."""
    return [mention.meaning for mention in find_mentions(section, words(text), *meanings)]
