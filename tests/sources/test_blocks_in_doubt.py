"""What `inspect` says of blocks that pass something over, and the blocks that it sketches."""

import pytest
import yaml
from support.files import read, values

from popmomentum.cli import main

TABLE = """Population at 1 January (thousands)
,Women
age,2010,2011,2012
0-39,51,52,53
40-79,41,42,43
80+,5,6,7
"""
BLOCK = {"values": "B4:D6", "region": "A", "year": {"row": 3}, "age": {"column": "A"}}
BLOCK |= {"sex": "female", "date": "01-01", "unit": "thousands"}


def inspect(folder, capsys, table, *options, status=0):
    (folder / "table.csv").write_text(table)
    assert main(["inspect", str(folder / "table.csv"), "--role", "population", *options]) == status
    return "".join(capsys.readouterr())


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({}, None),
        ({"date": None}, "names a day or a month that is not taken"),
        ({"unit": None}, "gives a unit of 1,000, which is not applied"),
        ({"sex": None}, 'cell B2 says "Women"'),
        ({"values": "C4:D6"}, "numbers in these columns: B."),
        ({"values": "B4:D5"}, "numbers in row 6."),
        ({"values": "B5:D6"}, "numbers in row 4."),
    ],
)
def test_inspect_warns_of_what_a_block_passes_over(tmp_path, capsys, change, warning):
    block = {key: given for key, given in (BLOCK | change).items() if given}
    shown = inspect(tmp_path, capsys, TABLE, "--option", f"blocks={[block]}")
    assert warning in shown if warning else "warning" not in shown


def read_sketch(folder, capsys, table):
    """Return the observations of the blocks that are offered, with A for their region."""
    lines = inspect(folder, capsys, table, status=1).replace("region: CHOOSE", "region: A").splitlines()
    blocks = yaml.safe_load("\n".join(line for line in lines if line.lstrip().startswith("- {")))
    return read(folder, None, blocks=blocks)[0]


def test_a_sketch_has_the_title_s_date_and_labels_from_rows_of_their_own(tmp_path, capsys):
    lines = ["Qq at 1 January"]
    for age in ("0-39", "40+"):
        lines.append(age)
        for sex, count in (("Men", 500), ("Women", 600)):
            lines += [f",{sex}", f",,2010,{count}", f",,2011,{count + 1}"]
    rows = read_sketch(tmp_path, capsys, "\n".join(lines))
    assert values(rows, "begins", "sex", "age")[2011, "male", 40] == 501 and len(rows) == 8


def test_a_dimension_of_one_block_drops_no_other(tmp_path):
    table = "kind,2010,2011\nTotal,50,60\nSome,5,6\n"
    first = {"values": "B2:B3", "region": "A", "year": 2010, "age": "0+", "others": {"kind": {"column": "A"}}}
    second = {"values": "C2", "region": "A", "year": 2011, "age": "0+"}
    assert values(read(tmp_path, table, blocks=[first, second])[0], "year") == {2010: 50, 2011: 60}
