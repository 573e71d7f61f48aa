"""The same population, given in other age groups, periods or regions, has the same results."""

import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, constructed
from world_counts import KEYS, as_sources, on_groups, results

WANTED = ["intrinsic_rates", "momentum"]
analyze = analysis_of(WANTED)
SEEDS = range(12)
EVENTS = ["deaths", "births"]
TOLERANCES = {
    "e0_female": 0.15,
    "e0_male": 0.15,
    "tfr": 0.03,
    "nrr": 0.015,
    "total": 0.008,
    "crude_death_rate": 1e-12,
}


@pytest.fixture(scope="module")
def counts():
    return pd.concat([constructed(seed) for seed in SEEDS])


@pytest.fixture(scope="module")
def truth(counts):
    return results(analyze(**as_sources(counts)))


def assert_same(found, truth, tolerances=None):
    assert len(found) == len(truth)
    for name in TOLERANCES:
        expected = pytest.approx(truth[name].to_numpy(), rel=1e-9, abs=(tolerances or {}).get(name, 0))
        assert found[name].to_numpy() == expected, name


@pytest.mark.parametrize("open_age", [100, 85, 75])
def test_five_year_groups_and_earlier_open_groups_change_little(counts, truth, open_age):
    tables = analyze(**as_sources(on_groups(counts, [0, 1, *range(5, open_age + 1, 5)])))
    assert_same(
        results(tables),
        truth,
        TOLERANCES | dict.fromkeys(("e0_female", "e0_male"), 0.15 if open_age > 80 else 0.5),
    )


def test_sources_on_different_age_groups_agree(counts, truth):
    given = as_sources(counts) | {"population": as_sources(on_groups(counts, range(0, 86, 5)))["population"]}
    assert_same(results(analyze(**given)), truth, TOLERANCES)


@pytest.mark.parametrize("length", [3, 10])
def test_the_events_of_a_period_give_the_rates_of_its_years(truth, length):
    years = tuple(range(2000, 2000 + length))
    given = as_sources(pd.concat([constructed(seed, years, growth=0.03) for seed in SEEDS]))
    for role, measure in (("mortality", "deaths"), ("fertility", "births")):
        summed = given[role].assign(year=f"2000-{years[-1]}")
        given[role] = summed.groupby(list(summed.columns.drop(measure)), as_index=False).sum()
    assert_same(results(analyze(**given)), truth)


def test_pooling_years_with_equal_rates_changes_nothing(truth):
    given = as_sources(pd.concat([constructed(seed, (1999, 2000, 2001), growth=0.03) for seed in SEEDS]))
    assert_same(results(analyze(**given, pool_years=3, years=[2000])), truth)


@pytest.mark.parametrize(("setting", "as_rates"), [("combine_regions", False), ("aggregate_regions", True)])
def test_a_region_split_at_random_adds_up_to_itself(counts, truth, setting, as_rates):
    random, columns = np.random.default_rng(1), ["population", *EVENTS]
    part = (
        counts[columns]
        * random.uniform(0.2, 0.8, (len(counts), 1))
        * random.uniform(0.9, 1.1, (len(counts), 3))
    )
    sides = {" north": part, " south": counts[columns] - part}
    split = pd.concat([counts.assign(region=counts["region"] + name, **each) for name, each in sides.items()])
    given = as_sources(split)
    if as_rates:
        given["mortality"] = split[[*KEYS, "age"]].assign(mx=split["deaths"] / split["population"])
    groups = {name: [name + side for side in sides] for name in counts["region"].unique()}
    found = results(analyze(**given, **{setting: groups}))
    assert len(found) == len(SEEDS) * (1 if setting == "combine_regions" else 3)
    assert_same(found.loc[truth.index], truth)


def test_a_region_s_results_do_not_depend_on_the_others(counts, truth):
    alone = results(analyze(**as_sources(counts[counts["region"] == "R3"])))
    pd.testing.assert_frame_equal(alone, truth.loc[["R3"]], check_exact=True)
