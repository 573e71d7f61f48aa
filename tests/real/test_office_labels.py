"""Offices' downloads whose labels or titles are hard to read, against figures that they print themselves."""

import pytest
from support.files import read


def read_office(shared_data, pattern, role, **options):
    (path,) = (shared_data / "offices").glob(pattern)
    return read(path.parent, None, role, path.name, **options)[0]


def test_hungarian_rates_per_one_thousand_women_give_the_published_tfr(shared_data):
    rows = read_office(shared_data, "ksh/*.csv", "fertility", region="Hungary").query("year == 2021")
    assert (rows["value"] * rows["width"]).sum() == pytest.approx(1.59, abs=0.005)


def test_japanese_ages_and_sexes_give_the_printed_total(shared_data):
    rows = read_office(shared_data, "estat/c03.csv", "population")
    assert rows.query("region == '北海道' and year == 1920 and sex == 'female'")["value"].sum() == 1_114_861


def test_polish_headings_give_the_printed_births(shared_data):
    rows = read_office(shared_data, "gus/*.csv", "fertility")
    assert rows.query("year == 2013")["value"].sum() == 369_576


def test_years_with_a_flag_are_read(shared_data):
    rows = read_office(shared_data, "isq/naissances.xlsx", "births")
    assert set(rows["year"]) == set(range(1986, 2025))


def test_counts_that_are_annual_to_december_are_those_of_the_year_s_end(shared_data):
    rows = read_office(shared_data, "statsnz/DPE*.csv", "population", region="NZ")
    assert rows.query("age == 0 and begins == 1992")["value"].tolist() == [60_450]
