"""Worker processes that outlive a job, so that each imports Great Expectations only once."""

import atexit
import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from popmomentum.records.files import file_digest
from popmomentum.tasks.failure import JobError, as_job_error

if TYPE_CHECKING:
    from popmomentum.tasks.task import Task

# A job has one core, and sums taken by one thread do not vary with the machine's number of cores.
_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "MPLBACKEND": "agg",
}
_INTERRUPTED = "Interrupted. The same command finishes the run."
_KILLED = (
    "A job's process ended abruptly. If it ran out of memory, raise `shards` in config.yaml, or use fewer "
    "cores."
)


class Workers:
    """Starts a worker whenever none is idle, so there are as many as Snakemake runs jobs at once.

    Each is a pool of one process, since a process that dies breaks its whole pool.
    """

    def __init__(self) -> None:
        self._idle: list[ProcessPoolExecutor] = []
        atexit.register(self._close)

    def start_early(self) -> None:
        """Start a worker, and have it import its libraries while Snakemake plans the run."""
        worker = _start_worker()
        worker.submit(_import_libraries)
        self._idle.append(worker)

    def run(self, task: "Task") -> dict[str, Any]:
        """Return what `do_task` returns in a worker, or raise a JobError."""
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = _start_worker()
        try:
            outcome = worker.submit(_do_in_worker, Path.cwd(), task).result()
        except BrokenProcessPool:
            raise JobError(_KILLED) from None
        self._idle.append(worker)
        if isinstance(outcome, JobError):
            raise outcome
        return outcome

    def _close(self) -> None:
        while self._idle:
            self._idle.pop().shutdown()


def do_task(task: "Task") -> dict[str, Any]:
    """Do a task in this process. Return its results' checksums, and the facts that it found."""
    facts = import_module(f"popmomentum.tasks.{task.module}").run(task)
    files = task.outputs if task.is_result else []
    return {"files": {file.as_posix(): file_digest(file) for file in files}, "facts": facts}


def _start_worker() -> ProcessPoolExecutor:
    # Only spawning works on every system, and beside Snakemake's threads.
    worker = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), initializer=_set_up_worker)
    if hasattr(signal, "pthread_sigmask"):
        # The first task starts the process, which must not hear Ctrl-C until it is set up.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        worker.submit(signal.pthread_sigmask, signal.SIG_UNBLOCK, [signal.SIGINT])
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    return worker


def _set_up_worker() -> None:
    os.environ.update(_ENVIRONMENT)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # between jobs, Ctrl-C is for the run to handle
    threading.Thread(target=_end_with_run, daemon=True).start()


def _end_with_run() -> None:
    """A pool's process would otherwise wait for ever on a run that was killed."""
    run = multiprocessing.parent_process()
    if run is not None:
        run.join()
        os._exit(1)


def _import_libraries() -> None:
    import_module("popmomentum.validation.suite").import_great_expectations()


def _do_in_worker(folder: Path, task: "Task") -> dict[str, Any] | JobError:
    """Return a task's log, or its error: not every error survives the way back from a process."""
    try:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        os.chdir(folder)
        return do_task(task)
    except KeyboardInterrupt:
        return JobError(_INTERRUPTED)
    except Exception as error:
        return as_job_error(error)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


WORKERS = Workers()
