"""The shortcuts for long frames, against the plain way to do the same."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from popmomentum.frames.blocks import split_into_blocks
from popmomentum.frames.keys import encode_keys, select_distinct
from popmomentum.tasks.arrow_files import read_frame, write_frame
from popmomentum.tasks.merge import merge_shards


def keyed(random, rows):
    return pd.DataFrame(
        {
            "region": pd.Categorical(random.choice(["a", "b", "c", None], rows)),
            "year": random.integers(random.choice([-3, 1990]), 1995, rows, dtype=np.int32),
            "age": pd.array(random.choice([0, 5, None], rows), dtype="Int32"),
        }
    )


@pytest.mark.parametrize("seed", range(6))
def test_series_ids_sort_as_their_keys_and_distinct_drops_duplicates(seed):
    frame = keyed(np.random.default_rng(seed), 6000)
    keys = list(frame)
    ordered = frame.sort_values(keys, na_position="first", kind="stable")
    ids = encode_keys(frame, keys)
    assert np.argsort(ids, kind="stable").tolist() == ordered.index.tolist()
    assert pd.Series(ids).duplicated().tolist() == frame.duplicated().tolist()
    for rows in (frame, ordered):
        pd.testing.assert_frame_equal(select_distinct(rows, keys), rows.drop_duplicates())


def test_series_ids_of_keys_too_many_for_one_integer():
    frame = pd.DataFrame(np.random.default_rng(0).integers(0, 9999, (500, 7), dtype=np.int32))
    assert (
        np.argsort(encode_keys(frame, list(frame))).tolist() == frame.sort_values(list(frame)).index.tolist()
    )


@pytest.mark.parametrize(
    "grids", [[(0, 5, 10)], [(0, 5, 10), (0, 1, 10)], [(0, 5), (0, 5, 10), (0, 1, 5, 10)]]
)
def test_blocks_hold_every_series_once_on_its_own_ages(grids):
    random = np.random.default_rng(0)
    given = {year: {age: random.random() for age in grids[year % len(grids)]} for year in range(12)}
    rows = [(year, age, 1, value) for year, ages in given.items() for age, value in ages.items()]
    frame = pd.DataFrame(rows, columns=["year", "age", "width", "value"]).sample(frac=1, random_state=0)
    found = list(split_into_blocks(frame, ["year"], ["value"]))
    assert len(found) == len(grids)
    assert {
        year: dict(zip(block.starts, values, strict=True))
        for block in found
        for year, values in zip(block.keys["year"], block["value"], strict=True)
    } == given


@pytest.mark.parametrize(("regions", "longest"), [(300, 9), (100, 9000)])
def test_shards_merge_into_the_order_of_their_regions(tmp_path, regions, longest):
    random = np.random.default_rng(0)
    numbers = np.arange(regions).repeat(random.integers(1, longest, regions))
    names = np.array([f"{number:03}" for number in range(regions)])
    whole = pd.DataFrame({"region": names[numbers], "value": random.random(len(numbers))})
    owners, paths = random.integers(0, 3, regions)[numbers], [tmp_path / str(shard) for shard in range(4)]
    for shard, path in enumerate(paths):
        write_frame(whole[owners == shard], path)
    merged = pa.concat_tables(merge_shards(paths, by_region=True)).to_pandas()
    for rows in (merged, read_frame(paths).sort_values("region", kind="stable", ignore_index=True)):
        pd.testing.assert_frame_equal(rows.astype({"region": "str"}), whole)
