"""Cases at the limits of the methods for migrants, and figures that no identity ties to others."""

import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, column, noted, sources, tidy, together, value
from support.systems import PULL, long_table, persons_of, regions, system

from popmomentum.demography.ages import AgeGrid
from popmomentum.demography.migration import rogers_castro_shares, ryder_indices

WANTED = ["spe"]
analyze = analysis_of(WANTED)
AGES = np.arange(0, 101, 5)
TWO = together(sources(tfr=1.6), sources(tfr=1.6, region="B", seed=1))


def test_the_model_pattern_s_shares_sum_to_one():
    assert rogers_castro_shares(AgeGrid.of(AGES), np.linspace(5, 1, len(AGES))).sum() == pytest.approx(1)


def test_an_open_group_at_80_gives_the_share_of_the_very_old():
    persons = np.array([[1.0, 1, 1, 3, 1]])
    assert ryder_indices(persons, 0 * persons, AgeGrid.regular(20, 80))["very_old_share"] == pytest.approx(
        0.25
    )


def test_relative_effects_are_shares_of_the_spe():
    tables = analyze(**sources(), migration=tidy(AGES, migrants=40.0).assign(direction="in"))
    effect, spe = value(tables["spe_scopes"], "net_effect", scope="all"), value(tables["spe"], "spe")
    assert effect > 0
    assert value(tables["spe_scopes"], "relative_net_effect", scope="all") == pytest.approx(effect / spe)


def test_girls_who_arrive_at_one_age_alone_sustain_a_population():
    girls = tidy(AGES, sexes=["female"], migrants=100.0 * (AGES == 0))
    flows = pd.concat([girls, girls.assign(sex="male", migrants=0.0)]).assign(direction="in")
    tables = analyze(**sources(tfr=1.6), migration=flows, tables=["ultimate_populations"])
    size = value(tables["ultimate_populations"], "size", model="replacement_migration")
    # Girls who arrive as infants stand in for births, and so make up nearly the population of the SPE.
    assert size == pytest.approx(value(tables["spe"], "spe"), rel=0.2)


def test_members_flows_on_different_age_groups_add_up_within_the_groups_that_they_share():
    fine = tidy(AGES, migrants=100.0 * ((AGES == 20) | (AGES == 25)))
    wide = tidy(AGES[::2], region="B", migrants=300.0 * (AGES[::2] == 20))
    flows = pd.concat([fine, wide]).assign(direction="in")
    rows = analyze(**TWO, migration=flows, combine_regions={"AB": ["A", "B"]})["migration"]
    assert rows.query("20 <= age < 30")["migrants"].sum() == pytest.approx(1000)
    assert rows["migrants"].sum() == pytest.approx(1000)


def test_a_member_s_long_period_is_cut_at_another_s_years_and_keeps_its_dates():
    flows = pd.DataFrame(
        {"region": ["A", "B", "B"], "year": ["2000-2004", "2000", "2002"], "migrants": [500.0, 10, 30]}
    )
    totals = analyze(**TWO, migration=flows.assign(direction="in"), combine_regions={"AB": ["A", "B"]})
    row = totals["migration_totals"].query("year == 2002").iloc[0]
    assert (row["date_from"], row["date_to"], row["migrants"]) == pytest.approx((2002, 2003, 130))


def test_departures_as_rates_start_at_the_number_that_the_source_states():
    given = sources(1)
    leaving = given["population"].assign(migrants=lambda rows: 0.02 * rows["population"], direction="out")
    scenarios = {kind: {"migration": "current", "departures": kind} for kind in ("rates", "numbers")}
    tables = analyze(
        **given,
        migration=leaving.drop(columns="population"),
        projection={"years": 5, "scenarios": scenarios},
        tables=["projection"],
    )
    rates, counts = (
        value(tables["projection"], "population", scenario=kind, year=2001) for kind in scenarios
    )
    assert rates == pytest.approx(counts, rel=0.001)


@pytest.mark.parametrize(("open_age", "is_doubted"), [(60, True), (65, False)])
def test_the_first_shares_of_the_old_are_doubted_only_if_the_count_closes_before_65(open_age, is_doubted):
    given = sources() | {"population": sources(open_age=open_age)["population"]}
    tables = analyze(**given, projection={"years": 5}, tables=["projection"])
    assert noted(tables, "Its count closes before 65") == is_doubted


@pytest.mark.parametrize(("factor", "is_held"), [(1, False), (200, True)])
def test_moves_are_doubted_only_where_more_leave_than_a_population_allows(factor, is_held):
    tables = analyze(**system(factor * PULL), projection={"years": 5}, tables=["spatial_momentum"])
    assert noted(tables, "their rates are held down", "warning") == is_held


def test_a_system_of_yearly_moves_and_census_transitions_is_skipped_whole(analyze_files):
    given = regions()
    moves = long_table(PULL[:, :, None, None] * persons_of(given)).query("age != '0-4'")
    files = {role: [(frame, {})] for role, frame in given.items()}
    yearly, census = moves.query("origin == 'A' and destination == 'B'"), moves.query("origin == 'C'")
    files["migration"] = [(yearly, {}), (census, {"census_transition": True})]
    tables = analyze_files(files, tables=["spatial_momentum"], on_invalid="skip")
    assert noted(tables, "both yearly moves and census transitions", "invalid")
    assert len(column(tables["spatial_momentum"], "spe")) == 0
