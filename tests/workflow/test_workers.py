"""The processes that do a run's jobs."""

import os
import signal
import subprocess
import threading

import pytest
from support.projects import contents, edited_code, popmomentum, scale, under_way

from popmomentum.pipeline.interrupts import stop_between_jobs

MOMENTS = "results/births/tables/fertility_moments.parquet"


@pytest.fixture
def changed(project):
    scale(project / "raw" / "other.csv", "asfr", 1.1, region="A")
    return project


def test_a_worker_that_is_killed_is_named_and_nothing_is_published(built, changed, tmp_path):
    fatal = "def run(task: Task) -> dict[str, Any]:\n"
    code = edited_code(
        tmp_path / "code", "tasks/stage.py", fatal, f"{fatal}    __import__('signal').raise_signal(9)\n"
    )
    said = popmomentum("run", "-C", changed, MOMENTS, "--cores", 2, status=1, PYTHONPATH=code)
    assert "A job's process ended abruptly" in said
    after = contents(changed / "results")
    assert b"ended abruptly" in after.pop("births/last-failure.txt")
    assert after == contents(built / "results")


@pytest.mark.parametrize(("send", "sign"), [(os.killpg, signal.SIGINT), (os.kill, signal.SIGKILL)])
def test_no_worker_outlives_its_run(built, changed, send, sign):
    run = under_way(changed, cores=2, stderr=subprocess.PIPE, text=True)
    send(run.pid, sign)
    # Every worker holds this pipe open, so it ends only when the last of them has.
    assert "Traceback" not in run.communicate(timeout=120)[1]
    assert run.returncode != 0
    after = contents(changed / "results")
    assert after.pop("births/last-failure.txt", b"Interrupted").startswith(b"Interrupted")
    assert after == contents(built / "results")


def test_the_first_ctrl_c_asks_snakemake_to_stop_and_the_second_interrupts():
    asked, before = threading.Event(), signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with stop_between_jobs():
            signal.signal(signal.SIGTERM, lambda *_: asked.set())
            signal.raise_signal(signal.SIGINT)
            assert asked.wait(60)
            with pytest.raises(KeyboardInterrupt):
                signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, before)
