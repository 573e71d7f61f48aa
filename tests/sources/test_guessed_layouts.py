"""Where a table's header, sections and panels are, and what is said when the guess cannot tell."""

from itertools import product

import pytest
from support.files import read, values

from popmomentum.config.sources import Source
from popmomentum.sources.formats.containers import open_sheets
from popmomentum.sources.layouts.layout import Request, Unsettled
from popmomentum.sources.layouts.recognise import recognise

HERE = {"region": "Vale"}
NOW = {"region": "Vale", "year": 2020}


def guess(folder, content, role="population", **options):
    (folder / "table.csv").write_text(content, encoding="utf-8")
    source = Source.model_validate({"path": "table.csv", **options})
    return recognise(open_sheets(folder / "table.csv", source)[0], Request(source, role))


def refuse(folder, content, role="population", **options):
    with pytest.raises(Unsettled) as refusal:
        read(folder, content, role, **options)
    return str(refusal.value), refusal.value.options


def test_each_column_that_is_not_read_has_its_reason(tmp_path):
    table = (
        "Row,Age,Age code,2020,2021,Total,Median age,Weights\n"
        "1,0-19,7,11,12,23,9.5,1.5\n2,20-59,8,21,22,43,40.5,2.5\n3,60+,9,31,32,63,71.5,3.5\n"
    )
    reasons = guess(tmp_path, table, columns={"Weights": "ignore"}, **HERE).set_aside
    assert reasons == {
        0: "it numbers the rows",
        2: "it repeats the age",
        5: "a total of other columns",
        6: "a measure that is not used",
        7: "`columns` says to ignore it",
    }


def test_a_column_that_numbers_the_rows_is_set_aside(tmp_path):
    table = "Sex,Age,Population,Seq\nf,0-39,5,1\nf,40+,6,2\nm,0-39,7,3\nm,40+,8,4\n"
    assert guess(tmp_path, table, **NOW).set_aside == {3: "it numbers the rows"}


def test_numbers_that_are_dropped_for_no_known_reason_are_not_set_aside(tmp_path):
    layout = guess(tmp_path, "Age,Plugh,2020,2021,Xyzzy\n0-39,10,11,12,13.5\n40+,20,21,22,23.5\n", **HERE)
    assert (list(layout.values), layout.set_aside) == ([2, 3], {})


def test_a_sentence_over_all_the_values_is_a_title(tmp_path):
    table = ',,"Fertility rates (births per 1,000 women)",\nArea,Year,15-29,30-49\nVale,2020,60,40\n'
    rows, _ = read(tmp_path, table, "fertility")
    assert values(rows, "measure", "age") == pytest.approx({("asfr", 15): 0.06, ("asfr", 30): 0.04})


@pytest.mark.parametrize("first", [830, 1990])
def test_a_lone_heading_over_the_values_is_the_header(tmp_path, first):
    rows, _ = read(tmp_path, f"Births,\n,All mothers\n2018,{first}\n2019,815\n", "births", **HERE)
    assert values(rows, "year") == {2018: first, 2019: 815}


def test_numbered_headings_beside_a_column_of_ages_are_no_ages(tmp_path):
    table = "Births\nAge,Total,1,2,3+\n15-24,60,40,15,5\n25-34,90,30,40,20\n35-44,30,5,10,15\n"
    assert values(read(tmp_path, table, "fertility", **NOW)[0], "age") == {15: 60, 25: 90, 35: 30}
    assert refuse(tmp_path, table, "births", year=2020)[1] == {"region": "NAME"}
    first_births, _ = read(tmp_path, table, "fertility", where={"heading": "1"}, **NOW)
    assert values(first_births, "age") == {15: 40, 25: 30, 35: 5}


def test_numbered_captions_name_the_areas_of_stacked_tables(tmp_path):
    header = ",,,\n,Age,Sex,\n,,Male,Female\n"
    table = (
        f",AREA # 1,Vale,\n{header},0 - 39 years,4,5\n,40+ years,6,7\n,,,\n"
        f",AREA # 2,Moor,\n{header},0 - 39 years,40,50\n,40+ years,60,70\n,,,\n"
        f",Upland,,\n{header},0 - 39 years,44,55\n,40+ years,66,77\n"
    )
    rows, _ = read(tmp_path, table, year=2020)
    assert rows.groupby("region", observed=True)["value"].sum().to_dict() == {
        "Vale": 22,
        "Moor": 220,
        "Upland": 242,
    }


def test_a_section_of_totals_beside_those_of_the_sexes_is_of_both(tmp_path):
    parts = {"males": (1, 2), "females": (30, 40), "total": (31, 42)}
    table = "".join(f"Population {name},\nAge,2020\n0-39,{a}\n40+,{b}\n,\n" for name, (a, b) in parts.items())
    rows, _ = read(tmp_path, table, **HERE)
    assert values(rows, "sex", "age") == {
        ("male", 0): 1,
        ("male", 40): 2,
        ("female", 0): 30,
        ("female", 40): 40,
    }


def test_a_range_of_years_in_a_section_s_title_does_not_divide_its_counts(tmp_path):
    table = "Age,2018,2019\nDeaths of men 2010-2019,,\n0+,50,60\nDeaths of women 2010-2019,,\n0+,70,80\n"
    rows, _ = read(tmp_path, table, "mortality", **HERE)
    assert sorted(rows["value"]) == [50, 60, 70, 80]


@pytest.mark.parametrize("options", [{}, {"sum_over": ["section"]}])
def test_a_region_in_two_groupings_counts_once(tmp_path, options):
    table = "Area,Births\nRivers,\nLand,90\nVale,50\nMoor,40\nParishes,\nLand,90\nEast,70\nWest,20\n"
    rows, _ = read(tmp_path, table, "births", year=2020, **options)
    assert values(rows, "region") == {"Land": 90, "Vale": 50, "Moor": 40, "East": 70, "West": 20}


def test_sections_that_divide_every_region_are_added_even_if_equal(tmp_path):
    table = "Area,Births\nMarried,\nVale,5\nMoor,4\nUnmarried,\nVale,5\nMoor,4\n"
    rows, _ = read(tmp_path, table, "births", year=2020, sum_over=["section"])
    assert values(rows, "region") == {"Vale": 10, "Moor": 8}


def test_ages_listed_under_a_measure_are_of_that_measure(tmp_path):
    table = "Indicator,2020\nDeaths,9\n0-39,2\n40+,7\nPopulation,900\n0-39,500\n40+,400\n"
    assert values(read(tmp_path, table, "mortality", **HERE)[0], "age") == {0: 2, 40: 7}
    assert values(read(tmp_path, table, "population", **HERE)[0], "age") == {0: 500, 40: 400}


def test_ages_listed_under_the_tfr_have_rates(tmp_path):
    table = "Indicator,2020\nTotal fertility rate,1.7\n15-29,0.06\n30-49,0.04\nMean age,31\n"
    rows, _ = read(tmp_path, table, "fertility", **HERE)
    assert values(rows.query("measure == 'asfr'"), "age") == {15: 0.06, 30: 0.04}


def test_measure_overrules_a_section_that_calls_counts_rates(tmp_path):
    table = "Indicator,2020\nBirths,5000\nFertility rates by age,\n15-29,3000\n30-49,2000\n"
    assert refuse(tmp_path, table, "fertility", **HERE)[1] == {"measure": "births"}
    rows, warnings = read(tmp_path, table, "fertility", kind="warning", measure="births", **HERE)
    assert (values(rows, "measure", "age"), warnings) == ({("births", 15): 3000, ("births", 30): 2000}, "")


@pytest.mark.parametrize(
    ("measure", "cells", "total"),
    [("asfr", (0.02, 0.1, 0.03), 1.5), ("asfr", (20, 100, 30), 1.5), ("births", (20, 100, 30), 150)],
)
def test_an_unknown_row_that_the_ages_add_up_to_is_a_total(tmp_path, measure, cells, total):
    table = "Age,{}\n15-24,{}\n25-34,{}\n35-44,{}\nXyz,{}\n"
    rows, notes = read(tmp_path, table.format(measure, *cells, total), "fertility", **NOW)
    assert list(rows["age"]) == [15, 25, 35]
    assert '"Xyz" is taken as a total' in notes
    assert (
        '"Xyz" is not an age'
        in refuse(tmp_path, table.format(measure, *cells, total / 2), "fertility", **NOW)[0]
    )


def test_a_few_numbers_with_no_label_below_a_table_get_a_warning(tmp_path):
    table = "Age,2018,2019,2020\n0-39,1,2,3\n40+,4,5,6\n,,,0.5\n"
    rows, warnings = read(tmp_path, table, kind="warning", **HERE)
    assert rows["value"].sum() == 21
    assert "row 4 are not used" in warnings


def test_a_table_that_is_wrapped_into_panels_is_read_whole(tmp_path):
    table = "Women 2020,,,,,,,\nAge,Deaths,,Age,Deaths,,Age,Deaths\n0,91,,2,23,,4+,705\n1,32,,3,14,,,\n"
    rows, notes = read(tmp_path, table, "mortality", **HERE)
    assert "not read" not in notes and "not used" not in notes
    assert values(rows, "age") == {0: 91, 1: 32, 2: 23, 3: 14, 4: 705}
    assert (set(rows["sex"]), list(rows["column"])) == ({"female"}, [2, 2, 5, 5, 8])


def test_a_column_that_names_no_place_is_not_the_region(tmp_path):
    rows, warnings = read(tmp_path, "Country,Region,Year,Births\nVale,-,2020,5\n", "births", kind="warning")
    assert (values(rows, "region"), warnings) == ({"Vale": 5}, "")


def test_a_measure_that_only_the_file_s_name_gives_gets_a_warning(tmp_path):
    table = "Age,2020\n0-39,3\n40+,9\n"
    rows, warnings = read(tmp_path, table, "mortality", "deaths.csv", kind="warning", **HERE)
    assert set(rows["measure"]) == {"deaths"}
    assert "Only the file's name" in warnings and "`measure`" in warnings
    assert not read(tmp_path, table, "mortality", "deaths.csv", kind="warning", measure="deaths", **HERE)[1]


@pytest.mark.parametrize(
    ("table", "role", "warning"),
    [
        ("Population and per cent\nAge,2020\n0-39,5200\n40+,4800\n", "population", "`per` states the base"),
        ("Age,mx\n0-39,0.1\n40+,2.5\nFigures are per 100 persons\n", "mortality", "`per` states the unit"),
        ("Age,2020\n0-39,52\n40+,48\n,\n,In thousands\n", "population", "`thousands` states the unit"),
    ],
)
def test_a_unit_that_is_not_applied_is_named(tmp_path, table, role, warning):
    assert warning in read(tmp_path, table, role, kind="warning", **NOW)[1]


def test_headings_that_look_like_years_do_not_get_one_year_suggested(tmp_path):
    message, options = refuse(tmp_path, "Age,FY18,FY19\n0-39,1,2\n40+,3,4\n", **HERE)
    assert "seem to be years" in message and "FY18, FY19" in message
    assert "year" not in options


def test_a_column_that_looks_like_years_is_suggested_as_such(tmp_path):
    table = "Xyz,Age,Population\n2018,0-39,1\n2018,40+,2\n2019,0-39,3\n2019,40+,4\n"
    assert refuse(tmp_path, table, **HERE)[1] == {"columns": {"Xyz": "year"}}


@pytest.mark.parametrize(
    ("labels", "options"),
    [
        (("Vale", "Moor", "Fell", "Dale"), {"columns": {"Xyz": "region"}}),
        (("<1 km", "1-4 km", "5-9 km", "10+ km"), {"region": "NAME"}),
    ],
)
def test_only_a_column_of_names_is_suggested_as_the_region(tmp_path, labels, options):
    table = "Xyz,Age,Population\n" + "".join(
        f"{label},{age},5\n" for label in labels for age in ("0-39", "40+")
    )
    assert refuse(tmp_path, table, year=2020)[1] == options


def test_a_table_that_lacks_only_its_region_says_so(tmp_path):
    assert "it names no region" in refuse(tmp_path, "Age,2020\n0-39,1\n40+,2\n")[0]


@pytest.mark.parametrize(
    ("key", "labels", "given"), [("year", (2019, 2020), HERE), ("region", ("Vale", "Moor"), {"year": 2020})]
)
def test_a_column_s_labels_may_stand_in_rows_of_their_own(tmp_path, key, labels, given):
    table = "{},Age,Births\n{},,\n,15-29,7\n,30-49,5\n{},,\n,15-29,70\n,30-49,50\n".format(key, *labels)
    rows, warnings = read(tmp_path, table, "fertility", kind="warning", **given)
    assert not warnings
    assert values(rows.query("age == 15"), key) == {labels[0]: 7, labels[1]: 70}


def test_a_header_in_two_languages_names_its_columns_twice(tmp_path):
    table = "Births\nEdad,Total,1,2+\nAge,Total,first,later\n15-24,60,40,20\n25-34,90,30,60\n35-44,30,5,25\n"
    assert values(read(tmp_path, table, "fertility", **NOW)[0], "age") == {15: 60, 25: 90, 35: 30}


def test_a_heading_not_stated_is_no_age_beside_kinds_of_area(tmp_path):
    table = "Births\nAge,Total,Town,Village,Not stated\n15-29,60,40,19,1\n30-49,90,30,58,2\n"
    assert values(read(tmp_path, table, "fertility", **NOW)[0], "age") == {15: 60, 30: 90}


def test_two_rows_of_headings_with_no_names_are_told_apart(tmp_path):
    table = "Births\n,Town,,Village,\nAge,Wed,Unwed,Wed,Unwed\n15-49,1,2,30,40\n"
    rows, _ = read(tmp_path, table, "fertility", **NOW, where={"heading 2": "Wed"}, sum_over=["heading"])
    assert list(rows["value"]) == [31]


@pytest.mark.parametrize(
    "table",
    [
        "Births,,\n,,Number\n2020,January,5\n2020,February,6\n2020,March,7\n",
        "Year,Month,Births\n2020,1,5\n2020,2,6\n2020,3,7\n",
        "Births,,,,\nYear,Jan,Feb,Mar,Total\n2020,5,6,7,18\n",
    ],
)
def test_months_are_a_key_and_never_regions(tmp_path, table):
    layout = guess(tmp_path, table, "births", **HERE)
    across = [facts["month"] for facts in layout.values.values() if "month" in facts]
    assert across == [1, 2, 3] or layout.label_keys[(1,)] == "month"
    assert "names no region" in refuse(tmp_path, table, "births")[0]


def test_a_town_s_quarters_are_no_parts_of_a_year(tmp_path):
    layout = guess(tmp_path, "Year,Quarter,Births\n2020,Docks,5\n2020,Old Town,6\n", "births", **HERE)
    assert "month" not in layout.label_keys.values()


def test_thousands_of_names_across_are_regions(tmp_path):
    names = ["".join(letters).title() + "ford" for letters in product("bdgklmnprstvz", repeat=3)]
    rows, _ = read(
        tmp_path, f"Age,{','.join(names)}\n0-39{',3' * len(names)}\n40+{',2' * len(names)}\n", year=2020
    )
    assert (rows["region"].nunique(), rows["value"].sum()) == (13**3, 5 * 13**3)


@pytest.mark.parametrize(
    ("table", "deaths"),
    [
        (
            "Deaths 2016-2019,\nAge,Number\n2016,\n0-39,8\n40+,80\n2019,\n0-39,4\n40+,40\n",
            {2016: 80, 2019: 40},
        ),
        ("Deaths 2015-2018,\nAge,Number\n0-39,8\n40+,80\n2019,\n0-39,4\n40+,40\n", {2015: 20, 2019: 40}),
        (
            "Deaths 2015-2018,\nAge,Men\n0-39,8\n40+,80\nDeaths 2019,\nAge,Women\n0-39,4\n40+,40\n",
            {2015: 20, 2019: 40},
        ),
    ],
)
def test_a_title_s_period_does_not_divide_the_counts_of_a_single_year(tmp_path, table, deaths):
    rows, _ = read(tmp_path, table, "mortality", **HERE)
    assert values(rows.query("age == 40"), "year") == deaths


def test_an_unknown_heading_beside_the_sexes_is_not_their_total(tmp_path):
    table = "Births\n,Total,Total,,,Town,,\nAge,,Boys,Girls,Xyz,Boys,Girls,Xyz\n15-49,100,50,49,1,30,29,1\n"
    assert values(read(tmp_path, table, "fertility", **NOW)[0], "sex") == {"male": 50, "female": 49}


def test_an_estimate_is_read_in_place_of_the_census_of_its_year(tmp_path):
    table = "Age,Census 2001,Census 2011,Estimate 2011,Estimate 2012\n0+,90,98,100,101\n"
    rows, notes = read(tmp_path, table, **HERE)
    assert values(rows, "year") == {2001: 90, 2011: 100, 2012: 101}
    assert "Census 2011 (a census, beside an estimate" in notes
    census, _ = read(tmp_path, table, columns={"Estimate 2011": "ignore"}, **HERE)
    assert values(census, "year")[2011] == 98
