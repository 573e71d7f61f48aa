"""Tables laid out for the printed page: spanning headings, stacked tables and labels printed once."""

import openpyxl
import pytest
from support.files import read, values

from popmomentum.errors import InputError
from popmomentum.sources.layouts.guess.column_numbers import find_row_of_column_numbers
from popmomentum.sources.layouts.layout import Unsettled

HERE = {"region": "Vale"}
NOW = {"region": "Vale", "year": 2020}


def refuse(folder, content, role="population", **options):
    with pytest.raises(Unsettled) as refusal:
        read(folder, content, role, **options)
    return refusal.value.options


def test_ages_under_a_spanning_heading_head_the_values(tmp_path):
    table = "Year,Age group,,\n,0,1-39,40+\n2020,5,60,70\n2021,6,61,71\n"
    found = values(read(tmp_path, table, **HERE)[0], "year", "age")
    assert found == {(2020, 0): 5, (2020, 1): 60, (2020, 40): 70, (2021, 0): 6, (2021, 1): 61, (2021, 40): 71}


def test_stacked_tables_are_named_by_the_corners_of_their_headers(tmp_path):
    header = ",Age,,,\nArea,0,1,2,3+\n"
    table = f"Males{header}Ash,11,25,13,140\nElm,15,26,17,180\n\n,,Females,,Females (continued)\n"
    table += f"Females{header}Ash,21,32,23,240\nElm,25,36,27,280\n"
    found = values(read(tmp_path, table, year=2020)[0], "region", "sex", "age")
    assert (len(found), found["Ash", "male", 0], found["Elm", "female", 3]) == (16, 11, 280)


def test_persons_just_under_the_header_is_the_first_section(tmp_path):
    table = (
        "Death rates,,,\nYear,0,1-39,40+\n,,Persons - rates per 1000,\n2020,5,2,30\n"
        ",,Males - rates per 1000,\n2020,6,3,40\n,,Females - rates per 1000,\n2020,4,1,20\n"
    )
    found = values(read(tmp_path, table, "mortality", **HERE)[0], "sex", "age")
    assert (found["male", 0], found["female", 40]) == pytest.approx((0.006, 0.02))


def test_headings_that_are_broken_over_two_rows_are_joined(tmp_path):
    table = ",All,Under,20-39,40\nYear,ages,20,years,and over\n2020,60,10,20,30\n2021,63,11,21,31\n"
    found = values(read(tmp_path, table, **HERE)[0].query("year == 2021"), "age", "width")
    assert found == {(0, 20): 11, (20, 20): 21, (40, 0): 31}


def test_an_age_group_ends_the_finer_groups_under_the_one_before(tmp_path):
    table = (
        "Race and year,Age of mother,,,,\n,10-14,15-19,,,20-49\n,,Total,15-17,18-19,\n"
        'All races,"Births per 1,000 women",,,,\n2019,1,26,10,50,70\n2020,2,32,20,50,80\n'
        "Green,,,,,\n2019,3,42,30,60,90\n2020,4,48,40,60,95\n"
    )
    rows, _ = read(tmp_path, table, "fertility", where={"section": "All races"}, **HERE)
    assert values(rows.query("year == 2020"), "age") == pytest.approx(
        {10: 0.002, 15: 0.02, 18: 0.05, 20: 0.08}
    )


def test_a_web_address_gives_no_year(tmp_path):
    table = "See https://example.org/report-2021.htm\nAge,Population\n0-39,5\n40+,6\n"
    assert "year" in refuse(tmp_path, table, **HERE)


@pytest.mark.parametrize("top", [",Males,31,40\n,Females,50,60\n", "Males,,31,40\nFemales,,50,60\n"])
def test_a_region_in_its_own_row_is_that_of_the_sexes_below(tmp_path, top):
    table = (
        f"Area,,0-39,40+\nVale,,,\n{top}Ash,Males,11,12\n,Females,13,14\n"
        "Table 2 (continued),,,\nElm,Males,19,28\n,Females,37,46\n"
    )
    found = values(read(tmp_path, table, year=2020)[0].query("age == 40"), "region", "sex")
    assert found == {
        ("Vale", "male"): 40,
        ("Vale", "female"): 60,
        ("Ash", "male"): 12,
        ("Ash", "female"): 14,
        ("Elm", "male"): 28,
        ("Elm", "female"): 46,
    }


def test_sexes_head_their_ages_in_a_column_that_names_both(tmp_path):
    table = "Sex / Age,Population\nMale,30\n0-39,10\n40+,20\nFemale,70\n0-39,30\n40+,40\nTotal,100\n"
    found = values(read(tmp_path, table, **NOW)[0], "sex", "age")
    assert found == {("male", 0): 10, ("male", 40): 20, ("female", 0): 30, ("female", 40): 40}


def test_headings_with_a_sex_and_a_group_give_both(tmp_path):
    table = (
        "Age,2020\nTotal Male Residents,30\n0-39,10\n40+,20\nTotal Female Residents,70\n0-39,30\n40+,40\n"
        "Hill Folk (Males),3\n0-39,1\n40+,2\nHill Folk (Females),9\n0-39,4\n40+,5\n"
    )
    assert values(read(tmp_path, table, **HERE)[0].query("age == 40"), "sex") == {"male": 20, "female": 40}
    rows, _ = read(tmp_path, table, where={"section": "Hill Folk"}, **HERE)
    assert values(rows.query("age == 40"), "sex") == {"male": 2, "female": 5}


def test_a_section_of_all_births_is_the_total_of_the_others(tmp_path):
    table = (
        "Year,15-29,30-49\nALL BIRTHS,,\n2020,30,40\nIN WEDLOCK,,\n2020,20,25\nOUT OF WEDLOCK,,\n2020,10,15\n"
    )
    assert values(read(tmp_path, table, "fertility", measure="births", **HERE)[0], "age") == {15: 30, 30: 40}


def test_a_column_of_regions_with_only_the_total_names_none(tmp_path):
    table = "Municipality,Age,2020\nTotal,0-39,5\nTotal,40+,6\n"
    assert refuse(tmp_path, table) == {"region": "NAME"}
    assert values(read(tmp_path, table, **HERE)[0], "region", "age") == {("Vale", 0): 5, ("Vale", 40): 6}


def test_regions_after_a_long_total_are_still_read(tmp_path):
    cells = [f"{year},{age},7" for year in range(1800, 2020) for age in range(100)]
    table = "\n".join(
        ["Municipality,Year,Age,Population", *(f"Total,{row}" for row in cells), "Ash,2019,0+,7"]
    )
    assert values(read(tmp_path, table)[0], "region") == {"Ash": 7}


def test_names_beside_a_region_of_codes_are_the_region(tmp_path):
    table = "Region,Regional District,Year,0-39,40+\n0,Vale,2020,5,6\n0,Vale,2021,7,8\n"
    assert set(read(tmp_path, table)[0]["region"]) == {"Vale"}


def test_a_constant_code_beside_its_label_holds_no_values(tmp_path):
    table = "ZONE,Territory,Age,WED,Marital status,Tally\nV,Vale,0-39,99,Total,5\nV,Vale,40+,99,Total,6\n"
    rows, warned = read(tmp_path, table, kind="warning", year=2020)
    assert values(rows, "age") == {0: 5, 40: 6}
    assert "ZONE" not in warned


def test_the_only_numbers_are_the_values_though_their_heading_names_a_key(tmp_path):
    table = "Year,Age,Projection\n2030,0-39,512\n2030,40+,634\n"
    assert values(read(tmp_path, table, **HERE)[0], "age") == {0: 512, 40: 634}


def test_sexes_above_prose_and_gaps_head_their_life_tables(tmp_path):
    table = (
        "Life table 2020,,,,\nExact age,Männliches Geschlecht,,Weibliches Geschlecht,\n,,,,\n"
        ",,left over,,left over\n,,,,\nx,q(x),l(x),q(x),l(x)\n"
        "0,0.2,1000,0.1,1000\n1,0.5,800,0.4,900\n2,1,400,1,540\n"
    )
    rows, warned = read(tmp_path, table, "mortality", kind="warning", **HERE)
    assert values(rows.query("measure == 'qx' and age == 1"), "sex") == {"male": 0.5, "female": 0.4}
    assert "No use" not in warned
    assert refuse(tmp_path, table, "mortality") == {"region": "NAME"}


def test_commutation_columns_are_no_deaths_or_rates(tmp_path):
    table = "x,q(x),D(x),M(x),N(x),a(x)\n0,0.2,1000,350,1500,1.5\n1,0.5,400,150,500,1.25\n2,1,100,50,100,1\n"
    assert set(read(tmp_path, table, "mortality", **NOW)[0]["measure"]) == {"qx"}


def test_deaths_and_population_by_their_symbols_are_still_read(tmp_path):
    table = "x,Nx,Dx,mx\n0,1000,20,0.02\n1,900,9,0.01\n2,800,80,0.1\n"
    assert "deaths" in set(read(tmp_path, table, "mortality", **NOW)[0]["measure"])


def test_a_spanning_heading_gives_the_direction_of_migrants(tmp_path):
    table = (
        ",In-Migrants,,,Out-Migrants,\nAge,Male,Female,,Male,Female\n0-39,11,12,,13,14\n40+,25,26,,27,28\n"
    )
    rows, _ = read(tmp_path, table, "migration", **NOW)
    assert values(rows.query("age == 0 and sex == 'male'"), "direction") == {"in": 11, "out": 13}


def test_a_birth_rate_by_age_is_asfr(tmp_path):
    table = "Age,Birth rate\n15-19,22.5\n20-49,61.5\n"
    assert values(read(tmp_path, table, "fertility", **NOW)[0], "age") == pytest.approx(
        {15: 0.0225, 20: 0.0615}
    )
    with pytest.raises(InputError, match="crude_birth_rate"):
        read(tmp_path, table.replace("Birth", "Crude birth"), "fertility", **NOW)


def test_measure_overrules_the_one_measure_of_the_headings(tmp_path):
    table = "Age,Fertility\n15-19,225\n20-49,615\n"
    rows, warned = read(tmp_path, table, "fertility", kind="warning", measure="births", **NOW)
    assert values(rows, "measure", "age") == {("births", 15): 225, ("births", 20): 615}
    assert "as `measure` says" in warned


def test_a_column_of_races_is_not_offered_as_the_region(tmp_path):
    rows = "".join(f"{race},0+,5\n" for race in ("White", "Black", "Asian", "Other"))
    assert refuse(tmp_path, f"Group,Age,2020\n{rows}") == {"region": "NAME"}


def test_causes_of_death_are_not_taken_as_regions(tmp_path):
    table = "Deaths in 2020,,\n,0-39,40+\nAll causes,15,26\nStroke,3,14\nFalls,12,12\n"
    assert refuse(tmp_path, table, "mortality") == {"region": "NAME"}


@pytest.mark.parametrize(("title", "is_doubtful"), [("Population", True), ("Population by county", False)])
def test_names_that_nothing_shows_to_be_places_get_a_warning(tmp_path, title, is_doubtful):
    table = f"{title},,\n,0-39,40+\nAsh,15,26\nElm,33,14\n"
    _, warned = read(tmp_path, table, kind="warning", year=2020)
    assert ("taken as regions" in warned) == is_doubtful


@pytest.mark.parametrize(
    ("label", "is_warned_of"),
    [("All causes of death", False), ("Deaths as notified", False), ("Cancer deaths", True)],
)
def test_words_over_every_column_get_a_warning_only_if_they_narrow_the_count(tmp_path, label, is_warned_of):
    table = f"Subjects,{label},{label}\nAge,0-39,40+\nPeriods,number,number\n2020,15,26\n2021,33,14\n"
    _, warned = read(tmp_path, table, "mortality", kind="warning", **HERE)
    assert ("No use is made" in warned) == is_warned_of


@pytest.mark.parametrize(
    "top", ["Births by marital status of father\nAge,Births\n", "Age of father,Births\n"]
)
def test_births_by_the_age_of_fathers_are_no_fertility(tmp_path, top):
    with pytest.raises(InputError, match="not those of mothers"):
        read(tmp_path, top + "15-19,10\n20-24,30\n25-29,20\n", "fertility", **NOW)


def test_a_title_may_name_fathers_beside_mothers(tmp_path):
    table = "Births with a known father by age of mother\nAge,Births\n15-19,10\n20-24,30\n25-29,20\n"
    assert values(read(tmp_path, table, "fertility", **NOW)[0], "age") == {15: 10, 20: 30, 25: 20}


@pytest.mark.parametrize("numbers", ["1,2,3", "(1),(2),(3)", "A,1,2", "-1,-2,-3"])
def test_a_row_that_numbers_the_columns_is_passed_over(tmp_path, numbers):
    header = f"Age,Males,Females\n{numbers}\n"
    rows, warnings = read(
        tmp_path, f"{header}0,10,11\n1-39,20,21\n{header}40+,30,31\n", kind="warning", **NOW
    )
    found = values(rows, "sex", "age")
    assert (len(found), found["male", 1], found["female", 40], warnings) == (6, 20, 31, "")


@pytest.mark.parametrize(
    "rows",
    [
        [["Age", "Males", "Females"], ["1", "2", "3"], ["2", "7", "9"]],
        [["Area", "Age", "", ""], ["", "1", "2", "3"], ["Ash", "7", "9", "8"]],
        [["Area", "Males", "Females"], ["A", "1", "2"], ["B", "7", "9"]],
    ],
)
def test_small_counts_and_ages_do_not_number_the_columns(rows):
    assert find_row_of_column_numbers(rows) is None


def test_stacked_tables_have_their_years_in_the_corner(tmp_path):
    table = ",0-39,40+\n2019,,\nAsh,10,11\nElm,12,13\n20201),0-39,40+\nAsh,20,21\nElm,22,23\n"
    found = values(read(tmp_path, table)[0], "region", "year", "age")
    assert (len(found), found["Elm", 2019, 40], found["Ash", 2020, 0]) == (8, 13, 20)


def test_a_corner_that_is_no_year_does_not_take_the_year_above(tmp_path):
    table = "2019,Males,Females\n0-39,10,11\n40+,12,13\nLater,Males,Females\n0-39,20,21\n40+,22,23\n"
    with pytest.raises(InputError, match='"Later" is not a year'):
        read(tmp_path, table, **HERE)


def test_stacked_tables_have_their_sexes_beside_the_years(tmp_path):
    table = "Sex,Age,Year,,\nMale,,2019,2020,2021\n,0-39,10,11,9\n,40+,12,13,8\n"
    table += "Female,,2019,2020,2021\n,0-39,20,21,7\n,40+,22,23,6\n"
    found = values(read(tmp_path, table, **HERE)[0], "sex", "year", "age")
    assert (len(found), found["male", 2019, 40], found["female", 2020, 0]) == (12, 12, 21)


def write_like_sheets(folder, names):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for count, name in enumerate(names, 1):
        sheet = book.create_sheet(name)
        for row in (["Age", "Population"], ["0-39", 10 * count], ["40+", count]):
            sheet.append(row)
    book.save(folder / "book.xlsx")


def test_region_names_only_the_like_sheet_that_has_none(tmp_path):
    write_like_sheets(tmp_path, ["Whole country", "Ash", "Elm"])
    rows = read(tmp_path, None, name="book.xlsx", **NOW)[0]
    assert values(rows.query("age == 40"), "region") == {"Vale": 1, "Ash": 2, "Elm": 3}


def test_words_that_qualify_a_measure_are_no_regions(tmp_path):
    write_like_sheets(tmp_path, ["Población enero", "Población media"])
    assert "region" in refuse(tmp_path, None, name="book.xlsx", year=2020)


def test_a_caption_of_two_kinds_of_places_gives_the_region(tmp_path):
    table = "State and county: Ash\n\nAge,Males,Females\n0-39,10,11\n40+,12,13\n"
    assert set(read(tmp_path, table, year=2020)[0]["region"]) == {"Ash"}


def test_checks_below_a_table_by_age_get_a_warning(tmp_path):
    table = "Region,Sex,Age,2019,2020\nAsh,Male,0-39,10,11\nAsh,Male,40+,12,13\nCheck,,,22,24\n,,,0,0\n"
    rows, warnings = read(tmp_path, table, kind="warning")
    assert (len(rows), rows["value"].sum()) == (4, 46)
    assert "rows 4-5" in warnings


def test_the_finest_of_nested_places_is_the_region(tmp_path):
    table = "Región,Comuna,Edad,Población censada,Hombres,Mujeres,Razón hombre-mujer\n"
    for place in ("Norte,Ash", "Norte,Elm", "Sur,Oak"):
        table += f"{place},0-39,30,10,20,50\n{place},40+,4,4,0,-\n"
    found = values(read(tmp_path, table, year=2020)[0], "region", "sex", "age")
    assert (found["Elm", "female", 0], found["Oak", "male", 40]) == (20, 4)


def test_headings_in_snake_case_and_columns_of_codes(tmp_path):
    table = "anio,jurisdiccion_residencia_id,jurisdiccion_residencia_nombre,edad_madre_grupo,"
    table += "nacimientos_cantidad\n2020,2,Ash,15-19,10\n2020,2,Ash,20-24,30\n"
    table += "2020,6,Elm,15-19,11\n2020,6,Elm,20-24,31\n"
    found = values(read(tmp_path, table, "fertility")[0], "region", "year", "age")
    assert (len(found), found["Elm", 2020, 20]) == (4, 31)


def test_recurring_years_under_an_unknown_heading_are_no_values(tmp_path):
    table = "jhr,age,qty\n" + "".join(f"{year},{age},7\n" for year in (2019, 2020) for age in (0, 1, 2, "3+"))
    assert refuse(tmp_path, table, **HERE) == {"columns": {"jhr": "year"}}


def test_panels_side_by_side_repeat_the_areas_among_their_ages(tmp_path):
    table = "Region/Age,2019,,Region/Age,2020,\n,Male,Female,,Male,Female\n"
    table += "Ash,,,Ash,,\n0-39,10,11,0-39,12,13\n"
    table += "40+,14,15,40+,16,17\nElm,,,Elm,,\n0-39,20,21,0-39,22,23\n40+,24,25,40+,26,27\n"
    found = values(read(tmp_path, table)[0], "region", "year", "sex", "age")
    assert (len(found), found["Ash", 2019, "male", 40], found["Elm", 2020, "female", 0]) == (16, 14, 23)
