import numpy as np
import pandas as pd
import pytest
from published.datasets import real
from published.multiregional import section
from support.populations import analysis_of, column, noted, sources, tidy, together, value
from support.systems import (
    AGES,
    MOBILITY,
    NAMES,
    PULL,
    growth_matrix,
    long_table,
    persons_of,
    regions,
    system,
)

from popmomentum import InputError
from popmomentum.api.inmemory import analyze_dataset
from popmomentum.config.load import parse_dataset
from popmomentum.demography.flow_fitting import convert_transitions_to_rates
from popmomentum.demography.spatial import matrix_exponential

WANTED = ["intrinsic_rates", "spatial_momentum", "projection", "spe"]
analyze = analysis_of(WANTED)
BRIEF = {"projection": {"years": 5}}
TFRS = (1.4, 2.0, 2.6)
GIVEN = regions(TFRS)
PERSONS = persons_of(GIVEN)
COUNTS = PULL[:, :, None, None] * MOBILITY * PERSONS


def totals(matrix):
    rows = pd.DataFrame(
        matrix, pd.Index(list(NAMES), name="destination"), pd.Index(list(NAMES), name="origin")
    )
    return rows.stack().reset_index(name="migrants").query("origin != destination").assign(year=2000)


def margins(direction, counts):
    rows = pd.concat(tidy(AGES, region=name, migrants=0.0) for name in NAMES)
    return rows.assign(migrants=counts.ravel(), flow=direction, direction=direction, scope="internal")


def with_flows(given, *flows, **settings):
    return analyze(**given, migration=pd.concat(flows), **settings)


def limit(matrix, persons=PERSONS):
    return (np.linalg.matrix_power(matrix, 600) @ persons.ravel()).reshape(persons.shape).sum(axis=(1, 2))


@pytest.fixture(scope="module")
def tables():
    abroad = margins("net", 50 * MOBILITY * np.ones((3, 2, 1))).assign(scope="international")
    scenarios = {"better": {"fertility": {2030: 2}, "mortality": {2030: 85}, "migration": "current"}}
    return with_flows(
        GIVEN,
        long_table(COUNTS),
        abroad,
        projection={"years": 50, "scenarios": scenarios},
    )


def test_slovenia_matches_willekens_and_rogers(shared_data):
    rows = section(shared_data).rows
    assert len(rows) == 10
    assert [row for row in rows if not row.reproduces] == []


def test_the_stable_system_is_where_a_plain_projection_ends(tables):
    matrix, rows = growth_matrix(tables["schedules"], np.ones(3)), tables["spatial_momentum"]
    rate = np.log(np.linalg.eigvals(matrix).real.max()) / 5
    assert rows["intrinsic_growth_rate"].to_numpy() == pytest.approx(rate, abs=5e-5)
    assert rows["stable_share"].to_numpy() == pytest.approx(limit(matrix) / limit(matrix).sum(), abs=2e-3)
    later = (np.linalg.matrix_power(matrix, 10) @ PERSONS.ravel()).reshape(3, -1).sum(axis=1)
    ours = column(tables["spatial_projection"], "population", scenario="current", migration="none", year=2050)
    assert ours == pytest.approx(later, rel=1e-6)


def test_the_spe_and_a_woman_s_value_are_where_a_plain_projection_at_replacement_ends(tables):
    low, high = 0.5, 2
    for _ in range(30):
        factor = (low + high) / 2
        matrix = growth_matrix(tables["schedules"], np.full(3, factor))
        grows = (np.linalg.matrix_power(matrix, 301) @ PERSONS.ravel()).sum() > (
            np.linalg.matrix_power(matrix, 300) @ PERSONS.ravel()
        ).sum()
        low, high = (low, factor) if grows else (factor, high)
    assert tables["spatial_momentum"]["spe"].to_numpy() == pytest.approx(limit(matrix), rel=1e-5)
    one = np.zeros_like(PERSONS)
    one[1, 0, 4] = 1
    assert value(tables["spatial_values"], "value", region="B", age=20) == pytest.approx(
        limit(matrix, one).sum(), rel=1e-5
    )


def test_cohort_replacement_is_where_a_plain_projection_ends_once_every_cohort_replaces_itself(tables):
    births = np.arange(3) * 2 * len(AGES)
    barren = growth_matrix(tables["schedules"], np.zeros(3))
    alone = [growth_matrix(tables["schedules"], unit) - barren for unit in np.eye(3)]
    # Girls who are in each region at ages 0-4 leave girls of that age, worth as much as themselves.
    lifetimes = np.linalg.inv(np.eye(len(barren)) - barren)[:, births]
    surviving = np.array([each[births].sum(axis=0) @ lifetimes for each in alone])
    factors = np.linalg.solve(surviving.T, np.ones(3))
    end = limit(growth_matrix(tables["schedules"], factors))
    assert tables["spatial_momentum"]["cohort_spe"].to_numpy() == pytest.approx(end, rel=0.01)


def test_a_scenario_s_regions_add_up_and_only_international_migrants_change_the_sum(tables):
    rows = tables["spatial_projection"].query("scenario == 'better'").groupby("year").sum(numeric_only=True)
    assert rows["net_migrants"].to_numpy() == pytest.approx(6 * 50 * MOBILITY.sum())
    change = 5 * (rows["mean_births"] - rows["deaths"] + rows["net_migrants"])
    assert np.diff(rows["population"]) == pytest.approx(change[:-1])
    assert column(tables["spatial_projection"], "tfr", scenario="better", year=2040) == pytest.approx(2)


def test_with_equal_rates_the_system_is_the_pooled_population():
    given = together(*(sources(seed=seed, region=name) for seed, name in enumerate(NAMES)))
    given["fertility"]["asfr"] = np.tile(given["fertility"]["asfr"][:7], 3)
    tables = analyze(**given, **BRIEF, migration=long_table(COUNTS), aggregate_regions={"All": "all"})
    rows, pooled = tables["spatial_momentum"], value(tables["spe"], "spe", region="All")
    assert (rows["spe"].sum(), rows["cohort_spe"].sum()) == pytest.approx((pooled, pooled), rel=1e-5)
    assert rows["spe"].sum() == pytest.approx(rows["closed_spe"].sum(), rel=1e-9)
    years = column(tables["spatial_life_expectancy"], "years", sex="male", birth_region="B").sum()
    assert years == pytest.approx(value(tables["intrinsic_rates"], "e0_male", region="A"))


def test_totals_with_the_ages_of_arrivals_and_departures_give_the_full_table_s_results(tables):
    flows = [
        totals(COUNTS.sum(axis=(2, 3))),
        margins("in", COUNTS.sum(axis=1)),
        margins("out", COUNTS.sum(axis=0)),
    ]
    fitted = with_flows(GIVEN, *flows, **BRIEF)
    assert fitted["spatial_momentum"]["spe"].to_numpy() == pytest.approx(
        tables["spatial_momentum"]["spe"], rel=1e-4
    )
    assert set(fitted["spatial_momentum"]["flows"]) == {"modelled_ages"}
    for each in (fitted, tables):
        assert column(each["spe_scopes"], "arrivals", scope="internal") == pytest.approx(
            COUNTS.sum(axis=(1, 2, 3))
        )


def test_totals_take_the_nation_s_ages(tables):
    nation = tidy(AGES, region="Nation", migrants=0.0).assign(migrants=COUNTS.sum(axis=(0, 1)).ravel())
    fitted = with_flows(
        GIVEN, totals(COUNTS.sum(axis=(2, 3))), nation.assign(direction="in", scope="internal"), **BRIEF
    )
    assert fitted["spatial_momentum"]["spe"].to_numpy() == pytest.approx(
        tables["spatial_momentum"]["spe"], rel=0.005
    )


def test_census_transitions_give_the_results_of_the_moves_behind_them(tmp_path):
    shares = np.linalg.matrix_power(np.eye(3) + 5 * (PULL - np.diag(PULL.sum(axis=0))) / 2**24, 2**24)
    survivors = np.linalg.solve(shares, PERSONS.reshape(3, -1)).reshape(PERSONS.shape)
    counted = long_table((shares * (1 - np.eye(3)))[:, :, None, None] * survivors).query("age != '0-4'")
    for role, frame in (GIVEN | {"migration": counted}).items():
        frame.to_csv(tmp_path / f"{role}.csv", index=False)
    files = {role: f"{role}.csv" for role in GIVEN} | {
        "migration": {"path": "migration.csv", "census_transition": True}
    }
    census = analyze_dataset(tmp_path, parse_dataset(files | BRIEF))
    moves = analyze(**GIVEN, **BRIEF, migration=long_table(PULL[:, :, None, None] * PERSONS))
    assert census["spatial_momentum"]["spe"].to_numpy() == pytest.approx(
        moves["spatial_momentum"]["spe"], rel=1e-4
    )


def test_regions_on_other_age_groups_keep_their_migrants():
    given = together(sources(1, region="A"), sources(5, region="B", open_age=85), sources(region="C"))
    abroad = margins("net", np.full((3, 2, len(AGES)), 10.0)).assign(scope="international")
    rows = with_flows(given, long_table(COUNTS), abroad, **BRIEF)["spatial_projection"]
    assert column(rows, "net_migrants", migration="current") == pytest.approx(20 * len(AGES))


def test_margins_alone_give_back_a_matrix_of_pushes_and_pulls_marked_as_modelled():
    counts = (
        (np.outer([1, 2, 4], [3, 1, 2]) * (1 - np.eye(3)))[:, :, None, None] * 20 * MOBILITY * np.ones((2, 1))
    )
    flows = pd.concat([margins("in", counts.sum(axis=1)), margins("out", counts.sum(axis=0))])
    rows = analyze(**GIVEN, **BRIEF, migration=flows)["spatial_flows"]
    assert rows["migrants"].to_numpy() == pytest.approx(counts.sum(axis=(2, 3)).T[~np.eye(3, dtype=bool)])
    assert rows["modelled"].all()


@pytest.mark.parametrize("seed", range(5))
def test_the_rates_behind_transitions_are_those_that_made_them(seed):
    rates = np.random.default_rng(seed).uniform(0.005, 0.08, (6, 6))
    rates -= np.diag(rates.sum(axis=0))
    assert convert_transitions_to_rates(matrix_exponential(rates) * (1 - np.eye(6))) == pytest.approx(
        rates, abs=1e-5
    )


def test_regions_that_no_flow_joins_are_separate_systems():
    tables = analyze(**system(PULL * [[1, 1, 0], [1, 1, 0], [0, 0, 0]]), **BRIEF)
    rows = tables["spatial_momentum"]
    assert rows["system"].tolist() == ["A", "A", "C"]
    assert value(rows, "spe", region="C") == pytest.approx(value(rows, "closed_spe", region="C"))
    assert noted(tables, "No flow joins C", "warning")


def test_a_region_that_people_only_leave_ends_empty():
    rows = analyze(**system(np.triu(PULL), tfrs=(2, 2, 2)), **BRIEF)["spatial_momentum"]
    assert rows["stable_share"].tolist() == pytest.approx([1, 0, 0], abs=1e-9)
    assert rows["spe"][1:].tolist() == pytest.approx([0, 0], abs=1e-3)


def test_an_unknown_region_and_one_without_rates_are_named():
    with pytest.raises(InputError, match=r"Cee, 2000: .* has no population"):
        analyze(**GIVEN, **BRIEF, migration=long_table(COUNTS, ["A", "B", "Cee"]))
    lacking = GIVEN | {
        "fertility": GIVEN["fertility"].query("region != 'B'"),
        "migration": long_table(COUNTS),
    }
    with pytest.raises(InputError, match="B, 2000: It has moves, but lacks"):
        analyze(**lacking, **BRIEF)
    assert analyze(**lacking, **BRIEF, outside_system=["B"])["spatial_momentum"]["region"].tolist() == [
        "A",
        "C",
    ]


def test_too_many_regions_are_refused(monkeypatch):
    monkeypatch.setattr("popmomentum.stages.multiregional.members.MOST_REGIONS", 2)
    with pytest.raises(InputError, match="join 3 regions, and a system can have 2"):
        analyze(**system(), **BRIEF)


@pytest.mark.quick_cases(1)
@pytest.mark.parametrize(
    ("name", "count", "flows"), [("canada_system", 13, "modelled_ages"), ("australia", 8, "observed")]
)
def test_real_files_give_the_whole_result(shared_data, name, count, flows):
    tables = real.__wrapped__(shared_data, name)
    rows, years = tables["spatial_momentum"], tables["spatial_life_expectancy"]
    assert (len(rows), set(rows["flows"]), rows["system"].nunique()) == (count, {flows}, 1)
    assert rows["cohort_spe"].sum() == pytest.approx(rows["closed_spe"].sum(), rel=0.03)
    assert years.groupby(["sex", "birth_region"])["years"].sum().between(72, 86).all()
    assert tables["spatial_projection"]["region"].nunique() == count
