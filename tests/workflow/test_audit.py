import hashlib
import json

import pandas as pd
import pyarrow.parquet as pq
import pytest
from prov.model import ProvDocument, ProvEntity
from support.projects import contents, popmomentum, table


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def test_the_manifest_accounts_for_every_file_down_to_the_sources(built):
    folder = built / "results" / "areas"
    manifest = json.loads((folder / "manifest.json").read_text())
    assert manifest["format_version"] == 1
    files = {
        name: digest for each in manifest["artefacts"].values() for name, digest in each["files"].items()
    }
    assert files == {
        name: sha256(folder / name) for name in contents(folder).keys() - {"manifest.json", "provenance.json"}
    }
    spe = manifest["artefacts"]["tables/spe"]
    assert spe["sources"] == {name: sha256(built / name) for name in manifest["sources"]}
    assert spe["inputs"]["tables/momentum.parquet"] == files["tables/momentum.parquet"]
    assert spe["validation"]["passed"]
    assert spe["packages"]["pandas"] == pd.__version__

    entities = ProvDocument.deserialize(str(folder / "provenance.json")).get_records(ProvEntity)
    digests = {digest for entity in entities for digest in entity.get_attribute("pm:sha256")}
    assert digests == {*files.values(), *spe["sources"].values()}


def test_a_parquet_file_carries_its_units_and_sources(built):
    schema = pq.read_schema(built / "results/areas/tables/life_tables.parquet")
    about = json.loads(schema.metadata[b"popmomentum"])
    assert about["units"]["ex"] == "years"
    assert about["sources"]["raw/mortality.csv"] == sha256(built / "raw/mortality.csv")
    assert "raw/fertility.csv" not in about["sources"]


def test_explain_leads_from_a_value_to_the_lines_that_it_came_from(built):
    words = ("explain", "-C", built, "areas", "spe", "--region", "=1+1", "--year", 2005)
    found = json.loads(popmomentum(*words, "--json"))
    published = table(built, "spe").set_index(["region", "year"]).loc["=1+1", 2005]
    assert found["values"][0]["spe"] == published["spe"]
    assert {"momentum", "life_tables", "population"} <= found["intermediate"].keys()
    assert {role: len(cells) for role, cells in found["sources"].items()} == {
        "population": 42,
        "mortality": 42,
        "fertility": 7,
    }
    for cell in (cell for cells in found["sources"].values() for cell in cells):
        line = (built / cell["file"]).read_text().splitlines()[cell["line"] - 1].split(",")
        assert line[:2] == ["=1+1", "2005"]
        assert float(line[cell["column"] - 1]) == pytest.approx(cell["value"], rel=1e-15)
    assert "raw/fertility.csv, lines 23-29" in popmomentum(*words)
    assert "run from 2000 to 2005" in popmomentum(*words[:-1], 1990, status=1)


def test_verify_names_what_was_edited_or_is_missing_and_a_run_restores_it(built, project):
    folder = project / "results" / "areas"
    with (folder / "tables" / "spe.csv").open("a") as file:
        file.write("1\n")
    (folder / "report.html").unlink()
    manifest = project / "results" / "births" / "manifest.json"
    manifest.write_text(manifest.read_text().replace('"passed": true', '"passed": false', 1))
    said = popmomentum("verify", "-C", project, status=1).splitlines()
    assert {line.partition(". ")[0] for line in said[:-1]} == {
        "results/areas/tables/spe.csv: edited",
        "results/areas/report.html: missing",
        "results/births/manifest.json: edited or damaged",
    }
    popmomentum("run", "-C", project)
    assert contents(project / "results") == contents(built / "results")


def test_explain_leads_from_a_sum_of_regions_and_years_to_all_of_their_lines(tmp_path):
    ages = {"sex": "female", "age": [f"{age}-{age + 4}" for age in range(0, 50, 5)] + ["50+"]}
    rows = pd.concat(
        pd.DataFrame({"region": region, "year": year, **ages})
        for region in "ABC"
        for year in range(2000, 2005)
    )
    rows.assign(population=1000).to_csv(tmp_path / "women.csv", index=False)
    mothers = rows.iloc[rows.index.isin(range(3, 10))].drop(columns="sex")
    mothers.assign(births=[10, 60, 90, 70, 30, 5, 1] * 15).to_csv(tmp_path / "births.csv", index=False)
    (tmp_path / "config.yaml").write_text(
        "datasets: {d: {population: women.csv, fertility: births.csv, pool_years: 3, "
        "aggregate_regions: {AB: [A, B]}, shards: 4}}"
    )
    popmomentum("run", "-C", tmp_path, "fertility")
    words = ("d", "fertility", "--region", "AB", "--year", 2002, "--json")
    for role, cells in json.loads(popmomentum("explain", "-C", tmp_path, *words))["sources"].items():
        found = {(cell["region"], cell["year"]) for cell in cells}
        assert {(region, year) for region in "AB" for year in (2001, 2002, 2003)} <= found, role
        assert not any(region == "C" or year == 2000 for region, year in found), role


def test_a_mistyped_scenario_is_named(built):
    where = ("areas", "projection", "--region", "$x$", "--year", 2005)
    assert 'Did you mean "current"' in popmomentum(
        "explain", "-C", built, *where, "--scenario", "curent", status=1
    )
