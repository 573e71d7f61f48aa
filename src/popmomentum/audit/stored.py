"""Some rows of the tables and sources that a run has stored."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from popmomentum.errors import InputError

Row = dict[str, Any]
Rows = list[Row]
RegionYears = Collection[tuple[str | None, int | None]]

_BATCH_ROWS = 2**18  # filtered at a time, so that no large table is held whole


def read_rows(path: Path, **wanted: Collection[Any] | None) -> pa.Table:
    """Return the rows whose value in each named column is wanted, or null. None wants all.

    The year of an interval is that of its end.
    """
    try:
        names = pq.read_schema(path).names
    except (OSError, ValueError):
        raise InputError(f"{path}: missing or damaged. `popmomentum run` rebuilds it.") from None
    condition = pc.scalar(True)
    for name, values in wanted.items():
        column = "year_to" if name == "year" and "year_to" in names else name
        if values is not None and column in names:
            condition &= pc.field(column).isin(list(values)) | pc.field(column).is_null()
    with pq.ParquetFile(path) as file:
        parts = [pa.Table.from_batches([batch]).filter(condition) for batch in file.iter_batches(_BATCH_ROWS)]
        return pa.concat_tables(parts) if parts else file.schema_arrow.empty_table()


def read_region_years(path: Path, wanted: RegionYears) -> Rows:
    """Return the rows of some region-years. A null region or year, on either side, matches any."""
    regions = {region for region, _ in wanted}
    years = {year for _, year in wanted}
    rows = read_rows(path, region=None if None in regions else regions, year=None if None in years else years)

    def is_wanted(row: dict[str, Any]) -> bool:
        region, year = row.get("region"), row.get("year_to", row.get("year"))
        if region is None or year is None:
            return True
        return any(pair in wanted for pair in ((region, year), (region, None), (None, year), (None, None)))

    return list(filter(is_wanted, rows.to_pylist()))
