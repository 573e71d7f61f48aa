"""Processes that outlive a job, so that each imports Great Expectations only once."""

import atexit
import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from importlib import import_module
from typing import Any

from popmomentum.records.files import file_digest
from popmomentum.tasks.failure import JobError, as_job_error
from popmomentum.tasks.task import Task

# A job has one core, and sums taken by one thread do not vary with the machine's number of cores.
_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # Otherwise glibc hands every large array back to the system, and pays to have it zeroed again.
    **dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(2**28)),
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "GX_ANALYTICS_ENABLED": "false",
    "MPLBACKEND": "agg",
}


class Workers:
    """Starts a process whenever none is idle, so there are as many as Snakemake runs jobs at once."""

    def __init__(self) -> None:
        self._idle: list[subprocess.Popen[bytes]] = []
        # Only a process that is waited for counts in a run's time and memory, as the system reports them.
        atexit.register(self._close)

    def run(self, task: Task) -> dict[str, Any]:
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = self._start()
        assert worker.stdin and worker.stdout
        try:
            pickle.dump(task, worker.stdin)
            worker.stdin.flush()
            outcome = pickle.load(worker.stdout)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise _ended(worker.wait()) from None
        self._idle.append(worker)
        if isinstance(outcome, JobError):
            raise outcome
        return outcome

    def prepare(self) -> None:
        """Import Great Expectations on a spare core, while the run is planned and its first source read."""
        self._idle = self._idle or [self._start("--validating"), self._start()]

    def _start(self, *words: str) -> subprocess.Popen[bytes]:
        command, pipe = [sys.executable, "-P", "-m", __name__, *words], subprocess.PIPE
        return subprocess.Popen(command, stdin=pipe, stdout=pipe, env=os.environ | _ENVIRONMENT)

    def _close(self) -> None:
        while self._idle:
            self._idle.pop().communicate()


def _ended(status: int) -> JobError:
    if status == -signal.SIGINT:
        return JobError("Interrupted. The same command finishes the run.")
    return JobError(
        f"A job's process ended with status {status}. "
        "If it ran out of memory, raise `shards` in config.yaml, or use fewer cores."
    )


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    outcomes = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not pass for an outcome
    tasks: queue.SimpleQueue[Task] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[tasks], daemon=True).start()
    # Large libraries make millions of lasting objects, which the collector would sift again and again.
    gc.set_threshold(1_000_000)
    modules = 0
    if "--validating" in sys.argv:
        import_module("popmomentum.validation.suite").great_expectations()
    while True:
        pickle.dump(_perform(tasks.get()), outcomes)
        outcomes.flush()
        gc.collect()
        if len(sys.modules) > modules:
            modules = len(sys.modules)
            gc.freeze()


def _listen(tasks: queue.SimpleQueue[Task]) -> None:
    """The pipe closes when the parent ends, however it ends, and then so does this process."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _perform(task: Task) -> dict[str, Any] | JobError:
    try:
        facts = import_module(f"popmomentum.tasks.{task.module}").run(task)
        files = task.outputs if task.is_result else []
        return {"files": {file.as_posix(): file_digest(file) for file in files}, "facts": facts}
    except Exception as error:
        return as_job_error(error)


if __name__ == "__main__":
    _serve()
