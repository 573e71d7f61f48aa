"""Text in one spelling, whatever its case, accents or script."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache

# A run of kana, Chinese characters or Hangul, which may be several words with no space between them.
UNSPACED = re.compile("[\u3005\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7a3]+")
_BETWEEN_CHARACTERS = re.compile("(?<=[\u3400-\u9fff]) +(?=[\u3400-\u9fff])")
_LONGEST_UNSPACED_WORD = 12
_WORD = re.compile(r"[^\W\d_]+")
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−〜～∼~"), "-")
_PLAIN_LETTERS = str.maketrans("łıđ", "lid")  # Unicode does not take these for letters with accents
_KANA_VOICING = "\u3099\u309a"  # these make another syllable, so they are no accents
# Without their accents these would be other words or codes: Hungarian "nő", a woman, would be "no".
_KEEP_THEIR_ACCENTS = frozenset({"nő", "nők", "női", "fő", "nõ", "nõk"})


def fold_letters(text: str) -> str:
    """Return text in lower case, without accents, and with plain dashes and digits."""
    if text.isascii():
        return text.lower().replace("~", "-")
    text = unicodedata.normalize("NFKC", text.translate(_DASHES)).casefold()
    text = _WORD.sub(lambda word: _without_accents(word[0]), text)
    return "".join(letter for letter in text if not unicodedata.combining(letter)).replace("−", "-")


@lru_cache(2**14)
def _without_accents(word: str) -> str:
    if word.isascii() or word in _KEEP_THEIR_ACCENTS:
        return word
    letters = unicodedata.normalize("NFD", word.translate(_PLAIN_LETTERS))
    kept = (letter for letter in letters if not unicodedata.combining(letter) or letter in _KANA_VOICING)
    return unicodedata.normalize("NFC", "".join(kept))  # this puts Hangul's syllables together again


def space_words(text: str, known: Collection[str]) -> str:
    """Return text with spaces around the `known` words of Chinese, Japanese and Korean."""
    if all(len(run) == 1 for run in UNSPACED.findall(text)):  # a heading that is spread over its cell
        text = _BETWEEN_CHARACTERS.sub("", text)
    spaced = UNSPACED.sub(lambda run: f" {' '.join(_split_run(run[0], known))} ", text)
    return " ".join(spaced.split()).replace("( ", "(").replace(" )", ")")


def _split_run(run: str, known: Collection[str]) -> list[str]:
    """Return a run's words, taking the longest known one at each step.

    A word of one character counts only if the whole run is known, since names are full of them: 男 is
    "male", but 男鹿 is a town.
    """
    pieces = []
    while run:
        sizes = range(min(len(run), _LONGEST_UNSPACED_WORD), 1, -1)
        size = next((size for size in sizes if run[:size] in known), 1)
        pieces.append(run[:size])
        run = run[size:]
    if all(piece in known for piece in pieces):
        return pieces
    return "".join(f" {piece} " if len(piece) > 1 else piece for piece in pieces).split()
