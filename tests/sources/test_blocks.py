"""Layouts that the user states."""

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from support.files import read, values

from popmomentum import InputError
from popmomentum.cli import main
from popmomentum.config.blocks import name_column, parse_column

STACKED = """\
Orlandia;;;
"Tabela 1:
ludność 1999";;;
;;2010;2011
mężczyźni;0-39;10,5;11
;40+;20;21

;;2010;2011
kobiety;0-39;30;31
;40+;40;41
Źródło: 2024;;;
"""
BY_SEX = {"sex": {"column": "A"}, "age": {"column": "B"}, "region": {"cell": "A1"}}
POLISH = {"labels": {"sex": {"mężczyźni": "male", "kobiety": "female"}}}
LONG = "Kde,Stav,Vek,Pocet\nA,x,0-39,1\nA,y,0-39,2\nA,x,40+,30\nA,y,40+,40\n"
BY_AGE = {"values": "D2:D", "region": {"column": "A"}, "age": {"column": "C"}, "year": 2020}


@pytest.mark.parametrize("block_bytes", [2**24, 40])
def test_blocks_read_stacked_tables_in_any_language_by_a_spreadsheet_s_rows(
    tmp_path, monkeypatch, block_bytes
):
    monkeypatch.setattr("popmomentum.sources.formats.delimited._BLOCK_BYTES", block_bytes)
    blocks = [
        {"values": "C4:D5", "year": {"row": 3}, **BY_SEX},
        {"values": "c8:d", "year": {"row": 7}, **BY_SEX},
    ]
    rows, _ = read(tmp_path, STACKED, blocks=blocks, thousands=True, **POLISH)
    assert set(rows["region"]) == {"Orlandia"}
    assert values(rows, "sex", "age", "year") == {
        (sex, age, year): 1000 * count
        for sex, age, counts in [
            ("male", 0, (10.5, 11)),
            ("male", 40, (20, 21)),
            ("female", 0, (30, 31)),
            ("female", 40, (40, 41)),
        ]
        for year, count in zip((2010, 2011), counts, strict=True)
    }
    assert rows.query("value == 41000")[["line", "column"]].to_numpy().tolist() == [[10, 4]]


def test_a_blank_heading_is_the_one_to_its_left_and_a_row_may_name_the_measures(tmp_path):
    table = ",F,,M,\n,lx,qx,lx,qx\n0,1000,0.1,1000,0.2\n1+,900,1,800,1\n"
    block = {"values": "B3:E4", "sex": {"row": 1}, "measure": {"row": 2}, "age": {"column": "A"}}
    rows, _ = read(tmp_path, table, "mortality", blocks=[block], region="A", year=2000)
    found = values(rows, "measure", "sex", "age")
    assert (found["qx", "female", 0], found["qx", "male", 0], found["lx", "male", 1]) == (0.1, 0.2, 800)


@pytest.mark.parametrize("name", ["Stav", "B", "2"])
def test_where_and_sum_over_name_a_column_that_is_no_key(tmp_path, name):
    assert values(read(tmp_path, LONG, blocks=[BY_AGE], where={name: "y"})[0], "age") == {0: 2, 40: 40}
    assert values(read(tmp_path, LONG, blocks=[BY_AGE], sum_over=[name])[0], "age") == {0: 3, 40: 70}


def test_a_matrix_of_moves_needs_no_corner(tmp_path):
    block = {"values": "B2:C3", "origin": {"column": "A"}, "destination": {"row": 1}, "year": 2020}
    rows, _ = read(tmp_path, ",N,S\nN,0,5\nS,7,0\n", "migration", blocks=[block])
    assert values(rows.query("direction == 'out'"), "region", "partner") == {("N", "S"): 5, ("S", "N"): 7}


def test_the_names_of_a_parquet_file_s_columns_are_its_first_row(tmp_path):
    pd.DataFrame({"x": ["20-24", "25-29"], "2019": [50.0, 90], "2020": [40.0, 80]}).to_parquet(
        tmp_path / "a.parquet"
    )
    block = {
        "values": "B3:C",
        "measure": "asfr",
        "age": {"column": "A"},
        "year": {"row": 1},
        "unit": "per 1,000",
    }
    rows, _ = read(tmp_path, None, "fertility", "a.parquet", blocks=[block], region="A")
    assert values(rows, "year", "age") == {(2019, 25): 0.09, (2020, 25): 0.08}


def test_each_block_of_a_workbook_names_its_sheet(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        for name, count in (("SE", 5), ("TO", 7)):
            book.add_worksheet(name).write_row("C3", ["0+", count])
    block = {"values": "D3", "age": {"column": "C"}, "year": 2020}
    blocks = [block | {"sheet": name, "region": name} for name in ("SE", "TO")]
    assert values(read(tmp_path, None, name="a.xlsx", blocks=blocks)[0], "region") == {"SE": 5, "TO": 7}
    with pytest.raises(InputError, match="set `sheet` to one of SE, TO"):
        read(tmp_path, None, name="a.xlsx", blocks=[block | {"region": "A"}])


@pytest.mark.parametrize("seed", range(5))
def test_a_table_reads_the_same_wherever_it_stands_among_other_numbers(tmp_path, seed):
    random = np.random.default_rng(seed)
    grid = random.integers(1, 3000, (300, 40)).astype("str").astype(object)
    top, left = random.integers(290), random.integers(35)
    grid[top, left + 1 : left + 3], grid[top + 1 : top + 4, left] = ["2001", "2002"], ["0-14", "15-64", "65+"]
    block = {
        "values": f"{name_column(left + 1)}{top + 2}:{name_column(left + 2)}{top + 4}",
        "year": {"row": int(top + 1)},
        "age": {"column": name_column(left)},
    }
    rows, _ = read(tmp_path, "\n".join(map(",".join, grid)), blocks=[block], region="A")
    expected = grid[top + 1 : top + 4, left + 1 : left + 3].astype(float)
    assert rows.pivot_table("value", "age", "year").to_numpy().tolist() == expected.tolist()


def test_columns_have_a_spreadsheet_s_letters():
    assert [name_column(position) for position in (0, 25, 26, 701, 702)] == ["A", "Z", "AA", "ZZ", "AAA"]
    assert [parse_column(name_column(position)) for position in range(800)] == list(range(800))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"values": "D2-D5"}, "not a range of cells"),
        ({"values": "D5:D2"}, "top left"),
        ({"values": "E2:E"}, "no column E. Its last is D"),
        ({"values": "D9:D"}, "no row 9"),
        ({"year": {"row": 12}}, "no row 12"),
        ({"year": {"row": 1}}, 'column D: "Pocet" is not a year'),
        ({"year": {"row": 1, "column": "A"}}, "just one of"),
        ({"year": None}, "give its `year`"),
        ({"measure": "populaton"}, 'Did you mean "population"'),
        ({"age": {"column": "B"}}, 'line 2: "x" is not an age group'),
        ({}, "population is 2 .* but 1 at table.csv, line 2"),
    ],
)
def test_a_mistake_in_a_block_is_named(tmp_path, change, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, LONG, blocks=[BY_AGE | change])


def test_inspect_takes_blocks_and_finds_their_role(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(LONG)
    blocks = "blocks=[{values: D2:D, measure: population, region: {column: A}, age: {column: C}, year: 2020}]"
    assert main(["inspect", str(tmp_path / "a.csv"), "--option", blocks, "--option", "where={Stav: x}"]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    assert "as population layout: stated in `blocks`" in shown and "values: 2 from 1 to 30" in shown
