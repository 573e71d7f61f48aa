"""Tables with loose ends: broken names, spacer rows, scraps, and labels that only look like places."""

import openpyxl
import pytest
from support.files import read, values

from popmomentum.errors import InputError


@pytest.mark.parametrize(
    ("first", "second", "whole"),
    [
        ("Ash and", "Birch", "Ash and Birch"),
        ("Ash,", "Birch", "Ash, Birch"),
        ("Ash-", "Birch", "Ash-Birch"),
        ("Great Ash", "valley", "Great Ash valley"),
    ],
)
def test_a_name_broken_over_two_rows_is_joined(tmp_path, first, second, whole):
    table = f'Region,0-39,40+\nElm,11,12\n"{first}",,\n{second},21,22\nOak,31,32\n'
    rows, notes = read(tmp_path, table, year=2020)
    assert values(rows[rows["age"] == 0], "region") == {"Elm": 11, whole: 21, "Oak": 31}
    assert f'"{whole}" is taken as one name' in notes


def test_a_broken_name_may_head_its_ages(tmp_path):
    table = "Age,Males,Females\nElm,30,70\n0-39,10,30\n40+,20,40\nAsh and,,\nBirch,11,15\n0-39,5,7\n40+,6,8\n"
    found = values(read(tmp_path, table, year=2020)[0], "region", "sex", "age")
    assert found["Ash and Birch", "female", 40] == 8


@pytest.mark.parametrize(("heading", "name"), [("Zone E", "Birch"), ("North", "c. Birch")])
def test_a_heading_is_not_joined_to_the_name_below(tmp_path, heading, name):
    table = f"Region,0-39,40+\nElm,11,12\n{heading},,\n{name},21,22\nOak,31,32\n"
    assert set(read(tmp_path, table, year=2020)[0]["region"]) == {"Elm", name, "Oak"}


def test_marital_statuses_are_no_regions(tmp_path):
    table = "Defunciones por estado civil,,,,\n,Total,Viudo/a,Unión libre,Otro\n"
    table += "0-39,60,10,20,30\n40+,66,11,22,33\n"
    with pytest.raises(InputError, match="names no region"):
        read(tmp_path, table, "mortality", year=2020)


def test_a_title_that_speaks_of_a_trait_does_not_vouch_for_places(tmp_path):
    table = "Defunciones por estado civil,,\n,Alfa,Beta\n0-39,10,20\n40+,11,22\n"
    assert "If they are not places" in read(tmp_path, table, "mortality", kind="warning", year=2020)[1]


def test_zeros_with_no_age_are_no_data(tmp_path):
    table = "Age,2020,2021\n0-39,10,11\n,,0\n40-79,20,21\n,0,0\n80+,30,31\n"
    rows, warnings = read(tmp_path, table, kind="warning", region="Vale")
    assert values(rows[rows["year"] == 2021], "age") == {0: 11, 40: 21, 80: 31}
    assert not warnings


def test_other_numbers_with_no_age_are_refused(tmp_path):
    with pytest.raises(InputError, match="age is blank"):
        read(tmp_path, "Age,2020,2021\n0-39,10,11\n,0,7\n40+,20,21\n", region="Vale")


def test_one_sex_above_all_the_ages_heads_them(tmp_path):
    table = "Age,2020,2021\nFemales,30,32\n0-39,10,11\n40+,20,21\n"
    rows = read(tmp_path, table, region="Vale")[0]
    assert values(rows[rows["year"] == 2020], "sex", "age") == {("female", 0): 10, ("female", 40): 20}


@pytest.mark.parametrize("corner", ["Sexo / Edad", "Sex and age", "Edad y sexo"])
def test_a_corner_of_sex_and_age_stands_over_single_ages(tmp_path, corner):
    table = f"{corner},2020,2021\n"
    for sex, base in (("Hombres", 100), ("Mujeres", 200)):
        table += f"{sex},,\n" + "".join(f"{age},{base + age},{base + 50 + age}\n" for age in range(6))
    found = values(read(tmp_path, table, region="Vale")[0], "year", "sex", "age")
    assert (len(found), found[2020, "male", 1], found[2021, "female", 4]) == (24, 101, 254)


def test_rival_columns_of_one_name_are_named_by_their_letters(tmp_path):
    table = "Group,Sex,Age,2020,,Sex,Age,2020\n"
    table += "A,Male,0-39,1,,Male,0-39,11\nA,Male,40+,2,,Female,0-39,12\n"
    table += "A,Female,0-39,3,,Male,40+,13\nA,Female,40+,4,,Female,40+,14\n"
    with pytest.raises(InputError, match=r'columns B and F \("Sex"\) could each be the sex'):
        read(tmp_path, table, region="Vale")


def test_a_sheet_with_only_a_header_is_left_out(tmp_path):
    book = openpyxl.Workbook()
    good, scrap = book.active, book.create_sheet("Scrap")
    for sheet in (good, scrap):
        sheet.append(["Area", "Age", "Total"])
        sheet.append([None, None, "Persons", "Males", "Females"])
        sheet.append([None, 1, 2, 3, 4])
    for row in (["Elm", "0-39", 30, 10, 20], ["Elm", "40+", 70, 30, 40]):
        good.append(row)
    for label in ("All ages", "0-39", "40+"):
        scrap.append([*[None] * 8, label])
    book.save(tmp_path / "book.xlsx")
    rows, notes = read(tmp_path, None, name="book.xlsx", year=2020)
    assert values(rows, "sex", "age")["female", 40] == 40
    assert "it has a header, but no rows of data" in notes


def test_a_total_beside_years_under_their_heading_gets_no_warning(tmp_path):
    table = ",Year of occurrence,,\nAge,2020,2021,Total\n0-39,10,11,21\n40+,20,21,41\n"
    rows, warnings = read(tmp_path, table, "mortality", kind="warning", region="Vale", measure="deaths")
    assert rows["value"].sum() == 62
    assert not warnings
