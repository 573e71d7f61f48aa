"""The regions' outlines: Natural Earth's countries, or the user's own GeoJSON."""

import json
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
import shapely

from popmomentum.errors import InputError
from popmomentum.report.explorer.countries import country_code, country_outlines
from popmomentum.sources.labels import folded

_DETAIL = 1 / 2000  # of the map's width: half a pixel or less
_SPECK = 1 / 150  # a region smaller than this also gets a dot
_WORLD = {
    "projection": {"type": "natural earth"},
    "lataxis": {"range": [-57, 84]},
    "lonaxis": {"range": [-180, 180]},
}
_POLYGON = shapely.GeometryType.POLYGON


@dataclass(frozen=True)
class _Feature:
    labels: dict[str, str]  # by property
    outline: shapely.Geometry


def shapes(regions: Sequence[str], file: Path | None) -> dict[str, Any] | None:
    """None if there is no file, and the regions are not countries."""
    if file is None and not _are_countries(regions):
        return None
    features = (
        _read(file) if file else [_Feature({"code": code}, each) for code, each in country_outlines().items()]
    )
    names = _joined(features, regions)
    if not any(names):
        known = "; ".join(f"{key}: {label}" for key, label in list(features[0].labels.items())[:6])
        raise InputError(
            f"{file}: no property of its features names a region of the dataset, such as "
            f'"{next(iter(regions), "")}". Its first feature has {known or "no properties"}.'
        )
    parts: dict[str, list[shapely.Geometry]] = defaultdict(list)
    for name, feature in zip(names, features, strict=True):
        parts[name or ""] += list(shapely.get_parts(feature.outline))
    outlines = {name: np.array(own) for name, own in parts.items()}
    mainlands = {name: own[shapely.area(own).argmax()] for name, own in outlines.items() if name}
    west, south, east, north = shapely.total_bounds(list(mainlands.values()))
    width = max(east - west, north - south)
    return {
        "credit": "" if file else "Borders from Natural Earth, which imply no view on any dispute.",
        "frame": _WORLD if width > 250 else {"fitbounds": "locations", "projection": {"type": "mercator"}},
        "type": "FeatureCollection",
        "features": [_drawn(name, own, mainlands.get(name), width) for name, own in outlines.items()],
    }


def _are_countries(regions: Sequence[str]) -> bool:
    """The short codes of states and cantons are often those of countries too, so more of them must match."""
    if len(regions) < 2:
        return False
    short = median(2 if each.isdigit() else len(each) for each in regions) <= 2
    return bool(np.mean([country_code(each) is not None for each in regions]) > (0.8 if short else 0.5))


def _read(file: Path) -> list[_Feature]:
    try:
        features = [
            _Feature(
                {str(key): str(label) for key, label in labels.items() if label is not None},
                shapely.force_2d(shapely.geometry.shape(each["geometry"])),
            )
            for each in json.loads(file.read_bytes())["features"]
            if each["geometry"] and each["geometry"]["type"] in ("Polygon", "MultiPolygon")
            for labels in [{"id": each.get("id"), **(each.get("properties") or {})}]
        ]
    except OSError as error:
        raise InputError(f"{file}: the map cannot be read ({error.strerror}).") from None
    except (
        ValueError,
        KeyError,
        TypeError,
        AttributeError,
        IndexError,
        shapely.errors.ShapelyError,
    ) as error:
        raise InputError(f"{file}: the map is not a GeoJSON FeatureCollection ({error!r}).") from None
    features = [each for each in features if not each.outline.is_empty]
    if not features:
        raise InputError(f"{file}: the map has no polygons.")
    if (np.abs(shapely.total_bounds([each.outline for each in features])) > (360, 90.01, 360, 90.01)).any():
        raise InputError(
            f"{file}: the map's coordinates are not longitudes and latitudes. Export it as WGS 84."
        )
    return features


def _joined(features: Sequence[_Feature], regions: Sequence[str]) -> list[str | None]:
    """Each feature's region, by the property that names most regions, and then by the others."""
    ways: list[Callable[[str], str | None]] = [str, lambda label: folded(label).lstrip("0")]
    ways += [country_code] * _are_countries(regions)
    tried = []
    for way in ways:
        known = {key: region for region in regions if (key := way(region))}
        for key in dict.fromkeys(key for each in features for key in each.labels):
            tried.append([known.get(way(each.labels.get(key, "")) or "") for each in features])
    names: list[str | None] = [None] * len(features)
    for found in sorted(tried, key=lambda found: -len(set(found) - {None})):
        taken = set(names)
        names = [
            name or (other if other not in taken else None) for name, other in zip(names, found, strict=True)
        ]
    return names


def _drawn(name: str, parts: np.ndarray, mainland: Any, width: float) -> dict[str, Any]:
    parts = shapely.get_parts(shapely.simplify(parts, width * _DETAIL, preserve_topology=False))
    parts = parts[
        (shapely.area(parts) > (3 * width * _DETAIL) ** 2) & (shapely.get_type_id(parts) == _POLYGON)
    ]
    digits = int(np.ceil(-np.log10(width * _DETAIL / 10)))
    # Plotly takes an anticlockwise ring for all of the globe outside it.
    parts = shapely.orient_polygons(shapely.transform(parts, lambda xy: xy.round(digits)), exterior_cw=True)
    drawn = {
        "type": "Feature",
        "id": name or " ",
        "geometry": json.loads(shapely.to_geojson(shapely.MultiPolygon(list(parts)))),
    }
    if mainland is not None:
        centre = shapely.get_coordinates(mainland.centroid)[0].round(digits).tolist()
        drawn["properties"] = {"centre": centre, "speck": bool(mainland.area < (width * _SPECK / 2) ** 2)}
    return drawn
