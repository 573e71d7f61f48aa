import os
import signal
import subprocess

from support.projects import contents, edited_code, popmomentum, scale, under_way


def test_bad_input_leaves_the_last_results_and_fails_until_it_is_mended(project):
    before, source = contents(project / "results"), project / "raw" / "other.csv"
    sound = source.read_bytes()
    source.write_bytes(sound + b"Sud,2000,20-24,7 7.9\n")
    for _ in range(2):
        said = popmomentum("run", "-C", project, status=1)
        assert 'raw/other.csv, line 9: "7 7.9"' in said
    after = contents(project / "results")
    assert b"7 7.9" in after.pop("births/last-failure.txt")
    assert after == before
    source.write_bytes(sound)
    popmomentum("run", "-C", project)
    assert contents(project / "results") == before


def test_a_failed_expectation_publishes_nothing_and_names_its_rows(project, tmp_path):
    before = contents(project / "results")
    code = edited_code(tmp_path / "code", "stages/momentum/age_structure.py", "s1=model", "s1=1.01 * model")
    said = popmomentum(
        "run", "-C", project, "results/areas/tables/age_structure.csv", status=1, PYTHONPATH=code
    )
    assert "Expected that Q and S1 are the sums of their age groups" in said
    assert "=1+1, 2005, sex male, age 0: found 0.01" in said
    after = contents(project / "results")
    assert b'"unexpected_count": 20' in after.pop("areas/last-failure.txt")
    assert after == before


def test_after_a_kill_two_runs_at_once_finish_the_job_and_leave_the_sources_alone(project):
    scale(project / "raw" / "other.csv", "asfr", 1.1, region="A")
    raw, before = contents(project / "raw"), contents(project / "results")
    killed = under_way(project, cores=1)
    os.killpg(killed.pid, signal.SIGKILL)
    assert killed.wait() == -signal.SIGKILL
    assert contents(project / "results") == before

    runs = [subprocess.Popen(killed.args, stderr=subprocess.PIPE, text=True) for _ in range(2)]
    said = "".join(run.communicate()[1] for run in runs)
    assert [run.returncode for run in runs] == [0, 0], said
    assert said.count("report: results/births") == 1
    popmomentum("verify", "-C", project)
    assert contents(project / "raw") == raw


def test_mistakes_on_the_command_line_are_named(project, tmp_path):
    assert 'Did you mean "tables"' in popmomentum("run", "-C", project, "tabels", status=1)
    assert "config.yaml" in popmomentum("run", "-C", tmp_path, status=1)
    assert "exists already" in popmomentum("init", project, status=1)
    (project / "raw" / "other.csv").unlink()
    assert "raw/other.csv" in popmomentum("run", "-C", project, status=1)
