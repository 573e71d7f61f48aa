"""What the findings say of small invented tables."""

import numpy as np
import pandas as pd
import pytest

from popmomentum.catalog import TABLES
from popmomentum.config.load import parse_dataset
from popmomentum.report.findings import coverage, fertility, migration, replacement_migration
from popmomentum.report.results import Results

PLACE = {"region": "A", "year": 2020}


@pytest.fixture
def said(tmp_path):
    def say(topic, **tables):
        files = {f"tables/{name}": [tmp_path / f"{name}.parquet"] for name in tables}
        for name, rows in tables.items():
            rows.reindex(columns=[column.name for column in TABLES[name].columns]).to_parquet(
                *files[f"tables/{name}"]
            )
        return " ".join(
            f"{each.text} {each.basis}" for each in topic(Results({}, parse_dataset({}), files, {}))
        )

    return say


def replacement_tables(population, migrants, ages="source"):
    run = {"region": "A", "scenario": "current", "year": [2020, 2025, 2030]}
    return {
        "projection": pd.DataFrame(run | {"migration": "none", "base_year": 2020, "emptied": False}),
        "replacement_migration": pd.DataFrame(
            run
            | {"target": "total", "population": population, "net_migrants": migrants, "arrival_ages": ages}
        ),
    }


@pytest.mark.parametrize(
    ("population", "migrants", "words"),
    [
        ([100, 100, 100], [10, 30, 99], "about 20 to hold its size."),
        ([100, 120, 120], [0, 30, 99], "about 15 to hold its population at its peak."),
        ([100, 120, 130], [0, 0, 99], "no migrants to keep its population from falling."),
        ([100, 100, np.nan], [10, np.nan, np.nan], "From 2025 on, no possible number of migrants of these"),
        ([100, 100, 100], [10, 30, np.nan], "about 20 to hold its size."),
    ],
)
def test_replacement_migration_names_the_level_that_is_held(said, population, migrants, words):
    assert words in said(replacement_migration.describe_regions, **replacement_tables(population, migrants))


def test_derived_ages_are_not_called_those_of_arrivals(said):
    text = said(replacement_migration.describe_regions, **replacement_tables([9, 9, 9], [1, 1, 1], "derived"))
    assert "its counts imply" in text
    assert "arrivals" not in text


def accounts(flows, derived=False, **changes):
    spe = {
        "projected": False,
        "births_effect": -500.0,
        "migration_effect": 200.0,
        "replacement_in_migration": 300.0,
        "replacement_net_migration": 300.0,
        "arrivals": 120.0,
        "arrivals_basis": "net",
        "arrival_ages": "source",
        "remark": "",
    }
    tables = {"spe": pd.DataFrame([PLACE | spe | changes])}
    if flows:
        rows = pd.DataFrame(flows, columns=["scope", "direction"])
        tables["spe_flows"] = rows.assign(**PLACE, modelled=False, derived=derived)
        tables["spe_scopes"] = pd.DataFrame([PLACE | {"scope": "all", "net_migrants": 120.0}])
    return tables


@pytest.mark.parametrize(
    ("flows", "words"),
    [
        ([("internal", "in"), ("internal", "out")], "A year's internal migration raised"),
        ([("international", "in")], "A year's international arrivals raised"),
        ([("internal", "net"), ("international", "net")], "A year's migration raised"),
        ([("unspecified", "net")], "A year's migration raised"),
    ],
)
def test_only_the_known_flows_are_named(said, flows, words):
    assert words in said(migration.describe_regions, **accounts(flows))


def test_derived_migrants_are_called_a_mean(said):
    text = said(migration.describe_regions, **accounts([("unspecified", "net")], derived=True))
    assert "its counts imply a net gain of 120 a year, as a mean" in text


def test_the_remark_says_why_no_number_of_arrivals_is_given(said):
    tables = accounts([("internal", "net")], replacement_in_migration=np.nan, remark="None is enough.")
    assert "None is enough." in said(migration.describe_regions, **tables)


@pytest.mark.parametrize(
    ("effect", "words"), [(0.0, "no source of migration"), (np.nan, "no usable figures")]
)
def test_no_source_of_migration_is_told_from_unusable_figures(said, effect, words):
    assert words in said(migration.describe_regions, **accounts([], migration_effect=effect))


def test_coverage_does_not_speak_of_momentum_where_there_is_only_fertility(said):
    rows = pd.DataFrame({"region": ["A", "B"], "status": ["complete", "incomplete"], "aggregate": False})
    text = said(coverage.describe_dataset, coverage=rows, fertility=pd.DataFrame())
    assert "1 of the 2 region-years that were analysed have usable figures for fertility." in text


def test_of_many_fertility_scenarios_the_lowest_and_highest_are_given(said):
    paths = pd.DataFrame(PLACE | {"scenario": list("abcdefg"), "tfr": np.arange(1, 8) / 2})
    text = said(fertility.describe_regions, fertility_projection=paths)
    assert "0.50 in the scenario “a” and 3.50 in the scenario “g”, the lowest and the highest of 7" in text
