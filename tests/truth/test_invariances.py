"""Changes to the known world's sources that should change nothing, or nothing else."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from support.observing import BASE_YEAR, Case, observe, settings
from support.populations import sources, warnings_of

from popmomentum import analyze

TEN_YEARS = {"counted": "ten years apart", "ages": "groups"}
CASES = {
    "moves": Case(
        **TEN_YEARS, events="in count years", flows="by origin", scenario="paths", day="census day"
    ),
    "derived": Case(**TEN_YEARS, flows="none", derived="from counts", scenario="mean", mending="deaths"),
    "trend": Case(ages="groups", flows="net", scenario="trend", groups="combined", chance=True),
}
COUNTS = ["population", "deaths", "births", "migrants"]
NAMES = ["region", "origin", "destination", "birth_region", "member", "system"]
each_case = pytest.mark.parametrize("name", CASES)


@cache
def unchanged(name):
    return analyze(**observe(CASES[name]), **settings(CASES[name]))


def changed(name, change, **others):
    given = {role: change(rows.reset_index(drop=True)) for role, rows in observe(CASES[name]).items()}
    return analyze(**given, **settings(CASES[name]) | others)


def assert_alike(found, expected, tables, within):
    """Each figure is within a share of the largest in its column."""
    for table in tables:
        before, after = (each[table].select_dtypes("float").to_numpy() for each in (expected, found))
        assert (np.isnan(before) == np.isnan(after)).all(), table
        largest = np.nan_to_num(np.abs(before)).max(axis=0, initial=0)
        assert (np.nan_to_num(np.abs(after - before)) <= within * largest + 1e-6).all(), table


@each_case
@pytest.mark.exhaustive
def test_one_more_person_in_each_source_changes_next_to_nothing(name):
    def one_more(rows):
        counts = rows.columns.intersection(COUNTS)
        chosen = rows.index[(rows["age"] == "45-49") & rows["year"].astype("str").str.startswith("2020")][:1]
        rows.loc[chosen, counts] += 1
        return rows

    found, expected = changed(name, one_more), unchanged(name)
    tables = ["intrinsic_rates", "spe", "ultimate_populations", "projection", "replacement_migration"]
    assert_alike(found, expected, tables, 0.005)
    assert warnings_of(found) == warnings_of(expected)


@pytest.mark.quick_cases(1)
@pytest.mark.parametrize("name", ["moves", "derived"])
def test_a_doubled_population_has_the_same_rates_and_twice_the_sizes(name):
    found = changed(
        name, lambda rows: rows.assign(**{each: 2 * rows[each] for each in COUNTS if each in rows})
    )
    expected = unchanged(name)
    assert_alike(found, expected, ["intrinsic_rates", "transition", "sensitivities"], 1e-9)
    for table, column in (("spe", "replacement_in_migration"), ("components_of_change", "net_migrants")):
        assert found[table][column].to_numpy() == pytest.approx(2 * expected[table][column], nan_ok=True)
    built_in = [each["projection"].query("scenario == 'current'")["population"] for each in (found, expected)]
    assert built_in[0].to_numpy() == pytest.approx(2 * built_in[1])


@pytest.mark.parametrize("name", ["moves"])
def test_a_renamed_region_has_the_same_results(name):
    found, expected = changed(name, lambda rows: rows.replace("Alder", "Yew")), unchanged(name)
    for table in expected.keys() - {"notes"}:
        texts = [each for each in NAMES if each in found[table]]
        rows = [
            each[table].replace({column: {"Yew": "Alder"} for column in texts}) for each in (found, expected)
        ]
        ordered = [each.sort_values(texts, kind="stable") if texts else each for each in rows]
        if "year" in rows[0] and texts:
            ordered = [each.sort_values([*texts, "year"], kind="stable") for each in rows]
        assert_alike({table: ordered[0]}, {table: ordered[1]}, [table], 1e-7)


@pytest.mark.quick_cases(1)
@pytest.mark.parametrize("name", ["derived", "trend"])
def test_a_further_unrelated_region_changes_no_other(name):
    given = observe(CASES[name])
    for year in range(2000, 2021, 5):
        other = sources(region="Far", year=year, tfr=5)
        other["mortality"]["mx"] *= np.exp(0.04 * (2020 - year))
        other["population"]["population"] *= 50
        given |= {role: pd.concat([given[role], rows]) for role, rows in other.items()}
    found, expected = analyze(**given, **settings(CASES[name])), unchanged(name)
    tables = [table for table in expected if "region" in expected[table] and table != "notes"]
    found = {table: found[table].query("region != 'Far'") for table in tables}
    assert_alike(found, expected, tables, 1e-9)


@pytest.mark.quick_cases(1)
@pytest.mark.parametrize(
    "case",
    [
        Case(ages="groups", flows="gross", scenario="trend", chance=True),
        Case(ages="groups", flows="in some years", scenario="mean", chance=True, system=False),
        Case(ages="groups", flows="none", derived="from counts", scenario="current", chance=True),
    ],
)
def test_data_after_the_base_year_change_no_projection(case):
    given = observe(case)
    known_then = {
        role: rows[rows["year"].astype("str").str[:4].astype(int) <= BASE_YEAR]
        for role, rows in given.items()
    }
    tables = ["projection", "replacement_migration", "spatial_projection", "mortality_trend"]
    found, expected = (analyze(**each, **settings(case), tables=tables) for each in (given, known_then))
    assert_alike(found, expected, expected.keys() & tables, 1e-9)


def test_pooling_lets_no_later_year_into_a_trend():
    case = Case(ages="groups", flows="none", scenario="trend", chance=True, pool_years=5)
    given = observe(case)
    deaths = given["mortality"]
    later = deaths.assign(deaths=deaths["deaths"] * np.where(deaths["year"].astype(int) > BASE_YEAR, 2, 1))
    trends = [
        analyze(**given | {"mortality": each}, **settings(case), tables=["mortality_trend"])
        for each in (deaths, later)
    ]
    first, second = (tables["mortality_trend"]["yearly_change"] for tables in trends)
    assert first.equals(second)
