"""Files that read by their own evidence, or by the entry that their message offers. All are invented."""

import pytest
import yaml
from support.files import read, values

from popmomentum.cli import main
from popmomentum.errors import InputError


def follow_message(folder, capsys, table, role="population"):
    """Return the observations of the entry that `inspect` offers for a table."""
    (folder / "table.csv").write_text(table)
    assert main(["inspect", str(folder / "table.csv"), "--role", role]) == 1
    entry = yaml.safe_load(capsys.readouterr().err.rpartition("choices are made.")[2])[role]
    return read(folder, None, role, **entry)[0]


def test_a_dash_is_zero_where_the_total_leaves_no_room(tmp_path):
    table = "region,year,0-14,15-64,65+,Total\nA,2011,-,4,9,13\nB,2011,2,-,-,2\n"
    rows, said = read(tmp_path, table, "mortality", measure="deaths")
    assert list(rows["value"]) == [0, 4, 9, 2, 0, 0]
    assert "A dash is taken as 0" in said


@pytest.mark.parametrize("totals", [(",Total", ",13", ",3"), ("", "", "")])
def test_a_dash_that_may_hide_a_count_is_asked_about(tmp_path, totals):
    table = "region,year,0-14,15-64,65+{}\nA,2011,-,4,9{}\nB,2011,2,-,-{}\n".format(*totals)
    with pytest.raises(InputError, match="set `dash`"):
        read(tmp_path, table, "mortality", measure="deaths")


@pytest.mark.parametrize(("label", "date"), [("20020101", 2002), ("20020701", 2002.5), ("200204", 2002.29)])
def test_a_date_may_be_run_together(tmp_path, label, date):
    rows, _ = read(tmp_path, f"region,date,age,population\nA,{label},0+,5\n")
    assert rows["begins"].item() == pytest.approx(date, abs=0.01)


def test_six_digits_that_may_be_two_years_are_no_month(tmp_path):
    with pytest.raises(InputError, match='"201112" is not a year'):
        read(tmp_path, "region,year,age,population\nA,201112,0+,5\n")


def test_a_column_of_dates_beside_the_years_dates_the_counts(tmp_path):
    table = "region,year,date,age,population\nA,2002,2002-01-01,0+,5\nA,2003,2003-01-01,0+,6\n"
    assert list(read(tmp_path, table)[0]["begins"]) == [2002, 2003]


def coded(heading, codes, counts):
    lines = [
        f"{place},2011,{code},{count}" for place in "AB" for code, count in zip(codes, counts, strict=True)
    ]
    return "\n".join([f"region,year,{heading},population", *lines])


@pytest.mark.parametrize("heading", ["AGE5", "AGEGRP"])
def test_numbered_age_groups_are_no_years_of_age(tmp_path, capsys, heading):
    rows = follow_message(tmp_path, capsys, coded(heading, range(1, 19), range(500, 518)))
    assert values(rows, "region", "age", "width")["A", 85, 0] == 517


def test_a_code_that_has_everyone_is_offered_as_the_total(tmp_path, capsys):
    rows = follow_message(tmp_path, capsys, coded("AGEGRP", range(19), [1800, *[100] * 18]))
    assert rows["value"].sum() == 3600 and rows["age"].max() == 85


def test_children_s_ages_are_read_with_a_warning(tmp_path):
    rows, said = read(tmp_path, coded("age", range(18), range(500, 518)), kind="warning")
    assert rows["age"].max() == 17 and "may be codes" in said


def test_ages_in_unknown_words_are_read_by_their_numbers(tmp_path):
    labels = ["qq 20 zz", *(f"{age} ww {age + 4} zz" for age in range(20, 45, 5)), "45 zz kk"]
    table = "region,year,Xyz,births\n" + "".join(
        f"A,2011,{label},{9 + n}\n" for n, label in enumerate(labels)
    )
    rows, said = read(tmp_path, table, "fertility")
    found = values(rows, "age", "width")
    assert (found[0, 20], found[25, 5], found[45, 0]) == (9, 11, 15)
    assert "taken by their numbers" in said


@pytest.mark.parametrize(
    "labels",
    [
        [f"Ward {number}" for number in range(1, 40)],
        [f"{word} {age} ww {age + 9}" for word in ("qq", "zz") for age in range(0, 60, 10)],
        [f"{age} ww {age + 4}" for age in (0, 10, 20, 30, 40, 50)],
    ],
)
def test_numbers_that_form_no_one_ladder_are_no_ages(tmp_path, labels):
    table = "region,year,Xyz,population\n" + "".join(f"A,2011,{label},500\n" for label in labels)
    with pytest.raises(InputError, match="no column for the age"):
        read(tmp_path, table)


def test_a_repeated_name_is_offered_as_another_place(tmp_path, capsys):
    names = ["Aa", "Bb", "Cc", "Dd", "Bb"]
    lines = [f"{name},2011,{n}1,{n}2,{n}3,{n}4" for n, name in enumerate(names, 1)]
    rows = follow_message(tmp_path, capsys, "\n".join(["region,year,0-19,20-39,40-59,60+", *lines]))
    found = values(rows, "region", "age")
    assert (found["Bb", 0], found["Bb (2)", 0]) == (21, 51)


def test_a_column_of_codes_is_offered_as_the_region(tmp_path, capsys):
    lines = [f"2011,0{code},{code}1,{code}2" for code in range(101, 106)]
    rows = follow_message(tmp_path, capsys, "\n".join(["year,QQ,0-39,40+", *lines]))
    assert values(rows, "region", "age")["0103", 40] == 1032


def test_codes_that_tell_rows_apart_are_offered_as_a_sum(tmp_path, capsys):
    lines = [f"A,2011,{code},{age},{code % 7 + 1}" for code in range(10001, 10050) for age in ("0-39", "40+")]
    rows = follow_message(tmp_path, capsys, "\n".join(["region,year,QQ,age,population", *lines]))
    assert list(rows["value"]) == [7 * 28, 7 * 28]


def test_stray_rows_and_symbols_are_offered_to_be_left_out(tmp_path, capsys):
    table = "region,age,2010,2011\nA,0-39,500,***\nA,40+,400,410\nA,Voters 18+ (rolls),700,710\n"
    assert list(follow_message(tmp_path, capsys, table)["value"].dropna()) == [500, 400, 410]


def test_a_flow_s_direction_may_be_an_option(tmp_path):
    table = "region,year,age,migrants\nA,2011,0+,-5\n"
    rows, _ = read(tmp_path, table, "migration", direction="net")
    assert values(rows, "direction") == {"net": -5}
    with pytest.raises(InputError, match="set `direction`"):
        read(tmp_path, table, "migration")


def test_tables_side_by_side_get_a_block_each(tmp_path, capsys):
    lines = [
        f"{sex},{age},51,52,,{other},{age},61,62"
        for sex, other in ("MM", "FM", "FF")
        for age in ("0-39", "40+")
    ]
    (tmp_path / "a.csv").write_text("\n".join(["Sex,Age,2010,2011,,Sex,Age,2012,2013", *lines]))
    assert main(["inspect", str(tmp_path / "a.csv"), "--role", "population"]) == 1
    shown = capsys.readouterr().err
    assert "{values: 'C2:D7', sex: {column: A}, age: {column: B}" in shown
    assert "{values: 'H2:I7', sex: {column: F}, age: {column: G}" in shown


def test_a_year_may_have_a_footnote_s_number_after_a_space(tmp_path):
    table = "Age,Men,,,Women\n,2018,2019,2020 1,2018,2019,2020 1\n0-39,1,2,3,4,5,6\n40+,7,8,9,10,11,12\n"
    rows, said = read(tmp_path, table, region="A", kind="warning")
    assert values(rows, "year", "sex", "age")[2020, "female", 40] == 12 and not said


@pytest.mark.parametrize(("first", "last", "role"), [(0, 100, "population"), (15, 49, "fertility")])
def test_numbered_headings_that_span_life_or_childbearing_are_ages(tmp_path, first, last, role):
    ages = range(first, last + 1)
    headings, counts = ",".join(f"Qq{age}" for age in ages), ",".join(str(age + 500) for age in ages)
    table = f"region,year,{headings}\nA,2011,{counts}"
    rows, said = read(tmp_path, table, role, measure="births" if role == "fertility" else role)
    assert values(rows, "age") == {age: age + 500 for age in ages} and "taken as ages" in said


def test_numbered_headings_from_one_are_no_ages(tmp_path):
    table = f"region,year,{','.join(f'Qq{week}' for week in range(1, 53))}\nA,2011{',700' * 52}"
    with pytest.raises(InputError, match="no column for the age"):
        read(tmp_path, table)


def test_men_and_women_together_are_both_sexes(tmp_path):
    table = "sex,age,2011\nFrauen und Männer,0+,9\nFrauen,0+,5\nMänner,0+,4\n"
    assert values(read(tmp_path, table, region="A")[0], "sex") == {"female": 5, "male": 4}


def test_a_home_is_a_man_only_beside_a_dona(tmp_path):
    rows, _ = read(tmp_path, "sexe,edat,2011\nHome,0+,4\nDona,0+,5\n", region="A")
    assert values(rows, "sex") == {"female": 5, "male": 4}
    rows, _ = read(tmp_path, "Deaths in care homes\nage,2011\n0+,4\n", "mortality", region="A")
    assert values(rows, "sex") == {"both": 4}


def test_a_line_that_starts_with_the_unit_is_a_title(tmp_path):
    table = "Population\nThousands,,Average 2019,,\nAge,Aa,,Total,\n,Women,Men,Women,Men\n"
    table += "0-39,1,2,3,4\n40+,2,3,5,6\n"
    rows, _ = read(tmp_path, table, region="A")
    assert values(rows, "year", "sex", "age")[2019, "male", 40] == 6000


def test_rates_by_age_are_kept_beside_a_wider_one_that_names_its_measure(tmp_path):
    table = "Year,Qq rate 15-44,Mothers aged 15-29,Mothers aged 30-44\n2011,60,70,50\n"
    rows, _ = read(tmp_path, table, "fertility", measure="asfr", per=1000)
    assert values(rows, "age", "width") == {(15, 15): 0.07, (30, 15): 0.05}


def test_a_table_that_stops_in_middle_age_gets_a_warning(tmp_path):
    assert "last age, 44" in read(tmp_path, coded("age", range(45), range(500, 545)), kind="warning")[1]


def test_half_years_get_a_warning_until_their_day_is_stated(tmp_path):
    table = "region,year,age,population\nA,2010H2,0+,5\n"
    assert "half-year" in read(tmp_path, table, kind="warning")[1]
    rows, said = read(tmp_path, table, kind="warning", reference_date="07-01")
    assert rows["begins"].item() == 2010.5 and not said


def test_events_that_are_dated_by_first_days_are_added_up(tmp_path):
    lines = [f"2023-{month:02}-01,{month},{10 * month}" for month in (1, 4, 7, 10)]
    rows, _ = read(tmp_path, "\n".join(["Date,15-29,30-49", *lines]), "fertility", measure="births")
    assert values(rows, "year", "age") == {(2023, 15): 22, (2023, 30): 220}


def test_a_heading_of_four_digits_is_no_age(tmp_path):
    with pytest.raises(InputError, match="no column for the age"):
        read(tmp_path, "region,year,Pop0010\nA,2011,5\n")


def test_a_chinese_heading_may_be_spread_over_its_cell(tmp_path):
    rows, _ = read(tmp_path, "年 龄,人 口 数\n0-39,5\n40+,6\n", region="A", year=2010)
    assert values(rows, "age") == {0: 5, 40: 6}


def test_years_with_no_values_are_no_headings(tmp_path):
    table = "Deaths\nYear,0-39,40-79,80+\n1905,,,\n1906,,,\n1907,51,62,73\n1908,52,63,74\n"
    rows, _ = read(tmp_path, table, "mortality", region="A")
    assert values(rows.dropna(subset="value"), "year", "age")[1908, 40] == 63


def test_places_may_head_their_ages_in_one_column(tmp_path):
    lines = ["District and age,2011"]
    for place, count in (("Aa", 10), ("Bb", 20), ("Cc", 30), ("Dd", 40)):
        lines += [f"{place},{3 * count}", *(f"{age},{count}" for age in ("0-39", "40-79", "80+"))]
    assert values(read(tmp_path, "\n".join(lines))[0], "region", "age")["Cc", 40] == 30


def test_later_years_under_unknown_words_are_read(tmp_path):
    table = "Age,Estimates,,Qq\n,2020,2021,2022,2023\n0-39,51,52,53,54\n40+,61,62,63,64\n"
    assert values(read(tmp_path, table, region="A")[0], "year", "age")[2023, 40] == 64


def test_a_footnote_in_the_table_s_own_year_may_date_it(tmp_path):
    table = "region,age,population\nA,0-39,5\nA,40+,6\n\nRegister of 15 March 2026\n"
    assert "15 March 2026" in read(tmp_path, table, year=2026, kind="warning")[1]


def test_many_names_under_an_unknown_heading_are_offered_as_regions(tmp_path, capsys):
    lines = [f"Town{letter},2011,0+,{ord(letter)}" for letter in "abcdefghijklmn"]
    rows = follow_message(tmp_path, capsys, "\n".join(["Qq,year,age,births", *lines]), "fertility")
    assert values(rows, "region")["Townb"] == 98


def test_blank_labels_are_offered_as_totals_if_the_others_add_up_to_them(tmp_path, capsys):
    table = "region,year,age,population\nA,2011,,{}\nA,2011,0-39,500\nA,2011,40-79,400\nA,2011,80+,100\n"
    assert follow_message(tmp_path, capsys, table.format(1000))["value"].sum() == 1000
    (tmp_path / "table.csv").write_text(table.format(70))
    main(["inspect", str(tmp_path / "table.csv"), "--role", "population"])
    assert "No entry was found" in capsys.readouterr().err
