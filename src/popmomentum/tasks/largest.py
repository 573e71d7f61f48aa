"""The region that gets the regional figures where the config names none."""

import json
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow.feather

from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    """The most populous, or else the one with most years of fertility. Aggregates come last."""
    sizes: list[tuple[bool, float, str]] = []
    listed = (_read(path, "aggregate") for path in task.inputs["coverage"])
    aggregates = {region for rows in listed for region in rows.loc[rows["aggregate"], "region"]}
    for name, column, how in (("spe", "population", "max"), ("fertility_moments", "year", "count")):
        for path in task.inputs.get(name, ()) if not sizes else ():
            found = _read(path, column).groupby("region")[column].agg(how)
            sizes += ((region in aggregates, -size, region) for region, size in found.items())
    task.outputs[0].write_text(json.dumps(min(sizes)[-1] if sizes else None))
    return {}


def _read(path: Path, column: str) -> pd.DataFrame:
    return pyarrow.feather.read_table(path, columns=["region", column]).to_pandas()
