"""JSON-stat 2.0 datasets, and the bundles of version 1, as sheets."""

import json
from dataclasses import replace
from typing import Any

import pyarrow as pa

from popmomentum.sources.formats.cubes import Axis, count_cells, flatten_cube, join_reference_periods
from popmomentum.sources.formats.sheet import Sheet
from popmomentum.sources.labels.headings import key_named
from popmomentum.sources.labels.words import mentions

Json = dict[str, Any]


def read_json_stat(content: bytes, file: str, encoding: str | None) -> list[Sheet]:
    """Return a sheet for each dataset."""
    document = json.loads(content.decode(encoding or "utf-8-sig"))
    if "dimension" in document:
        return [_read_dataset(document, file)]
    bundled = {name: dataset for name, dataset in document.items() if "dimension" in dataset}
    if not bundled:
        raise KeyError("dimension")
    return [replace(_read_dataset(dataset, file), name=name) for name, dataset in bundled.items()]


def _read_dataset(dataset: Json, file: str) -> Sheet:
    dimensions = dataset["dimension"]
    headings = _choose_headings(dataset)
    axes = [_read_axis(name, heading, dimensions[name]["category"]) for name, heading in headings.items()]
    size, values = count_cells(axes, file), dataset["value"]
    if isinstance(values, dict):  # a sparse cube, by position
        values = [values.get(str(position)) for position in range(size)]
    texts = pa.array([None if value is None else str(value) for value in values], pa.string())
    title = dataset.get("label", "")
    if dataset.get("source") == "ESTAT" and (code := dataset.get("extension", {}).get("id")):
        title = f"{title} [{code.lower()}]"
    periods = [_read_reference_periods(dimensions[name]) for name in headings]
    return flatten_cube(file, axes, texts, [title, *periods])


def _choose_headings(dataset: Json) -> dict[str, str]:
    """Return each dimension's heading, in their order: the key of its role, or else its own label.

    Of several geographic dimensions, the region is the only one that is neither an end of a move nor a trait
    of persons, such as their place of birth. With no such one, all keep their labels.
    """
    dimensions = dataset["dimension"]
    roles = dataset.get("role") or dimensions.get("role") or {}
    headings = {name: dimensions[name].get("label") or name for name in dataset.get("id") or dimensions["id"]}
    places = roles.get("geo") or []
    if len(places) > 1:
        places = [name for name in places if _may_be_region(headings[name])]
    keys = dict.fromkeys(roles.get("metric") or [], "measure") | dict.fromkeys(
        roles.get("time") or [], "year"
    )
    if len(places) == 1:
        keys[places[0]] = "region"
    return {name: keys.get(name, heading) for name, heading in headings.items()}


def _may_be_region(label: str) -> bool:
    return key_named(label) not in ("origin", "destination") and not mentions(
        "other_things", label, "heading"
    )


def _read_axis(name: str, heading: str, category: Json) -> Axis:
    codes = category.get("index") or list(category["label"])
    if isinstance(codes, dict):
        positions = codes
        codes = sorted(positions, key=lambda code: int(positions[code]))  # some publishers quote them
    axis = {heading: [str(category.get("label", {}).get(code, code)) for code in codes]}
    if heading == "region" or name == "geo":
        axis["code"] = list(map(str, codes))
    if "unit" in category and codes:
        units = [category["unit"].get(code, {}) for code in codes]
        axis["unit"] = [str(unit.get("label") or unit.get("base") or "") for unit in units]
        axis["unit multiplier"] = [str(unit.get("multiplier") or "") for unit in units]
    return axis


def _read_reference_periods(dimension: Json) -> str:
    """Return the reference periods of a dimension's contents, which PxWeb gives in an extension."""
    periods = dimension.get("extension", {}).get("refperiod", {})
    codes = dimension["category"].get("index") or dimension["category"]["label"]
    return join_reference_periods([periods.get(code, "") for code in codes])
