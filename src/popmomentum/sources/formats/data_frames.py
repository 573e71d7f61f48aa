"""Stata's and R's data files as sheets."""

import re
import struct
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from popmomentum.errors import InputError
from popmomentum.sources.formats.cubes import Axis, flatten_cube
from popmomentum.sources.formats.sheet import Sheet, as_text, sheet_of_frame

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
    """Return a sheet for each data frame, and for each array or matrix whose dimensions have labels."""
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
    sheets = []
    for name, held in objects.items():
        if isinstance(held, pd.DataFrame):
            sheets.append(replace(sheet_of_frame(file, held.reset_index(drop=True)), name=str(name)))
        elif _is_labelled_array(held):
            sheets.append(replace(_flatten_array(file, held), name=str(name)))
    if not sheets:
        raise InputError(f"{file}: it holds no data frame, and no array of numbers with all its dimnames.")
    return sheets


def _is_labelled_array(content: Any) -> bool:
    """Return whether rdata gave an array of numbers, as one of xarray's, with labels in every dimension."""
    dimensions = getattr(content, "dims", ())
    if dimensions in ((), ("dim_0",)):  # a named vector is no table
        return False
    return set(dimensions) <= set(content.coords) and content.dtype.kind in "iuf"


def _flatten_array(file: str, array: Any) -> Sheet:
    """Return an array as a long table. A dimension with no name gets no heading, so its labels must tell."""
    axes: list[Axis] = []
    for dimension in array.dims:
        heading = "" if re.fullmatch(r"dim_\d+", dimension) else str(dimension)
        axes.append({heading: [as_text(label) for label in array.coords[dimension].values.tolist()]})
    return flatten_cube(file, axes, pa.array(array.values.reshape(-1), from_pandas=True), [])
