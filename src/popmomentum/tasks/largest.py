"""The region that gets the regional figures where the config names none."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    """Write the name of the largest region. A sum of regions is chosen only if there is no other."""
    listed = pd.read_parquet(task.exported["coverage"])
    aggregates = set(listed.loc[listed["aggregate"], "region"])
    sizes = _measure_regions(task.exported)
    largest = min(sizes, key=lambda region: (region in aggregates, -sizes[region], region), default=None)
    task.outputs[0].write_text(json.dumps(largest))
    return {}


def _measure_regions(files: dict[str, Path]) -> dict[str, float]:
    """Return each region's largest population or, if none has one, its number of years of fertility."""
    if "spe" in files:
        rows = pd.read_parquet(files["spe"], columns=["region", "population"])
        if len(rows):
            return rows.groupby("region")["population"].max().to_dict()
    if "fertility_moments" in files:
        return (
            pd.read_parquet(files["fertility_moments"], columns=["region"])["region"].value_counts().to_dict()
        )
    return {}
