"""The region that gets the regional figures where the config names none."""

import json
from typing import Any

import pyarrow.feather

from popmomentum.pipeline.jobs import Task


def run(task: Task) -> dict[str, Any]:
    """The most populous; or, without populations, the one with most years of fertility."""
    sizes: list[tuple[float, str]] = []
    for name, column, how in (("spe", "population", "max"), ("fertility_moments", "year", "count")):
        for path in task.inputs.get(name, ()) if not sizes else ():
            rows = pyarrow.feather.read_table(path, columns=["region", column]).to_pandas()
            sizes += ((-size, region) for region, size in rows.groupby("region")[column].agg(how).items())
    (task.folder / "region.json").write_text(json.dumps(min(sizes)[1] if sizes else None))
    return {}
