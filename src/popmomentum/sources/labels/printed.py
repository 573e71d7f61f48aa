"""The figures that a table prints beside its values, which are not read but can check a reading."""

import re
from functools import lru_cache

from popmomentum.sources.labels.words import mentions, without_footnote

# Such as ex, e(x), e0, Tx, ndx, 5px or d(x,n). Dx stands for deaths and Px for a population.
_SYMBOL = re.compile(r"(?<![^\W_])(?:[n15] ?)?([eETdp])[ _]?(?:[xX]|\([xX](?:, ?n)?\))(?![^\W_])")
_AT_BIRTH = re.compile(r"(?<![^\W_])e(?:_?0x?|\(0\))(?![^\W_])")
_SYMBOLS = {"e": "ex", "E": "ex", "T": "Tx", "d": "dx", "p": "px"}


@lru_cache(2**12)
def printed_measure(text: str) -> str | None:
    """Return "ex", "Tx", "dx", "px" or "tfr" if a heading names that one figure, and otherwise None.

    A margin of error, a limit of confidence or a change in the figure is not the figure.
    """
    text = without_footnote(text)[:300]
    if mentions("printed", text, "derived") or mentions("measures", text, "standard_error"):
        return None
    named = set(mentions("printed", text, "ex", "Tx", "px")) | set(mentions("measures", text, "tfr"))
    named |= {_SYMBOLS[letter] for letter in _SYMBOL.findall(text)}
    if _AT_BIRTH.search(text):
        named.add("ex")
    if mentions("measures", text, "exposure"):  # Ex is also the symbol of exposure
        named.discard("ex")
    return named.pop() if len(named) == 1 else None
