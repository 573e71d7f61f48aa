"""Labels in the light of those beside them, and the units and dates of titles."""

import openpyxl
import pytest
from support.files import read, values

from popmomentum import InputError

COUNTS = "Region,Year,Sex,Age,Value\nA,2015,female,0-49,7000\nA,2015,female,50+,3000\n"
RISKS = "Region,Year,Sex,Age,qx\nA,2015,female,0,0.03\nA,2015,female,1,0.002\n"
BIRTHS = "Region,Year,Births\nA,2015,700\nA,2016,710\n"


def titled(title, table):
    return f'"{title}"\n\n{table}'


@pytest.mark.parametrize("headings", ["m0-49,m50+,n0-49,n50+", "h0-49,h50+,m0-49,m50+"])
def test_initials_of_the_sexes_are_read_as_a_pair(tmp_path, headings):
    rows, notes = read(tmp_path, f"region,year,{headings}\nA,2015,1,2,3,4\n")
    assert values(rows, "sex", "age") == {
        ("male", 0): 1,
        ("male", 50): 2,
        ("female", 0): 3,
        ("female", 50): 4,
    }
    assert "are taken as male and female" in notes


def test_unknown_halves_of_both_sexes_are_translations(tmp_path):
    table = "region,year,age,sex,value\nA,2015,0+,Dynion / Males,4\nA,2015,0+,Menywod / Females,5\n"
    rows, notes = read(tmp_path, table)
    assert values(rows, "sex") == {"male": 4, "female": 5}
    assert '"Dynion / Males" is taken as "Males"' in notes


def test_same_half_beside_both_sexes_is_no_translation(tmp_path):
    table = "region,year,age,sex,value\nA,2015,0+,Males - wed,4\nA,2015,0+,Females - wed,5\n"
    with pytest.raises(InputError, match="is not a sex"):
        read(tmp_path, table)


def test_total_in_an_unknown_language_is_all_ages(tmp_path):
    rows, _ = read(tmp_path, COUNTS + "A,2015,female,Cyfanswm / Total,10000\n")
    assert values(rows, "age") == {0: 7000, 50: 3000}


def test_codes_are_taken_off_labels(tmp_path):
    table = "GEO: Region,SEX: Sex,AGE: Age,Year,Value\nN1: North,2: Women,Z: 0+,2015,9\n"
    rows, _ = read(tmp_path, table)
    assert values(rows, "region", "code", "sex", "age") == {("North", "N1", "female", 0): 9}


def test_dot_is_no_region(tmp_path):
    with pytest.raises(InputError, match="is not the name of a region"):
        read(tmp_path, COUNTS + ".,2015,female,0+,5\n")


def test_korean_life_table_is_read(tmp_path):
    table = "지역,시점,연령별,사망확률(여자),기대여명(여자)\n남구,2015,0세,0.003,85\n남구,2015,1세이상,1,84\n"
    rows, _ = read(tmp_path, table, "mortality")
    assert values(rows, "region", "sex", "measure", "age") == {
        ("남구", "female", "qx", 0): 0.003,
        ("남구", "female", "qx", 1): 1,
    }


def test_sheets_named_by_codes_are_regions(tmp_path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name in ("SE", "TO", "ID"):
        sheet = book.create_sheet(name)
        for row in (["Year", "Age", "Women"], [2015, "0-49", 70], [2015, "50+", 30]):
            sheet.append(row)
    book.save(tmp_path / "states.xlsx")
    rows, _ = read(tmp_path, None, name="states.xlsx")
    assert set(rows["region"]) == {"SE", "TO", "ID"}


def test_figure_in_per_cent_is_no_unit_and_is_named(tmp_path):
    rows, warnings = read(
        tmp_path, titled("Life table at 3 per cent interest", RISKS), "mortality", kind="warning"
    )
    assert values(rows, "age")[0] == 0.03
    assert "3 per cent" in warnings


def test_title_gives_both_its_units(tmp_path):
    title = "Population in thousands and per cent"
    rows, warnings = read(tmp_path, titled(title, COUNTS), kind="warning")
    assert values(rows, "age")[0] == 7_000_000
    assert "a base of 100, which is not applied" in warnings


@pytest.mark.parametrize(
    ("title", "time"), [("Population (Annual-Dec)", 2016), ("Population, year ended June", 2015.5)]
)
def test_end_of_the_year_dates_a_population(tmp_path, title, time):
    rows, notes = read(tmp_path, titled(title, COUNTS))
    assert set(rows["begins"]) == {time}
    assert "No date is read" not in notes


@pytest.mark.parametrize("title", ["Population on 1 January and 31 December", "Population, October 2015"])
def test_date_that_is_not_used_is_named_until_the_config_gives_one(tmp_path, title):
    assert title in read(tmp_path, titled(title, COUNTS), kind="warning")[1]
    assert not read(tmp_path, titled(title, COUNTS), kind="warning", reference_date="10-01")[1]


def test_years_of_events_that_end_in_june_are_named(tmp_path):
    assert "do not end in December" in read(tmp_path, titled("Births (Annual-Jun)", BIRTHS), "births")[1]
    assert not read(tmp_path, titled("Births (Annual-Dec)", BIRTHS), "births", kind="warning")[1]


def test_life_table_of_a_cohort_is_named(tmp_path):
    assert "speaks of cohorts" in read(tmp_path, titled("Cohort life table", RISKS), "mortality")[1]


def test_day_of_printing_dates_nothing(tmp_path):
    rows, _ = read(tmp_path, titled("As of 17/03/2018", BIRTHS), "births")
    assert values(rows, "year") == {2015: 700, 2016: 710}
    rows, _ = read(tmp_path, "Population in 2015\n" + titled("Date 17/03/2018", COUNTS))
    assert set(rows["begins"]) == {2015.5}


def test_rates_per_thousand_in_words_are_rates(tmp_path):
    table = "Region,Year,Age,Value\nA,2015,15-29,60\nA,2015,30-49,25\n"
    rows, _ = read(tmp_path, titled("Births per one thousand women", table), "fertility")
    assert values(rows, "measure", "age") == {("asfr", 15): 0.06, ("asfr", 30): 0.025}


@pytest.mark.parametrize(
    "line", ["Note: figures are in thousands", "Figures: Thousands", "Stand: 31.12.2015"]
)
def test_unit_or_date_in_a_remark_is_named(tmp_path, line):
    assert line in read(tmp_path, titled(line, COUNTS), kind="warning")[1]


def test_day_of_printing_in_a_remark_is_not_named(tmp_path):
    assert not read(tmp_path, titled("Stand: 17.03.2018", COUNTS), kind="warning")[1]


def test_year_or_sex_before_a_colon_is_no_code(tmp_path):
    rows, _ = read(tmp_path, "region,age,2015: Females,2016: Males\nA,0+,1,2\n")
    assert values(rows, "year", "sex") == {(2015, "female"): 1, (2016, "male"): 2}
    rows, _ = read(tmp_path, "region,year,M: 0+,F: 0+\nA,2015,1,2\n")
    assert values(rows, "sex") == {"male": 1, "female": 2}
