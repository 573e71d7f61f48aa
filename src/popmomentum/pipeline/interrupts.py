"""Ctrl-C as a request to stop between jobs.

Raised as an error, it can strike while Snakemake starts or finishes a job, and leave that job running
without its files. On SIGTERM, Snakemake instead starts no more jobs and waits for those that run. The
workers hear Ctrl-C themselves, so the wait is short.
"""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def stop_between_jobs() -> Iterator[None]:
    """Treat the first Ctrl-C as SIGTERM, once Snakemake listens for that. A second interrupts as usual."""
    if signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield  # it is ignored, as in a background job
        return
    on_sigterm = signal.getsignal(signal.SIGTERM)
    signal.signal(signal.SIGINT, _ask_to_stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        signal.signal(signal.SIGTERM, on_sigterm)


def _ask_to_stop(number: int, frame: FrameType | None) -> None:
    signal.signal(signal.SIGINT, signal.default_int_handler)
    stop = signal.getsignal(signal.SIGTERM)
    if not callable(stop):
        raise KeyboardInterrupt
    # The handler takes a lock that the interrupted code may hold.
    threading.Thread(target=stop, args=(signal.SIGTERM, None)).start()
