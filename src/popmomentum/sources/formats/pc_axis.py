"""PC-Axis files as sheets, after Statistics Sweden's "PX-file format specification" of 2013."""

import re
from dataclasses import replace
from math import prod

import numpy as np
import pyarrow as pa

from popmomentum.errors import InputError
from popmomentum.sources.formats.cubes import Axis, count_cells, flatten_cube, join_reference_periods
from popmomentum.sources.formats.encodings import WESTERN, guess_encoding
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.formats.text import describe_guess
from popmomentum.sources.labels.headings import key_named

_KEYWORD = re.compile(r'\s*([A-Z][\w-]*)(\[[\w-]+\])?(?:\(((?:"[^"]*"|[^")])*)\))?\s*=')
_UP_TO_SEMICOLON = re.compile(r'((?:"[^"]*"|[^";])*);')
_CELL = r'[^\s;,"]+'


class _Keywords:
    """A file's keywords in its main language, and the text of its data."""

    def __init__(self, text: str) -> None:
        self._values: dict[tuple[str, ...], str] = {}
        self.data, position = "", 0
        while True:
            keyword = _KEYWORD.match(text, position)
            if keyword and keyword[1] == "DATA":
                self.data = text[keyword.end() :]
                return
            # A piece with no keyword continues a note, whose first part was wrongly closed.
            value = _UP_TO_SEMICOLON.match(text, keyword.end() if keyword else position)
            if value is None:
                return
            position = value.end()
            if keyword and not keyword[2]:
                self._values[keyword[1], *_split_texts(keyword[3] or "")] = value[1]

    def get_raw(self, *key: str) -> str:
        return self._values.get(key, "").strip()

    def get_list(self, *key: str) -> list[str]:
        return _split_texts(self.get_raw(*key))

    def get_text(self, *key: str) -> str:
        return "".join(self.get_list(*key))


def read_pc_axis(content: bytes, file: str, encoding: str | None) -> Sheet:
    text, assumptions = _decode(content, encoding)
    keywords = _Keywords(text)
    variables = [*keywords.get_list("STUB"), *keywords.get_list("HEADING")]
    if not variables:
        raise KeyError("STUB")
    axes = [_read_axis(variable, keywords) for variable in variables]
    if not any("unit" in axis for axis in axes) and keywords.get_list("UNITS"):
        axes.append({"unit": keywords.get_list("UNITS")[:1]})
    if any(keywords.get_raw("KEYS", variable) for variable in variables):
        cells = _read_keyed_rows(keywords, count_cells(axes, file), file)
    else:
        cells = re.findall(_CELL, keywords.data)
    values = pa.array(["0" if cell == "-" else cell for cell in cells], pa.string())  # a dash is nil
    titles = [keywords.get_text(keyword) for keyword in ("TITLE", "CONTENTS", "REFPERIOD")]
    contents = keywords.get_list("VALUES", keywords.get_text("CONTVARIABLE"))
    titles.append(join_reference_periods([keywords.get_text("REFPERIOD", content) for content in contents]))
    notes = keywords.get_text("NOTE").split("#")  # the format's line break
    titles += [f"Note: {note}" for note in notes if note]
    return replace(flatten_cube(file, axes, values, titles), assumptions=assumptions)


def _decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """Return a file's text, and what was assumed of its encoding.

    A file with neither CODEPAGE nor CHARSET is in DOS's letters by the specification. Many are in Windows'
    all the same, so the one is chosen whose accented letters the file has more of.
    """
    try:
        return content.decode(encoding or "utf-8-sig"), []
    except UnicodeDecodeError:
        if encoding:
            raise
    declared = re.search(rb'CODEPAGE ?= ?"([\w-]+)"', content[:4096])
    if declared and declared[1].lower() != b"iso-8859-1":
        return content.decode(declared[1].decode()), []
    if declared:
        # Windows adds dashes and quotes to ISO 8859-1, and files that declare the one use the other.
        return content.decode(WESTERN, errors="replace"), []
    guessed = guess_encoding(content)
    # CHARSET="ANSI" means the Windows of the file's own country.
    has_charset = bool(re.search(rb"CHARSET ?=", content[:4096]))
    if not has_charset and guessed in (None, WESTERN, "cp1250") and _has_dos_letters(content):
        note = "It names no character set, and is read as cp850; `encoding` names another."
        return content.decode("cp850"), [note]
    name = guessed or WESTERN
    is_known = has_charset and guessed == WESTERN
    return content.decode(name, errors="replace"), [] if is_known else [describe_guess(name)]


def _has_dos_letters(content: bytes) -> bool:
    """Return whether more bytes are accented letters in DOS than in Windows."""
    of_dos = re.findall(rb"[A-Za-z][\x80-\x91\x93-\x9f\xa1-\xa5]|[\x80-\x91\x93-\x9f][a-z]", content)
    return len(of_dos) > len(re.findall(rb"[\xc0-\xff]", content))


def _split_texts(value: str) -> list[str]:
    """Return a list's quoted texts. Commas part them, and a long one is cut over several lines."""
    joined = re.sub(r'"[ \t]*\r?\n\s*"', "\0", value)
    return [text.replace("\0", "") for text in re.findall(r'"([^"]*)"', joined)]


def _list_values(variable: str, keywords: _Keywords) -> list[str]:
    """Return a variable's labels. Those of time may stand in TIMEVAL alone."""
    if labels := keywords.get_list("VALUES", variable):
        return labels
    timeval = keywords.get_raw("TIMEVAL", variable)
    if years := re.fullmatch(r'TLIST\(A1, ?"(\d{4})"?-"?(\d{4})"\)', timeval):
        return [str(year) for year in range(int(years[1]), int(years[2]) + 1)]
    scale = re.match(r"TLIST\(([AHQMW])1\)", timeval)
    if scale is None:
        raise KeyError(f'VALUES("{variable}")')
    times = _split_texts(timeval)
    if scale[1] == "A":
        return times
    return [f"{time[:4]}{scale[1]}{time[4:]}" if time.isdecimal() else time for time in times]


def _read_axis(variable: str, keywords: _Keywords) -> Axis:
    values = _list_values(variable, keywords)
    labels = [value.strip() for value in values]
    if key_named(variable) == "region":
        codes, names = zip(*map(_split_region, labels), strict=True)
        return {variable: list(names), "code": keywords.get_list("CODES", variable) or list(codes)}
    if variable == keywords.get_text("CONTVARIABLE"):
        units = [keywords.get_text("UNITS", value) for value in values]
        return {"measure": labels, "unit": units} if any(units) else {"measure": labels}
    return {variable: labels}


def _split_region(label: str) -> tuple[str, str]:
    """Return the code and the name in a label such as "..2321 Åre". Its dots show its level."""
    label = label.lstrip(".")
    coded = re.fullmatch(r"(\d{2,})[ -]+(\D.*)", label)
    return (coded[1], coded[2]) if coded else ("", label)


def _read_keyed_rows(keywords: _Keywords, size: int, file: str) -> list[str]:
    """Return all the cells of a file whose rows start with their labels or codes. Rows left out are zeros."""
    positions = []
    for variable in keywords.get_list("STUB"):
        by_code = keywords.get_raw("KEYS", variable) == "CODES"
        keys = keywords.get_list("CODES", variable) if by_code else _list_values(variable, keywords)
        positions.append({key: position for position, key in enumerate(keys)})
    width = prod(len(_list_values(variable, keywords)) for variable in keywords.get_list("HEADING"))
    tokens, length = re.findall(rf'"[^"]*"|{_CELL}', keywords.data), len(positions) + width
    # A file that was cut short would otherwise pass for one with many zeros.
    if len(tokens) % length or not keywords.data.rstrip("\x1a \t\r\n").endswith(";"):
        raise InputError(f"{file}: its last row of data is not whole. Fetch or save it again.")
    cells, seen = ["0"] * size, set()
    for number, start in enumerate(range(0, len(tokens), length), 1):
        row = [token.strip('"') for token in tokens[start : start + length]]
        keys = row[: len(positions)]
        if any(key not in known for key, known in zip(keys, positions, strict=True)) or tuple(keys) in seen:
            raise InputError(
                f"{file}: row {number} of its data has unknown or repeated keys: {', '.join(keys)}."
            )
        seen.add(tuple(keys))
        index = [known[key] for key, known in zip(keys, positions, strict=True)]
        first = int(np.ravel_multi_index(index, [len(known) for known in positions])) * width
        cells[first : first + width] = row[len(positions) :]
    return cells
