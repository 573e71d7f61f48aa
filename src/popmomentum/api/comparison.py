"""Why momentum differs between two regions, two years or two revisions of the data."""

import os
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from popmomentum.catalog.momentum import SCHEDULES
from popmomentum.errors import InputError
from popmomentum.frames.keys import REGION_YEAR, is_among
from popmomentum.stages.uncertainty.momentum_change import decompose_momentum_changes

Results = Mapping[str, pd.DataFrame] | str | os.PathLike[str]


def compare(
    first: Results,
    second: Results | None = None,
    *,
    region: str | None = None,
    year: int | None = None,
    to_region: str | None = None,
    to_year: int | None = None,
) -> pd.DataFrame:
    """Split differences in momentum into age structure, mortality and fertility, as `momentum_change` does.

    `first` and `second` are what `analyze` returned, or a dataset's folder of results; `second` defaults
    to `first`. `region` and `year` choose among the first's region-years. Each is compared with the same
    one in the second, or with that of `to_region` and `to_year`.
    """
    before = _read_schedules(first)
    after = before if second is None else _read_schedules(second)
    starts = before["schedule_constants"][REGION_YEAR].astype({"region": "str"})
    if region is not None:
        starts = starts[starts["region"] == region]
    if year is not None:
        starts = starts[starts["year"] == year]
    ends = starts
    if to_region is not None:
        ends = ends.assign(region=to_region)
    if to_year is not None:
        ends = ends.assign(year=to_year)
    has_match = is_among(ends, after["schedule_constants"])
    if not has_match.any():
        raise InputError("No pair of these region-years has complete results on both sides; see `coverage`.")
    starts, ends = starts[has_match], ends[has_match]
    labels = starts.add_suffix("_from").join(ends.add_suffix("_to"))
    split = decompose_momentum_changes(labels, (starts, before), (ends, after))
    return split.sort_values(list(labels.columns), kind="stable", ignore_index=True)


def _read_schedules(results: Results) -> Mapping[str, pd.DataFrame]:
    """Return the tables that momentum is worked out from, out of memory or a dataset's folder."""
    if isinstance(results, Mapping):
        if not set(SCHEDULES) <= results.keys():
            raise InputError(
                "Momentum needs population, mortality and fertility, and these results lack one."
            )
        return results
    paths = {name: Path(results, "tables", f"{name}.parquet") for name in SCHEDULES}
    for path in paths.values():
        if not path.is_file():
            raise InputError(
                f"{path}: missing. Give a dataset's folder, such as results/world, once it is built."
            )
    return {name: pd.read_parquet(path) for name, path in paths.items()}
