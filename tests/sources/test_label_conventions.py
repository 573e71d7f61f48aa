"""Offices' ways of writing ages, sexes, periods and averages. All tables here are invented."""

import pytest
from openpyxl import Workbook
from support.blocks import check_pasted_blocks
from support.files import read, values

from popmomentum.cli import main
from popmomentum.errors import InputError

PLACE = {"region": "Orland", "year": 2011}


def groups_of(tmp_path, *labels):
    table = "age,population\n" + "".join(f"{label},{101 + number}\n" for number, label in enumerate(labels))
    return list(values(read(tmp_path, table, **PLACE)[0], "age", "width"))


@pytest.mark.parametrize(
    ("labels", "groups"),
    [
        (["0", "1-4", "5-", "10-", "50-", "90+"], [(0, 1), (1, 4), (5, 5), (10, 40), (50, 40), (90, 0)]),
        (["0-", "20-", "65-"], [(0, 20), (20, 45), (65, 0)]),
        (["14-", "15-64", "65-"], [(0, 15), (15, 50), (65, 0)]),
        (["0_4", "5_9", "10+"], [(0, 5), (5, 5), (10, 0)]),
        (["In 1st year", "1 year", "2+"], [(0, 1), (1, 1), (2, 0)]),
        (["1 to 5", "20 to 25", "40 to 45", "60 to 65"], [(1, 4), (20, 5), (40, 5), (60, 5)]),
        (["1-5", "6-10", "11-15", "16-20"], [(1, 5), (6, 5), (11, 5), (16, 5)]),
    ],
)
def test_ages_are_read_in_the_light_of_each_other(tmp_path, labels, groups):
    assert groups_of(tmp_path, *labels) == groups


@pytest.mark.parametrize("heading", ["{}-Male", "{}歲-男"])
def test_a_dash_before_a_sex_is_no_part_of_the_age(tmp_path, heading):
    table = f"region,year,{','.join(heading.format(age) for age in range(3))}\nN,2011,11,12,13\n"
    assert values(read(tmp_path, table)[0], "sex", "age") == {
        ("male", 0): 11,
        ("male", 1): 12,
        ("male", 2): 13,
    }


def test_groups_that_are_dropped_for_others_must_be_their_sums(tmp_path):
    table = "age,population\n0-4,5001\n5-9,6002\n0-9,{}\n10+,9003\n"
    assert read(tmp_path, table.format(11_003), kind="warning", **PLACE)[1] == ""
    with pytest.raises(
        InputError, match=r"ages 0-9 has 3,003 for Orland, 2011, but the groups .* have 11,003"
    ):
        read(tmp_path, table.format(3003), **PLACE)


@pytest.mark.parametrize(
    "sexes", [("P", "M", "F"), ("Beide Geschlechter", "Männliches Geschlecht", "Weibliches Geschlecht")]
)
def test_a_total_of_the_sexes_is_known_beside_them(tmp_path, sexes):
    table = "sex,age,population\n" + "".join(
        f"{sex},0+,{count}\n" for sex, count in zip(sexes, (30, 10, 20), strict=True)
    )
    assert values(read(tmp_path, table, **PLACE)[0], "sex") == {"male": 10, "female": 20}


def test_a_year_may_run_from_any_month(tmp_path, capsys):
    table = "region,Apr 2010 - Mar 2011,(Apr 2011 - Mar 2012)\nN,500,510\n"
    rows, _ = read(tmp_path, table, "births")
    assert list(rows["year"]) == [2010, 2011] and list(rows["begins"]) == [2010.25, 2011.25]
    check_pasted_blocks(capsys, tmp_path, "table.csv", "births")


def test_a_footnote_s_number_does_not_hide_the_month_in_which_years_end(tmp_path):
    table = "Births\nYear ending 31 March1\n\nregion,year,births\nN,2011,500\n"
    assert "do not end in December" in read(tmp_path, table, "births", kind="warning")[1]


@pytest.mark.parametrize(
    ("title", "heading"), [("Births", "Average annual births"), ("Births per year", "births")]
)
def test_a_yearly_average_is_not_divided_again(tmp_path, capsys, title, heading):
    rows, _ = read(tmp_path, f"{title}\n\nregion,period,{heading}\nN,2010-2014,500\n", "births")
    assert rows["value"].item() == 500
    check_pasted_blocks(capsys, tmp_path, "table.csv", "births")


def test_fifths_of_a_birth_in_five_years_get_a_warning(tmp_path):
    table = "region,period,births\nN,2010-2014,500.4\nN,2015-2019,511.8\n"
    assert "look like yearly averages" in read(tmp_path, table, "births", kind="warning")[1]


def test_a_nul_at_the_very_end_is_no_part_of_a_table(tmp_path):
    assert read(tmp_path, "age,population\r\n0+,5\r\n\0", **PLACE)[0]["value"].item() == 5


def test_the_sheet_that_reads_is_offered_where_another_stops_the_whole(tmp_path, capsys):
    book = Workbook()
    book.active.title = "Odd"
    for sheet, ages in ((book.active, ("young", "old")), (book.create_sheet("Good"), ("0-39", "40+"))):
        for row in (["region", "year", "age", "population"], *(["N", 2011, age, 5] for age in ages)):
            sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    assert main(["inspect", str(tmp_path / "a.xlsx"), "--role", "population"]) == 1
    assert "sheet: Good  # choose" in capsys.readouterr().err


def test_a_stray_row_can_be_ignored_by_its_label_and_that_is_offered(tmp_path, capsys):
    table = "region,year,age,population\nN,2011,0-39,501\nN,2011,40+,402\nN,2011,Qqq,77\n"
    rows, notes = read(tmp_path, table, labels={"age": {"Qqq": "ignore"}})
    assert rows["value"].sum() == 903 and 'the label "Qqq"' in notes
    assert main(["inspect", str(tmp_path / "table.csv")]) == 1
    assert "labels: {age: {Qqq: ignore}}  # choose" in capsys.readouterr().err


def test_a_total_comes_before_a_part_of_the_same_measure(tmp_path):
    table = "Series,2010,2011\nTotal live births,510,512\nResident live births,490,495\n"
    assert list(read(tmp_path, table, "births", region="Orland")[0]["value"]) == [510, 512]


@pytest.mark.parametrize(
    "labels", [("01_Under 1", "02_1 to 9", "03_10+"), ("1.Menor de 1", "2.1 a 9", "3.10 y más")]
)
def test_the_numbers_that_sort_age_groups_are_no_ages(tmp_path, labels):
    assert groups_of(tmp_path, *labels) == [(0, 1), (1, 9), (10, 0)]


@pytest.mark.parametrize(("count", "is_warned"), [(3, True), (0, False)])
def test_those_of_unknown_sex_are_left_out_with_a_warning(tmp_path, count, is_warned):
    table = f"sex,age,deaths\nmale,0+,10\nfemale,0+,20\ndesconocido,0+,{count}\n"
    rows, warnings = read(tmp_path, table, "mortality", kind="warning", **PLACE)
    assert rows["value"].sum() == 30 and ("unknown sex" in warnings) == is_warned


@pytest.mark.parametrize(("words", "date"), [("a principio de año", 2011), ("en fin d'année", 2012)])
def test_the_start_and_the_end_of_a_year_date_a_count(tmp_path, words, date):
    assert (
        read(tmp_path, f"Population {words}\n\nage,population\n0+,5\n", **PLACE)[0]["begins"].item() == date
    )


def test_inspect_names_the_series_that_misses_its_total_and_can_skip_bad_cells(tmp_path, capsys):
    rows = "N,2011,0-39,501\nN,2011,40+,402\nN,2011,Total,1003\nS,2011,0+,5x5\n"
    (tmp_path / "a.csv").write_text(f"region,year,age,population\n{rows}")
    assert main(["inspect", str(tmp_path / "a.csv"), "--option", "on_invalid=skip"]) == 0
    assert "own total. (N, 2011)" in capsys.readouterr().out


def test_a_lone_day_above_a_population_gets_a_warning_and_a_program_s_stamp_is_no_date(tmp_path):
    table = "{} 17.07.2025\n\nregion,age,population\nN,0+,5\n"
    assert "may be the day of printing" in read(tmp_path, table.format("Qqq"), kind="warning")[1]
    assert read(tmp_path, table.format("Census of population,"), kind="warning")[1] == ""
    with pytest.raises(InputError, match="the year"):
        read(tmp_path, table.format("Redatam"))


@pytest.mark.parametrize(("decimals", "is_warned"), [("123467", True), ("505055", False)])
def test_counts_in_tenths_may_be_thousands(tmp_path, decimals, is_warned):
    table = "age,population\n" + "".join(f"{age},{200 + age}.{tenth}\n" for age, tenth in enumerate(decimals))
    assert ("as thousands do" in read(tmp_path, table, kind="warning", **PLACE)[1]) == is_warned
    assert read(tmp_path, table, kind="warning", thousands=False, **PLACE)[1] == ""


def test_a_number_after_the_word_age_is_an_age_among_other_words(tmp_path):
    table = "Series,2011\n" + "".join(f'"Population, age 0{age}, female, qqq",5{age}\n' for age in range(3))
    assert values(read(tmp_path, table, region="Orland")[0], "age") == {0: 50, 1: 51, 2: 52}


def test_labels_explain_a_heading_too(tmp_path):
    table = "region,year,Qqq,1-39,40+\nN,2011,5,200,100\n"
    assert read(tmp_path, table, labels={"age": {"Qqq": "0-0"}})[0]["value"].sum() == 305


def test_a_subtotal_is_not_taken_for_the_total_of_all_regions(tmp_path):
    rows = "Total,2011,9006\nA,2011,3001\nB,2011,4002\nTotal,2011,7003\nC,2011,2003\n"
    assert read(tmp_path, f"region,year,births\n{rows}", "births", kind="warning")[1] == ""


@pytest.mark.parametrize(
    ("note", "is_warned"), [("Counts are as at 1 October.", True), ("Printed 3 May 2020", False)]
)
def test_a_day_in_a_footnote_is_named(tmp_path, note, is_warned):
    table = f"age,Women,Men\n0-39,5,6\n40+,7,8\n,,\n{note},,\n"
    assert ("states the day" in read(tmp_path, table, kind="warning", **PLACE)[1]) == is_warned


def test_a_year_with_a_footnote_s_digit_is_read_among_plain_years(tmp_path):
    rows, _ = read(
        tmp_path, "age,1960,1961,19621,1963\n0-39,501,502,503,504\n40+,401,402,403,404\n", region="N"
    )
    assert values(rows.query("age == 0"), "year") == {1960: 501, 1961: 502, 1962: 503, 1963: 504}


def test_a_month_in_a_heading_does_not_hide_its_age(tmp_path):
    table = "region," + ",".join(f"2020년12월_남_{age}세" for age in range(3)) + "\nN,11,12,13\n"
    assert values(read(tmp_path, table)[0], "age") == {0: 11, 1: 12, 2: 13}


@pytest.mark.parametrize(("last", "warning"), [("30", "count everyone twice"), ("..", "are unavailable")])
def test_a_sum_over_its_own_total_or_a_hidden_part_gets_a_warning(tmp_path, last, warning):
    table = f"age,kind,population\n0+,Aa,10\n0+,Bb,20\n0+,Cc,{last}\n"
    assert warning in read(tmp_path, table, kind="warning", sum_over=["kind"], **PLACE)[1]
