"""The rules of PC-Axis and JSON-stat, on invented files."""

import json

import pytest
from support.files import read, values

from popmomentum import InputError

KEYWORDS = {
    "CHARSET": '"ANSI"',
    "MATRIX": '"A"',
    "TITLE": '"Population"',
    "STUB": '"region","age"',
    "HEADING": '"year"',
    'VALUES("region")': '"Örby","Åsa"',
    'CODES("region")': '"01","02"',
    'VALUES("age")': '"0-59","60+"',
    'VALUES("year")': '"2001","2002"',
}
CUBE = {
    (region, age, year): 1 + 4 * i + 2 * j + k
    for i, region in enumerate(("Örby", "Åsa"))
    for j, age in enumerate((0, 60))
    for k, year in enumerate((2001, 2002))
}
BY_CONTENT = {
    "HEADING": '"contents","year"',
    "CONTVARIABLE": '"contents"',
    'VALUES("contents")': '"Population"',
}
KEYED = {'KEYS("region")': "CODES", 'KEYS("age")': "VALUES"}


def read_px(folder, changes=None, data="1 2 3 4 5 6 7 8;", encoding="cp1252"):
    lines = [f"{key}={value};" for key, value in (KEYWORDS | (changes or {})).items() if value]
    return read(folder, "\n".join([*lines, f"DATA=\n{data}"]).encode(encoding), name="a.px")[0]


def cells(rows):
    return values(rows, "region", "age", "year")


@pytest.mark.parametrize(
    "changes",
    [
        {"NOTE": '"Of the form DATA=9; UNITS=thousands"'},
        {"MATRIX": '"A";\n"A second part with no keyword"'},
        {'VALUES("year")': None, 'TIMEVAL("year")': 'TLIST(A1),"2001","2002"'},
        {'VALUES("year")': None, 'TIMEVAL("year")': 'TLIST(A1, "2001"-"2002")'},
        {"CODEPAGE": '"iso-8859-1"', 'VALUES("age")': '"0–59","60+"'},
        {"CHARSET": None, "MATRIX": None},
    ],
)
def test_what_the_specification_allows_changes_no_value(tmp_path, changes):
    assert cells(read_px(tmp_path, changes)) == CUBE


def test_a_file_with_no_character_set_may_be_in_dos_s_letters(tmp_path):
    assert cells(read_px(tmp_path, {"CHARSET": None}, encoding="cp850")) == CUBE


def test_one_to_six_dots_are_no_value_and_a_dash_is_nil(tmp_path):
    rows = read_px(tmp_path, data=" ".join(f'"{"." * count}"' for count in range(1, 7)) + ' "-" 8;')
    assert (rows["value"].isna().sum(), cells(rows)["Åsa", 60, 2001]) == (6, 0)


def test_rows_with_keys_may_come_in_any_order_and_those_left_out_are_zeros(tmp_path):
    rows = read_px(tmp_path, KEYED, '"02","60+",7 8\n"01","0-59",1 2\n"02","0-59",5 6;')
    assert cells(rows) == CUBE | {("Örby", 60, 2001): 0, ("Örby", 60, 2002): 0}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ('"01","0-59",1 2', "not whole"),
        ('"01","0-59",1;', "not whole"),
        ('"03","60+",1 2;', "row 1 .* 03, 60"),
    ],
)
def test_rows_with_keys_that_are_cut_short_or_unknown_are_refused(tmp_path, data, words):
    with pytest.raises(InputError, match=words):
        read_px(tmp_path, KEYED, data)


def test_a_content_has_its_own_reference_period_and_the_table_s_unit_if_it_has_none(tmp_path):
    changes = BY_CONTENT | {'REFPERIOD("Population")': '"31 December each year"', "UNITS": '"thousands"'}
    rows = read_px(tmp_path, changes)
    assert (set(rows["begins"]), rows["value"].max()) == ({2002, 2003}, 8000)


def read_json(folder, dimensions, counts, role="population", **roles):
    dimensions = {"t": {"category": {"index": ["2020"]}}, **dimensions}
    dataset = {
        "id": list(dimensions),
        "role": {"time": ["t"], **roles},
        "dimension": dimensions,
        "value": counts,
    }
    return read(folder, json.dumps(dataset), role, "a.json", **({} if "geo" in roles else {"region": "A"}))[0]


def named(label, *labels):
    return {"label": label, "category": {"index": list(labels)}}


def test_positions_in_quotes_are_ordered_as_numbers(tmp_path):
    ages = {"category": {"index": {str(age): str(age) for age in range(12)}}}
    assert values(read_json(tmp_path, {"age": ages}, list(range(12))), "age") == {
        age: age for age in range(12)
    }


def test_of_two_geographic_dimensions_the_place_of_birth_is_not_the_region(tmp_path):
    dimensions = {
        "age": named("age", "0+"),
        "b": named("place of birth", "Total", "Here", "Abroad"),
        "r": named("place of residence", "North", "South"),
    }
    rows = read_json(tmp_path, dimensions, [10, 20, 9, 15, 1, 5], geo=["b", "r"])
    assert values(rows, "region") == {"North": 10, "South": 20}


def test_two_geographic_dimensions_may_be_the_ends_of_moves(tmp_path):
    dimensions = {"o": named("origin", "N", "S"), "d": named("destination", "N", "S")}
    rows = read_json(tmp_path, dimensions, [0, 5, 7, 0], "migration", geo=["o", "d"])
    assert values(rows.query("direction == 'out'"), "region", "partner") == {("N", "S"): 5, ("S", "N"): 7}


def test_a_reference_period_in_json_stat_dates_the_counts(tmp_path):
    contents = named("contents", "Population") | {"extension": {"refperiod": {"Population": "1 January"}}}
    rows = read_json(tmp_path, {"age": named("age", "0+"), "c": contents}, [5], metric=["c"])
    assert rows["begins"].tolist() == [2020]
