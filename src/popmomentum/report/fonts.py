"""System fonts for the letters that Matplotlib's own lacks, such as Chinese, Japanese and Korean."""

from functools import cache
from pathlib import Path

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_OWN = "DejaVu Sans"


def families_for(text: str) -> tuple[list[str], bool]:
    """The fonts to fall back through, and whether they have every letter."""
    own = font_manager.get_font(font_manager.findfont(_OWN))
    families, lacking = [_OWN], _lacking(own, {each for each in text if each.isprintable()})
    for path in _system_fonts() if lacking else ():
        try:
            font = FT2Font(path)
            if font.scalable and (rest := _lacking(font, lacking)) != lacking:
                font_manager.fontManager.addfont(path)
                families, lacking = [*families, font.family_name], rest
        except (OSError, RuntimeError, NotImplementedError):
            continue  # not a font that Matplotlib can draw with
        if not lacking:
            break
    return families, not lacking


def _lacking(font: FT2Font, letters: set[str]) -> set[str]:
    return {each for each in letters if not font.get_char_index(ord(each))}


@cache
def _system_fonts() -> list[str]:
    """Plain sans-serif first. Matplotlib's own list misses fonts that were installed after its first use."""

    def rank(path: str) -> tuple[bool, bool, bool, str]:
        name = Path(path).name.lower()
        return "cjk" not in name, "sans" not in name, "regular" not in name, path

    return sorted(font_manager.findSystemFonts(), key=rank)
