import hashlib

import pytest
import yaml
from published.datasets import default
from support.paths import CHECKOUT
from support.populations import noted, value


@pytest.fixture(scope="module")
def world():
    return default("world")


@pytest.mark.parametrize(
    "folder", sorted(path.name for path in (CHECKOUT / "raw").iterdir() if path.is_dir())
)
def test_every_default_source_has_a_record_with_its_checksum(folder):
    folder = CHECKOUT / "raw" / folder
    records = yaml.safe_load((folder / "SOURCE.yaml").read_text(encoding="utf-8"))
    assert all(record["publisher"] and record["licence"] and record["citation"] for record in records)
    files = [path for path in folder.iterdir() if path.name != "SOURCE.yaml"]
    actual = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
    assert {name: digest for record in records for name, digest in record["files"].items()} == actual


def test_world_is_complete_for_187_countries_and_projected_after_2020(world):
    coverage = world["coverage"]
    countries = coverage[~coverage["aggregate"]]
    assert (countries["region"].nunique(), len(countries)) == (187, 2992)
    assert coverage.loc[coverage["aggregate"], "region"].tolist() == ["World"] * 16
    assert set(coverage["status"]) == {"complete"}
    assert world["spe"]["projected"].equals(world["spe"]["year"] > 2020)


def test_canada_2000_has_an_nrr_of_0_72_and_momentum_of_1_06(world):
    keys = {"region": "Canada", "year": 2000}
    assert value(world["intrinsic_rates"], "nrr", **keys) == pytest.approx(0.72, abs=0.005)
    assert value(world["momentum"], "total", sex="both", **keys) == pytest.approx(1.06, abs=0.005)


def test_the_world_s_derived_migrants_cancel_to_half_a_million_a_year_before_2020(world):
    net = world["spe_scopes"].query("region == 'World' and scope == 'all' and year < 2020")["net_migrants"]
    assert len(net) == 7
    assert net.abs().max() < 500_000


def test_qatar_s_sex_ratio_is_flagged(world):
    assert noted({"notes": world["notes"].query("region == 'Qatar'")}, "men per woman", "warning")


def test_adjusting_the_example_census_restores_the_figures_it_was_made_from(world):
    example = default("example")
    for name in ("tfr", "nrr", "e0_female"):
        original = value(world["intrinsic_rates"], name, region="Canada", year=1990)
        assert value(example["intrinsic_rates"], name) == pytest.approx(original, rel=1e-4)
    # Its mothers are undercounted by 3.4% to 7.4%.
    assert 0.034 < value(example["undercoverage_effect"], "relative_difference", measure="tfr") < 0.08
