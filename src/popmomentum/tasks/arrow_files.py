"""The files that pass between jobs: Arrow, sorted by region, with the same bytes for the same rows."""

import json
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.feather
import pyarrow.parquet as pq

from popmomentum.catalog import TABLES
from popmomentum.frames.conform import conform, typed
from popmomentum.frames.keys import sorting
from popmomentum.frames.observations import COLUMNS, EVERY_REGION

BATCH_ROWS = 16_384
_OF_VALUES = [name for name in COLUMNS if name not in ("line", "column")]


def write_frame(frame: pd.DataFrame, path: Path, about: Any = None, compression: str = "lz4") -> None:
    columns = {name: _to_arrow(frame[name]) for name in frame.columns}
    table = pa.table(columns, metadata={"about": json.dumps(about)})
    pyarrow.feather.write_feather(table, path, compression=compression, chunksize=BATCH_ROWS)


def read_about(path: Path) -> Any:
    with pa.ipc.open_file(path) as file:
        return json.loads(file.schema.metadata[b"about"])


def read_frame(paths: Sequence[Path]) -> pd.DataFrame:
    return _to_pandas([pyarrow.feather.read_table(path, use_threads=False) for path in paths])


def read_input(name: str, paths: Sequence[Path], keep: Callable[[str], bool] | None = None) -> pd.DataFrame:
    """A table, observations or notes, as a stage takes them, from one shard or several."""
    parts = []
    for index, path in enumerate(paths):
        part = pyarrow.feather.read_table(
            path, _OF_VALUES if name.startswith("sources/") else None, use_threads=False
        )
        if keep and "region" in part.column_names:
            part = _with_regions(part, lambda region: region == EVERY_REGION or keep(region))
        if index and name.startswith("sources/"):
            part = _with_regions(part, lambda region: region != EVERY_REGION)
        parts.append(part)
    is_as_written = len(parts) == 1 and not keep
    frame = _to_pandas(parts, is_as_written)
    if name in TABLES:
        return (typed if is_as_written else conform)(frame, TABLES[name])
    if name.startswith("notes/"):
        texts = dict.fromkeys(("stage", "kind", "region", "text"), "str")
        return frame.drop_duplicates(ignore_index=True).astype({**texts, "year": "Int32"})
    return sort_by_region(frame) if len(paths) > 1 else frame


def read_published(path: Path, region: str | None = None) -> pd.DataFrame:
    """A table from its Parquet file: all of it, or one region's rows and those of no region."""
    table = TABLES[path.stem]
    chosen = (pc.field("region") == region) | pc.field("region").is_null()
    rows = pq.read_table(path, filters=chosen if region and "region" in table.key_names else None)
    return conform(rows.to_pandas(strings_to_categorical=True), table)


def widened(part: pa.Table) -> pa.Table:
    """A file's codes are as narrow as its own texts allow, which may be too narrow to join it to others."""
    texts = pa.dictionary(pa.int32(), pa.string())
    fields = (each.with_type(texts) if pa.types.is_dictionary(each.type) else each for each in part.schema)
    return part.cast(pa.schema(fields))


def sort_by_region(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.iloc[sorting(_in_order(frame["region"]).codes)].reset_index(drop=True)


def _in_order(texts: pd.Series) -> pd.Categorical:
    """Categories that are sorted and all in use, and so say nothing of other shards."""
    given = pd.Categorical(texts, copy=False)
    used = np.zeros(len(given.categories) + 1, dtype=bool)
    codes = given.codes
    # Only the first of each run need be looked up. A null's code, -1, marks the spare place.
    used[codes[:1]] = used[codes[1:][codes[1:] != codes[:-1]]] = True
    if used[:-1].all() and given.categories.dtype == "str" and given.categories.is_monotonic_increasing:
        return given
    return given.set_categories(given.categories[used[:-1]].astype("str").sort_values())


def _to_arrow(values: pd.Series) -> pa.Array:
    if not isinstance(values.dtype, pd.CategoricalDtype) and not pd.api.types.is_string_dtype(values.dtype):
        return pa.array(values, from_pandas=True)
    texts = _in_order(values)
    indices = pa.array(texts.codes, mask=texts.codes < 0)
    return pa.DictionaryArray.from_arrays(indices, pa.array(texts.categories.tolist(), pa.string()))


def _to_pandas(parts: list[pa.Table], is_as_written: bool = False) -> pd.DataFrame:
    rows = parts[0] if len(parts) == 1 else pa.concat_tables(map(widened, parts))
    frame = rows.to_pandas(use_threads=False, split_blocks=True)
    texts = () if is_as_written and len(frame) else frame.select_dtypes("category").columns
    return frame.assign(**{name: _in_order(frame[name]) for name in texts})


def _with_regions(part: pa.Table, keep: Callable[[str], bool]) -> pa.Table:
    """Rows without a region stay."""
    regions = part["region"].combine_chunks()
    kept = pa.array([keep(region) for region in regions.dictionary.to_pylist()], pa.bool_())
    return part.filter(kept.take(regions.indices).fill_null(True))
