"""Scenarios where flows are known for different years, stated twice, or next to none."""

import numpy as np
import pandas as pd
import pytest
from support.populations import analysis_of, column, noted, tidy, together, value
from support.steady import observed

WANTED = ["projection", "spatial_momentum", "spe"]
analyze = analysis_of(WANTED)
AGES = np.arange(0, 100, 5)


def both_ways(scope, years, arriving, leaving):
    rows = [
        ("A", year, f"{scope} {way}", way, scope, migrants)
        for year in years
        for way, migrants in (("in", arriving), ("out", leaving))
    ]
    return pd.DataFrame(rows, columns=["region", "year", "flow", "direction", "scope", "migrants"])


def projected(given, flows, **scenario):
    return analyze(**given, migration=flows, projection={"years": 30, "scenarios": {"s": scenario}})


@pytest.mark.parametrize(
    ("internal_years", "chosen"), [(range(1997, 2001), {"from": 1997, "to": 2000}), ((2000, 2003), "sources")]
)
def test_a_flow_is_not_zero_in_the_years_that_only_another_flow_has(internal_years, chosen):
    flows = [both_ways("internal", internal_years, 900, 600), both_ways("international", [2000], 7000, 3000)]
    tables = projected(observed([2000]), pd.concat(flows), migration=chosen)
    assert column(tables["projection"], "net_migrants", scenario="s") == pytest.approx(4300)


def test_a_mean_of_fewer_years_than_were_asked_for_gets_a_warning_with_the_cause():
    rates = pd.DataFrame(
        {"region": "A", "year": range(1996, 2001), "direction": "net", "migration_rate": 0.002}
    )
    tables = projected(observed([1997, 2000]), rates, migration={"from": 1996, "to": 2000})
    assert noted(tables, "is the mean of 1997, 2000 alone", "warning")
    assert noted(tables, "the year has no population to apply it to", "warning")


def test_future_departures_as_rates_are_still_those_that_the_source_states():
    flows = [both_ways("international", [year], size, size) for year, size in ((2000, 8000), (2030, 14000))]
    tables = projected(observed([2000]), pd.concat(flows), migration="sources", departures="rates")
    assert np.abs(column(tables["projection"], "net_migrants", scenario="s")).max() < 200


def test_migrants_derived_from_counts_do_not_cross_the_border_of_a_closed_system():
    given = together(*(observed([1995, 2000], region=name) for name in "AB"))
    counts = given["population"]
    have_moved = (counts["year"] == 2000) & counts["age"].isin(["25-29", "30-34"])
    counts.loc[have_moved, "population"] += np.where(counts.loc[have_moved, "region"] == "A", -5000, 5000)
    moves = pd.DataFrame({"origin": list("AB"), "destination": list("BA"), "year": 2000})
    given["migration_from_counts"] = True
    tables = projected(given, moves.assign(migrants=[6000, 2000]), migration=[1995])
    row = tables["spatial_projection"].query("scenario == 's' and region == 'A' and year == 2000").iloc[0]
    assert row["net_moves"] == pytest.approx(-4000, rel=0.2)
    assert abs(row["net_migrants"]) < 200


def test_one_more_mother_among_arrivals_who_are_all_old_changes_next_to_nothing():
    found = []
    for mothers in (0, 1):
        flows = tidy(AGES, 100, migrants=900.0 * (AGES == 65) - 600 * (AGES == 20)).assign(direction="net")
        flows.loc[(flows["sex"] == "female") & (flows["age"] == "40-44"), "migrants"] = mothers
        tables = projected(observed([2000], growth=-0.008), flows, migration=3000)
        last = value(tables["projection"], "population", scenario="s", year=2030)
        found.append([value(tables["spe"], "replacement_in_migration"), last])
    assert found[1] == pytest.approx(found[0], rel=0.02)


def test_a_need_for_more_migrants_than_there_are_people_is_null_with_the_reason():
    arrivals = tidy(AGES, 100, migrants=100.0 * (AGES == 55) + 25 * (AGES == 25)).assign(direction="in")
    scenarios = {"s": {"fertility": 0.9, "mortality": {2020: 95}}}
    tables = analyze(
        **observed([2000], growth=-0.02), migration=arrivals, projection={"scenarios": scenarios}
    )
    needs = tables["replacement_migration"].query("scenario == 's' and target == 'support_ratio'")
    assert needs["net_migrants"].max() < 1e6
    assert np.isnan(needs["net_migrants"].iloc[-1]) and "size of the population" in needs["remark"].iloc[-1]
    assert noted(tables, "over a quarter are aged 50 or more", "warning")


@pytest.mark.filterwarnings("error")
def test_a_scenario_may_end_with_its_sources_while_others_go_on():
    flows = both_ways("international", range(2000, 2006), 900, 600)
    tables = projected(observed([2000]), flows, migration="sources", until=2005)
    assert column(tables["projection"], "net_migrants", scenario="s") == pytest.approx(300)


def test_a_flow_that_derived_migrants_stand_for_is_not_said_to_be_a_mean_of_their_years():
    given = observed([1990, 1995, 2000]) | {"migration_from_counts": True}
    flows = both_ways("internal", [2000], 900, 600)
    tables = projected(given, flows, migration={"from": 1990, "to": 2000})
    assert noted(tables, 'between counts" is the mean of 1990 to 1999 alone', "warning")
    assert not noted(tables, 'internal in" is the mean')


def test_a_doubt_about_an_earlier_year_reaches_the_scenario_that_uses_it():
    flows = pd.concat(
        [both_ways("international", [1998, 2000], 900, 600), both_ways("international", [1999], 9e5, 600)]
    )
    scenarios = {"with": {"migration": [1999, 2000]}, "without": {"migration": [2000]}}
    given = observed([1998, 1999, 2000])
    tables = analyze(**given, migration=flows, projection={"years": 5, "scenarios": scenarios})
    assert noted(tables, '"with", migration rests on', "warning")
    assert not noted(tables, '"without", migration rests on', "warning")
