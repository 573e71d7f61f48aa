"""One figure, as PNG and SVG, with the numbers that it plots."""

import json
from importlib import import_module
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq

from popmomentum.catalog.figures import FIGURES, folder_name, plain_name
from popmomentum.errors import InputError, suggest
from popmomentum.report.canvas import Canvas, use_figure_style
from popmomentum.tasks.arrow_files import read_published
from popmomentum.tasks.csv_files import write_csv
from popmomentum.tasks.task import Task


def run(task: Task) -> dict[str, Any]:
    for path in task.outputs:
        path.touch()  # they stay empty, and are not published, if there is nothing to draw
    kind = FIGURES[task.arguments["kind"]]
    files = task.exported
    region = _choose_region(task, files[kind.needs[0]]) if kind.of_region else None
    tables = {name: read_published(path, region) for name, path in files.items()}
    if tables[kind.needs[0]].empty or (kind.of_region and region is None):
        return {}
    png, svg, csv = task.outputs
    with use_figure_style():
        canvas = Canvas(kind.title, region, task.settings, task.arguments["credits"])
        draw = getattr(import_module(f"popmomentum.report.figures.{kind.module}"), kind.name)
        numbers = draw(canvas, tables)
        if numbers.empty:
            return {}
        canvas.save(png, svg)
    write_csv(numbers, csv)
    return {"title": canvas.title, "region": region}


def _choose_region(task: Task, table: Path) -> str | None:
    """Return the region to draw: the largest, one in focus, or the one whose folder the target names."""
    if "largest" in task.inputs:
        return json.loads(task.inputs["largest"][0].read_bytes())
    if task.arguments["region"] is not None:
        return task.arguments["region"]
    regions = pq.read_table(table, columns=["region"], read_dictionary=["region"])["region"].unique()
    folders = {folder_name(region): region for region in regions.drop_null().to_pylist()}
    wanted = task.arguments["folder"]
    if wanted in folders:
        return folders[wanted]
    alike = [region for region in folders.values() if plain_name(region) == wanted]  # but for the checksum
    if len(alike) != 1:
        raise InputError(
            f"figures/{wanted}: no region in {table.stem} has this folder.{suggest(wanted, folders)}"
        )
    return alike[0]
