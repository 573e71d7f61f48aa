"""A drawn figure as the report shows it, with the warnings on the numbers that it plots."""

import base64
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from popmomentum.catalog.figures import FIGURES
from popmomentum.report.flags import Flag, Quote
from popmomentum.report.results import Results

_REGION_COLUMNS = ("region", "origin", "destination", "birth_region")
_TEXT_COLUMNS = (*_REGION_COLUMNS, "scenario")
_FORMULA_GUARD = r"^'(?=[=+\-@\t\r])"  # the apostrophe that a CSV file has before such a name


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    png: str
    numbers: str | None  # the file that holds them
    flags: list[Flag]


def read_picture(results: Results, name: str) -> Picture:
    kind = FIGURES[name.rpartition("/")[2]]
    png, _, csv = results.files[name]
    return Picture(
        results.figures[name]["title"],
        kind.caption,
        base64.b64encode(png.read_bytes()).decode(),
        f"{name}.csv" if results.lists(f"{name}.csv") else None,
        results.flags.with_places(_flagged_quotes(results, kind.needs, _read_numbers(csv))),
    )


def _read_numbers(csv: Path) -> pd.DataFrame:
    rows = pd.read_csv(csv, dtype=dict.fromkeys(_TEXT_COLUMNS, "str"), keep_default_na=False, na_values=[""])
    for column in rows.columns.intersection(_TEXT_COLUMNS):
        rows[column] = rows[column].str.replace(_FORMULA_GUARD, "", regex=True)
    return rows


def _flagged_quotes(results: Results, tables: tuple[str, ...], rows: pd.DataFrame) -> list[Quote]:
    """Go by the rows that were plotted, since a figure may leave out regions and years."""
    if region_columns := [column for column in _REGION_COLUMNS if column in rows]:
        rows = pd.concat([rows.assign(region=rows[column]) for column in region_columns], ignore_index=True)
    quotes = [quote for table in tables for quote in results.flags.flagged_quotes(table, rows)]
    interval_ends = rows.filter(regex="(^|_)lower$")
    return quotes + results.flags.flagged_quotes("intervals", rows[interval_ends.notna().any(axis=1)])
