"""Whole commands, as multiples of the time F that their libraries take to import."""

import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.constructed import write_project
from benchmarks.measure import POPMOMENTUM, Result, best_times, run

CHECKOUT = Path(__file__).resolve().parents[1]
_IMPORTS = "import snakemake.cli, great_expectations, pandas, matplotlib.pyplot"
_MOST_GIGABYTES = 4


def results(scratch: Path) -> Iterator[Result]:
    project = scratch / "default"
    shutil.copytree(CHECKOUT / "raw", project / "raw")
    shutil.copy(CHECKOUT / "config.yaml", project)
    rerun = partial(run, POPMOMENTUM, "run", "-C", project, "--cores", "2")

    def from_nothing() -> None:
        for made in ("results", ".snakemake"):
            shutil.rmtree(project / made, ignore_errors=True)
        rerun()

    imports, usage = partial(run, sys.executable, "-c", _IMPORTS), partial(run, POPMOMENTUM, "--help")
    floor, first, again, helping = best_times([imports, from_nothing, rerun, usage], 3)

    def against_floor(work: str, seconds: float, target: float) -> Result:
        return Result(
            work, f"{seconds / floor:.2f} F ({seconds:.2f} s)", f"{target} F", seconds <= target * floor
        )

    yield Result("F, the imports", f"{floor:.1f} s")
    yield against_floor("The default run from nothing", first, 6)
    yield against_floor("A run with nothing to do", again, 0.6)
    yield against_floor("`popmomentum --help`", helping, 0.05)

    small, large = (
        run(POPMOMENTUM, "run", "-C", write_project(scratch / str(size), size), "tables", "--cores", "2")
        for size in (10_000, 100_000)
    )
    yield against_floor("`tables` for 100,000 region-years", large.seconds, 20)
    memory, growth = large.gigabytes, large.seconds / small.seconds
    yield Result(
        "Its largest process", f"{memory:.1f} GB", f"{_MOST_GIGABYTES} GB", memory <= _MOST_GIGABYTES
    )
    yield Result("Its time over that of 10,000", f"{growth:.1f} times", "11 times", growth <= 11)


def million(scratch: Path) -> Iterator[Result]:
    used = run(
        POPMOMENTUM, "run", "-C", write_project(scratch / "million", 1_000_000), "tables", "--cores", "2"
    )
    yield Result("`tables` for a million region-years", f"{used.seconds / 60:.0f} minutes")
    met = used.gigabytes <= _MOST_GIGABYTES
    yield Result("Its largest process", f"{used.gigabytes:.1f} GB", f"{_MOST_GIGABYTES} GB", met)
