from support.paths import CHECKOUT

from popmomentum.cli import main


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
