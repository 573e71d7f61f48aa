"""Which cells of the sources, and which rows of earlier tables, some rows of a table rest on.

A row rests on its stage's inputs in its own region and year, and in the others that the stage declares in the
catalog. A stage may name a `trace_` function of this package, which picks the very cells by doing as the
stage does. tests/workflow/test_lineage.py holds those functions to that by changing cells.
"""

from collections.abc import Iterator
from importlib import import_module

from popmomentum.audit.lineage.trail import Trail
from popmomentum.audit.stored import Row, Rows
from popmomentum.catalog import MAKERS, TABLES
from popmomentum.catalog.spec import Stage
from popmomentum.config.sources import ROLES

# Rows that differ only in these keys are traced as one.
_DETAIL = ("sex", "age", "width", "curve", "measure", "flow", "direction")
# A table with one of these keys cannot be traced from a region and a year alone.
_OTHER_KEYS = {"scenario", "cohort", "year_to", "origin"}


def follow(trail: Trail, table: str, rows: Rows) -> None:
    """Mark on the trail all that some rows of a table rest on."""
    keys = [key for key in (*TABLES[table].key_names, "year", "base_year") if key not in _DETAIL]
    distinct = {tuple(row.get(key) for key in keys): row for row in rows}
    for row in distinct.values():
        _follow_row(trail, table, row)


def _follow_row(trail: Trail, table: str, row: Row) -> None:
    stage = MAKERS.get(table)
    if stage is None:
        return
    if stage.traced_by:
        module, function = stage.traced_by.split(".")
        getattr(import_module(f"{__name__}.{module}"), function)(trail, row | {"table": table})
    elif trail.visit(table, row.get("region"), row.get("year")):
        if stage.other_years or stage.other_regions:
            trail.traced_broadly.add(stage.name)
        for region, year in _list_region_years_read(trail, stage, row):
            for name in stage.inputs:
                _follow_input(trail, name, region, year)


def _list_region_years_read(trail: Trail, stage: Stage, row: Row) -> Iterator[tuple[str, int]]:
    """Yield a row's own region-year, or all that the sources have where its stage reads others too."""
    if stage.other_regions or "region" not in row:
        regions = sorted({region for role in ROLES for region in trail.list_regions(role)})
    else:
        regions = [row["region"]]
    for region in regions:
        if stage.other_years or "year" not in row:
            years = sorted({year for role in ROLES for year in trail.list_years(role, region)})
        else:
            years = [row["year"]]
        for year in years:
            yield region, year


def _follow_input(trail: Trail, name: str, region: str, year: int) -> None:
    if name.startswith("sources/"):
        trail.cite(name.removeprefix("sources/"), region, year)
    elif name in TABLES and _OTHER_KEYS.isdisjoint(TABLES[name].key_names):
        _follow_row(trail, name, {"region": region, "year": year})
    elif name in TABLES:
        follow(trail, name, trail.read_table(name, region) or [])
