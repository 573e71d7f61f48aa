"""Bare Snakemake, doing what pipeline/snakemake_patches.py mends. When a test fails, a patch can go."""

import shutil

import pytest
from support.projects import snakemake

CHAIN = """
import os

rule publish:
    input: "table"
    output: "result"
    shell: "cp {input} {output}"

rule stage:
    input: ancient("raw")
    output: "{name,table}"
    params: setting=config.get("setting", 1)
    run:
        Path(output[0]).write_text(f"{params.setting} {os.environ['FIRST'] == str(os.getpid())}")

rule failing:
    output: "never"
    priority: 1
    shell: "false"

rule killing:
    output: "killed"
    shell: "kill -9 $FIRST"

os.environ.setdefault("FIRST", str(os.getpid()))

onsuccess:
    print("the handler ran")
"""


def bare(folder, *words, **how):
    return snakemake(folder, *words, snakefile="Snakefile", **how)


@pytest.fixture(scope="module")
def chain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("chain")
    (folder / "Snakefile").write_text(CHAIN)
    (folder / "raw").touch()
    (folder / "said").write_text(bare(folder, "result"))
    return folder


@pytest.fixture
def copy(chain, tmp_path):
    return shutil.copytree(chain, tmp_path / "copy")


def test_a_run_block_gets_a_process_of_its_own(chain):
    assert (chain / "result").read_text() == "1 False"


def test_a_handler_runs_when_there_were_jobs(chain):
    assert "the handler ran" in (chain / "said").read_text()


def test_a_failure_stops_other_jobs_and_a_kill_leaves_a_lock(copy):
    (copy / "result").unlink()
    bare(copy, "never", "result", "--scheduler", "greedy", status=1)
    assert not (copy / "result").exists()
    bare(copy, "killed", status=-9)
    assert "cannot be locked" in bare(copy, "killed", status=1)


def test_an_edited_file_with_no_record_passes_for_current_and_no_handler_runs(copy):
    shutil.rmtree(copy / ".snakemake")
    (copy / "result").write_text("edited")
    said = bare(copy, "--config", "setting=2")
    assert "Nothing to be done" in said
    assert "the handler ran" not in said


def test_a_module_s_handler_never_runs(copy):
    (copy / "result").unlink()
    (copy / "outer.smk").write_text('module inner:\n    snakefile: "Snakefile"\n\nuse rule * from inner\n')
    said = snakemake(copy, "result", snakefile="outer.smk")
    assert (copy / "result").exists()
    assert "the handler ran" not in said


def test_a_stage_is_no_target_and_forcing_a_result_leaves_its_stage_alone(copy):
    assert "may not contain wildcards" in bare(copy, "-n", "stage", status=1)
    assert "rule stage:" not in bare(copy, "-n", "-f", "result")
