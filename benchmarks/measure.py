"""Timing a function or a command."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

POPMOMENTUM = str(Path(sys.executable).with_name("popmomentum"))


@dataclass(frozen=True)
class Usage:
    seconds: float
    gigabytes: float  # the peak resident memory of the largest process


@dataclass(frozen=True)
class Result:
    work: str
    measured: str
    target: str = ""
    met: bool | None = None

    def __str__(self) -> str:
        verdict = {True: "yes", False: "NO", None: ""}[self.met]
        return f"| {self.work} | {self.measured} | {self.target} | {verdict} |"


def best_times(works: Sequence[Callable[[], object]], repeats: int) -> list[float]:
    """Each one's shortest time. They take turns, so that a machine's slow spell falls on all of them."""
    rounds = [[_seconds(work) for work in works] for _ in range(repeats)]
    return [min(times) for times in zip(*rounds, strict=True)]


def _seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def run(*command: str | Path) -> Usage:
    with tempfile.TemporaryFile() as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            output.seek(0)
            sys.exit(f"{' '.join(map(str, command))} failed:\n{output.read().decode()}")
    bytes_in_unit = 1 if sys.platform == "darwin" else 1024
    return Usage(seconds, usage.ru_maxrss * bytes_in_unit / 1e9)
