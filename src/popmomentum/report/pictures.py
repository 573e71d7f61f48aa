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
    """A figure that is ready to be put into the report."""

    title: str
    caption: str
    png: str  # in base 64
    numbers: str | None  # the CSV file that holds the plotted numbers, if it is among the results
    flags: list[Flag]


def read_picture(results: Results, name: str) -> Picture:
    """Return the figure that has this name in the manifest."""
    kind = FIGURES[name.rpartition("/")[2]]
    png, _, csv = results.files[name]
    quotes = _find_flagged_quotes(results, kind.needs, _read_numbers(csv))
    return Picture(
        title=results.figures[name]["title"],
        caption=kind.caption,
        png=base64.b64encode(png.read_bytes()).decode(),
        numbers=f"{name}.csv" if results.has_file(f"{name}.csv") else None,
        flags=results.flags.locate_warnings(quotes),
    )


def _read_numbers(csv: Path) -> pd.DataFrame:
    rows = pd.read_csv(csv, dtype=dict.fromkeys(_TEXT_COLUMNS, "str"), keep_default_na=False, na_values=[""])
    for column in rows.columns.intersection(_TEXT_COLUMNS):
        rows[column] = rows[column].str.replace(_FORMULA_GUARD, "", regex=True)
    return rows


def _find_flagged_quotes(results: Results, tables: tuple[str, ...], rows: pd.DataFrame) -> list[Quote]:
    """Return the plotted numbers that have a warning in any of the figure's tables.

    It goes by the rows that were plotted, since a figure may leave out regions and years.
    """
    region_columns = [column for column in _REGION_COLUMNS if column in rows]
    if region_columns:
        rows = pd.concat([rows.assign(region=rows[column]) for column in region_columns], ignore_index=True)
    quotes = [quote for table in tables for quote in results.flags.find_flagged_quotes(table, rows)]
    has_interval = rows.filter(regex="(^|_)lower$").notna().any(axis=1)
    return quotes + results.flags.find_flagged_quotes("intervals", rows[has_interval])
