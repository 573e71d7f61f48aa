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
from popmomentum.frames.conform import cast_columns, conform
from popmomentum.frames.keys import find_sort_order
from popmomentum.frames.observations import COLUMNS, EVERY_REGION

BATCH_ROWS = 16_384
_COLUMNS_FOR_STAGES = [name for name in COLUMNS if name not in ("line", "column")]

RegionFilter = Callable[[str], bool]


def write_frame(frame: pd.DataFrame, path: Path, metadata: Any = None, compression: str = "lz4") -> None:
    """Write a frame, with anything that JSON can hold as its metadata."""
    columns = {name: _convert_to_arrow(frame[name]) for name in frame.columns}
    table = pa.table(columns, metadata={"about": json.dumps(metadata)})
    pyarrow.feather.write_feather(table, path, compression=compression, chunksize=BATCH_ROWS)


def read_metadata(path: Path) -> Any:
    with pa.ipc.open_file(path) as file:
        return json.loads(file.schema.metadata[b"about"])


def read_frame(paths: Sequence[Path]) -> pd.DataFrame:
    """Return the rows of some files, end to end."""
    parts = [pyarrow.feather.read_table(path, use_threads=False) for path in paths]
    return _tidy_texts(_convert_to_pandas(parts))


def read_input(name: str, paths: Sequence[Path], keep: RegionFilter | None = None) -> pd.DataFrame:
    """Return a table, observations or notes, as a stage takes them, from one shard or several."""
    frame = _convert_to_pandas(_read_shards(name, paths, keep))
    is_as_written = len(paths) == 1 and keep is None
    if not is_as_written or frame.empty:
        frame = _tidy_texts(frame)
    if name in TABLES:
        return cast_columns(frame, TABLES[name]) if is_as_written else conform(frame, TABLES[name])
    if name.startswith("notes/"):
        texts = dict.fromkeys(("stage", "kind", "region", "text"), "str")
        return frame.drop_duplicates(ignore_index=True).astype({**texts, "year": "Int32"})
    return sort_by_region(frame) if len(paths) > 1 else frame


def read_published(path: Path, region: str | None = None) -> pd.DataFrame:
    """Return a table from its Parquet file: all of it, or one region's rows and those of no region."""
    table, chosen = TABLES[path.stem], None
    if region and "region" in table.key_names:
        chosen = (pc.field("region") == region) | pc.field("region").is_null()
    return conform(pq.read_table(path, filters=chosen).to_pandas(strings_to_categorical=True), table)


def widen_codes(part: pa.Table) -> pa.Table:
    """Return a table whose texts have 32-bit codes. A file's may be too narrow to join it to others."""
    texts = pa.dictionary(pa.int32(), pa.string())
    fields = [
        field.with_type(texts) if pa.types.is_dictionary(field.type) else field for field in part.schema
    ]
    return part.cast(pa.schema(fields))


def sort_by_region(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.iloc[find_sort_order(_tidy_categories(frame["region"]).codes)].reset_index(drop=True)


def _read_shards(name: str, paths: Sequence[Path], keep: RegionFilter | None) -> list[pa.Table]:
    is_source = name.startswith("sources/")
    parts: list[pa.Table] = []
    for path in paths:
        part = pyarrow.feather.read_table(path, _COLUMNS_FOR_STAGES if is_source else None, use_threads=False)
        if keep and "region" in part.column_names:
            part = _filter_regions(part, lambda region: region == EVERY_REGION or keep(region))
        if is_source and parts:  # every shard repeats the rows that hold for every region
            part = _filter_regions(part, lambda region: region != EVERY_REGION)
        parts.append(part)
    return parts


def _tidy_categories(texts: pd.Series) -> pd.Categorical:
    """Return texts whose categories are sorted and all in use, and so say nothing of other shards."""
    given = pd.Categorical(texts, copy=False)
    codes, categories = given.codes, given.categories
    # Only the first of each run of equal codes need be looked up. A null's code, -1, marks the extra slot.
    is_used = np.zeros(len(categories) + 1, dtype=bool)
    is_used[codes[:1]] = True
    is_used[codes[1:][codes[1:] != codes[:-1]]] = True
    if is_used[:-1].all() and categories.dtype == "str" and categories.is_monotonic_increasing:
        return given
    return given.set_categories(categories[is_used[:-1]].astype("str").sort_values())


def _tidy_texts(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(**{name: _tidy_categories(frame[name]) for name in frame.select_dtypes("category")})


def _convert_to_arrow(values: pd.Series) -> pa.Array:
    if not isinstance(values.dtype, pd.CategoricalDtype) and not pd.api.types.is_string_dtype(values.dtype):
        return pa.array(values, from_pandas=True)
    texts = _tidy_categories(values)
    indices = pa.array(texts.codes, mask=texts.codes < 0)
    return pa.DictionaryArray.from_arrays(indices, pa.array(texts.categories.tolist(), pa.string()))


def _convert_to_pandas(parts: list[pa.Table]) -> pd.DataFrame:
    rows = parts[0] if len(parts) == 1 else pa.concat_tables(map(widen_codes, parts))
    return rows.to_pandas(use_threads=False, split_blocks=True)


def _filter_regions(part: pa.Table, keep: RegionFilter) -> pa.Table:
    """Return the rows of the regions that are kept, and those without a region."""
    regions = part["region"].combine_chunks()
    kept = pa.array([keep(region) for region in regions.dictionary.to_pylist()], pa.bool_())
    return part.filter(kept.take(regions.indices).fill_null(True))
