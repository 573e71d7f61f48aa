"""Stata's and R's data files as sheets."""

import struct
import warnings
from dataclasses import replace
from pathlib import Path

import pandas as pd

from popmomentum.errors import InputError
from popmomentum.sources.sheet import Sheet, sheet_of_frame

_DAMAGE = (ValueError, KeyError, IndexError, EOFError, AssertionError, NotImplementedError, struct.error)


def stata_sheet(path: Path, file: str) -> Sheet:
    """Coded values arrive as their labels."""
    try:
        with warnings.catch_warnings(action="ignore"):
            frame = pd.read_stata(path)
    except _DAMAGE as error:
        raise InputError(f"{file}: it cannot be read as a Stata file ({str(error)[:200]}).") from None
    # Stata's floats have seven digits, and the further ones of a double would be noise.
    return replace(
        sheet_of_frame(file, frame.astype(dict.fromkeys(frame.select_dtypes("float32"), "str"))), decimal="."
    )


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
