"""Labels that their neighbours explain, in invented tables."""

import pytest
from openpyxl import Workbook
from support.files import read, values

from popmomentum.errors import InputError

BIRTHS = "Year,Total,Age of mother,,,\n,,{},15-19,20-34,35+\n2012,{},700,13000,40000,6000\n"


def test_a_bare_age_before_its_own_group_has_lost_its_sign(tmp_path):
    rows, said = read(tmp_path, BIRTHS.format(15, 59700), "fertility", measure="births")
    assert values(rows, "age", "width")[0, 15] == 700 and "taken as under 15" in said


def test_a_total_in_another_row_of_the_header_checks_the_ages(tmp_path):
    _, said = read(tmp_path, BIRTHS.format("<15", 61000), "fertility", measure="births", kind="warning")
    assert "do not add up" in said


def test_a_total_may_head_a_section_among_ages(tmp_path):
    lines = [",,Men,Women"]
    for year in (2010, 2011):
        for age, count in (("Ages - Total", 30), ("0-39", 10), ("40+", 20)):
            lines += [age, f",{year},{count},{count}"]
    rows, said = read(tmp_path, "\n".join(lines), region="A", kind="warning")
    assert values(rows, "year", "sex", "age")[2011, "male", 40] == 20 and not said


def test_a_year_may_stand_on_the_middle_row_of_its_sexes(tmp_path):
    table = (
        "Year,Sex,0-39,40+\n,Total,3,7\n2010,Men,1,3\n,Women,2,4\n,Total,11,15\n2011,Men,5,7\n,Women,6,8\n"
    )
    rows, said = read(tmp_path, table, region="A")
    assert values(rows, "year", "sex", "age")[2011, "female", 40] == 8 and "middle row" in said


def test_the_last_age_with_deaths_is_open_if_that_makes_up_the_total(tmp_path):
    rows, _ = read(
        tmp_path, "year,Total,0-94,95,96+\n1980,90,70,20,\n", "mortality", region="A", measure="deaths"
    )
    assert values(rows, "age", "width") == {(0, 95): 70, (95, 0): 20}


def test_a_column_s_number_in_its_heading_is_no_age(tmp_path):
    table = "region,year,age,Population_1\nA,2011,0,5\nA,2011,1,6\nA,2011,2+,7\n"
    assert values(read(tmp_path, table)[0], "age") == {0: 5, 1: 6, 2: 7}


def test_a_block_takes_no_label_from_its_column_s_heading(tmp_path):
    block = {"values": "C2:C3", "region": {"column": "A"}, "age": {"column": "B"}, "year": 2011}
    with pytest.raises(InputError, match="line 2: the region is blank"):
        read(tmp_path, "Municipality,Age,Qq\n,0+,9\nAa,0+,5\n", blocks=[block])


@pytest.mark.parametrize(("year", "is_warned_of"), [(2017, True), (2019, False)])
def test_a_day_on_the_cover_is_named_if_it_is_in_the_counts_year(tmp_path, year, is_warned_of):
    book = Workbook()
    book.active.append([f"The people were counted on 19 April {year}."])
    sheet = book.create_sheet("Counts")
    for row in (["region", "year", "age", "population"], ["A", 2017, "0+", 5]):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert ("19 April" in read(tmp_path, None, name="a.xlsx", kind="warning")[1]) == is_warned_of


def test_a_day_in_a_pc_axis_note_is_named(tmp_path):
    keywords = ['CHARSET="ANSI"', 'TITLE="Population"', 'STUB="age"', 'HEADING="year"', 'VALUES("age")="0+"']
    keywords += ['VALUES("year")="2011"', 'NOTE="Qq#Reference day: 31 December"', "DATA=5;"]
    assert "31 December" in read(tmp_path, ";\n".join(keywords), name="a.px", region="A", kind="warning")[1]


def test_a_year_that_is_centred_over_the_ages_is_that_of_all(tmp_path):
    table = "Region,,2024,\n,0-19,20-39,40+\nA,501,502,503\n"
    assert values(read(tmp_path, table)[0], "year", "age") == {
        (2024, 0): 501,
        (2024, 20): 502,
        (2024, 40): 503,
    }


def test_a_value_with_no_year_is_refused(tmp_path):
    block = {"values": "B2:C2", "region": "A", "age": {"column": "A"}, "year": {"row": 1, "fill": False}}
    with pytest.raises(InputError, match="nothing gives its year"):
        read(tmp_path, "age,2011,\n0+,5,6\n", blocks=[block])


def test_a_sheet_named_100_is_no_unit(tmp_path):
    book = Workbook()
    book.active.title = "100"
    for row in (["region", "year", "age", "population"], ["A", 2011, "0+", 5]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read(tmp_path, None, name="a.xlsx")[0]["value"].item() == 5


def test_twelve_months_in_a_title_are_named(tmp_path):
    table = "Births (2003.11.1-2004.10.31)\nage,births\n15-29,5\n30-49,6\n"
    assert "gives a period" in read(tmp_path, table, "fertility", kind="warning")[1]


def test_a_section_of_net_migrants_does_not_keep_the_direction_above(tmp_path):
    sections = (("Immigrants", 5), ("Emigrants", 7), ("Saldo", -2))
    table = "age,2010,2011\n" + "".join(f"{name}\n0+,{count},{count}\n" for name, count in sections)
    rows, _ = read(tmp_path, table, "migration", region="A")
    assert values(rows, "year", "direction")[2011, "net"] == -2


def test_urban_and_rural_are_doubted_as_regions(tmp_path):
    table = "People of the municipality in 2014\n,Urban,,Rural,\nage,Men,Women,Men,Women\n0+,5,6,7,8\n"
    assert "If they are not places" in read(tmp_path, table, kind="warning")[1]


def test_a_sheet_of_an_early_excel_is_named_as_one(tmp_path):
    with pytest.raises(InputError, match="Excel 4 or older"):
        read(tmp_path, b"\x09\x02\x06\x00\x00\x00\x10\x00", name="a.xls")


def test_the_column_of_totals_may_name_the_sex_of_the_ages(tmp_path):
    table = "Region,Male population,Qq,,\n,,0-19,20-39,40+\nA,1506,501,502,503\n"
    rows, _ = read(tmp_path, table, year=2010)
    assert values(rows, "sex", "age") == {("male", 0): 501, ("male", 20): 502, ("male", 40): 503}


def test_ages_are_read_beside_a_total_population_and_a_number(tmp_path):
    table = "Nr.,District,Total population,0-19,20-39,40+\n101,A,1506,501,502,503\n102,B,1806,601,602,603\n"
    assert values(read(tmp_path, table, year=2012)[0], "region", "age")["B", 20] == 602


def test_numbered_headings_may_be_the_starts_of_groups(tmp_path):
    ages = [0, 1, *range(5, 90, 5)]
    table = ",".join(f"Q5q{age}" for age in ages) + "\n" + ",".join(str(500 + age) for age in ages)
    found = values(read(tmp_path, "year," + table.replace("\n", "\n2011,"), region="A")[0], "age", "width")
    assert (found[1, 4], found[85, 0]) == (501, 585)


def test_a_table_of_life_expectancy_alone_is_refused_as_such(tmp_path):
    with pytest.raises(InputError, match="only measures that are not used"):
        read(tmp_path, "year,age,Life expectancy\n2011,0,78.2\n2011,1,77.6\n", "mortality", region="A")


def test_a_day_under_a_long_table_is_named(tmp_path):
    lines = [f"R{place},2020,{age},5" for place in range(250) for age in range(100)]
    table = "\n".join(["region,year,age,population", *lines, "", "Reference day: 31 December"])
    assert "31 December" in read(tmp_path, table, kind="warning")[1]


def test_births_by_age_beside_total_births_are_warned_of_and_can_be_chosen(tmp_path):
    table = "year,measure,age,value\n2011,Total births,Total,30\n"
    table += "2011,Births by maternal age,15-29,10\n2011,Births by maternal age,30-49,20\n"
    assert "Births by maternal age" in read(tmp_path, table, "fertility", kind="warning")[1]
    rows, _ = read(tmp_path, table, "fertility", where={"measure": "Births by maternal age"})
    assert values(rows, "age") == {15: 10, 30: 20}
