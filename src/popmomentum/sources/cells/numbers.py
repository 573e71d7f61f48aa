"""Numbers from text, however they were typed."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from popmomentum.config.sources import Source
from popmomentum.demography.ages import Floats
from popmomentum.sources.labels.words import meaning

_UNAVAILABLE = pa.array(
    [
        "",
        ".",
        "..",
        "...",
        "…",
        ":",
        "x",
        "f",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "nan",
        "null",
        "none",
        "n.d.",
        "....",
        ".....",
        "......",
    ]
)
DASH = "^[-–—]$"
_SIGNS = {"%": 1e-2, "‰": 1e-3}
_EVIDENCE = 5000  # cells


@dataclass(frozen=True)
class Parsed:
    values: Floats  # NaN where unavailable or bad
    bad: np.ndarray
    scale: Floats | None = None  # that of a cell's own % or ‰ sign; NaN for the others


class UnclearMark(ValueError):
    """A cell, by its position, that is a number whichever mark is the decimal one."""

    def __init__(self, position: int, likely_mark: str) -> None:
        self.position, self.likely_mark = position, likely_mark


class Numbers:
    """Reads one sheet's values. The first cells that show the decimal mark settle it."""

    def __init__(self, decimal: str | None, delimiter: str, flags: str, source: Source) -> None:
        self._decimal, self._delimiter, self._flags, self._dash = decimal, delimiter, flags, source.dash
        self._missing = pa.array(source.missing, pa.string())
        self.assumptions: list[str] = []

    def parse(self, texts: pa.Array, is_count: np.ndarray) -> Parsed:
        if len(self._missing):
            texts = pc.if_else(pc.is_in(pc.utf8_trim_whitespace(texts), self._missing), None, texts)
        if self._decimal is None:
            self._decimal = self._infer_decimal_mark(texts, is_count)
        if self._decimal != ",":
            try:
                values = _cast_to_floats(pc.if_else(pc.equal(texts, ""), None, texts))
                return Parsed(np.where(np.isinf(values), np.nan, values), np.isinf(values))
            except pa.ArrowInvalid:
                pass
        return self._parse_typed(self._clean(texts), self._decimal or ".")

    def parse_aside(self, texts: pa.Array) -> Floats:
        """Return cells that are no values, and so settle nothing, as numbers; NaN where they are none."""
        return self._parse_typed(self._clean(texts), self._decimal or ".").values

    def drop_missing(self, typed: Floats) -> Floats:
        """Return a workbook's or a frame's own numbers, less the codes for no value."""
        codes = [float(each) for each in self._missing.to_pylist() if re.fullmatch(r"-?\d+(\.\d+)?", each)]
        return np.where(np.isin(typed, codes), np.nan, typed) if codes else typed

    def _clean(self, texts: pa.Array) -> pa.Array:
        texts = pc.replace_substring_regex(texts.fill_null(""), r"[\x{a0}\x{202f}\x{2009}]", " ")
        texts = pc.replace_substring_regex(texts, r'^[\s\x{feff}\']+|[\s\x1a]+$|\x{200b}|^="|"$', "")
        texts = pc.replace_substring_regex(texts, r"^[−–](\d)", r"-\1")
        return pc.replace_substring_regex(texts, self._flags, r"\1") if self._flags else texts

    def _parse_typed(self, texts: pa.Array, decimal: str) -> Parsed:
        if self._dash:
            texts = pc.replace_substring_regex(texts, DASH, "0" if self._dash == "zero" else "")
        scale = np.select(
            [_cast_to_mask(pc.ends_with(texts, sign)) for sign in _SIGNS], [*_SIGNS.values()], np.nan
        )
        valid = _is_number(texts, decimal)
        digits = pc.replace_substring_regex(texts, rf"[^-+\deE{decimal}]", "")
        values = _cast_to_floats(pc.if_else(valid, pc.replace_substring(digits, ",", "."), None))
        bad = ~valid & ~_cast_to_mask(pc.is_in(pc.utf8_lower(texts), _UNAVAILABLE)) | np.isinf(values)
        if bad.any():
            said = [
                each for each in pc.unique(texts.filter(bad))[:1000].to_pylist() if meaning("missing", each)
            ]
            bad &= ~_cast_to_mask(pc.is_in(texts, pa.array(said, pa.string())))
        return Parsed(np.where(bad, np.nan, values), bad, scale)

    def _infer_decimal_mark(self, texts: pa.Array, is_count: np.ndarray) -> str | None:
        """Return the decimal mark that most cells can only be read with, or None if no cell has a mark."""
        marked = np.flatnonzero(_cast_to_mask(pc.or_(*(pc.match_substring(texts, mark) for mark in ".,"))))
        marked = marked[:: len(marked) // _EVIDENCE + 1]
        sample = self._clean(texts.take(marked))
        as_point, as_comma = _is_number(sample, "."), _is_number(sample, ",")
        for_point, for_comma = (as_point & ~as_comma).sum(), (as_comma & ~as_point).sum()
        if for_point or for_comma:
            return "." if for_point >= for_comma else ","
        if not as_point.any():
            return None
        first = int(as_point.argmax())
        mark = "," if "," in sample[first].as_py() else "."
        if not is_count[marked[first]]:
            return mark
        if mark == "," and self._delimiter != ";":
            self.assumptions.append(f'Commas, as in "{sample[first].as_py()}", are taken to mark thousands.')
            return "."
        # Counts are mostly whole, so the mark that is seen more likely parts their thousands.
        raise UnclearMark(int(marked[first]), "," if mark == "." else ".")


def _is_number(texts: pa.Array, decimal: str) -> np.ndarray:
    group = "," if decimal == "." else r"\."
    whole = rf"\d+|[1-9]\d{{0,2}}([ '’{group}]\d{{3}})+|[1-9]\d?({group}\d\d)+{group}\d{{3}}"
    number = rf"^[-+]?(({whole})([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+]?\d+)?( ?[%‰])?$"
    return _cast_to_mask(pc.match_substring_regex(texts, number))


def _cast_to_mask(flags: pa.Array) -> np.ndarray:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def _cast_to_floats(texts: pa.Array) -> Floats:
    return texts.cast(pa.float64()).to_numpy(zero_copy_only=False)
