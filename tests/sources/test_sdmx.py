"""SDMX-CSV, versions 1 and 2, on invented files."""

import pytest
from support.files import read, values

from popmomentum import InputError
from popmomentum.frames.observations import Trait, has_trait

VERSION_2 = "STRUCTURE[;],STRUCTURE_ID,ACTION,REF_AREA,SEX,AGE,TIME_PERIOD,OBS_VALUE,OBS_STATUS\n"
PEOPLE = {("female", 0, 15): 1500, ("female", 15, 50): 2500, ("female", 65, 0): 500}


def version_2(*rows):
    return VERSION_2 + "".join(f"dataflow,X:POP(1.0),{row}\n" for row in rows)


def test_codes_with_their_names_are_read_in_any_language(tmp_path):
    table = (
        "DATAFLOW,REF_AREA: Ardal,SEX: Rhyw,AGE: Oedran,TIME_PERIOD: Cyfnod,OBS_VALUE: Gwerth,"
        "UNIT_MULT: Lluosydd\n"
    ) + "".join(
        f"X:POP(1.0),W1: Powys,F: Benyw,{age},2020,{value},3: Miloedd\n"
        for age, value in (("Y_LE14: Plant", 1.5), ("Y15T64: Oedolion", 2.5), ("Y_GT64: Hen", 0.5))
    )
    rows, warnings = read(tmp_path, table, kind="warning")
    assert values(rows, "sex", "age", "width") == PEOPLE
    assert (set(rows["region"]), set(rows["code"]), warnings) == ({"Powys"}, {"W1"}, "")


def test_names_in_columns_of_their_own(tmp_path):
    table = (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,ACTION,REF_AREA,Ardal,SEX,Rhyw,AGE,Oedran,UNIT_MEASURE,Uned,"
        "TIME_PERIOD,Cyfnod,OBS_VALUE,Gwerth,OBS_STATUS,Statws,UNIT_MULT,Lluosydd\n"
    ) + "".join(
        f"dataflow,X:POP(1.0),Pobl,I,W1,Powys,F,Benyw,{age},P9,Persons,2020,,{value},,A,Arferol,2,Cannoedd\n"
        for age, value in (("Y_LT15,Plant", 15), ("Y15T64,Oedolion", 25), ("Y_GE65,Hen", 5), ("_T,Pawb", 45))
    )
    rows, warnings = read(tmp_path, table, kind="warning")
    assert values(rows, "sex", "age", "width") == PEOPLE
    assert (set(rows["region"]), set(rows["code"]), warnings) == ({"Powys"}, {"W1"}, "")


def test_not_applicable_is_all_sexes_or_ages(tmp_path):
    rows, _ = read(tmp_path, version_2("R,W1,_Z,_Z,2020,70,A"), "births")
    assert values(rows, "sex", "age") == {("both", -9): 70}


@pytest.mark.parametrize("cell", ["NaN,A", "#N/A,A", "0,O", ",Q"])
def test_missing_values_by_symbol_or_status(tmp_path, cell):
    rows, _ = read(tmp_path, version_2("R,W1,F,Y_LT50,2020,7,A", f"R,W1,F,Y_GE50,2020,{cell}"))
    assert rows["value"].isna().tolist() == [False, True]


def test_a_forecast_is_marked_as_projected(tmp_path):
    rows, _ = read(tmp_path, version_2("R,W1,F,Y_GE0,2020,7,A", "R,W1,F,Y_GE0,2050,8,F"))
    assert has_trait(rows, Trait.PROJECTED).tolist() == [False, True]


def test_rows_that_delete_are_not_values(tmp_path):
    table = version_2("D,W1,,,2020,-,", "R,W1,F,Y_GE0,2020,7,A", "D,W1,F,Y_GE0,2019,6,A")
    rows, notes = read(tmp_path, table)
    assert values(rows, "year", "line") == {(2020, 3): 7}
    assert "ACTION is to delete" in notes


def test_a_row_that_deletes_an_earlier_one_is_refused(tmp_path):
    with pytest.raises(InputError, match="line 4: this row deletes that of line 2"):
        read(tmp_path, version_2("R,W1,F,Y_GE0,2020,7,A", "R,W1,F,Y_GE0,2021,8,A", "D,W1,,,2020,,"))


def test_per_cents_are_no_population(tmp_path):
    table = "DATAFLOW,REF_AREA,SEX,AGE,TIME_PERIOD,OBS_VALUE,UNIT_MEASURE\nX:P(1.0),W1,F,Y_GE0,2020,51,PT\n"
    with pytest.raises(InputError, match="per cents"):
        read(tmp_path, table)
