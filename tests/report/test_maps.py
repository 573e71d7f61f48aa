import json

import pandas as pd
import pytest
from support.pages import published, visit, write_explorer
from support.paths import CHECKOUT
from support.populations import sources, together

from popmomentum.errors import InputError
from popmomentum.report.explorer.countries import find_country_code
from popmomentum.report.explorer.shapes import build_map


def square(west, size=1, **properties):
    ring = [[west, 45], [west + size, 45], [west + size, 45 + size], [west, 45 + size], [west, 45]]
    return {
        "type": "Feature",
        "properties": properties,
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }


def map_of(folder, *features):
    (folder / "map.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return folder / "map.geojson"


def test_every_country_of_world_has_its_own_shape():
    names = pd.read_csv(CHECKOUT / "raw/world/population.csv.gz", usecols=["region"])["region"].unique()
    drawn = {each["id"]: each for each in build_map(list(names), None)["features"]}
    assert set(names) <= set(drawn)
    assert drawn["Japan"]["properties"]["centre"] == pytest.approx([138, 36], abs=2)


@pytest.mark.parametrize(
    ("code", "labels"),
    {
        "KOR": ["Korea, Republic of", "Korea (Republic of)", "South Korea", "410", "KR", "Corée du Sud"],
        "PRK": ["Dem. People's Republic of Korea"],
        "COD": ["Congo, Dem. Rep."],
        "COG": ["Congo"],
        "AUS": ["036", "36", "AU"],
        "FRA": ["FR", "FRA", "Frankreich"],
        "JPN": ["日本"],
        None: ["Ontario", "World", ""],
    }.items(),
)
def test_countries_are_known_by_their_names_and_codes(code, labels):
    assert {find_country_code(each) for each in labels} == {code}


@pytest.mark.parametrize(
    "regions", [["Georgia", "Alabama", "Florida"], ["CA", "GA", "NY", "TX", "AL"], ["1", "4", "8", "12"]]
)
def test_states_and_numbered_areas_are_not_taken_for_countries(regions):
    assert build_map(regions, None) is None


def test_a_user_s_map_is_joined_by_whichever_property_names_the_regions(page, tmp_path):
    results = published(tmp_path, together(*(sources(region=each) for each in ("Évreux", "Nord", "Sud"))))
    file = map_of(
        tmp_path, square(0, n=1, NOM="EVREUX"), square(1, n=2, NOM="Nord"), square(2, n=3, NOM="Mer")
    )
    visit(page, write_explorer(tmp_path, results, file), region="Nord")
    assert page.inner_text("#atlas .lacking") == "Not on the map: Sud."
    west, middle, east = (each.bounding_box() for each in page.locator("#atlas .choroplethlocation").all())
    assert page.locator("#atlas .chosen").bounding_box() == middle
    assert west["x"] + 50 < middle["x"] < east["x"] - 50


@pytest.mark.parametrize(
    ("features", "cause"),
    [
        (
            [square(0, name="Other")],
            'names a region of the dataset, such as "A". Its first feature has name: Other',
        ),
        ([square(400_000, name="A")], "WGS 84"),
        ([{"geometry": {"type": "Point", "coordinates": [0, 0]}}], "no polygons"),
        ([{"geometry": {"type": "Polygon", "coordinates": [[1]]}}], "not a GeoJSON"),
    ],
)
def test_a_map_that_cannot_be_used_is_refused_with_the_cause(tmp_path, features, cause):
    with pytest.raises(InputError, match=f"map.geojson: .*{cause}"):
        build_map(["A", "B"], map_of(tmp_path, *features))


def test_neighbours_across_the_antimeridian_are_drawn_side_by_side(page, tmp_path):
    results = published(tmp_path, together(*(sources(region=name) for name in ("East", "West"))))
    file = map_of(tmp_path, square(179, name="West"), square(-180, name="East"))
    visit(page, write_explorer(tmp_path, results, file), region="East")
    shapes = [shape.bounding_box() for shape in page.locator("#atlas .choroplethlocation").all()]
    west, east = sorted(shapes, key=lambda box: box["x"])
    assert page.locator("#atlas .chosen").bounding_box() == east
    assert west["width"] > 50
    assert east["x"] == pytest.approx(west["x"] + west["width"], abs=5)
