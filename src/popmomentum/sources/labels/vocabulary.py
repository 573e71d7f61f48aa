"""The phrases of `words.yaml`, arranged so that more languages do not make a search slower."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

import yaml

from popmomentum.sources.labels.spelling import UNSPACED, fold_letters

_WORD = re.compile(r"[^\W\d_]+")
_NEEDS_PATTERN = re.compile(r"[\\.*+\d]|\(\?")  # its spellings cannot be listed, or are not whole words
_CHOICE = re.compile(r"\((?P<group>[^()]*)\)(\??)|\[(?P<letters>[^]]*)\](\??)|(?P<letter>[^])])(\?)")


class Mention(NamedTuple):
    start: int
    end: int
    meaning: str


class Section:
    """A section's phrases. Most are looked up by their spellings, and the rest are searched for."""

    def __init__(self, phrases: dict[str, list[str]]) -> None:
        self.ranks = {meaning: rank for rank, meaning in enumerate(phrases)}
        self._meanings: dict[str, list[str]] = {}  # by spelling
        self._patterns: dict[str, re.Pattern[str]] = {}  # by meaning
        for meaning, listed in phrases.items():
            patterns = []
            for phrase in listed:
                if _NEEDS_PATTERN.search(phrase):
                    patterns.append(phrase)
                    continue
                for spelling in spell_out(phrase):
                    self._meanings.setdefault(spelling, []).append(meaning)
            if patterns:
                self._patterns[meaning] = re.compile(join_phrases(patterns))
        self._beginnings = {
            spelling[: word.end()] for spelling in self._meanings for word in _WORD.finditer(spelling)
        }

    def look_up(self, plain: str) -> str | None:
        """Return the first meaning that the whole of some folded text has."""
        fitting = [meaning for meaning, pattern in self._patterns.items() if pattern.fullmatch(plain)]
        return min([*self._meanings.get(plain, ()), *fitting], key=self.ranks.__getitem__, default=None)

    def find(self, plain: str) -> Iterator[Mention]:
        """Yield every phrase in some folded text, even those that overlap."""
        located = _locate_words(plain)
        for first, (word, start, _) in enumerate(located):
            if word not in self._beginnings:
                continue
            for _, _, end in located[first:]:
                if plain[start:end] not in self._beginnings:
                    break
                for meaning in self._meanings.get(plain[start:end], ()):
                    yield Mention(start, end, meaning)
        for meaning, pattern in self._patterns.items():
            for match in pattern.finditer(plain):
                yield Mention(*match.span(), meaning)


@lru_cache(2**8)
def _locate_words(plain: str) -> list[tuple[str, int, int]]:
    return [(word[0], *word.span()) for word in _WORD.finditer(plain)]


def spell_out(phrase: str) -> set[str]:
    """Return every spelling of a phrase with choices: `wom[ae]n` has "woman" and "women"."""
    choice = _CHOICE.search(phrase)
    if not choice:
        return {phrase}
    if choice["group"] is not None:
        options = choice["group"].split("|")
    else:
        options = list(choice["letters"] or choice["letter"])
    if choice[0].endswith("?"):
        options.append("")
    before, after = phrase[: choice.start()], phrase[choice.end() :]
    return {spelling for option in options for spelling in spell_out(before + option + after)}


def join_phrases(phrases: list[str]) -> str:
    """Return a pattern that fits any of some phrases as whole words, and captures nothing."""
    either = re.sub(r"\((?!\?)", "(?:", "|".join(sorted(phrases, key=len, reverse=True)))
    return rf"(?<![^\W\d_])(?:{either})(?![^\W\d_])"


@cache
def load_section(name: str) -> Section:
    return Section(load_phrases(name))


@cache
def load_phrases(section: str) -> dict[str, list[str]]:
    """Return a section's folded phrases in all languages, by meaning."""
    phrases: dict[str, list[str]] = {}
    for document in _load_documents():
        for meaning, lines in document.get(section, {}).items():
            text = ",".join(lines.values()) if isinstance(lines, dict) else lines
            listed = (phrase.strip() for phrase in fold_letters(text).split(","))
            phrases.setdefault(str(meaning), []).extend(filter(None, listed))
    return phrases


@cache
def load_words(*sections: str) -> frozenset[str]:
    """Return the words of which some sections' phrases are made."""
    spellings: list[str] = []
    for section in sections:
        for listed in load_phrases(section).values():
            for phrase in listed:
                spellings += spell_out(re.sub(r"\(\?[=!].*?\)", "", phrase))
    return frozenset(_WORD.findall(" ".join(spellings)))


@cache
def load_unspaced_words() -> frozenset[str]:
    """Return all the words of Chinese, Japanese and Korean."""
    return frozenset(UNSPACED.findall(re.sub("#.*", "", _read_file())))


@cache
def _load_documents() -> list[dict[str, dict[str, str | dict[str, str]]]]:
    return list(yaml.load_all(_read_file(), getattr(yaml, "CBaseLoader", yaml.BaseLoader)))


def _read_file() -> str:
    return files(__package__).joinpath("words.yaml").read_text(encoding="utf-8")
