"""`inspect --blocks` states a guess. All tables here are invented."""

import pytest
from support.blocks import check_pasted_blocks
from support.files import read

from popmomentum.errors import InputError

TABLES = {
    "long": "region,year,sex,age,population\nN,2011,female,0+,5\nN,2011,male,0+,6\n",
    "sections": "Population at 31 December (thousands)\n\nage,2010,2011\nWomen,,\n0-39,1,2\n40+,3,4\nMen,,\n0-39,5,6\n40+,7,8\n",  # noqa: E501
    "blank labels": "region,age,2010,2011\nNorth,0-39,1,2\n,40+,3,4\nSouth,0-39,5,6\n,40+,7,8\n",
    "joined headings": "age,Women 2010,Men 2010,Women 2011,Men 2011\n0-39,1,2,3,4\n40+,5,6,7,8\n",
    "a total among parts": "age,status,2010\n0+,Single,1\n0+,Married,2\n0+,Total,3\n",
    "a repeated header": "region,age,2010\nN,0-39,1\nN,40+,2\nregion,age,2010\nS,0-39,3\nS,40+,4\n",
    "a quoted line break": 'age,"Women\nin all",Men\n0-39,1,2\n40+,3,\n',
}


@pytest.mark.parametrize("name", TABLES)
def test_pasted_blocks_give_the_rows_of_the_guess(tmp_path, capsys, name):
    (tmp_path / "a.csv").write_text(TABLES[name].replace("status", "marital status"))
    options = {"region": "Orland"} if "region" not in TABLES[name] else {}
    options |= {"year": 2010} if "20" not in TABLES[name] else {}
    check_pasted_blocks(capsys, tmp_path, "a.csv", "population", **options)


def test_blocks_name_the_cells_of_their_labels_and_state_what_titles_said(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(TABLES["sections"])
    women, men = check_pasted_blocks(capsys, tmp_path, "a.csv", "population", region="Orland")
    assert women == {
        "values": "B5:C6",
        "measure": "population",
        "region": "Orland",
        "year": {"row": 3},
        "date": "12-31",
        "sex": "female",
        "age": {"column": "A"},
        "unit": "times 1000",
    }
    assert men == {**women, "values": "B8:C", "sex": "male"}


def test_a_sum_may_run_over_several_blocks(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("age,2010\nSingle,\n0-39,1\n40+,2\nMarried,\n0-39,30\n40+,40\n")
    blocks = check_pasted_blocks(capsys, tmp_path, "a.csv", "population", region="N", sum_over=["section"])
    assert [block["others"] for block in blocks] == [{"section": "Single"}, {"section": "Married"}]


def test_moves_keep_their_two_ends(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("origin\\destination,North,South\nNorth,0,7\nSouth,9,0\n")
    check_pasted_blocks(capsys, tmp_path, "a.csv", "migration", year=2011)


def test_a_choice_that_is_left_open_is_no_region(tmp_path):
    blocks = [{"values": "B2:B2", "age": {"column": "A"}, "year": 2010, "region": "CHOOSE"}]
    with pytest.raises(InputError, match="put its region in place of CHOOSE"):
        read(tmp_path, "age,2010\n0+,5\n", blocks=blocks)
