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
    rows = ingest(tmp_path, parse_dataset(entry_in(shown)), "population", Notes(""))
    assert list(rows["value"]) == [0, 5]
