import re

import pytest
import yaml
from support.paths import CHECKOUT

from popmomentum.cli import main
from popmomentum.config.load import parse_dataset
from popmomentum.frames.notes import Notes
from popmomentum.sources.ingest import ingest


def test_inspect_shows_how_a_file_is_read(tmp_path, capsys):
    (tmp_path / "a.csv").write_text(
        "Zone,year,age,Women,Men\nNord,2001,0-14,1,2\nNord,2001,15+,3,4\nSource: x\n"
    )
    options = ["--role", "population", "--option", "columns={Zone: region}"]
    assert main(["inspect", str(tmp_path / "a.csv"), *options]) == 0
    shown = " ".join(capsys.readouterr().out.split())
    for fact in (
        "measures: population",
        "regions: 1: Nord",
        "years: 2001",
        "ages: 0-14, 15+",
        "left out: 2 cells",
    ):
        assert fact in shown


def test_a_folder_s_files_get_their_roles_by_content(capsys):
    assert main(["inspect", str(CHECKOUT / "raw" / "example")]) == 0
    roles = {line.partition(":")[0]: line.rpartition("/")[2] for line in capsys.readouterr().out.splitlines()}
    assert roles == {
        "population": "census.csv",
        "mortality": "deaths.csv",
        "fertility": "births.csv",
        "undercoverage": "undercoverage.csv",
        "migration": "migrants.csv",
    }


def test_a_missing_file_is_an_error_without_a_traceback(tmp_path, capsys):
    assert main(["inspect", str(tmp_path / "none.csv")]) == 1
    assert "none.csv: No such file" in capsys.readouterr().err


def entry_in(text):
    return yaml.safe_load(text.rpartition("config.yaml")[2].partition("\n")[2])


def test_the_entry_of_a_file_that_reads_runs(tmp_path, capsys):
    (tmp_path / "a: b.csv").write_text("year,age,deaths\n2001,0+,7\n")
    assert main(["inspect", str(tmp_path / "a: b.csv"), "--option", "region=Nord"]) == 0
    settings = parse_dataset(entry_in(capsys.readouterr().out))
    assert ingest(tmp_path, settings, "mortality", Notes(""))["value"].item() == 7


def test_the_nearest_entry_marks_every_open_choice(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("sex,age,kind,population\n1,0+,a,5\n2,0+,a,-\n1,0+,b,6\n1,999,a,5\n")
    assert main(["inspect", str(tmp_path / "a.csv")]) == 1
    shown = capsys.readouterr().err
    marked = {line.split(":")[0].strip() for line in shown.splitlines() if "# choose" in line}
    assert marked == {"region", "year", "labels", "dash", "where"}
    entry = entry_in(shown.replace("year: CHOOSE", "year: 2011"))
    assert list(ingest(tmp_path, parse_dataset(entry), "population", Notes(""))["value"]) == [0, 5]


def draw(tmp_path, table, *options, status=0):
    """Return the page, and the use of each cell by its text."""
    (tmp_path / "a.csv").write_text(table)
    words = ["inspect", str(tmp_path / "a.csv"), "--role", "population", "--html", str(tmp_path / "a.html")]
    assert main([*words, *options]) == status
    page = (tmp_path / "a.html").read_text()
    return page, {text: use for use, text in re.findall(r'<td class="(\w+)[^>]*>([^<]*)', page)}


def test_the_page_colours_each_cell_by_its_use_and_keeps_text_as_text(tmp_path):
    rows = ["0-14,11,12,23,0.5", "15+,13,14,27,0.7"]
    table = "region,year,age,Women,Men,Total,Zq\n" + "".join(f"<b>N</b>,2001,{row}\n" for row in rows)
    page, uses = draw(tmp_path, table)
    assert [uses[text] for text in ("11", "23", "0.5", "2001", "Women")] == [
        "value",
        "checked",
        "unused",
        "label",
        "label",
    ]
    assert "<b>" not in page and uses["&lt;b&gt;N&lt;/b&gt;"] == "label"


def test_the_page_of_a_file_that_is_refused_shows_the_bad_cell(tmp_path):
    page, uses = draw(tmp_path, "region,year,age,population\nN,2001,0-14,1 2\nN,2001,15+,30\n", status=1)
    assert (uses["1 2"], uses["30"]) == ("bad", "value")
    assert "is not a number (N, 2001" in page


def test_the_page_shows_what_blocks_leave_out(tmp_path):
    block = "blocks=[{values: B2:B3, age: {column: A}, year: {row: 1}, region: N}]"
    _, uses = draw(tmp_path, "x,2001,2002\n0-14,11,12\n15+,13,14\n", "--option", block)
    assert [uses[text] for text in ("2001", "11", "2002", "12")] == ["label", "value", "unused", "unused"]


def test_the_page_of_a_large_sheet_shows_its_edges_and_says_so(tmp_path):
    rows = "".join(f"R{number},2001,0+,5\n" for number in range(1000))
    page, uses = draw(tmp_path, f"region,year,age,population\n{rows}")
    assert "R0" in uses and "R999" in uses and "R500" not in uses
    assert "1,001 rows" in page


def test_the_page_never_replaces_its_source(tmp_path):
    (tmp_path / "a.csv").write_text("mine")
    assert main(["inspect", str(tmp_path / "a.csv"), "--html", str(tmp_path / "a.csv")]) == 1
    assert (tmp_path / "a.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("counts", "offered"),
    [
        ({"Aa": (100, 10), "Bb": (10, 300)}, "sum_over: [kind]"),
        ({"Aa": (100, 10), "Bb": (10, 300), "Cc": (110, 310)}, "where: {kind: Cc}"),
        ({"Aa": (100, 200), "Bb": (105, 190)}, "where: {kind: Aa}"),
        ({"Aa": (10, 20), "Bb": (100, 200)}, "sum_over: [kind]"),
        ({"Bb aa": (10, 20), "Bb": (100, 200)}, "where: {kind: Bb}"),
    ],
)
def test_parts_are_offered_as_a_sum_but_versions_and_wholes_as_a_choice(tmp_path, capsys, counts, offered):
    rows = "".join(f"N,2011,{kind},{young},{old}\n" for kind, (young, old) in counts.items())
    (tmp_path / "a.csv").write_text(f"region,year,kind,0-39,40+\n{rows}")
    assert main(["inspect", str(tmp_path / "a.csv"), "--role", "population"]) == 1
    assert f"{offered}  # choose" in capsys.readouterr().err


@pytest.mark.parametrize(("count", "meaning"), [(1010, "both"), (3, "unknown")])
def test_a_third_code_for_sex_is_offered_as_whichever_its_count_shows(tmp_path, capsys, count, meaning):
    rows = f"N,2011,1,0+,500\nN,2011,2,0+,510\nN,2011,9,0+,{count}\n"
    (tmp_path / "a.csv").write_text(f"region,year,sex,age,deaths\n{rows}")
    assert main(["inspect", str(tmp_path / "a.csv")]) == 1
    assert f"'9': {meaning}" in capsys.readouterr().err
