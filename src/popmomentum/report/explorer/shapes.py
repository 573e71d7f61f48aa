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
from shapely.affinity import translate

from popmomentum.errors import InputError
from popmomentum.report.explorer.countries import find_country_code, normalise_label, read_country_outlines

_DETAIL = 1 / 2000  # of the map's width: half a pixel or less
_SPECK = 1 / 150  # of the map's width: a smaller region also gets a dot
_WORLD_WIDTH = 250  # degrees: a wider map is framed as the whole world
_WORLD_FRAME = {
    "projection": {"type": "natural earth"},
    "lataxis": {"range": [-57, 84]},
    "lonaxis": {"range": [-180, 180]},
}
_FITTED_FRAME = {"fitbounds": "locations", "projection": {"type": "mercator"}}
_LARGEST_BOUNDS = (360, 90.01, 360, 90.01)  # degrees from 0: west, south, east and north
_GEOJSON_ERRORS = (ValueError, KeyError, TypeError, AttributeError, IndexError, shapely.errors.ShapelyError)


@dataclass(frozen=True)
class _Feature:
    """An area of a map, with the names and codes that may tell which region it is."""

    labels: dict[str, str]  # by property
    outline: shapely.Geometry


def build_map(regions: Sequence[str], file: Path | None) -> dict[str, Any] | None:
    """Return the map as GeoJSON, or None if there is no file and the regions are not countries."""
    if file is not None:
        features = _read_features(file)
    elif _is_list_of_countries(regions):
        features = [_Feature({"code": code}, outline) for code, outline in read_country_outlines().items()]
    else:
        return None
    names = _match_regions(features, regions)
    if not any(names):
        raise InputError(_explain_no_match(file, features[0], regions))
    polygons = _join_across_antimeridian(_group_polygons(features, names))
    mainlands = _find_mainlands(polygons)
    west, south, east, north = shapely.total_bounds(list(mainlands.values()))
    width = max(east - west, north - south)
    return {
        "credit": "" if file else "Borders from Natural Earth, which imply no view on any dispute.",
        "frame": _WORLD_FRAME if width > _WORLD_WIDTH else _FITTED_FRAME,
        "type": "FeatureCollection",
        "features": [
            _build_feature(name, parts, mainlands.get(name), width) for name, parts in polygons.items()
        ],
    }


def _is_list_of_countries(regions: Sequence[str]) -> bool:
    """Return whether most regions are countries.

    The short codes of states and cantons are often those of countries too, so more of them must match.
    """
    if len(regions) < 2:
        return False
    are_short_codes = median(2 if region.isdigit() else len(region) for region in regions) <= 2
    share_needed = 0.8 if are_short_codes else 0.5
    return bool(np.mean([find_country_code(region) is not None for region in regions]) > share_needed)


def _read_features(file: Path) -> list[_Feature]:
    """Return the areas of a user's map, which must be GeoJSON in longitude and latitude."""
    try:
        features = _parse_features(json.loads(file.read_bytes()))
    except OSError as error:
        raise InputError(f"{file}: the map cannot be read ({error.strerror}).") from None
    except _GEOJSON_ERRORS as error:
        raise InputError(f"{file}: the map is not a GeoJSON FeatureCollection ({error!r}).") from None
    features = [feature for feature in features if not feature.outline.is_empty]
    if not features:
        raise InputError(f"{file}: the map has no polygons.")
    bounds = shapely.total_bounds([feature.outline for feature in features])
    if (np.abs(bounds) > _LARGEST_BOUNDS).any():
        raise InputError(
            f"{file}: the map's coordinates are not longitudes and latitudes. Export it as WGS 84."
        )
    return features


def _parse_features(collection: Any) -> list[_Feature]:
    """Return the features that are areas, and skip points and lines."""
    features = []
    for feature in collection["features"]:
        geometry = feature["geometry"]
        if geometry and geometry["type"] in ("Polygon", "MultiPolygon"):
            properties = {"id": feature.get("id"), **(feature.get("properties") or {})}
            labels = {str(key): str(label) for key, label in properties.items() if label is not None}
            features.append(_Feature(labels, shapely.force_2d(shapely.geometry.shape(geometry))))
    return features


def _match_regions(features: Sequence[_Feature], regions: Sequence[str]) -> list[str | None]:
    """Return each feature's region, by the property that names most regions, and then by the others."""
    attempts = _match_by_each_property(features, regions)
    attempts.sort(key=lambda matches: -len(set(matches) - {None}))
    names: list[str | None] = [None] * len(features)
    for matches in attempts:
        already_matched = set(names)
        for position, region in enumerate(matches):
            if not names[position] and region not in already_matched:
                names[position] = region
    return names


def _match_by_each_property(features: Sequence[_Feature], regions: Sequence[str]) -> list[list[str | None]]:
    """Return each feature's region or None, once for each property and each way of comparing labels."""
    normalisers: list[Callable[[str], str | None]] = [str, normalise_label]
    if _is_list_of_countries(regions):
        normalisers.append(find_country_code)
    properties = dict.fromkeys(key for feature in features for key in feature.labels)
    attempts = []
    for normalise in normalisers:
        regions_by_label = {normalise(region): region for region in regions}
        for key in properties:
            labels = [normalise(feature.labels.get(key, "")) for feature in features]
            attempts.append([regions_by_label.get(label) if label else None for label in labels])
    return attempts


def _explain_no_match(file: Path | None, first_feature: _Feature, regions: Sequence[str]) -> str:
    properties = "; ".join(f"{key}: {label}" for key, label in list(first_feature.labels.items())[:6])
    return (
        f"{file}: no property of its features names a region of the dataset, such as "
        f'"{next(iter(regions), "")}". Its first feature has {properties or "no properties"}.'
    )


def _group_polygons(features: Sequence[_Feature], names: Sequence[str | None]) -> dict[str, np.ndarray]:
    """Return each region's polygons. Those of no region are together under an empty name."""
    polygons: dict[str, list[shapely.Geometry]] = defaultdict(list)
    for name, feature in zip(names, features, strict=True):
        polygons[name or ""] += list(shapely.get_parts(feature.outline))
    return {name: np.array(parts) for name, parts in polygons.items()}


def _find_mainlands(polygons: dict[str, np.ndarray]) -> dict[str, shapely.Geometry]:
    """Return each region's largest polygon. These frame the map, so that distant islands do not widen it."""
    return {name: parts[shapely.area(parts).argmax()] for name, parts in polygons.items() if name}


def _join_across_antimeridian(polygons: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """Return the polygons with longitudes that run on past 180°, if the regions are within a hemisphere.

    Each polygon moves by a whole turn, or none, to be nearest the middle of the regions' mainlands.
    """
    longitudes = np.sort(_find_middle_longitudes(list(_find_mainlands(polygons).values())) % 360)
    gaps = np.diff(longitudes, append=longitudes[0] + 360)
    span = 360 - gaps.max()
    if span >= 180:
        return polygons
    middle = (longitudes[gaps.argmax()] - span / 2 + 180) % 360 - 180
    joined = {}
    for name, parts in polygons.items():
        turns = np.round((middle - _find_middle_longitudes(parts)) / 360)
        joined[name] = parts.copy()
        for position in np.flatnonzero(turns):
            joined[name][position] = translate(parts[position], xoff=360 * turns[position])
    return joined


def _find_middle_longitudes(polygons: Any) -> np.ndarray:
    west, _, east, _ = shapely.bounds(polygons).T
    return np.nan_to_num((west + east) / 2)


def _build_feature(name: str, parts: np.ndarray, mainland: Any, map_width: float) -> dict[str, Any]:
    """Return a region as a GeoJSON feature, with no more detail than the map can show."""
    parts = shapely.get_parts(shapely.simplify(parts, map_width * _DETAIL, preserve_topology=False))
    is_visible = shapely.area(parts) > (3 * map_width * _DETAIL) ** 2
    is_polygon = shapely.get_type_id(parts) == shapely.GeometryType.POLYGON
    digits = int(np.ceil(-np.log10(map_width * _DETAIL / 10)))
    parts = shapely.transform(parts[is_visible & is_polygon], lambda xy: xy.round(digits))
    # Plotly takes an anticlockwise ring for all of the globe outside it.
    parts = shapely.orient_polygons(parts, exterior_cw=True)
    feature = {
        "type": "Feature",
        "id": name or " ",
        "geometry": json.loads(shapely.to_geojson(shapely.MultiPolygon(list(parts)))),
    }
    if mainland is not None:
        centre = shapely.get_coordinates(mainland.centroid)[0].round(digits).tolist()
        is_speck = bool(mainland.area < (map_width * _SPECK / 2) ** 2)
        feature["properties"] = {"centre": centre, "speck": is_speck}
    return feature
