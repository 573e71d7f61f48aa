"""Inside a worker, which does one task after another, and inside the template that workers are copies of."""

import gc
import os
import pickle
import queue
import signal
import socket
import sys
import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, BinaryIO, NoReturn

from popmomentum.records.files import file_digest
from popmomentum.tasks.failure import JobError, as_job_error
from popmomentum.tasks.task import Task


def _serve(given: int, answered: int) -> NoReturn:
    outcomes = os.fdopen(answered, "wb")
    tasks: queue.SimpleQueue[tuple[Path, Task]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[os.fdopen(given, "rb"), tasks], daemon=True).start()
    modules = 0
    while True:
        pickle.dump(_perform(*tasks.get()), outcomes)
        outcomes.flush()
        gc.collect()
        if len(sys.modules) > modules:
            modules = len(sys.modules)
            gc.freeze()


def _listen(given: BinaryIO, tasks: queue.SimpleQueue[tuple[Path, Task]]) -> None:
    """The pipe closes when the run ends, however it ends, and then so does this process."""
    try:
        while True:
            tasks.put(pickle.load(given))
    finally:
        os._exit(0)


def _perform(folder: Path, task: Task) -> dict[str, Any] | JobError:
    try:
        os.chdir(folder)
        facts = import_module(f"popmomentum.tasks.{task.module}").run(task)
        files = task.outputs if task.is_result else []
        return {"files": {file.as_posix(): file_digest(file) for file in files}, "facts": facts}
    except Exception as error:
        return as_job_error(error)


def _be_template() -> NoReturn:
    """A request brings a new worker's pipes, or none if Great Expectations is to be imported."""
    signal.signal(signal.SIGTERM, _end_template)
    import_module("popmomentum.tasks.arrow_files")
    requests = socket.socket(fileno=0)
    while (request := socket.recv_fds(requests, 1, 3))[0]:
        gc.freeze()
        if not (pipes := request[1]):
            with suppress(Exception):  # a worker meets the same error, and reports it
                import_module("popmomentum.tasks.stage")
                import_module("popmomentum.validation.suite").great_expectations()
        elif not os.fork():
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            _watch_worker(*pipes)
        for end in pipes:
            os.close(end)
    _end_template()


def _end_template(*_: object) -> NoReturn:
    with suppress(ChildProcessError):
        while True:
            os.wait()
    os._exit(0)


def _watch_worker(given: int, answered: int, reported: int) -> NoReturn:
    """Only a process's parent learns how it ended."""
    if not (worker := os.fork()):
        _serve(given, answered)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.close(given)
    os.close(answered)
    with suppress(BrokenPipeError):
        os.write(reported, b"%d" % os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1]))
    os._exit(0)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # Large libraries make millions of lasting objects, which the collector would sift again and again.
    gc.set_threshold(1_000_000)
    sys.modules["sqlalchemy"] = None  # type: ignore[assignment]  # Great Expectations would load it in vain
    own_output = os.dup(1)
    os.dup2(2, 1)  # what a library prints must not pass for an outcome
    if "--template" in sys.argv:
        _be_template()
    _serve(0, own_output)
