"""No number drops out of a guessed table unseen. All tables here are invented."""

from calendar import month_name

import pytest
from openpyxl import Workbook
from support.files import read, values

from popmomentum.errors import InputError

PLACE = {"region": "Orland"}


def warnings_of(tmp_path, table, **options):
    return read(tmp_path, table, kind="warning", **options)[1]


def test_a_column_of_numbers_that_is_not_understood_is_named(tmp_path):
    table = "age,2010,2011,Zq\n0-39,510,512,514.5\n40+,490,495,497.5\n"
    assert 'The numbers in column D ("Zq") are not used' in warnings_of(tmp_path, table, **PLACE)
    assert warnings_of(tmp_path, table, columns={"Zq": "ignore"}, **PLACE) == ""


def test_a_row_that_looks_like_a_footnote_and_has_numbers_is_named(tmp_path):
    table = "age,2010,2011\n0-39,510,512\n40+,490,495\n* others,77,78\n"
    assert "The numbers in row 4 are not used" in warnings_of(tmp_path, table, **PLACE)


def test_titles_footnotes_and_numbered_columns_get_no_warning(tmp_path):
    table = (
        "Table 3,,\nPopulation,,\n,,\nage,2010,2011\n0-39,510,512\n40+,490,495\n,,\n1) Revised in 2012,,\n"
    )
    assert warnings_of(tmp_path, table, **PLACE) == ""


def test_a_sheet_of_figures_that_is_not_understood_gets_a_warning_and_one_of_text_a_note(tmp_path):
    book = Workbook()
    book.remove(book.active)
    sheets = {
        "Data": [["region", "year", "age", "population"], ["N", 2011, "0+", 5]],
        "Odd": [["Qq", "Zz"], ["aa", 510], ["bb", 490]],
        "Notes": [[1, "About the counts"], [2, "About the ages"]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    warnings = warnings_of(tmp_path, None, name="a.xlsx")
    assert "(Odd)" in warnings and "(Notes)" not in warnings


def monthly(months_of_2012):
    rows = [(2011, month) for month in range(1, 13)] + [
        (2012, month) for month in range(1, months_of_2012 + 1)
    ]
    return "year,month,births\n" + "".join(
        f"{year},{month_name[month]},{100 + month}\n" for year, month in rows
    )


def test_months_are_added_up_and_a_year_that_lacks_some_is_left_out(tmp_path):
    rows, warnings = read(tmp_path, monthly(7), "births", kind="warning", **PLACE)
    assert values(rows, "year") == {2011: 1200 + 78}
    assert (rows["begins"].item(), rows["ends"].item()) == (2011, 2012)
    assert "left out: in 2012" in warnings


def test_quarters_are_added_up_but_their_rates_are_not(tmp_path):
    table = "period,{}\n" + "".join(f"2011Q{quarter},{quarter / 100}\n" for quarter in (1, 2, 3, 4))
    assert read(tmp_path, table.format("births"), "births", **PLACE)[0]["value"].item() == pytest.approx(0.1)
    with pytest.raises(InputError, match="a month or a quarter"):
        read(tmp_path, table.format("crude birth rate"), "births", **PLACE)


def test_of_several_counts_in_a_year_the_nearest_to_mid_year_is_read_unless_a_date_is_given(tmp_path):
    table = (
        "date,age,population\n2011-01-01,0+,500\n2011-04-01,0+,501\n2011-07-01,0+,502\n2011-10-01,0+,503\n"
    )
    rows, notes = read(tmp_path, table, **PLACE)
    assert rows["value"].item() == 502 and "the nearest to mid-year is read" in notes
    assert read(tmp_path, table, reference_date="04-01", **PLACE)[0]["value"].item() == 501
