"""Text as plain words, and what `words.yaml` says that they mean."""

import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

import yaml

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad\x1a"))
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—−"), "-")
_FOOTNOTE = re.compile(r"(?<=\S)(\s*([*†¹²³⁴⁵⁶⁷⁸⁹]+|[(\[]([a-wyz]|(note )?\d\d?)[)\]])| \d\))+$")
_LONGEST = 400  # characters of a text that are searched


def tidied(text: str) -> str:
    """Without the padding and invisible marks that a cell picks up. Excel writes ="007" to keep text."""
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    text = " ".join(text.split())
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def folded(text: str) -> str:
    """In lower case, without accents, and with plain dashes."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.translate(_DASHES))
    return "".join(each for each in letters if not unicodedata.combining(each)).casefold()


@lru_cache(2**14)
def words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", folded(text)))


def without_footnote(label: str) -> str:
    """Return a label less a mark such as *, ¹, 2), (a) or [note 3]. In T(x), the x is no mark."""
    return _FOOTNOTE.sub("", label)


@cache
def _phrases() -> dict[str, dict[str, str]]:
    text = files(__package__).joinpath("words.yaml").read_text(encoding="utf-8")
    sections = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))

    def either(languages: dict[str, str]) -> str:
        phrases = [folded(each.strip()) for line in languages.values() for each in line.split(",")]
        return re.sub(r"\((?!\?)", "(?:", "|".join(sorted(filter(None, phrases), key=len, reverse=True)))

    return {name: {str(key): either(each) for key, each in part.items()} for name, part in sections.items()}


@cache
def phrases(section: str, *meanings: str) -> str:
    """A pattern for some of a section's meanings, or for all, that fits whole words only."""
    known = _phrases()[section]
    return rf"(?<![^\W\d_])(?:{'|'.join(known[each] for each in meanings or known)})(?![^\W\d_])"


@cache
def _patterns(section: str) -> dict[str, re.Pattern[str]]:
    return {each: re.compile(phrases(section, each)) for each in _phrases()[section]}


@lru_cache(2**14)
def meaning(section: str, text: str) -> str | None:
    """What the whole of a text means."""
    plain = words(text[:_LONGEST])
    return next((each for each, pattern in _patterns(section).items() if pattern.fullmatch(plain)), None)


def take(section: str, plain: str, *meanings: str) -> tuple[list[str], str]:
    """The meanings that folded text mentions, in order, and the text without them. Longer phrases win."""
    plain, patterns = plain[:_LONGEST], _patterns(section)
    found = [(*at.span(), each) for each in meanings or patterns for at in patterns[each].finditer(plain)]
    taken: list[tuple[int, int, str]] = []
    for start, end, each in sorted(found, key=lambda one: one[0] - one[1]):
        if all(end <= first or start >= last for first, last, _ in taken):
            taken.append((start, end, each))
            plain = plain[:start] + " " * (end - start) + plain[end:]
    return [each for *_, each in sorted(taken)], " ".join(plain.split())


def mentions(section: str, text: str, *meanings: str) -> list[str]:
    return take(section, words(text), *meanings)[0]
