"""Processes that outlive a job, so that a run imports Great Expectations only once."""

import atexit
import os
import pickle
import signal
import socket
import subprocess
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from popmomentum.tasks.failure import JobError

if TYPE_CHECKING:
    from popmomentum.tasks.task import Task

# A job has one core, and sums taken by one thread do not vary with the machine's number of cores.
_ENVIRONMENT = {
    **dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # Otherwise glibc hands every large array back to the system, and pays to have it zeroed again.
    **dict.fromkeys(("MALLOC_MMAP_THRESHOLD_", "MALLOC_TRIM_THRESHOLD_"), str(2**28)),
    "GLIBC_TUNABLES": os.environ.get("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1"),  # half the page faults
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "GX_ANALYTICS_ENABLED": "false",
    "MPLBACKEND": "agg",
}
_VALIDATING = ("stage", "notes")


class _Fork:
    """A copy of the template process, with as much of `Popen` as a worker needs."""

    def __init__(self, template: socket.socket) -> None:
        (tasks, ours), (outcomes, theirs), (status, reported) = os.pipe(), os.pipe(), os.pipe()
        self.stdin, self.stdout = os.fdopen(ours, "wb"), os.fdopen(outcomes, "rb")
        self._status = os.fdopen(status)
        try:
            socket.send_fds(template, [b"."], [tasks, theirs, reported])
        finally:
            for end in (tasks, theirs, reported):
                os.close(end)

    def wait(self) -> int:
        with self._status, self.stdout:
            return int(self._status.read() or 1)

    def communicate(self) -> None:
        self.stdin.close()
        self.wait()


class _Workers:
    """Starts a process whenever none is idle, so there are as many as Snakemake runs jobs at once."""

    def __init__(self) -> None:
        self._idle: list[subprocess.Popen[bytes] | _Fork] = []
        self._template: tuple[subprocess.Popen[bytes], socket.socket] | None = None
        self._early: list[_Fork] = []
        # Only a process that is waited for counts in a run's time and memory, as the system reports them.
        atexit.register(self._close)

    def run(self, task: "Task") -> dict[str, Any]:
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = self._start()
        if worker in self._early and task.module in _VALIDATING:
            worker.communicate()
            worker = self._start()
        assert worker.stdin and worker.stdout
        try:
            pickle.dump((Path.cwd(), task), worker.stdin)
            worker.stdin.flush()
            outcome = pickle.load(worker.stdout)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            raise _ended(worker.wait()) from None
        self._idle.append(worker)
        if isinstance(outcome, JobError):
            raise outcome
        return outcome

    def prepare(self) -> None:
        """Start a template on a spare core. Its early copies read sources while it imports the rest.

        Only on Linux is it safe to fork after such imports. Elsewhere each worker makes its own.
        """
        if sys.platform == "linux" and not self._template:
            ours, theirs = socket.socketpair()
            with theirs:
                self._template = _python("--template", stdin=theirs), ours
            self._early = [_Fork(ours), _Fork(ours)]
            self._idle += self._early
            ours.send(b".")

    def _start(self) -> subprocess.Popen[bytes] | _Fork:
        if self._template and self._template[0].poll() is None:
            return _Fork(self._template[1])
        return _python(stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def _close(self) -> None:
        while self._idle:
            self._idle.pop().communicate()
        if self._template:
            self._template[0].terminate()
            self._template[0].wait()


def _python(*words: str, **streams: Any) -> subprocess.Popen[bytes]:
    command = [sys.executable, "-P", "-m", "popmomentum.tasks.serving", *words]
    return subprocess.Popen(command, env=os.environ | _ENVIRONMENT, **streams)


def _ended(status: int) -> JobError:
    if status == -signal.SIGINT:
        return JobError("Interrupted. The same command finishes the run.")
    return JobError(
        f"A job's process ended with status {status}. "
        "If it ran out of memory, raise `shards` in config.yaml, or use fewer cores."
    )


WORKERS = _Workers()
