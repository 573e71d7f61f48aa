"""The region that gets the regional figures where the config names none."""

import json
from typing import Any

import pandas as pd

from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    """The most populous, or else the one with most years of fertility. Aggregates come last."""
    files = task.exported
    listed = pd.read_parquet(files["coverage"])
    aggregates = set(listed.loc[listed["aggregate"], "region"])
    sizes: list[tuple[bool, float, str]] = []
    for name, column, how in (("spe", "population", "max"), ("fertility_moments", "year", "count")):
        if name in files and not sizes:
            found = (
                pd.read_parquet(files[name], columns=["region", column]).groupby("region")[column].agg(how)
            )
            sizes = [(region in aggregates, -size, region) for region, size in found.items()]
    task.outputs[0].write_text(json.dumps(min(sizes)[-1] if sizes else None))
    return {}
