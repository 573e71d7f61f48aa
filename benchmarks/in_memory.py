"""`analyze`, and the reading of a publisher's file."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from benchmarks.constructed import sources
from benchmarks.measure import Result, best_times
from popmomentum import analyze
from popmomentum.config.load import parse_dataset
from popmomentum.frames.notes import Notes
from popmomentum.sources.ingest import ingest

_STATCAN_ZIP = Path(__file__).resolve().parents[2] / "shared" / "data" / "statcan" / "17100005-eng.zip"


def results() -> Iterator[Result]:
    given = sources(0, 300)
    whole, bare = best_times([lambda: analyze(**given), lambda: analyze(**given, intervals=False)], 3)
    yield Result("`analyze`, every table of 3,000 region-years", f"{whole:.2f} s")
    ratio = whole / bare
    yield Result("Its time over that without intervals", f"{ratio:.2f} times", "2 times", ratio <= 2)
    yield _reading()


def _reading() -> Result:
    work = "Reading Statistics Canada's table 17-10-0005, over `pandas.read_csv`"
    if not _STATCAN_ZIP.exists():
        return Result(work, "not measured: the file is not in ../shared/data")
    settings = parse_dataset({"population": _STATCAN_ZIP.name})
    with zipfile.ZipFile(_STATCAN_ZIP) as archive:
        readers = (
            lambda: ingest(_STATCAN_ZIP.parent, settings, "population", Notes("benchmark")),
            lambda: pd.read_csv(archive.open("17100005.csv"), low_memory=False),
        )
        ours, bare = best_times(readers, 5)
    return Result(work, f"{ours / bare:.2f} times ({ours:.2f} s)", "2 times", ours <= 2 * bare)
