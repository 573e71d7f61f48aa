"""Other offices' downloads, unedited, against figures that they print themselves."""

import pandas as pd
import pytest
from support.files import read

from popmomentum.api.inmemory import analyze_dataset
from popmomentum.config.load import parse_dataset

SEX_CODES = {"sex": {0: "both", 1: "male", 2: "female", 3: "both"}, "age": {999: "total"}}
WOMEN = {"year": 1965, "sex": "female"}
# A file, its role and options, some of its rows, and their total as the file prints it.
TOTALS = [
    ("abs/AUS_state_pop.csv", "population", {}, "region == 'New South Wales' and age == 85", 172_426),
    ("cdc/natality.csv", "fertility", {"region": "US"}, "year == 2010", 3_999_386),
    ("eurostat/demo_pjan_1_Data.csv", "population", {}, "sex == 'male'", 217_069_355),
    (
        "ibge/GO-projecoesIBGE.xlsx",
        "population",
        {"region": "GO"},
        "sex == 'male' and year == 2014",
        3_237_569,
    ),
    ("ine/example.px", "population", {"year": 2005}, "year == 2005", 95_258),
    ("isq/QC-age-sexe.xlsx", "population", {"region": "QC", "labels": SEX_CODES}, "year == 1971", 6_137_305),
    ("jsonstat/canada.json", "population", {}, "sex == 'female'", pytest.approx(17_571_300, abs=300)),
    ("ons/mye22final.xlsx", "population", {"sheet": "MYE2 - Females"}, "code == 'K02000001'", 34_491_501),
    ("un/UNdata_Export.csv", "population", {}, "year == 2018", 51_606_633),
    (
        "uscensus/sc-est2024-agesex-civ.csv",
        "population",
        {"labels": SEX_CODES},
        "region == 'Wyoming' and sex == 'female' and year == 2024",
        286_591,
    ),
    # These print no total, so a cell or two stand for them.
    (
        "abs/AUS_state_fertility.csv",
        "fertility",
        {},
        "region == 'Victoria' and age == 15 and value > 1",
        1165,
    ),
    (
        "cdc/us_annual_deaths.txt",
        "mortality",
        {"region": "US"},
        "year == 2015 and age == 0 and sex == 'female'",
        10_447 + 1_942_904,
    ),
    (
        "destatis/12411-0013.csv",
        "population",
        {},
        "region == 'Bayern' and begins == 2016 and age == 90",
        107_376,
    ),
    (
        "dst/BEFOLK2.csv",
        "population",
        {"region": "DK"},
        "sex == 'female' and begins == 2013 and age == 15",
        174_407,
    ),
    (
        "eurostat/demo_pjan.xlsx",
        "population",
        {},
        "region == 'Belgium' and year == 2012 and age == 100",
        1576,
    ),
    (
        "eurostat/demo_pjan_custom.xlsx",
        "population",
        {},
        "sex == 'female' and year == 2014 and age == 44",
        77_438,
    ),
    (
        "ine/piramide_2021_urbano_rural.csv",
        "population",
        {"region": "ES", "year": 2021, "where": {"Tipo": "nacional"}},
        "sex == 'male' and age == 0",
        165_066,
    ),
    (
        "oecd/DF_POP_HIST.xlsx",
        "population",
        {},
        "region == 'Belgium' and year == 2013 and age == 15",
        308_057,
    ),
    ("r/goodman.rda", "mortality", WOMEN, "region == 'mad' and age == 1", 15_502),
    (
        "scb/0000053A_20210304-131137.csv",
        "population",
        {"region": "SE"},
        "year == 1860 and age == 0",
        60_589 + 58_837,
    ),
    ("scb/BE0101D9_20210304-130831.csv", "mortality", {}, "year == 1968 and age == 100", 18 + 61),
    ("scb/BE0101E2_20260309-172943.csv", "fertility", {}, "year == 1968 and age == 0 and width == 15", 4 + 1),
    ("statcan/1710015101-eng.csv", "mortality", {}, "region == 'Newfoundland and Labrador'", 3370 + 2977),
    (
        "statfin/001_11rc.csv",
        "population",
        {"region": "FI"},
        "sex == 'female' and begins == 2013 and age == 15",
        157_292,
    ),
]


@pytest.mark.parametrize(
    ("file", "role", "options", "rows", "total"), TOTALS, ids=[each[0] for each in TOTALS]
)
def test_a_download_gives_its_printed_figure(shared_data, file, role, options, rows, total):
    if file.endswith(".rda"):
        pytest.importorskip("rdata")
    found, notes = read(shared_data / "offices", None, role, file, **options)
    assert found.query(rows)["value"].sum() == total
    assert "do not add up" not in notes


def test_sweden_summed_over_marital_status_is_its_population_table(shared_data):
    folder, key = shared_data / "offices/scb", ["year", "sex", "age"]
    parts, _ = read(folder, None, name="BE0101N1_20240223-185516.csv", sum_over=["marital status"])
    whole, _ = read(folder, None, name="0000053A_20210304-131137.csv", region="Sweden")
    both = parts.query("age < 100").merge(whole, on=key)
    assert len(both) == 21 * 2 * 100
    assert (both["value_x"] == both["value_y"]).all()


@pytest.mark.parametrize(
    ("file", "options", "rows", "e0"),
    [
        ("destatis/tafel-18-20.xlsx", {}, "region == 'Westdeutschland' and sex == 'male'", 78.904),
        (
            "insee/TF00-02_D.xls",
            {"region": "France", "year": 2001, "sex": "female"},
            "year == 2001",
            82.488 + 0.5,
        ),
        ("ons/nationallifetables3yearuk.xlsx", {"sheet": "2017-2019"}, "sex == 'female'", 83.06),
        ("../hmd-australia/fltper_5x5.txt", {}, "year == 2015", 84.8),
    ],
)
def test_a_life_table_gives_its_printed_life_expectancy(shared_data, file, options, rows, e0):
    """The French table prints whole years of life, half a year less."""
    tables = analyze_dataset(shared_data / "offices", parse_dataset({"mortality": {"path": file, **options}}))
    assert tables["life_tables"].query(f"age == 0 and {rows}")["ex"].item() == pytest.approx(e0, abs=0.05)


def test_australia_s_two_year_period_gives_the_hmd_s_life_expectancy(shared_data):
    given = {"mortality": ["Deaths_5x5.txt", "Exposures_5x5.txt"], "years": [2015]}
    counted = analyze_dataset(shared_data / "hmd-australia", parse_dataset(given))["life_tables"]
    assert counted.query("age == 0 and sex == 'female'")["ex"].item() == pytest.approx(84.8, abs=0.1)
    deaths, _ = read(shared_data / "hmd-australia", None, "mortality", "Deaths_5x10.txt")
    yearly, _ = read(shared_data / "hmd-australia", None, "mortality", "Deaths_5x1.txt")
    assert deaths.query("year == 1921")["value"].sum() == pytest.approx(
        yearly.query("year < 1930")["value"].sum() / 9
    )


def test_togo_s_person_years_are_read_by_year_and_sex(shared_data):
    printed = pd.read_csv(shared_data / "offices/who/data_togo.csv", header=[0, 1])
    rows, _ = read(shared_data / "offices", None, "mortality", "who/data_togo.csv", region="Togo")
    assert list(rows.query("year == 2010 and sex == 'male'")["value"]) == pytest.approx(
        list(printed["2010", "Male"])
    )


def test_the_2024_package_names_its_own_groups(shared_data):
    rows, _ = read(shared_data / "wpp2024", None, "fertility", "tfr.txt")
    tfr = rows.query("year == 2020").set_index("region")["value"]
    assert tfr["Sub-Saharan Africa"] > 4 > 2 > tfr.filter(like="Australia/New Zealand").max()


def test_canada_s_matrix_has_its_origins_across(shared_data):
    moves, _ = read(shared_data, None, "migration", "flows/canada/1710002201-eng.csv")
    cell = moves.query("region == 'Quebec' and partner == 'Ontario' and year == 2013 and direction == 'out'")
    assert cell["value"].item() == 17_488
    assert moves["region"].nunique() == 13
