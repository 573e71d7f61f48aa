"""`python -m PROGRAM`, forked from a process that has imported the libraries, to save seconds each time."""

import atexit
import multiprocessing
import os
import runpy
import sys
from importlib import import_module
from pathlib import Path
from tempfile import NamedTemporaryFile

os.environ["GX_ANALYTICS_ENABLED"] = "false"
_PROCESSES = multiprocessing.get_context("forkserver")
_PROCESSES.set_forkserver_preload(
    ["snakemake.cli", "snakemake.report", "great_expectations", "matplotlib.figure", "pyarrow.parquet"]
)


def said_by(program, *words, status=0, cwd=".", in_process=False, **environment):
    """Return all that it prints. With `in_process`, a run does its jobs itself, and starts no workers."""
    with NamedTemporaryFile("r", encoding="utf-8") as output:
        given = (
            program,
            list(map(str, words)),
            Path(cwd).resolve(),
            os.environ | environment,
            output.name,
            in_process,
        )
        process = _PROCESSES.Process(target=_become, args=given)
        process.start()
        process.join(600)
        process.kill()
        said = output.read()
    assert process.exitcode == status, said
    assert "Traceback" not in said
    return said


def _become(program, words, cwd, environment, output, in_process):
    os.chdir(cwd)
    os.environ.update(environment)
    sys.path[:0] = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    sys.argv[1:] = words
    for stream in (1, 2):
        os.dup2(os.open(output, os.O_WRONLY | os.O_APPEND), stream)
    if in_process:
        workers = import_module("popmomentum.tasks.workers")
        workers.WORKERS.run = workers.do_task
    try:
        runpy.run_module(program, run_name="__main__", alter_sys=True)
    finally:
        atexit._run_exitfuncs()  # multiprocessing would skip them
