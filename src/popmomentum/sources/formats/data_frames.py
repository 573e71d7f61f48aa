"""Stata's and R's data files as sheets."""

import struct
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from popmomentum.errors import InputError
from popmomentum.sources.formats.sheet import Sheet, sheet_of_frame

_DAMAGE = (ValueError, KeyError, IndexError, EOFError, AssertionError, NotImplementedError, struct.error)


def stata_sheet(path: Path, file: str) -> Sheet:
    """Return a sheet in which coded values are their labels, and variables' labels describe the columns."""
    try:
        with warnings.catch_warnings(action="ignore"), pd.read_stata(path, iterator=True) as reader:
            descriptions, codes = reader.variable_labels(), reader.value_labels()
            frame = _read_stata_values(path, list(descriptions), codes)
    except _DAMAGE as error:
        raise InputError(f"{file}: it cannot be read as a Stata file ({str(error)[:200]}).") from None
    # Stata's floats have seven digits, and the further ones of a double would be noise.
    sheet = sheet_of_frame(file, frame.astype(dict.fromkeys(frame.select_dtypes("float32"), "str")))
    return replace(sheet, decimal=".", descriptions=dict(enumerate(descriptions.values())))


def _read_stata_values(path: Path, variables: list[str], codes: dict[str, dict[Any, str]]) -> pd.DataFrame:
    """Return a file's values. Codes that share a label, which pandas refuses, become "Name (1)"."""
    repeating = [
        name for name in variables if len(set(codes.get(name, {}).values())) < len(codes.get(name, {}))
    ]
    if not repeating:
        return pd.read_stata(path)
    frame = pd.read_stata(path, convert_categoricals=False)
    if others := [name for name in variables if name not in repeating]:
        frame[others] = pd.read_stata(path, columns=others)
    for name in repeating:
        uses = Counter(codes[name].values())
        labels = {
            code: label if uses[label] == 1 else f"{label} ({code})" for code, label in codes[name].items()
        }
        frame[name] = [labels.get(code, code) for code in frame[name]]
    return frame


def r_sheets(content: bytes, file: str) -> list[Sheet]:
    """A sheet for each data frame."""
    try:
        import rdata
    except ImportError:
        raise InputError(
            f"{file}: reading R's files needs the extra `r`: pip install 'popmomentum[r]'."
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"):
            found = rdata.conversion.convert(rdata.parser.parse_data(content))
    except _DAMAGE as error:
        raise InputError(f"{file}: it cannot be read as an R file ({str(error)[:200]}).") from None
    objects = found if isinstance(found, dict) else {"": found}
    frames = {str(name): each for name, each in objects.items() if isinstance(each, pd.DataFrame)}
    if not frames:
        raise InputError(f"{file}: it holds no data frame.")
    return [
        replace(sheet_of_frame(file, each.reset_index(drop=True)), name=name) for name, each in frames.items()
    ]
