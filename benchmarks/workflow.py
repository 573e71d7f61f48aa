"""Whole commands, as multiples of the time F that their libraries take to import."""

import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import explorer
from benchmarks.constructed import write_project
from benchmarks.measure import POPMOMENTUM, Result, Usage, best_times, run
from popmomentum.demography.ages import AgeGrid

CHECKOUT = Path(__file__).resolve().parents[1]
_IMPORTS = "import snakemake.cli, great_expectations, pandas, matplotlib.pyplot"
_CORE_TABLES = [f"results/areas/tables/{name}.parquet" for name in ("intrinsic_rates", "momentum", "spe")]
_PARQUET = ("--config", "formats=[parquet]")
_MOST_MEMORY, _MOST_DISK = 4, 2


def results(scratch: Path) -> Iterator[Result]:
    default = scratch / "default"
    shutil.copytree(CHECKOUT / "raw", default / "raw")
    shutil.copy(CHECKOUT / "config.yaml", default)
    folder = write_project(scratch / "folder", 10)
    (folder / "config.yaml").write_text("datasets: {areas: {sources: raw}}")
    _build(folder)
    imports, usage = partial(run, sys.executable, "-c", _IMPORTS), partial(run, POPMOMENTUM, "--help")
    works = [
        imports,
        partial(_from_nothing, default),
        partial(_build, default),
        partial(_build, folder),
        usage,
    ]
    floor, first, again, again_in_folder, helping = best_times(works, 3)

    def timed(work: str, seconds: float, target: float) -> Result:
        return Result(
            work, f"{seconds / floor:.2f} F ({seconds:.2f} s)", f"{target} F", seconds <= target * floor
        )

    yield Result("F, the imports", f"{floor:.1f} s")
    yield timed("The default run from nothing", first, 5)
    yield timed("A run with nothing to do", again, 0.6)
    yield timed("The same, with a folder of sources", again_in_folder, 0.6)
    yield timed("`popmomentum --help`", helping, 0.05)

    yield from explorer.results(default / "results/world/explorer.html")

    areas = write_project(scratch / "areas", 10_000)
    core = _from_nothing(areas, *_CORE_TABLES, *_PARQUET)
    yield timed("intrinsic_rates, momentum and spe for 100,000 region-years", core.seconds, 4)
    tables = _from_nothing(areas, "tables", *_PARQUET)
    yield timed("All their tables, as Parquet", tables.seconds, 10)
    yield _gigabytes("Their disk", _on_disk(areas), _MOST_DISK)
    shutil.rmtree(areas)
    nations = write_project(scratch / "nations", 237, np.arange(1950, 2101), AgeGrid.regular(1, 100))
    whole = _from_nothing(nations, *_PARQUET)
    yield timed("237 regions, 151 years and single ages, with pages, as Parquet", whole.seconds, 10)
    yield _gigabytes("Its disk", _on_disk(nations), _MOST_DISK)
    largest = max(each.gigabytes for each in (core, tables, whole))
    yield _gigabytes("The memory of the largest process of those three", largest, _MOST_MEMORY)


def million(scratch: Path) -> Iterator[Result]:
    used = _build(write_project(scratch / "million", 100_000), "tables", *_PARQUET)
    yield Result("`tables` for a million region-years, as Parquet", f"{used.seconds / 60:.0f} minutes")
    yield _gigabytes("Its largest process", used.gigabytes, _MOST_MEMORY)


def _build(project: Path, *words: str) -> Usage:
    return run(POPMOMENTUM, "run", "-C", project, *words, "--cores", "2")


def _from_nothing(project: Path, *words: str) -> Usage:
    for made in ("results", ".snakemake"):
        shutil.rmtree(project / made, ignore_errors=True)
    return _build(project, *words)


def _on_disk(project: Path) -> float:
    """All that a run leaves, its work included. A file with two names counts once."""
    found = (path.stat() for made in ("results", ".snakemake") for path in (project / made).rglob("*"))
    return sum({each.st_ino: each.st_size for each in found}.values()) / 1e9


def _gigabytes(work: str, measured: float, target: float) -> Result:
    return Result(work, f"{measured:.1f} GB", f"{target} GB", measured <= target)
