"""The publishers' own files, unedited."""

import numpy as np
import pandas as pd
import pytest
from published.datasets import REAL, cell, example, real
from published.projection import trend_errors
from support.paths import CHECKOUT
from support.populations import noted
from write_validation import all_sections, validation_page

from popmomentum import InputError
from popmomentum.api.inmemory import analyze_dataset
from popmomentum.config.load import parse_dataset
from popmomentum.frames.observations import Trait


def tables_of(data, **settings):
    return analyze_dataset(data, parse_dataset(settings))


def complete(tables):
    return tables["coverage"].query("status == 'complete'")


@pytest.mark.exhaustive
def test_every_published_figure_reproduces_or_has_a_cause(shared_data):
    rows = [row for section in all_sections(shared_data) for row in section.rows]
    assert len(rows) > 2000
    assert [row for row in rows if not row.reproduces and not row.cause] == []


@pytest.mark.exhaustive
def test_the_validation_page_is_current(shared_data):
    assert (CHECKOUT / "docs" / "validation.md").read_text(encoding="utf-8") == validation_page(shared_data)


@pytest.mark.exhaustive
def test_the_trend_of_twenty_years_foretells_life_expectancy_in_sweden_s_counties(shared_data):
    errors = trend_errors(shared_data)
    assert len(errors) == 21
    assert (errors.mean() < [0.5, 1]).all() and (errors.max() < 2).all()


def test_the_corrupt_cell_of_quebec_stops_the_run(shared_data):
    with pytest.raises(InputError, match=r'13100418.csv, line 165: "7 7.9"'):
        tables_of(shared_data, fertility="statcan/13100418.csv")


def test_overlapping_groups_add_up_to_the_published_total_once(shared_data):
    persons = real(shared_data, "provinces")["population"].query("region == 'Canada' and year == 2001")
    published = pd.read_csv(shared_data / "statcan/canada/population.csv").query("REF_DATE == 2001")
    assert persons["population"].sum() == pytest.approx(
        published.loc[published["Age group"] == "All ages", "VALUE"].sum(), rel=1e-4
    )


def test_canada_runs_from_1921_and_averages_counts_on_one_territory(shared_data):
    tables = example(shared_data, "two-centuries", "canada")
    assert set(range(1921, 2009)) <= set(complete(tables)["year"])
    counts = pd.read_csv(
        shared_data / "hmd/canada/Population.txt", sep=r"\s+", skiprows=2, dtype={"Year": str}
    )
    totals = counts.groupby("Year")[["Female", "Male"]].sum().sum(axis=1)
    for year, ends in ((1948, ["1948", "1949-"]), (1949, ["1949+", "1950"])):
        assert cell(tables["spe"], "population", year=year) == pytest.approx(totals[ends].mean())


@pytest.mark.exhaustive
def test_sweden_runs_from_1751_on_total_births(shared_data):
    tables = example(shared_data, "transition", "sweden")
    assert list(complete(tables)["year"]) == list(range(1751, 2020))
    births = pd.read_csv(shared_data / "hmd/Births.txt", sep=r"\s+", skiprows=2, na_values=".")
    given = cell(births, "Total", PopName="SWE", Year=1751)
    assert cell(tables["spe"], "births", year=1751) == pytest.approx(given)


@pytest.mark.exhaustive
def test_life_expectancy_agrees_with_the_un_s_own(shared_data):
    ours = (
        real(shared_data, "wpp2019")["intrinsic_rates"].query("year == 2015").set_index("region")["e0_female"]
    )
    theirs = pd.read_csv(shared_data / "wpp2019/e0F.txt", sep="\t").groupby("name")["2015-2020"].first()
    errors = (ours - theirs).dropna().abs()
    assert len(errors) > 240
    # The rates of Reunion alone are far from the e0 published beside them.
    assert errors.drop("Reunion").max() < 0.11


@pytest.mark.exhaustive
def test_the_life_table_workbook_gives_its_published_life_expectancy(shared_data):
    table = tables_of(shared_data, mortality="statcan/2016-2018_Tbl-eng.xlsx")["life_tables"]
    assert table["region"].nunique() == 13
    assert cell(table, "ex", region="Nunavut", year=2017, sex="female", age=0) == pytest.approx(73.3, abs=0.5)
    assert cell(table, "ex", region="Canada", year=2017, sex="male", age=0) == pytest.approx(79.9, abs=0.1)


@pytest.mark.exhaustive
def test_deaths_by_age_on_1_july_agree_with_rates_by_age_at_death(shared_data):
    from_rates = real(shared_data, "canada")["intrinsic_rates"].set_index("year")["e0_female"]
    given = {
        **REAL["canada"],
        "mortality": "statcan/canada/deaths.csv",
        "migration": [],
        "years": {"to": 2018},
    }
    from_deaths = tables_of(shared_data, **given)["intrinsic_rates"].set_index("year")["e0_female"]
    assert abs((from_deaths - from_rates).mean()) < 0.15


def test_official_estimates_that_are_adjusted_again_get_a_warning(shared_data):
    given = {**REAL["census"], "population": "statcan/canada/population.csv"}
    assert noted(tables_of(shared_data, **given), "adjusted twice", "warning")


@pytest.mark.exhaustive
def test_the_three_territories_combine(shared_data):
    members = ["Yukon", "Northwest Territories", "Nunavut"]
    given = {
        **REAL["provinces"],
        "years": [2001],
        "regions": ["North"],
        "combine_regions": {"North": members},
    }
    apart = real(shared_data, "provinces")["spe"].query("year == 2001 and region in @members")
    together = tables_of(shared_data, **given)["spe"]
    for name in ("population", "births"):
        assert cell(together, name) == pytest.approx(apart[name].sum())


def test_canada_has_full_accounts_from_2001_to_2023(shared_data):
    tables = real(shared_data, "canada")
    assert set(range(2001, 2024)) <= set(tables["spe"].dropna(subset="total_effect")["year"])


def test_the_immigrants_of_2001_are_worth_1_48_each_at_their_ages_on_1_july(shared_data, monkeypatch):
    monkeypatch.setattr("popmomentum.stages.migration.flow_ages._OLDER_BY", {Trait.AGE_AT_START: 0})
    flow = tables_of(shared_data, **REAL["canada"], years=[2001])["spe_flows"].query("flow == 'immigrants'")
    assert cell(flow, "effect") / cell(flow, "migrants") == pytest.approx(1.48, abs=0.005)


def test_the_provinces_have_full_accounts_in_2021(shared_data):
    tables = real(shared_data, "provinces")
    scopes = tables["spe_scopes"].query("year == 2021 and scope == 'internal'")
    assert len(scopes) == 12
    assert (scopes[["arrivals", "departures"]] > 0).all(axis=None)
    assert cell(tables["migration_balance"], "gains", year=2021) == cell(
        tables["migration_balance"], "losses", year=2021
    )
    assert noted(tables, "counted twice", "warning")


def test_nunavut_s_intervals_are_far_wider_than_ontario_s(shared_data):
    intervals = real(shared_data, "provinces")["intervals"]
    errors = [
        cell(intervals, "standard_error", region=name, year=2021, measure="tfr")
        for name in ("Nunavut", "Ontario")
    ]
    assert errors[0] > 15 * errors[1]


def test_eurostat_s_rates_add_up_to_its_own_totals(shared_data):
    table = pd.read_csv(shared_data / "eurostat/estat_demo_frate.tsv", sep="\t", index_col=0)
    totals = (
        table.filter(like="TOTAL,", axis=0).rename(index=lambda key: key.split(",")[-1], columns=int).stack()
    )
    totals = pd.to_numeric(totals.str.split().str[0], errors="coerce")
    ours = tables_of(shared_data, fertility="eurostat")["fertility_moments"].set_index(["region", "year"])[
        "tfr"
    ]
    assert ours.index.get_level_values(0).nunique() == 57
    # In some early years, such as Czechia's, the file's own ages do not add up to its total.
    assert np.nanquantile((ours - totals.reindex(ours.index)).abs(), 0.95) < 0.002
