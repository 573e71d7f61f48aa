"""Downloads with harder layouts, unedited, against figures that they print themselves."""

import pytest
from support.files import read

from popmomentum.api.inmemory import analyze_dataset
from popmomentum.config.load import parse_dataset

CODES = {"sex": {0: "both", 1: "male", 2: "female"}, "age": {999: "total"}}
TURKEY = {"region": "Türkiye", "dash": "zero"}
WITTGENSTEIN = {"where": {"Education": "No Education"}}
# A file, its role and options, some of its rows, and their total as the file prints it.
TOTALS = [
    # Six more births are of undetermined sex.
    ("dane/Cuadro1-NACIMIENTOS-2014.xls", "fertility", {"region": "Colombia"}, "year == 2014", 669_137 - 6),
    ("destatis/12612-0002.csv", "births", {}, "region == 'Deutschland' and year == 2021", 795_492),
    ("estat/c03.csv", "population", {}, "code == '01' and year == 1920 and sex == 'male'", 1_244_322),
    ("gus/DBW_DB_2024-07-06_2307.csv", "fertility", {}, "year == 2013", 369_576),
    ("ibge/pe-proj.xlsx", "population", {}, "region == 'SE' and year == 2010", 2_108_297),
    ("statbel/naissances2023.xlsx", "births", {"sheet": "Tab 1", "region": "BE"}, "year == 2023", 110_198),
    ("statsnz/VSB355804_20240221_104322_48.csv", "births", {"region": "NZ"}, "year == 1962", 65_016),
    ("turkstat/births.xls", "fertility", TURKEY, "year == 2022", 1_039_712),
    (
        "uscensus/nc-est2019-agesex-res.csv",
        "population",
        {"region": "US", "labels": CODES},
        "year == 2010",
        309_321_666,
    ),
    # These print no total, so a cell stands for them.
    (
        "abs/aus_deaths_sex_age_2009_2020.csv",
        "mortality",
        {},
        "year == 2010 and sex == 'male' and age == 30",
        711,
    ),
    ("isq/naissances.xlsx", "births", {}, "region == 'Bas-Saint-Laurent' and year == 1986", 12.5 / 1000),
    (
        "ksh/stadat-nep0008-22.1.1.8-en.csv",
        "fertility",
        {"region": "HU"},
        "year == 2021 and age == 30",
        0.0967,
    ),
    (
        "statsnz/DPE403905_20240219_032202_8.csv",
        "population",
        {"region": "NZ"},
        "begins == 1992 and age == 0",
        60_450,
    ),
    (
        "un/WPP2017_FERT_F07_AGE_SPECIFIC_FERTILITY.csv",
        "fertility",
        {},
        "region == 'Burundi' and year == 1970 and age == 25",
        0.3402,
    ),
    (
        "wittgenstein/wcde_data.csv",
        "fertility",
        WITTGENSTEIN,
        "region == 'Brazil' and year == 2020 and age == 20",
        0.1155,
    ),
]


@pytest.mark.parametrize(
    ("file", "role", "options", "rows", "total"), TOTALS, ids=[case[0] for case in TOTALS]
)
def test_a_download_gives_its_printed_figure(shared_data, file, role, options, rows, total):
    found, _ = read(shared_data / "offices", None, role, file, **options)
    assert found.query(rows)["value"].sum() == pytest.approx(total, rel=1e-9)


def test_belgium_s_rates_add_up_to_the_tfr_that_stands_among_its_ages(shared_data):
    rows, _ = read(shared_data / "offices", None, "fertility", "statbel/naissances2023.xlsx", sheet="Tab 19")
    rates = rows.query("region == 'ROYAUME' and measure == 'asfr'")
    assert list(rates["age"]) == list(range(15, 50))
    assert rates["value"].sum() == pytest.approx(1.468661, abs=1e-6)


def test_quebec_s_years_are_read_though_the_last_are_flagged(shared_data):
    rows, _ = read(shared_data / "offices", None, "births", "isq/naissances.xlsx")
    assert sorted(set(rows["year"])) == list(range(1986, 2025))


def test_new_zealand_s_cohort_is_read_from_both_panels_with_a_warning(shared_data):
    file, options = "statsnz/cohorts_female.xlsx", {"region": "NZ", "sheet": "1876", "kind": "warning"}
    rows, warnings = read(shared_data / "offices", None, "mortality", file, **options)
    survivors = rows.query("measure == 'lx'").set_index("age")["value"]
    assert list(survivors[[0, 50, 51, 100]]) == [100_000, 64_156, 63_615, 236]
    assert "cohorts" in warnings


@pytest.mark.parametrize(
    ("file", "options", "rows", "e0"),
    [
        ("kosis/lt2012.xlsx", {"region": "Korea"}, "sex == 'male'", 77.95),
        ("un/WPP2015_MORT_F17_3_ABRIDGED_LIFE_TABLE_FEMALE.XLS", {}, "year == 1950", 43.6),
    ],
)
def test_a_life_table_gives_its_printed_life_expectancy(shared_data, file, options, rows, e0):
    tables = analyze_dataset(shared_data / "offices", parse_dataset({"mortality": {"path": file, **options}}))
    assert tables["life_tables"].query(f"age == 0 and {rows}")["ex"].item() == pytest.approx(e0, abs=0.02)
