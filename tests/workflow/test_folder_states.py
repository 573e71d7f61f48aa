"""Everyday states of a project's folder, none of which may stop or spoil a run."""

import os
import time

from support.projects import configure, contents, popmomentum, scale

MOMENTS = "results/births/tables/fertility_moments.csv"


def test_files_dated_in_the_future_do_not_stop_a_run(project):
    tomorrow = time.time() + 86_400
    scale(project / "raw" / "other.csv", "asfr", 1.1, region="A")
    configure(project, "areas", interval_level=0.8)
    for path in project.rglob("*"):
        os.utime(path, (tomorrow, tomorrow))
    before = (project / MOMENTS).read_bytes()
    popmomentum("run", "-C", project, MOMENTS, "results/areas/tables/intervals.parquet")
    assert (project / MOMENTS).read_bytes() != before
    assert (project / "raw" / "other.csv").stat().st_mtime == tomorrow


def test_a_file_manager_s_hidden_files_change_nothing(built, project):
    results = project / "results"
    for path in list(results.rglob("*")):
        for name in (".DS_Store", f"._{path.name}"):
            path.with_name(name).write_bytes(b"\x00\x05\x16\x07")
    assert "Nothing to be done" in popmomentum("run", "-C", project)
    popmomentum("verify", "-C", project)
    popmomentum("diff", built / "results", results)
    popmomentum("explain", "-C", project, "births", "fertility_moments", "--region", "A", "--year", 2000)


def test_a_result_that_cannot_be_replaced_is_named_and_verify_fails_until_it_is(project):
    scale(project / "raw" / "other.csv", "asfr", 1.1, region="A")
    # No system replaces a folder by a file, as Windows replaces no file that is open in Excel.
    (project / MOMENTS).unlink()
    (project / MOMENTS).mkdir()
    before = contents(project / "results")
    said = popmomentum("run", "-C", project, status=1)
    assert f"{MOMENTS} cannot be replaced" in said
    assert contents(project / "results") == before
    popmomentum("verify", "-C", project, status=1)
    (project / MOMENTS).rmdir()
    popmomentum("run", "-C", project)
    popmomentum("verify", "-C", project)
