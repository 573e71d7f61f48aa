"""System fonts for the letters that Matplotlib's own lacks, such as Chinese, Japanese and Korean."""

from functools import cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_DEFAULT_FAMILY = "DejaVu Sans"  # it comes with Matplotlib


def choose_font_families(text: str) -> tuple[list[str], bool]:
    """Return the fonts to fall back through, and whether they have every letter of a text."""
    families = [_DEFAULT_FAMILY]
    default_font = font_manager.get_font(font_manager.findfont(_DEFAULT_FAMILY))
    missing = _find_missing_letters(default_font, {letter for letter in text if letter.isprintable()})
    if not missing:
        return families, True
    for path in _list_system_fonts():
        try:
            font = FT2Font(path)
            if not font.scalable:
                continue
            still_missing = _find_missing_letters(font, missing)
            if still_missing != missing:
                font_manager.fontManager.addfont(path)
                families.append(font.family_name)
                missing = still_missing
        except (OSError, RuntimeError, NotImplementedError):
            continue  # not a font that Matplotlib can draw with
        if not missing:
            break
    return families, not missing


def _find_missing_letters(font: FT2Font, letters: set[str]) -> set[str]:
    return {letter for letter in letters if not font.get_char_index(ord(letter))}


@cache
def _list_system_fonts() -> list[str]:
    """Return the paths of the system's fonts: CJK fonts first, and plain sans-serif before other styles.

    Matplotlib's own list misses fonts that were installed after its first use.
    """

    def rank(path: str) -> tuple[bool, bool, bool, str]:
        name = Path(path).name.lower()
        return "cjk" not in name, "sans" not in name, "regular" not in name, path

    return sorted(font_manager.findSystemFonts(), key=rank)
