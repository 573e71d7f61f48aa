"""PC-Axis and JSON-stat files, which list each dimension's labels and then every value, as long tables."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from math import prod
from typing import Any

import numpy as np
import pyarrow as pa

from popmomentum.errors import InputError
from popmomentum.sources.headings import key_named
from popmomentum.sources.sheet import Sheet, sheet_of_batches

MOST_VALUES = 50_000_000
_ROWS = 500_000
_STATEMENT = re.compile(
    r'\s*([A-Z][\w-]*)(\[[\w-]+\])?(?:\(((?:"[^"]*"|[^")])*)\))?\s*=((?:"[^"]*"|[^";])*);'
)

# The columns that a dimension gives: its labels, and perhaps their codes or units.
Axis = dict[str, list[str]]


def cube_sheets(content: bytes, file: str, encoding: str | None) -> list[Sheet]:
    try:
        if content.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] not in b"{[":
            return [_pc_axis(content, file, encoding)]
        found = json.loads(content.decode(encoding or "utf-8-sig"))
        datasets = (
            {"": found} if "dimension" in found else {k: v for k, v in found.items() if "dimension" in v}
        )
        if not datasets:
            raise KeyError("dimension")
        return [replace(_json_stat(each, file), name=name) for name, each in datasets.items()]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)[:200]
        raise InputError(f"{file}: it cannot be read as PC-Axis or JSON-stat ({cause}).") from None


def _json_stat(dataset: dict[str, Any], file: str) -> Sheet:
    dimensions = dataset["dimension"]
    roles = dataset.get("role") or dimensions.get("role") or {}
    axes = []
    for name in dataset.get("id") or dimensions["id"]:
        category = dimensions[name]["category"]
        index = category.get("index") or list(category["label"])
        codes = sorted(index, key=index.__getitem__) if isinstance(index, dict) else index
        key = next(
            (
                key
                for role, key in (("geo", "region"), ("time", "year"), ("metric", "measure"))
                if name in (roles.get(role) or ())
            ),
            None,
        )
        heading = key or dimensions[name].get("label") or name
        axis = {heading: [str(category.get("label", {}).get(code, code)) for code in codes]}
        if key == "region" or name == "geo":
            axis["code"] = list(map(str, codes))
        if units := [category.get("unit", {}).get(code, {}) for code in codes if "unit" in category]:
            axis["unit"] = [str(each.get("label") or each.get("base") or "") for each in units]
            axis["unit multiplier"] = [str(each.get("multiplier") or "") for each in units]
        axes.append(axis)
    size, values = _size(axes, file), dataset["value"]
    if isinstance(values, dict):
        values = [values.get(str(index)) for index in range(size)]
    texts = pa.array([None if each is None else str(each) for each in values], pa.string())
    code = dataset.get("extension", {}).get("id") if dataset.get("source") == "ESTAT" else None
    return _long(file, axes, texts, [f"{dataset.get('label', '')}{f' [{code.lower()}]' if code else ''}"])


def _pc_axis(content: bytes, file: str, encoding: str | None) -> Sheet:
    declared = re.search(rb'CODEPAGE="([\w-]+)"', content[:4096])
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        text = content.decode(encoding or (declared[1].decode() if declared else "cp1252"))
    about, data = (
        re.split(r"(?<![\w-])DATA\s*=", text, maxsplit=1) if re.search(r"DATA\s*=", text) else (text, "")
    )
    said: dict[tuple[str, ...], list[str]] = {}
    position = 0
    while found := _STATEMENT.match(about, position):
        position = found.end()
        if not found[2]:  # in the main language
            said[found[1], *_strings(found[3] or "")] = _strings(found[4])
    if any(key[0] == "KEYS" for key in said):
        raise InputError(f"{file}: PC-Axis files with KEYS are not read. Download it as JSON-stat or CSV.")
    axes = []
    for name in (*said.get(("STUB",), ()), *said.get(("HEADING",), ())):
        labels, codes = [each.strip() for each in said["VALUES", name]], said.get(("CODES", name))
        axis = {name: labels}
        if key_named(name) == "region":
            coded = [re.fullmatch(r"(?:\.*)(\d{2,})[ -]+(\D.*)", label) for label in labels]
            axis[name] = [
                each[2] if each else label.lstrip(".") for each, label in zip(coded, labels, strict=True)
            ]
            axis["code"] = codes or [each[1] if each else "" for each in coded]
        elif said.get(("CONTVARIABLE",)) == [name]:
            axis = {
                "measure": labels,
                "unit": ["".join(said.get(("UNITS", each), ())) for each in said["VALUES", name]],
            }
        axes.append(axis)
    values = re.findall(r'[^\s;,"]+', data)
    titles = ["".join(said.get((name,), ())) for name in ("TITLE", "CONTENTS", "REFPERIOD")]
    if not any("unit" in each for each in axes) and ("UNITS",) in said:
        axes.append({"unit": said["UNITS",][:1]})
    # A dash is a count of nothing.
    return _long(file, axes, pa.array(["0" if each == "-" else each for each in values], pa.string()), titles)


def _strings(text: str) -> list[str]:
    """Commas part them; a long one is cut over several lines."""
    return [
        each.replace("\0", "") for each in re.findall(r'"([^"]*)"', re.sub(r'"[ \t]*\r?\n\s*"', "\0", text))
    ]


def _size(axes: list[Axis], file: str) -> int:
    size = prod(len(next(iter(each.values()))) for each in axes)
    if size > MOST_VALUES:
        raise InputError(f"{file}: it has {size:,} cells, and the limit is {MOST_VALUES:,}. Download fewer.")
    return size


def _long(file: str, axes: list[Axis], values: pa.Array, titles: list[str]) -> Sheet:
    size = _size(axes, file)
    if len(values) != size:
        raise InputError(f"{file}: it has {len(values):,} values for {size:,} cells. Fetch or save it again.")
    shape = [len(next(iter(each.values()))) for each in axes]

    def batches() -> Iterator[list[pa.Array]]:
        for start in range(0, size, _ROWS):
            places = np.unravel_index(np.arange(start, min(start + _ROWS, size)), shape)
            labels = [
                pa.array(each, pa.string()).take(at)
                for axis, at in zip(axes, places, strict=True)
                for each in axis.values()
            ]
            yield [*labels, values[start : start + _ROWS]]

    names = [*(name for axis in axes for name in axis), "value"]
    return replace(sheet_of_batches(file, names, batches), titles=titles, decimal=".")
